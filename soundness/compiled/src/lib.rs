//! Holds the code that the macro emits for a function to the interpreter of its tape.

use std::iter::{once, zip};

use sbb::{Bounds, Interval, Objective, Regularity, Solver};

/// One function, bound with its compiled code and without.
pub struct Twins<const N: usize> {
    pub compiled: Objective<N>,
    pub interpreted: Objective<N>,
}

fn meet(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty()
}

impl<const N: usize> Twins<N> {
    pub fn new(bind: impl Fn() -> Objective<N>) -> Self {
        let twins = Self { compiled: bind(), interpreted: sbb::__private::interpreted(&bind) };
        assert!(!twins.interpreted.is_compiled(), "the interpreted twin is compiled");
        twins
    }

    /// The compiled enclosures at `x` and over `sides`, which hold it, against tight arithmetic at `x`.
    pub fn compare_enclosures(&self, x: &[f64; N], sides: &[Interval; N]) -> Result<(), String> {
        let point = x.map(Interval::from);
        let tight = self.interpreted.evaluator().unwrap().enclose_gradient(&point);
        for found in self.compiled.evaluator().unwrap().enclose_gradients(&[point, *sides]) {
            let agrees = match (found.regularity, tight.regularity) {
                (Regularity::Undefined, other) => other < Regularity::Defined,
                (own, Regularity::Undefined) => own < Regularity::Defined,
                (own, Regularity::Smooth) if own >= Regularity::Continuous => {
                    meet(found.value, tight.value)
                        && zip(found.gradient, tight.gradient).all(|(a, b)| meet(a, b))
                }
                (_, other) => other < Regularity::Defined || meet(found.value, tight.value),
            };
            if !agrees {
                return Err(format!("at {x:?} in {sides:?}: compiled {found:?}, not {tight:?}"));
            }
        }
        Ok(())
    }

    /// The compiled value and gradient in floats. Gives whether they could be compared: rounding
    /// may choose either side of a kink, and says nothing where intervals overflow.
    pub fn compare_floats(&self, x: &[f64; N]) -> Result<bool, String> {
        let interpreter = self.interpreted.evaluator().unwrap();
        // Lanes widen every step, so their width measures what another order of operations can change.
        let known = interpreter.enclose_gradients(&[x.map(Interval::from)]).remove(0);
        let expected = || once(known.value).chain(known.gradient);
        if known.regularity < Regularity::Smooth || expected().any(|x| x.abs().hi() > 1e100) {
            return Ok(false);
        }
        let is_near = |(found, known): (f64, Interval)| {
            (found - known.midpoint()).abs() <= 100.0 * known.width() + 1e-14 * found.abs() + 1e-280
        };
        let mut evaluator = self.compiled.evaluator().unwrap();
        let (alone, both) = (evaluator.value(x), evaluator.gradient(x));
        let agree = alone.zip(both).is_some_and(|(alone, (value, gradient))| {
            is_near((alone, known.value))
                && zip(once(value).chain(gradient), expected()).all(is_near)
        });
        match agree {
            true => Ok(true),
            false => Err(format!("at {x:?}: compiled {alone:?} and {both:?}, not {known:?}")),
        }
    }

    /// Short searches of `sides` both ways, which also run the code of the constraints.
    pub fn compare_searches(&self, sides: &[Interval; N]) -> Result<(), String> {
        let bounds = Bounds::new(sides.map(Interval::lo), sides.map(Interval::hi)).unwrap();
        let solver = Solver::new().threads(1).cell_limit(24);
        let [compiled, interpreted] = [&self.compiled, &self.interpreted].map(|objective| {
            let lowest = solver.minimize(objective.clone(), &bounds).ok()?.minimum;
            Some([lowest, -solver.maximize(objective.clone(), &bounds).ok()?.maximum])
        });
        // Without a feasible point the enclosure is empty, and the other must then reach infinity.
        let ends = |x: Interval| if x.is_empty() { [f64::INFINITY; 2] } else { [x.lo(), x.hi()] };
        let agree = |(a, b)| ends(a)[0] <= ends(b)[1] && ends(b)[0] <= ends(a)[1];
        match (compiled, interpreted) {
            (Some(a), Some(b)) if zip(a, b).all(agree) => Ok(()),
            (None, None) => Ok(()),
            _ => Err(format!("over {sides:?}: compiled {compiled:?}, not {interpreted:?}")),
        }
    }
}
