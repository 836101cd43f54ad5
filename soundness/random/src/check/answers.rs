//! Final answers, against the oracle and against each other.

use sbb::{Bounds, Goal, Interval, Method, Regularity, Status};

use super::samples::Sample;
use super::solvers::{Answer, Setting};
use super::{Region, Trial};
use crate::meaning::is_too_close;
use crate::real::{Missing, Real, blurred};
use crate::report::Report;

impl<const N: usize> Trial<'_, N> {
    pub(super) fn check_answers(&mut self, report: &mut Report) {
        let (mut samples, mut answers) = (self.samples(), Vec::new());
        for setting in self.settings() {
            match self.solve(setting, &self.region) {
                Ok(answer) => answers.push(answer),
                Err(_) if self.constrained && matches!(setting.method, Method::Simplicial(_)) => {}
                Err(error) if is_too_close(&error) => return report.count("models refused"),
                Err(error) => report.check("valid input", true, || format!("{setting:?}: {error}")),
            }
        }
        for answer in &answers {
            self.check_status(answer, report);
            samples.extend(self.check_best_point(answer, report));
        }
        for answer in &answers {
            let lo = Real::from(answer.minimum.lo());
            let lower = samples.iter().find(|sample| sample.cost.is_below(&lo));
            report.check("lower bounds", lower.is_some(), || {
                format!("{answer:?} is above {:?} at {:?}", lower.unwrap().cost, lower.unwrap().x)
            });
            let lower = answers.iter().find(|other| other.minimum.hi() < answer.minimum.lo());
            report
                .check("agreements", lower.is_some(), || format!("{answer:?} is above {lower:?}"));
            if answer.setting.goal == Goal::AllOptimizers {
                self.check_clusters(answer, &samples, report);
                self.check_inside_clusters(answer, answers[0].setting, report);
            }
        }
        let Some(default) = answers.first() else { return };
        report.count(format!("default answers: {:?}", default.status));
        if report.verbose && !matches!(default.status, Status::Proven | Status::Infeasible) {
            let (id, status, minimum) = (self.id, default.status, default.minimum);
            let lines = self.program.source.lines().skip(1).step_by(2);
            let function: String = lines.take(1 + usize::from(self.constrained)).collect();
            println!(
                "OPEN {id:?} {status:?} {minimum:?} at {:?} {function} {}",
                default.point,
                self.describe()
            );
        }
    }

    fn check_status(&self, answer: &Answer<N>, report: &mut Report) {
        let Answer { setting, status, minimum, point, .. } = answer;
        let gap = setting.tolerance.max(setting.relative * minimum.hi().abs());
        let fits = match status {
            Status::Infeasible => minimum.is_empty(),
            Status::Proven => minimum.hi().is_finite() && minimum.width() <= gap,
            Status::Unbounded => minimum.lo() == f64::NEG_INFINITY,
            _ => !minimum.is_empty(),
        };
        let whole =
            minimum.lo() <= minimum.hi() && (point.is_some() || minimum.hi() == f64::INFINITY);
        report.check("statuses", !(fits && whole), || format!("{answer:?}"));
    }

    /// The point must bear out the upper bound. On a simplex it stands for one a few ulps away.
    fn check_best_point(&self, answer: &Answer<N>, report: &mut Report) -> Option<Sample> {
        let located = self.domain.locate(&answer.point?);
        report.check("points in the domain", located.is_none(), || format!("{answer:?}"));
        let [x, near] = located?;
        let mut cost = self.cost(&x);
        if self.constrained && matches!(cost, Err(Missing::Undefined)) {
            report.count("best points that only lie near a feasible one");
            cost = self.cost(&blurred(&x));
        }
        let wrong = match &cost {
            Ok(cost) => Real::from(answer.minimum.hi()).is_below(cost),
            Err(missing) => *missing == Missing::Undefined,
        };
        report.check("best points", wrong, || format!("{answer:?} costs {cost:?}"));
        Some(Sample { cost: self.cost(&near).ok()?, x: near })
    }

    /// A sample that reaches a proven lower bound is a global minimizer.
    fn check_clusters(&self, answer: &Answer<N>, samples: &[Sample], report: &mut Report) {
        let known = if self.program.non_negative { 0.0 } else { f64::NEG_INFINITY };
        let floor = Real::from(answer.minimum.lo().max(known));
        let minimizers: Vec<_> =
            samples.iter().filter(|x| x.cost.is_at_most(&floor)).map(|x| &x.x).collect();
        let may_hold = |sides: &[Interval], x: &[Real]| (0..N).all(|i| !x[i].is_outside(sides[i]));
        for x in &minimizers {
            let lost = !answer.clusters.iter().any(|cluster| may_hold(&cluster.sides, x));
            report.check("minimizers in clusters", lost, || format!("{answer:?} lacks {x:?}"));
        }
        for cluster in answer.clusters.iter().filter(|cluster| cluster.unique) {
            let holds = |x: &&&Vec<Real>| (0..N).all(|i| cluster.sides[i].encloses(x[i].outward()));
            let inside: Vec<_> = minimizers.iter().filter(holds).collect();
            let two = inside.iter().any(|x| (0..N).any(|i| x[i].differs(&inside[0][i])));
            report.check("unique clusters", two, || format!("{answer:?} has {inside:?}"));
        }
    }

    /// A continuous function attains its minimum, so some cluster must reach it.
    fn check_inside_clusters(&self, answer: &Answer<N>, setting: Setting, report: &mut Report) {
        let Region::Box(bounds) = &self.region else { return };
        let regularity = self.objective.evaluator().unwrap().enclose(bounds.sides()).regularity;
        if regularity < Regularity::Continuous
            || self.constrained
            || self.domain.has_integers()
            || bounds.sides().iter().any(|side| side.width() == f64::INFINITY)
            || answer.status != Status::Proven
        {
            return;
        }
        let reaches = |sides: [Interval; N]| {
            let part = Bounds::new(sides.map(Interval::lo), sides.map(Interval::hi)).unwrap();
            let setting = Setting { tolerance: 1e-10, cells: 300, ..setting };
            self.solve(setting, &Region::Box(part)).unwrap().minimum.lo() <= answer.minimum.hi()
        };
        let lost = !answer.clusters.iter().any(|cluster| reaches(cluster.sides));
        report.check("clusters that reach the minimum", lost, || format!("{answer:?}"));
    }
}
