//! The ways in which a generated function reaches sbb.

use sbb::model::Model;
use sbb::{Constraint, Objective};

use super::Trial;
use crate::generate::Program;
use crate::meaning::Traced;
use crate::report::Report;
use crate::tree::Data;

type Binder<const N: usize, T> = fn(&[f64; 3], &[[f64; N]; 2], &[(f64, f64)]) -> T;
type Plain<const N: usize> = fn(&[f64; N], &[f64; 3], &[[f64; N]; 2], &[(f64, f64)]) -> f64;

/// What the compiler made of a [`Program`].
pub struct Compiled<const N: usize> {
    pub objective: Binder<N, Objective<N>>,
    pub constraint: Binder<N, Constraint<N>>,
    pub plain: Plain<N>,
}

/// By number of variables, so that the checks are compiled once, here.
pub enum Subject {
    Of1(Compiled<1>),
    Of2(Compiled<2>),
    Of3(Compiled<3>),
    Of4(Compiled<4>),
    Of6(Compiled<6>),
    /// Built as a run-time model.
    Traced,
}

impl Subject {
    /// Returns the trial's domain and data as text.
    #[inline(never)]
    pub(crate) fn check(&self, program: &Program, id: (u64, u64), report: &mut Report) -> String {
        macro_rules! by_dimension {
            ($($variant:ident $n:literal)*) => {
                match (self, program.variables) {
                    $((Self::$variant(code), _) => Trial::new(program, Some(code), id).run(report),
                    (Self::Traced, $n) => Trial::<$n>::new(program, None, id).run(report),)*
                    (_, n) => unreachable!("a function of {n} variables"),
                }
            };
        }
        by_dimension!(Of1 1 Of2 2 Of3 3 Of4 4 Of6 6)
    }
}

/// The objective, with its constraint or without.
pub(super) fn bind<const N: usize>(
    program: &Program,
    compiled: Option<&Compiled<N>>,
    data: &Data,
    constrained: bool,
) -> Objective<N> {
    if let Some(Compiled { objective, constraint, .. }) = compiled {
        let (numbers, marks, samples) = (data.parameters(), data.marks(), &data.samples);
        let constraint = constrained.then(|| constraint(numbers, marks, samples));
        return constraint
            .into_iter()
            .fold(objective(numbers, marks, samples), Objective::subject_to);
    }
    let mut model = Model::new();
    let x = (0..N).map(|i| Traced::Number(model.variable(format!("x{i}"), f64::MIN..=f64::MAX)));
    let x: Vec<Traced> = x.collect();
    model.minimize(data.read(&program.objective, &x).expression());
    if constrained {
        model.subject_to(program.requirement.condition(data, &x));
    }
    model.objective()
}
