//! Proves that a narrow box holds a feasible point, by Krawczyk's test on a square subsystem.
//!
//! The conditions that intervals cannot confirm are taken as equations `f = 0`, which implies each
//! of them. An independent set of those is solved for as many continuous variables, and the other
//! variables stay fixed. Let `x` lie in the box `X`, let `J` enclose the slopes of `f` there, and
//! let `C` be any matrix. If `x - C f(x) + (I - C J)(X - x)` lies in the interior of `X`, then `C`
//! is regular and, by Brouwer's theorem, `f` has a zero in `X` (Krawczyk 1969, Moore 1977). Every
//! other condition must hold on all of `X`, or follow from the equations by [`super::combination`].

use super::combination::Combinations;
use super::system::System;
use crate::arithmetic::Interval;
use crate::function::tape::Order;
use crate::linear::{Meter, add_multiple, largest, metered_inverse};
use crate::problem::domain::Region;

/// The most equations of a proof, whose matrices are dense.
const MOST_EQUATIONS: usize = 1000;

/// Equations, as many variables, and about the inverse of their Jacobian.
struct Square {
    equations: Vec<usize>,
    variables: Vec<usize>,
    /// By variable: its place among `variables`, if it has one.
    places: Vec<Option<usize>>,
    inverse: Vec<f64>,
}

/// A box near `x` that holds a point of the region at which all conditions hold.
pub(super) fn prove(
    system: &mut System<'_>,
    region: &Region,
    x: &[f64],
    meter: &mut Meter<'_>,
) -> Option<Vec<Interval>> {
    let inside =
        |i: usize| region.hull[i].contains(x[i]) && (!region.integer[i] || x[i].fract() == 0.0);
    (0..x.len()).all(inside).then_some(())?;
    let (mut start, all): (Vec<Interval>, _) =
        (x.iter().map(|&x| x.into()).collect(), 0..system.conditions.len());
    system.evaluate(&start, Order::Gradient, meter)?;
    let is_tight = |&index: &usize| system.conditions[index].1.width() == 0.0;
    let mut tight: Vec<usize> = all.clone().filter(is_tight).collect();
    tight.extend(all.clone().filter(|index| !is_tight(index) && !system.holds(*index)));
    for round in 0..8 {
        let square = Square::select(system, region, &tight, meter)?;
        let sides = square.enclose_zero(system, start.clone(), meter)?;
        // A variable that the equations put on its bound is better held there.
        let outside = |&i: &usize| !region.hull[i].encloses(sides[i]);
        if (0..x.len()).any(|i| outside(&i)) {
            for i in (0..x.len()).filter(outside) {
                let (side, low) = (region.hull[i], sides[i].lo() < region.hull[i].lo());
                start[i] = Interval::from(if low { side.lo() } else { side.hi() });
            }
            system.evaluate(&start, Order::Gradient, meter)?;
            continue;
        }
        let mut combinations = Combinations::new(system);
        let mut failing: Vec<usize> = all.clone().filter(|&index| !system.holds(index)).collect();
        failing.retain(|&index| {
            !(square.equations.contains(&index)
                || combinations.implies(&square.multiples(system, index), index, meter))
        });
        if failing.is_empty() {
            return Some(sides);
        }
        failing.retain(|index| !tight.contains(index));
        (round == 0 || !failing.is_empty()).then_some(())?;
        tight.append(&mut failing);
        start = sides.iter().map(|side| side.midpoint().into()).collect();
        system.evaluate(&start, Order::Gradient, meter)?;
    }
    None
}

impl Square {
    /// Gaussian elimination at the point last evaluated. It leaves out the equations that depend on
    /// those before, and prefers variables that are far from their bounds.
    fn select(
        system: &System<'_>,
        region: &Region,
        tight: &[usize],
        meter: &mut Meter<'_>,
    ) -> Option<Self> {
        let n = system.sides.len();
        let freedom = |i: usize| {
            let (x, side) = (system.sides[i].lo(), region.hull[i]);
            let room = (x - side.lo()).min(side.hi() - x);
            if region.integer[i] { 0.0 } else { (1e6 * room).min(1.0 + x.abs()) }
        };
        let (mut equations, mut variables, mut reduced) =
            (Vec::new(), Vec::new(), Vec::<Vec<f64>>::new());
        for &index in tight {
            let mut row = vec![0.0; n];
            for (i, slope) in system.slopes(index).into_iter().filter(|&(i, _)| freedom(i) > 0.0) {
                row[i] = slope.midpoint() * freedom(i);
            }
            let size = largest(&row);
            for (earlier, &i) in reduced.iter().zip(&variables) {
                let factor: f64 = row[i] / earlier[i];
                if factor != 0.0 && meter.spend(n) {
                    add_multiple(&mut row, -factor, earlier);
                    row[i] = 0.0;
                }
            }
            (meter.spend(4 * n) && equations.len() < MOST_EQUATIONS).then_some(())?;
            let pivot = (0..n).max_by(|&a, &b| row[a].abs().total_cmp(&row[b].abs()))?;
            if row[pivot].abs() > 1e-11 * size {
                equations.push(index);
                variables.push(pivot);
                reduced.push(row);
            }
        }
        let (count, mut places) = (equations.len(), vec![None; n]);
        variables.iter().enumerate().for_each(|(place, &i)| places[i] = Some(place));
        let mut square = Self { equations, variables, places, inverse: vec![0.0; count * count] };
        for row in 0..count {
            for (column, slope) in square.slopes(system, square.equations[row]) {
                square.inverse[row * count + column] = slope.midpoint();
            }
        }
        square.inverse = metered_inverse(&square.inverse, count, meter)?;
        Some(square)
    }

