//! Constrained and integer problems whose answer is known, solved as run-time models.

mod problem;

use std::time::Duration;

use fastrand::Rng;
use sbb::model::Model;
use sbb::{Accelerator, Accelerators, Goal, Interval, Method, Solver, Status};

use crate::meaning::{Traced, is_too_close};
use crate::real::{Missing, Real, blurred, reals};
use crate::report::Report;
use crate::requirement::Leeway;
use crate::tree::Data;
use problem::{Known, Problem};

#[derive(Clone, Copy, Debug)]
struct Setting {
    method: Method,
    goal: Goal,
    equality_tolerance: f64,
    tolerance: f64,
    cells: u64,
    /// An answer must hold wherever the clock cuts the work short.
    time: Duration,
    /// The model maximizes the opposite of the objective.
    is_turned: bool,
}

#[derive(Debug)]
struct Answer {
    setting: Setting,
    status: Status,
    minimum: Interval,
    point: Option<Vec<f64>>,
    clusters: Vec<Vec<Interval>>,
    exact_minimum: Option<Interval>,
    is_proven_unbounded: bool,
}

/// Returns the problem as text.
pub(crate) fn check(seed: u64, report: &mut Report) -> String {
    let (problem, mut rng) = (Problem::new(seed), Rng::with_seed(seed));
    let mut answers = Vec::new();
    for run in 0..5 {
        let method = match run {
            0..=2 => Method::Auto,
            3 => Method::Boxes(Accelerators::ALL.without(Accelerator::LocalSearch)),
            _ => Method::Boxes(Accelerators::ALL.iter().filter(|_| rng.u8(..4) > 0).collect()),
        };
        let setting = Setting {
            method,
            goal: if run > 1 && rng.u8(..3) == 0 { Goal::AllOptimizers } else { Goal::Value },
            equality_tolerance: [1e-8, 0.0, 0.0, 1e-3][if run < 2 { run } else { rng.usize(..4) }],
            tolerance: [1e-6, 1e-6, 1e-12, 1e-2][if run < 2 { run } else { rng.usize(..4) }],
            cells: [2000, 2000, 300, rng.u64(..40)][if run < 2 { run } else { rng.usize(..4) }],
            time: if run == 2 && rng.bool() {
                Duration::from_micros(1 << rng.u32(4..13))
            } else {
                Duration::MAX
            },
            is_turned: rng.u8(..4) == 0,
        };
        match problem.solve(setting) {
            Ok(answer) => answers.push(answer),
            Err(error) if is_too_close(&error) => report.count("models refused"),
            Err(error) => report.check("valid input", true, || format!("{setting:?}: {error}")),
        }
    }
    let points = problem.points(&mut rng, &answers);
    for answer in &answers {
        problem.check_bounds(answer, &points, report);
        problem.check_point(answer, report);
        problem.check_findings(answer, report);
        // A wider tolerance admits more points.
        let is_beneath = |other: &&Answer| {
            other.setting.equality_tolerance <= answer.setting.equality_tolerance
                && other.minimum.hi() < answer.minimum.lo()
        };
        let lower = answers.iter().find(is_beneath);
        report.check("agreements", lower.is_some(), || format!("{answer:?} is above {lower:?}"));
    }
    if let Some(answer) = answers.first() {
        report.count(format!("default answers: {:?}", answer.status));
    }
    problem.describe()
}

impl Problem {
    fn describe(&self) -> String {
        let Self { objective, requirement, known, planted, planted_value, factors, .. } = self;
        let sides: Vec<_> = self.sides.iter().map(|x| (x.lo, x.hi, x.is_integer)).collect();
        let text = format!(
            "minimize {}\n  where {requirement}\n  over (lo, hi, whole) {sides:?}, with v = x times \
             {factors:?}\n  {known:?}: {planted:?} costs {planted_value:?}",
            objective.text
        );
        text.replace("_f64", "")
    }

    fn solve(&self, setting: Setting) -> Result<Answer, sbb::Error> {
        let mut model = Model::new();
        let variables = self.sides.iter().enumerate().map(|(i, side)| match side.is_integer {
            true => model.integer(format!("x{i}"), side.lo..=side.hi),
            false => model.variable(format!("x{i}"), side.lo..=side.hi),
        });
        let x: Vec<Traced> = variables.map(Traced::Number).collect();
        let objective = Data::default().read(&self.objective.tree, &x).expression();
        model.subject_to(self.requirement.condition(&Data::default(), &x));
        if setting.is_turned {
            model.maximize(-objective)
        } else {
            model.minimize(objective)
        };
        let solver = Solver::new()
            .threads(1)
            .method(setting.method)
            .goal(setting.goal)
            .equality_tolerance(setting.equality_tolerance)
            .tolerance(setting.tolerance)
            .cell_limit(setting.cells)
            .time_limit(setting.time);
        let found = solver.solve(&model)?;
        let upright = |optimum: Interval| if setting.is_turned { -optimum } else { optimum };
        Ok(Answer {
            setting,
            status: found.status,
            minimum: upright(found.optimum),
            point: found.point,
            clusters: found.optimizers.into_iter().map(|cluster| cluster.sides).collect(),
            exact_minimum: found.findings.exact_optimum.map(upright),
            is_proven_unbounded: found.findings.proven_unbounded,
        })
    }

