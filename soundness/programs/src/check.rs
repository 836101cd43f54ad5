//! Compares sbb's reading of a program with what the compiled function returns.
//!
//! It prints a line for each outcome: the program's place, a tab, and either what to count or `WRONG` and why.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use sbb::__private::unchecked;
use sbb::{Bounds, Constraint, Error, Interval, Objective, Regularity, Solver, Status};
use sbb_compiled::Twins;

use crate::given::{Data, LEFT_DOMAIN, coarse};

const TRIALS: usize = 5;
const POINTS: usize = 6;

/// What the counts of compiled subjects are called.
pub const COMPILED: [&str; 2] =
    ["bindings of compiled objectives", "bindings of compiled constraints"];

type Point = [f64; 3];

/// How to bind the data, and how to call the function itself.
pub enum Function {
    Objective(fn(&Data) -> Objective<3>, fn(&Point, &Data) -> f64),
    Constraint(fn(&Data) -> Constraint<3>, fn(&Point, &Data) -> bool),
}

pub struct Subject {
    /// In its batch.
    pub place: usize,
    pub seed: u64,
    /// It has operations that round, so that Rust may take another branch than the real numbers do.
    pub rounds: bool,
    pub function: Function,
}

#[sbb::objective]
fn anything(x: &[f64; 3]) -> f64 {
    x[0]
}

pub fn run(subjects: &[Subject]) {
    // The programs are free to panic on their data.
    std::panic::set_hook(Box::new(|_| {}));
    for subject in subjects {
        let mut rng = Rng::with_seed(subject.seed);
        for trial in 0..TRIALS {
            let data = Data::new(&mut rng, trial);
            let points = [(); POINTS].map(|()| [(); 3].map(|()| coarse(&mut rng)));
            let trial = Trial { subject, data: &data, points };
            let fault = catch_unwind(AssertUnwindSafe(|| trial.check())).unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                Err(format!("sbb panics: {:?}", text.or(panic.downcast_ref::<&str>().copied())))
            });
            if let Err(fault) = fault {
                println!("{}\tWRONG {fault}; {data:?}", subject.place);
                break;
            }
        }
    }
}

struct Trial<'a> {
    subject: &'a Subject,
    data: &'a Data,
    points: [Point; POINTS],
}

/// What Rust made of a point.
#[derive(Clone, Copy, Debug)]
struct Outcome {
    value: f64,
    /// Then sbb may take the point as undefined.
    left_domain: bool,
}

fn around(value: f64) -> Interval {
    let slack = 1e-9 * (1.0 + value.abs());
    Interval::new(value - slack, value + slack).unwrap_or(Interval::ENTIRE)
}

fn meet(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty()
}

