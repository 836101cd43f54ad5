//! The box search of a thin simplex, in the weights of its vertices.
//!
//! No box fits a sliver, and its facets are nearly parallel, so rounding blurs them. In its own
//! coordinates it is the standard simplex. The map is exact, so values and minimizers are the same.

use std::borrow::Cow;
use std::sync::Arc;

use super::Boxes;
use crate::arithmetic::Interval;
use crate::problem::Problem;
use crate::problem::domain::{Frame, Region};
use crate::search::settings::Settings;
use crate::search::{Context, Frontier, Incumbent, Layout, Strategy, Worker};

/// A simplex is thin if some weight varies over its hull by this many times the number of vertices.
const THIN: f64 = 100.0;
/// The second derivatives in the weights take a cubic number of steps.
const MOST_VARIABLES: usize = 64;

pub(crate) struct Weights<'a> {
    frame: &'a Frame,
    hull: &'a [Interval],
    search: Boxes<'a>,
}

impl<'a> Weights<'a> {
    const LAYOUT: &'static str = "weights/1";

    /// For a thin simplex, or to resume a checkpoint that it has `saved`.
    pub(crate) fn new(
        problem: &'a Problem,
        settings: &'a Settings,
        saved: Option<&Layout>,
    ) -> Option<Self> {
        let (frame, hull) = (problem.region.simplex.as_deref()?, &problem.region.hull[..]);
        let variation = |slopes: &[Interval]| {
            slopes
                .iter()
                .zip(hull)
                .map(|(slope, side)| slope.magnitude() * side.width())
                .sum::<f64>()
        };
        let is_thin = frame.weights[..frame.count]
            .iter()
            .any(|weight| variation(&weight.slopes) > THIN * frame.count as f64);
        if !saved.map_or(is_thin && frame.variables <= MOST_VARIABLES, |saved| {
            saved.name == Self::LAYOUT
        }) {
            return None;
        }
        // From the lowest corner of the hull, no term is negative, and a lower bound is met exactly.
        let origin: Vec<f64> = hull.iter().map(|side| side.lo()).collect();
        let column = |j: usize| {
            frame
                .vertex(j)
                .iter()
                .zip(&origin)
                .map(|(&x, &low)| Interval::from(x) - low.into())
                .collect()
        };
        let columns: Vec<Vec<Interval>> = (0..frame.count).map(column).collect();
        let inner = Problem {
            objective: Arc::new(problem.objective.composed(&origin, &columns)),
            constraints: problem
                .constraints
                .iter()
                .map(|tape| Arc::new(tape.composed(&origin, &columns)))
                .collect(),
            region: Region::of_shares(frame.count).ok()?,
            equality_tolerance: problem.equality_tolerance,
        };
        Some(Self {
            frame,
            hull,
            search: Boxes { drawn: false, ..Boxes::of(Cow::Owned(inner), settings, None) },
        })
    }
}

impl Strategy for Weights<'_> {
    fn words(&self) -> usize {
        self.search.words()
    }

    fn worker(&self, number: usize) -> Box<dyn Worker + '_> {
        let incumbent = Incumbent::new(self.search.settings);
        Box::new(WeightsWorker { frame: self.frame, inner: self.search.worker(number), incumbent })
    }

    fn work_space(&self) -> usize {
        self.search.work_space()
    }

    fn hull(&self, cell: &[u64]) -> Vec<Interval> {
        let weights = self.search.hull(cell);
        let side = |(axis, &hull): (usize, &Interval)| {
            let from = |base: f64| {
                let terms = weights.iter().enumerate().map(|(j, &weight)| {
                    weight * (Interval::from(self.frame.vertex(j)[axis]) - base.into())
                });
                terms.sum::<Interval>() + base.into()
            };
            Some(from(hull.midpoint()).intersect(hull))
                .filter(|side| !side.is_empty())
                .unwrap_or(hull)
        };
        self.hull.iter().enumerate().map(side).collect()
    }

    fn layout(&self) -> &'static str {
        Self::LAYOUT
    }

    fn accepts(&self, cell: &[u64]) -> bool {
        self.search.accepts(cell)
    }
}

struct WeightsWorker<'a> {
    frame: &'a Frame,
    inner: Box<dyn Worker + 'a>,
    /// The shared one, with its point in weights.
    incumbent: Incumbent<'a>,
}

impl WeightsWorker<'_> {
    fn lend(
        &mut self,
        context: &mut Context<'_>,
        work: impl FnOnce(&mut dyn Worker, &mut Context<'_>),
    ) {
        let value = context.incumbent.value();
        if value < self.incumbent.value()
            && let Some(point) = context.incumbent.point()
        {
            self.incumbent.offer(
                value,
                self.frame.weights_of(&point).into_iter().map(|weight| weight.clamp(0.0, 1.0)),
            );
        }
        let frontier = std::mem::replace(&mut context.frontier, Frontier::new(1, 0));
        let mut lent = Context::new(context.settings, &self.incumbent, frontier, context.deadline);
        lent.stats = context.stats;
        work(&mut *self.inner, &mut lent);
        (context.frontier, context.stats) = (lent.frontier, lent.stats);
        if self.incumbent.value() < context.incumbent.value()
            && let Some(weights) = self.incumbent.point()
        {
            context.incumbent.offer(
                self.incumbent.value(),
                self.frame.enclose(&weights).into_iter().map(Interval::midpoint),
            );
        }
    }
}

impl Worker for WeightsWorker<'_> {
    fn start(&mut self, context: &mut Context<'_>) {
        self.lend(context, |worker, context| worker.start(context));
    }

    fn advance(&mut self, context: &mut Context<'_>) {
        self.lend(context, |worker, context| worker.advance(context));
    }

    fn work(&self) -> u64 {
        self.inner.work()
    }
}