    fn cost(&self, x: &[Real], tolerance: f64) -> Result<Real, Missing> {
        let data = Data::default();
        let leeway = Leeway { equality_tolerance: tolerance, is_whole: true };
        self.requirement.holds(&data, x, leeway)?.then_some(()).ok_or(Missing::Undefined)?;
        data.value(&self.objective.tree, x)
    }

    /// Every point if they are few, and else the answers' points and some at random.
    fn points(&self, rng: &mut Rng, answers: &[Answer]) -> Vec<Vec<f64>> {
        if self.known == Known::Enumerable {
            return self.sides.iter().fold(vec![Vec::new()], |starts, side| {
                let values = (side.lo as i32..=side.hi as i32).map(f64::from);
                values
                    .flat_map(|last| starts.iter().map(move |start| [start, &[last][..]].concat()))
                    .collect()
            });
        }
        let coordinate = |rng: &mut Rng, i: usize| {
            let step = [0.0, 0.0, 0.25, 1.0, 4.0, 1e3][rng.usize(..6)] * f64::from(rng.i8(-2..=2));
            let (side, x) = (&self.sides[i], self.planted[i].nearest() + step);
            (if side.is_integer { x.round() } else { x }).clamp(side.lo, side.hi)
        };
        let random = (0..30).map(|_| (0..self.sides.len()).map(|i| coordinate(rng, i)).collect());
        random.chain(answers.iter().filter_map(|answer| answer.point.clone())).collect()
    }

    fn check_bounds(&self, answer: &Answer, points: &[Vec<f64>], report: &mut Report) {
        let (tolerance, minimum) = (answer.setting.equality_tolerance, answer.minimum);
        let (lo, hi) = (Real::from(minimum.lo()), Real::from(minimum.hi()));
        let is_exact = tolerance == 0.0 || !self.requirement.has_equality();
        let details = || format!("{answer:?}");
        if matches!(self.known, Known::Feasible | Known::Minimizer) {
            report.check(
                "lower bounds at planted points",
                self.planted_value.is_below(&lo),
                details,
            );
        }
        if self.known == Known::Minimizer && is_exact {
            report.check("upper bounds on known minima", hi.is_below(&self.planted_value), details);
        }
        if self.known == Known::Infeasible && is_exact {
            report.check("answers without a feasible point", minimum.hi() < f64::INFINITY, details);
        }
        let costs: Vec<_> = points.iter().map(|x| (x, self.cost(&reals(x), tolerance))).collect();
        let lower =
            costs.iter().find(|(_, cost)| cost.as_ref().is_ok_and(|cost| cost.is_below(&lo)));
        report.check("lower bounds", lower.is_some(), || format!("{answer:?} is above {lower:?}"));
        if self.known == Known::Enumerable && minimum.hi() < f64::INFINITY {
            let is_above = |cost: &Result<Real, Missing>| match cost {
                Ok(cost) => hi.is_below(cost),
                Err(missing) => *missing == Missing::Undefined,
            };
            let wrong = costs.iter().all(|(_, cost)| is_above(cost));
            report.check("upper bounds on enumerated minima", wrong, details);
        }
        let fits = match answer.status {
            Status::Infeasible => minimum.is_empty(),
            Status::Proven => minimum.width() <= answer.setting.tolerance,
            _ => !minimum.is_empty(),
        };
        report.check("statuses", !fits, details);
    }

    fn check_point(&self, answer: &Answer, report: &mut Report) {
        let Some(point) = &answer.point else { return };
        let is_inside = self.sides.iter().zip(point).all(|(side, &x)| {
            x.is_finite() && side.lo <= x && x <= side.hi && (!side.is_integer || x.fract() == 0.0)
        });
        report.check("points in the domain", !is_inside, || format!("{answer:?}"));
        let (tolerance, x) = (answer.setting.equality_tolerance, reals(point));
        let mut cost = self.cost(&x, tolerance);
        if matches!(cost, Err(Missing::Undefined)) && self.known != Known::Enumerable {
            report.count("best points that only lie near a feasible one");
            cost = self.cost(&blurred(&x), tolerance);
        }
        let is_wrong = match &cost {
            Ok(cost) => Real::from(answer.minimum.hi()).is_below(cost),
            Err(missing) => *missing == Missing::Undefined,
        };
        report.check("best points", is_wrong, || format!("{answer:?} costs {cost:?}"));
    }

    fn check_findings(&self, answer: &Answer, report: &mut Report) {
        let details = || format!("{answer:?}");
        if let Some(exact) = answer.exact_minimum {
            let is_wrong = match self.known {
                Known::Feasible => self.planted_value.is_below(&exact.lo().into()),
                Known::Minimizer => self.planted_value.is_outside(exact),
                Known::Infeasible => true,
                Known::Enumerable => false,
            };
            report.check("minima under exact equalities", is_wrong, details);
        }
        let is_exact = answer.setting.equality_tolerance == 0.0 || !self.requirement.has_equality();
        if is_exact && self.known != Known::Feasible {
            report.check("problems that are bounded", answer.is_proven_unbounded, details);
        }
        if is_exact && self.known == Known::Minimizer && answer.setting.goal == Goal::AllOptimizers
        {
            let holds = |sides: &Vec<Interval>| {
                self.planted.iter().zip(sides).all(|(x, &side)| !x.is_outside(side))
            };
            report.check("minimizers in clusters", !answer.clusters.iter().any(holds), details);
        }
    }
}