impl Trial<'_> {
    fn count(&self, what: &str) {
        println!("{}\t{what}", self.subject.place);
    }

    fn bind(&self) -> Objective<3> {
        match self.subject.function {
            Function::Objective(bind, _) => bind(self.data),
            Function::Constraint(bind, _) => anything::objective().subject_to(bind(self.data)),
        }
    }

    /// `None` if it panics. A `bool` is 0 or 1.
    fn call(&self, x: &Point) -> Option<Outcome> {
        LEFT_DOMAIN.set(false);
        let value = catch_unwind(AssertUnwindSafe(|| match self.subject.function {
            Function::Objective(_, plain) => plain(x, self.data),
            Function::Constraint(_, plain) => f64::from(plain(x, self.data)),
        }));
        value.ok().map(|value| Outcome { value, left_domain: LEFT_DOMAIN.get() })
    }

    /// Rust's outcome, and if it rounds, those a hair away.
    fn outcomes(&self, x: &Point, at: Outcome) -> Vec<Outcome> {
        let moved = |signs: usize| {
            std::array::from_fn(|i| x[i] + [-1e-13, 1.3e-13][signs >> i & 1] * (i + 1) as f64)
        };
        let near = (0..8).filter(|_| self.subject.rounds).filter_map(|to| self.call(&moved(to)));
        near.chain([at]).collect()
    }

    fn check(&self) -> Result<(), String> {
        let outcomes = self.points.iter().filter_map(|x| Some((*x, self.call(x)?)));
        let outcomes: Vec<_> = outcomes.collect();
        let objective = unchecked(|| self.bind());
        if let Err(error) = solve_at(objective.clone(), &self.points[0]) {
            if !matches!(error, Error::InvalidData { .. } | Error::NotFinite { .. }) {
                return Err(format!("binding fails: {error}"));
            }
            let kind = error.to_string().split('`').step_by(2).collect::<Vec<_>>().join("..");
            let kind: String = kind.chars().filter(|c| !c.is_numeric()).take(60).collect();
            self.count(&match outcomes.len() {
                POINTS => format!("bindings refused though Rust does not panic: {kind}"),
                _ => "bindings refused where Rust panics".to_owned(),
            });
            return Ok(());
        }
        self.count("bindings");
        match self.subject.function {
            Function::Objective(..) => self.check_values(&objective, &outcomes)?,
            Function::Constraint(..) => self.check_feasibility(&objective, &outcomes)?,
        }
        self.check_compiled()?;
        let refusal = solve_at(self.bind(), &self.points[0]).err();
        refusal.map_or(Ok(()), |error| Err(format!("the run-time check refuses: {error}")))
    }

    fn check_compiled(&self) -> Result<(), String> {
        let (is_compiled, kind) = unchecked(|| match self.subject.function {
            Function::Objective(bind, _) => (bind(self.data).is_compiled(), COMPILED[0]),
            Function::Constraint(bind, _) => (bind(self.data).is_compiled(), COMPILED[1]),
        });
        if !is_compiled {
            return Ok(());
        }
        self.count(kind);
        let twins = Twins::new(|| unchecked(|| self.bind()));
        let hull = |x: &Point, y: &Point| [0, 1, 2].map(|i| Interval::from(x[i]).hull(y[i].into()));
        for (x, y) in self.points.iter().zip(&self.points[1..]) {
            twins.compare_enclosures(x, &hull(x, y))?;
            if twins.compare_floats(x)? {
                self.count("compiled gradients near the interpreter's");
            }
        }
        twins.compare_searches(&hull(&self.points[0], &self.points[1]))
    }

    fn check_values(
        &self,
        objective: &Objective<3>,
        outcomes: &[(Point, Outcome)],
    ) -> Result<(), String> {
        let mut evaluator = objective.evaluator().unwrap();
        let usable = |(_, at): &&(Point, Outcome)| at.value.is_finite() || at.left_domain;
        let outcomes: Vec<_> = outcomes.iter().filter(usable).collect();
        for (place, &&(x, at)) in outcomes.iter().enumerate() {
            let (y, beyond) = *outcomes[(place + 1) % outcomes.len()];
            let point = x.map(Interval::from);
            let wide = std::array::from_fn(|i| point[i].hull(y[i].into()));
            let scalar = [point, wide].map(|sides| evaluator.enclose_gradient(&sides));
            let lanes = evaluator.enclose_gradients(&[point, wide]);
            let near = self.outcomes(&x, at);
            for found in scalar.iter().chain(&lanes) {
                let explains = |rust: &Outcome| {
                    let defined = found.regularity > Regularity::Undefined && !rust.value.is_nan();
                    defined && meet(found.value, around(rust.value))
                        || rust.left_domain && found.regularity < Regularity::Defined
                };
                if !near.iter().any(explains) {
                    return Err(format!("at {x:?} Rust has {at:?}, and sbb {found:?}"));
                }
            }
            if near.iter().any(|rust| rust.left_domain) || beyond.left_domain {
                self.count("points where an operation is undefined");
                continue;
            }
            let is_sharp = around(at.value).encloses(scalar[0].value);
            self.count(if is_sharp { "values" } else { "values with a wide enclosure" });
            let plain = evaluator.value(&x);
            if is_sharp
                && !self.subject.rounds
                && !plain.is_some_and(|value| around(at.value).contains(value))
            {
                return Err(format!("at {x:?} Rust has {at:?}, and sbb's floats {plain:?}"));
            }
            for over in [&scalar[1], &lanes[1]] {
                let steps = (0..3).map(|i| over.gradient[i] * Interval::from(y[i] - x[i]));
                let reach = steps.fold(around(at.value), |sum, step| sum + step);
                if over.regularity >= Regularity::Continuous && !meet(reach, around(beyond.value)) {
                    return Err(format!("{at:?} at {x:?} and {beyond:?} at {y:?} defy {over:?}"));
                }
            }
        }
        Ok(())
    }

    fn check_feasibility(
        &self,
        problem: &Objective<3>,
        outcomes: &[(Point, Outcome)],
    ) -> Result<(), String> {
        for (x, at) in outcomes {
            let found = solve_at(problem.clone(), x).map_err(|error| error.to_string())?;
            let explains = |rust: &Outcome| match found {
                Some(true) => rust.value == 1.0,
                Some(false) => rust.value == 0.0 || rust.left_domain,
                None => true,
            };
            if !self.outcomes(x, *at).iter().any(explains) {
                return Err(format!(
                    "at {x:?} Rust has {at:?}, and sbb's feasibility is {found:?}"
                ));
            }
            self.count(match found {
                Some(true) => "feasible points",
                Some(false) => "infeasible points",
                None => "points of undecided feasibility",
            });
        }
        Ok(())
    }
}

/// Whether `x` is feasible, if sbb can tell.
fn solve_at(problem: Objective<3>, x: &Point) -> Result<Option<bool>, Error> {
    let found = Solver::new().threads(1).cell_limit(8).minimize(problem, &Bounds::new(*x, *x)?)?;
    Ok(found.point.map(|_| true).or((found.status == Status::Infeasible).then_some(false)))
}
