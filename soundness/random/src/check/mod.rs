//! One trial: a function with a domain and data, and everything that sbb says about it.

mod answers;
mod compiled;
mod enclosures;
mod ranges;
mod region;
mod samples;
mod solvers;
mod subject;

use fastrand::Rng;
use sbb::Objective;

use crate::domain::{Domain, Place};
use crate::generate::{EQUALITY_TOLERANCE, Program};
use crate::meaning::is_too_close;
use crate::real::{Missing, Real, Value, reals};
use crate::report::Report;
use crate::requirement::Leeway;
use crate::tree::Data;
pub(crate) use compiled::COMPILED;
use region::Region;
pub use subject::{Compiled, Subject};

struct Trial<'a, const N: usize> {
    program: &'a Program,
    /// Without it the function is a run-time model.
    compiled: Option<&'a Compiled<N>>,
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
    fn new(program: &'a Program, compiled: Option<&'a Compiled<N>>, id: (u64, u64)) -> Self {
        let (seed, trial) = id;
        let mut rng = Rng::with_seed(Rng::with_seed(seed << 20 | trial).u64(..));
        let (domain, region) = loop {
            let domain = Domain::random(&mut rng, N, trial);
            if let Ok(region) = Region::of(&domain) {
                break (domain, region);
            }
        };
        let marks = [domain.place(&mut rng), domain.place(&mut rng)];
        let mut data = domain.data(&mut rng, &marks);
        data.decimal &= compiled.is_some();
        let constrained = trial % 3 == 2;
        let objective = subject::bind(program, compiled, &data, constrained);
        let sense = if !program.non_negative && rng.u8(..4) == 0 { -1.0 } else { 1.0 };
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
        if !self.objective.evaluator().is_err_and(|error| is_too_close(&error)) {
            self.check_enclosures(report);
            self.check_ranges(report);
            self.check_compiled(report);
        }
        self.check_answers(report);
        self.describe()
    }

    fn describe(&self) -> String {
        let Self { domain, data, constrained, sense, .. } = self;
        format!("{domain:?} {data:?} constrained: {constrained}, sense: {sense}")
    }

    fn plain(&self, x: &[f64]) -> f64 {
        let data = &self.data;
        self.compiled.map_or_else(
            || data.read(&self.program.objective, x),
            |compiled| (compiled.plain)(&array(x), data.parameters(), data.marks(), &data.samples),
        )
    }

    fn value(&self, x: &[Real]) -> Value {
        self.data.value(&self.program.objective, x)
    }

    /// The value to be minimized. It is undefined where a constraint fails.
    fn cost(&self, x: &[Real]) -> Value {
        let leeway = Leeway { equality_tolerance: EQUALITY_TOLERANCE, is_whole: false };
        let holds = if self.constrained {
            self.program.requirement.holds(&self.data, x, leeway)
        } else {
            Ok(true)
        };
        match (holds, self.value(x)) {
            (Ok(false), _) | (_, Err(Missing::Undefined)) => Err(Missing::Undefined),
            (holds, value) => holds.and(value).map(|value| &value * &self.sense.into()),
        }
    }
}