    /// A condition's slopes by the variables that are solved for.
    fn slopes(&self, system: &System<'_>, index: usize) -> Vec<(usize, Interval)> {
        let slopes = system.slopes(index).into_iter();
        slopes.filter_map(|(i, slope)| Some((self.places[i]?, slope))).collect()
    }

    /// Encloses `-C f` at the point last evaluated.
    fn newton_step(&self, system: &System<'_>) -> Vec<Interval> {
        let values: Vec<Interval> =
            self.equations.iter().map(|&index| system.value(index)).collect();
        let entry = |row: &[f64]| -> Interval {
            let terms = row.iter().zip(&values).filter(|&(&c, _)| c != 0.0);
            terms.map(|(&c, &value)| Interval::from(-c) * value).sum()
        };
        self.inverse.chunks(values.len().max(1)).map(entry).collect()
    }

    /// A box near the point `x` that holds a zero of the equations. The system is left evaluated there.
    fn enclose_zero(
        &self,
        system: &mut System<'_>,
        mut x: Vec<Interval>,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<Interval>> {
        for _ in 0..2 {
            for (&i, step) in self.variables.iter().zip(self.newton_step(system)) {
                let moved = x[i].lo() + step.midpoint();
                x[i] = moved.is_finite().then(|| moved.into())?;
            }
            meter.spend(10 * self.inverse.len());
            system.evaluate(&x, Order::Value, meter)?;
        }
        let (step, mut sides) = (self.newton_step(system), x.clone());
        if self.equations.iter().all(|&index| system.value(index) == Interval::ZERO) {
            return system.evaluate(&x, Order::Gradient, meter).map(|()| x);
        }
        let mut image = step.clone();
        for _ in 0..5 {
            for (&i, offset) in self.variables.iter().zip(&image) {
                let radius = 2.0 * (offset.magnitude() + f64::EPSILON * x[i].magnitude()) + 1e-100;
                sides[i] = x[i] + Interval::new(-radius, radius).ok()?;
            }
            system.evaluate(&sides, Order::Gradient, meter)?;
            self.equations.iter().all(|&index| system.is_continuous(index)).then_some(())?;
            let offsets: Vec<Interval> = self.variables.iter().map(|&i| sides[i] - x[i]).collect();
            image = self.krawczyk(system, &step, &offsets, meter)?;
            let interior = |(&i, &offset): (&usize, &Interval)| {
                let found = x[i] + offset;
                sides[i].lo() < found.lo()
                    && found.hi() < sides[i].hi()
                    && sides[i].width().is_finite()
            };
            if self.variables.iter().zip(&image).all(interior) {
                return Some(sides);
            }
        }
        None
    }

    /// Encloses `step + (I - C J) offsets`.
    fn krawczyk(
        &self,
        system: &System<'_>,
        step: &[Interval],
        offsets: &[Interval],
        meter: &mut Meter<'_>,
    ) -> Option<Vec<Interval>> {
        let count = offsets.len();
        let jacobian: Vec<_> =
            self.equations.iter().map(|&index| self.slopes(system, index)).collect();
        let entry = |(place, factors): (usize, &[f64])| {
            let mut row = vec![Interval::ZERO; count];
            row[place] = Interval::ONE;
            for (&factor, slopes) in factors.iter().zip(&jacobian).filter(|&(&c, _)| c != 0.0) {
                meter.spend(10 * slopes.len()).then_some(())?;
                slopes.iter().for_each(|&(column, slope)| row[column] -= slope * factor.into());
            }
            Some((step[place] + row.iter().zip(offsets).map(|(&a, &d)| a * d).sum()).or_entire())
        };
        self.inverse.chunks(count).enumerate().map(entry).collect()
    }

    /// The multiples of the equations whose slopes add up to about those of a condition.
    fn multiples(&self, system: &System<'_>, index: usize) -> Vec<(usize, f64)> {
        let count = self.equations.len();
        let mut multiples = vec![0.0; count];
        for (column, slope) in self.slopes(system, index) {
            add_multiple(&mut multiples, slope.midpoint(), &self.inverse[column * count..]);
        }
        self.equations.iter().copied().zip(multiples).collect()
    }
}
