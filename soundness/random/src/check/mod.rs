//! One trial: a function with a domain and data, and everything that sbb says about it.

mod answers;
mod enclosures;
mod ranges;
mod samples;
mod solvers;

use fastrand::Rng;
use sbb::{Bounds, Constraint, Objective, Simplex};

use crate::domain::{Domain, Place};
use crate::generate::{EQUALITY_TOLERANCE, Program};
use crate::real::{Missing, Real, Value, reals};
use crate::report::Report;
use crate::tree::Data;

type Binder<const N: usize, T> = fn(&[f64; 3], &[[f64; N]; 2], &[(f64, f64)]) -> T;
type Plain<const N: usize> = fn(&[f64; N], &[f64; 3], &[[f64; N]; 2], &[(f64, f64)]) -> f64;

/// What the compiler made of a [`Program`].
pub struct Compiled<const N: usize> {
    pub objective: Binder<N, Objective<N>>,
    pub constraint: Binder<N, Constraint<N>>,
    pub plain: Plain<N>,
    pub excess: Plain<N>,
}

/// By number of variables, so that the checks are compiled once, here.
pub enum Subject {
    Of1(Compiled<1>),
    Of2(Compiled<2>),
    Of3(Compiled<3>),
    Of4(Compiled<4>),
    Of6(Compiled<6>),
}

impl Subject {
    /// Returns the trial's domain and data as text.
    #[inline(never)]
    pub(crate) fn check(
        &self,
        program: &Program,
        seed: u64,
        trial: u64,
        report: &mut Report,
    ) -> String {
        match self {
            Self::Of1(compiled) => Trial::new(program, compiled, seed, trial).run(report),
            Self::Of2(compiled) => Trial::new(program, compiled, seed, trial).run(report),
            Self::Of3(compiled) => Trial::new(program, compiled, seed, trial).run(report),
            Self::Of6(compiled) => Trial::new(program, compiled, seed, trial).run(report),
            Self::Of4(compiled) => Trial::new(program, compiled, seed, trial).run(report),
        }
    }
}

enum Region<const N: usize> {
    Box(Bounds<N>),
    Simplex(Simplex<N>),
}

struct Trial<'a, const N: usize> {
    program: &'a Program,
    compiled: &'a Compiled<N>,
    id: (u64, u64),
    rng: Rng,
    domain: Domain,
    region: Region<N>,
    marks: [Place; 2],
    data: Data,
    objective: Objective<N>,
    constrained: bool,
    /// -1 to maximize. Values are multiplied by it, so that every check reads as for a minimum.
    sense: f64,
}

fn array<T: Copy, const N: usize>(items: &[T]) -> [T; N] {
    items.try_into().unwrap()
}

impl<'a, const N: usize> Trial<'a, N> {
    fn new(program: &'a Program, compiled: &'a Compiled<N>, seed: u64, trial: u64) -> Self {
        let mut rng = Rng::with_seed(Rng::with_seed(seed << 20 | trial).u64(..));
        let (domain, region) = loop {
            let domain = Domain::random(&mut rng, N, trial.is_multiple_of(2));
            let vertices: Vec<[f64; N]> = domain.vertices.iter().map(|x| array(x)).collect();
            let region = match domain.is_box {
                true => Bounds::new(vertices[0], vertices[1]).map(Region::Box),
                false => Simplex::new(&vertices).map(Region::Simplex),
            };
            if let Ok(region) = region {
                break (domain, region);
            }
        };
        let marks = [domain.place(&mut rng), domain.place(&mut rng)];
        let data = domain.data(&mut rng, &marks);
        let objective = (compiled.objective)(data.parameters(), data.marks(), &data.samples);
        let constrained = trial % 3 == 2;
        let sense = if !program.non_negative && rng.u8(..4) == 0 { -1.0 } else { 1.0 };
        let id = (seed, trial);
        Self {
            program,
            compiled,
            id,
            rng,
            domain,
            region,
            marks,
            data,
            objective,
            constrained,
            sense,
        }
    }

    fn run(mut self, report: &mut Report) -> String {
        self.check_enclosures(report);
        self.check_ranges(report);
        self.check_answers(report);
        self.describe()
    }

    fn describe(&self) -> String {
        let Self { domain, data, constrained, sense, .. } = self;
        format!("{domain:?} {data:?} constrained: {constrained}, sense: {sense}")
    }

    fn plain(&self, function: Plain<N>, x: &[f64]) -> f64 {
        function(&array(x), self.data.parameters(), self.data.marks(), &self.data.samples)
    }

    fn value(&self, x: &[Real]) -> Value {
        self.data.value(&self.program.objective, x)
    }

    /// The value to be minimized. It is undefined where a constraint fails.
    fn cost(&self, x: &[Real]) -> Value {
        let rows = self.program.rows.iter().filter(|_| self.constrained);
        let slacks = rows.map(|row| {
            let value = self.data.value(&row.value, x)?;
            let slack =
                if row.equality { &Real::from(EQUALITY_TOLERANCE) - &value.abs() } else { -&value };
            slack.positive(true).map(drop)
        });
        let value = self.value(x).map(|value| &value * &self.sense.into());
        let missing: Option<Missing> =
            slacks.filter_map(Result::err).chain(value.clone().err()).min();
        missing.map_or(value, Err)
    }
}
