//! Applies any form to simplex after simplex, in one work space.

use std::sync::Arc;

use super::Form;
use super::cell::Cell;
use super::convex::{Convex, Side};
use crate::arithmetic::{Backend, Interval, Job, Lanes, Pack};
use crate::function::evaluator::{Regularity, Sweeper};
use crate::function::tape::{Order, Slot, Tape};

/// Bounds an objective over simplices. `vertices` has one row for each of at least one vertex,
/// and the bounds hold for every choice of points in those boxes.
pub(crate) struct Bounder(Box<dyn AnyLanes>);

impl Bounder {
    pub(crate) fn new(tape: Arc<Tape>, backend: Backend) -> Self {
        backend.run(Build(tape))
    }

    /// Holds every value. `None` if the form does not apply, empty if there are no values.
    pub(crate) fn enclose(&mut self, vertices: &[Interval], form: Form) -> Option<Interval> {
        self.0.bound(vertices, form, None)
    }

    /// For a search: the lower end alone, with no effort to raise it past `cutoff` or to find its
    /// last digits. The natural extension stands in where the form does not apply.
    pub(crate) fn lower_bound(&mut self, vertices: &[Interval], form: Form, cutoff: f64) -> f64 {
        self.0.bound(vertices, form, Some(cutoff)).map_or(f64::NEG_INFINITY, Interval::lo)
    }

    /// Holds the eigenvalues of every Hessian on the hull, if the function is smooth there.
    pub(super) fn curvature(&mut self, vertices: &[Interval]) -> Option<Interval> {
        self.0.curvature(vertices)
    }
}

trait AnyLanes: Send + Sync {
    fn bound(&mut self, vertices: &[Interval], form: Form, cutoff: Option<f64>)
    -> Option<Interval>;

    fn curvature(&mut self, vertices: &[Interval]) -> Option<Interval>;
}

struct Build(Arc<Tape>);

impl Job for Build {
    type Output = Bounder;

    fn run<L: Lanes>(self) -> Bounder {
        let n = self.0.variables;
        Bounder(Box::new(Forms::<L> {
            sweeper: Sweeper::new(&self.0, Order::Hessian),
            tape: self.0,
            cell: Cell::new(n),
            convex: Convex::new(n),
            at_centre: Interval::ZERO,
            gradient: vec![Interval::ZERO; n],
            centre_gradient: vec![Interval::ZERO; n],
            hessian: Vec::new(),
            slopes: vec![Interval::ZERO; n],
        }))
    }
}

struct Forms<L> {
    tape: Arc<Tape>,
    sweeper: Sweeper<L>,
    cell: Cell<L>,
    convex: Convex<L>,
    at_centre: Interval,
    gradient: Vec<Interval>,
    centre_gradient: Vec<Interval>,
    hessian: Vec<Interval>,
    slopes: Vec<Interval>,
}

impl<L: Lanes> AnyLanes for Forms<L> {
    fn bound(
        &mut self,
        vertices: &[Interval],
        form: Form,
        cutoff: Option<f64>,
    ) -> Option<Interval> {
        let order = match form {
            Form::Natural | Form::HansenSlope => Order::Value,
            Form::BoxMeanValue | Form::SimplexMeanValue => Order::Gradient,
            _ => Order::Hessian,
        };
        let (natural, regularity) = self.survey(vertices, order);
        if regularity < form.needs() {
            return cutoff.map(|_| natural);
        }
        if form != Form::Best {
            return Some(self.apply(form, natural, cutoff));
        }
        // The cheap ones first. The last three beat the others by rounding errors at most.
        let parts = [
            Form::SimplexMeanValue,
            Form::RecursiveMeanValue,
            Form::HansenSlope,
            Form::Combined,
            Form::BoxMeanValue,
            Form::Quadratic,
            Form::Alpha,
        ];
        let mut range = natural;
        for &part in &parts[..if cutoff.is_some() { 4 } else { parts.len() }] {
            if regularity >= part.needs() && cutoff.is_none_or(|cutoff| range.lo() < cutoff) {
                range = range.intersect(self.apply(part, natural, cutoff));
            }
        }
        Some(range)
    }

    fn curvature(&mut self, vertices: &[Interval]) -> Option<Interval> {
        let smooth = self.survey(vertices, Order::Hessian).1 == Regularity::Smooth;
        smooth.then(|| self.convex.curvature(&self.hessian))
    }
}

impl<L: Lanes> Forms<L> {
    /// One sweep, with the hull in the first lane and the centre in the others. Returns the
    /// natural extension.
    fn survey(&mut self, vertices: &[Interval], order: Order) -> (Interval, Regularity) {
        let (n, row) = (self.tape.variables, self.tape.objective());
        L::enter(
            #[inline(always)]
            || {
                self.cell.load(vertices);
                for axis in 0..n {
                    let (side, centre) = (self.cell.hull[axis], self.cell.centre[axis]);
                    self.sweeper.over[axis] = Pack::from_array([side, centre, centre, centre]);
                }
            },
        );
        self.sweeper.sweep(&self.tape, order);
        let read = |slot: Slot, lane: usize| self.sweeper.over[slot as usize].lane(lane);
        let regularity = Regularity::of(row, |slot| read(slot, 0));
        if regularity == Regularity::Undefined {
            return (Interval::EMPTY, regularity);
        }
        let natural = read(row.value, 0);
        self.at_centre = read(row.value, 1);
        if order >= Order::Gradient {
            for &(variable, slot) in &row.gradient {
                self.gradient[variable as usize] = read(slot, 0);
                self.centre_gradient[variable as usize] = read(slot, 1);
            }
        }
        if order == Order::Hessian && regularity == Regularity::Smooth {
            self.hessian.resize(n * n, Interval::ZERO);
            self.sweeper.hessian(&self.tape, 0, &mut self.hessian);
            self.convex.forget();
        }
        (natural, regularity)
    }

    fn apply(&mut self, form: Form, natural: Interval, cutoff: Option<f64>) -> Interval {
        let Self { tape, sweeper, cell, convex, slopes, hessian, .. } = self;
        let n = tape.variables;
        L::enter(
            #[inline(always)]
            || match form {
                Form::Natural | Form::Best => natural,
                Form::BoxMeanValue => cell.over_hull(self.at_centre, &self.gradient),
                Form::SimplexMeanValue => cell.over_simplex(self.at_centre, &self.gradient),
                Form::HansenSlope => {
                    sweeper.hansen(tape, &cell.hull, &cell.centre, slopes);
                    cell.over_simplex(self.at_centre, slopes)
                }
                // These hold on the simplex alone, where every segment from the barycentre stays.
                Form::RecursiveMeanValue => {
                    for i in 0..n {
                        let row = cell.over_simplex(self.centre_gradient[i], &hessian[i * n..]);
                        slopes[i] = row.intersect(self.gradient[i]);
                    }
                    cell.over_simplex(self.at_centre, slopes)
                }
                Form::Quadratic | Form::Alpha | Form::Combined => {
                    convex.prepare(tape, sweeper, cell, hessian);
                    let lo = convex.minimum(tape, sweeper, cell, (form, Side::Lower), cutoff);
                    let hi = match cutoff {
                        Some(_) => f64::INFINITY,
                        None => -convex.minimum(tape, sweeper, cell, (form, Side::Upper), None),
                    };
                    Interval::raw(lo, hi)
                }
            },
        )
    }
}
