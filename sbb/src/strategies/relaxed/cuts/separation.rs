//! Chooses the cuts that a point is likely to violate. Floats only pick the names.

use super::super::curve::{Bend, Curve};
use super::super::graph::{Column, Multiple, Perspective, Term};
use super::super::needs::Need;
use super::{Cut, Cutter, Signed};
use crate::arithmetic::Interval;

/// A term that is missed by less than this share of its size is left alone.
const CLOSE: f64 = 1e-9;

impl Cutter<'_> {
    /// Appends to `found`.
    pub(in super::super) fn separate(
        &mut self,
        point: &[f64],
        sides: &[Interval],
        needs: &[Need],
        found: &mut Vec<Cut>,
    ) {
        let graph = self.graph;
        for column in (graph.variables..graph.columns()).filter(|&column| !needs[column].is_none())
        {
            let (need, own) = (needs[column], point[column]);
            let wanted = |over: bool| need.has(if over { Need::OVER } else { Need::UNDER });
            match graph.terms[column] {
                Term::Variable | Term::Sum(_) | Term::Opaque(..) => {}
                Term::Product(..) | Term::Quotient(..) => {
                    found.extend(self.best_corner(column, point, sides, need))
                }
                Term::Curve(curve, a) => {
                    let side = sides[a as usize];
                    let x = point[a as usize].max(side.lo()).min(side.hi());
                    let miss = own - curve.value(x);
                    let over = miss > 0.0;
                    let chords = graph.whole[a as usize] && (x - x.round()).abs() > 1e-6;
                    let convex = |negated: bool| {
                        matches!(Signed { curve, negated }.bend(side), Bend::Convex)
                    };
                    let (column, near) = (column as Column, x as f32);
                    if chords && wanted(!over) && convex(!over) {
                        found.push(Cut::Line { column, over: !over, near });
                    }
                    if wanted(over) && !(miss.abs() <= CLOSE * own.abs()) {
                        let near =
                            if convex(over) { touching_point(curve, side, x, own) } else { x };
                        found.push(Cut::Line { column, over, near: near as f32 });
                    }
                }
                Term::Max(a, b) => {
                    let (a, b) = (point[a as usize], point[b as usize]);
                    found.extend(
                        (own < a.max(b))
                            .then_some(Cut::Operand { column: column as Column, second: b > a }),
                    );
                }
            }
        }
        for &Perspective { column, factor, curve, argument, ref product } in &graph.perspectives {
            let (side, scale) = (sides[argument as usize], point[factor as usize]);
            let scaled: f64 =
                product.iter().map(|&(column, factor)| factor.lo() * point[column as usize]).sum();
            let (x, y) =
                ((scaled / scale).max(side.lo()).min(side.hi()), point[column as usize] / scale);
            let over = y > curve.value(x);
            if scale > 0.0
                && needs[column as usize].has(if over { Need::OVER } else { Need::UNDER })
            {
                found.push(Cut::Line {
                    column,
                    over,
                    near: touching_point(curve, side, x, y) as f32,
                });
            }
        }
        for norm in graph.norms.iter().filter(|norm| needs[norm.column as usize].has(Need::UNDER)) {
            if point[norm.column as usize] < norm.value(point) * (1.0 - 1e-7) {
                found.push(self.pool_tangent(norm, point));
            }
        }
        for (index, cut) in (0..).zip(&self.shared) {
            let value: f64 =
                cut.entries.iter().map(|entry| entry.value * point[entry.column as usize]).sum();
            found.extend((value < cut.floor - 1e-5).then_some(Cut::Pooled { index, shared: true }));
            self.work += 2 * cut.entries.len() as u64;
        }
        self.work += 12 * graph.columns() as u64;
    }

    /// The tangents of the convex terms at a point where all columns equal their terms.
    pub(in super::super) fn tangents_at(&mut self, point: &[f64], needs: &[Need]) -> Vec<Cut> {
        let graph = self.graph;
        let curves = (0..).zip(&graph.terms).filter_map(|(column, term)| match *term {
            Term::Curve(curve, argument) => Some((column, curve, argument)),
            _ => None,
        });
        let perspectives =
            graph.perspectives.iter().map(|one| (one.column, one.curve, one.argument));
        let tangent = |(column, curve, argument): (Column, Curve, Column)| {
            let (over, need) = match curve.bend(graph.sides[argument as usize]) {
                Bend::Convex => (false, Need::UNDER),
                Bend::Concave => (true, Need::OVER),
                Bend::Inflected { .. } | Bend::Unknown => return None,
            };
            let near = point[argument as usize] as f32;
            (needs[column as usize].has(need) && near.is_finite()).then_some(Cut::Line {
                column,
                over,
                near,
            })
        };
        let mut tangents: Vec<Cut> = curves.chain(perspectives).filter_map(tangent).collect();
        let norms = graph.norms.iter().filter(|norm| norm.value(point).is_normal());
        tangents.extend(norms.map(|norm| self.pool_tangent(norm, point)));
        tangents
    }

    fn best_corner(
        &self,
        column: usize,
        point: &[f64],
        sides: &[Interval],
        need: Need,
    ) -> Option<Cut> {
        let [product, a, b] = self.graph.factors(column)?.map(|column| column as usize);
        let miss = point[product] - point[a] * point[b];
        // The dividend is above the product where the quotient is below the ratio, for a positive divisor.
        let over = if product == column {
            miss > 0.0
        } else {
            point[b] == 0.0 || (miss > 0.0) != (point[b] > 0.0)
        };
        if !(need.has(if over { Need::OVER } else { Need::UNDER }) || point[b] == 0.0) {
            return None;
        }
        let slack = |upper: [bool; 2]| {
            room(point[a], sides[a], upper[0]) * room(point[b], sides[b], upper[1])
        };
        let corners = [[false, miss > 0.0], [true, miss <= 0.0]].into_iter();
        let upper = corners
            .filter(|&upper| slack(upper) < miss.abs())
            .min_by(|&a, &b| slack(a).total_cmp(&slack(b)))?;
        Some(Cut::Corner { column: column as Column, upper })
    }

    /// Appends the products of rows and sides that `point` violates.
    pub(in super::super) fn separate_multiples(
        &mut self,
        point: &[f64],
        sides: &[Interval],
        found: &mut Vec<Cut>,
    ) {
        let mut last = (u32::MAX, 0.0);
        for (index, Multiple { row: number, factor, products }) in (0..).zip(&self.graph.multiples)
        {
            let (row, factor) = (&self.graph.rows[*number as usize], *factor as usize);
            if last.0 != *number {
                last = (*number, row.value(point));
            }
            let terms = row
                .entries
                .iter()
                .zip(products)
                .map(|(entry, &product)| entry.value * point[product as usize]);
            let product: f64 = terms.sum();
            let miss = product - last.1 * point[factor];
            for upper in [[false, miss > 0.0], [true, miss <= 0.0]] {
                let slack = room(last.1, row.range, upper[0])
                    * room(point[factor], sides[factor], upper[1]);
                if slack + 1e-7 * product.abs() < miss.abs() {
                    found.push(Cut::Multiple { index, upper });
                }
            }
            self.work += 15 + 2 * products.len() as u64;
        }
    }
}

fn room(value: f64, side: Interval, upper: bool) -> f64 {
    if upper { side.hi() - value } else { value - side.lo() }
}

/// Where to lay a tangent that cuts off `(x, y)`: at `x`, unless the curve is too steep there.
fn touching_point(curve: Curve, side: Interval, x: f64, y: f64) -> f64 {
    let value = curve.value(x);
    let singular = x.abs() < 1e-9
        && matches!(
            curve,
            Curve::Powi(..0) | Curve::Pow(_) | Curve::Sqrt | Curve::Ln | Curve::XLnX
        );
    if !singular && (value.abs() < 1e4 * y.abs().max(1.0) || curve == Curve::Abs) {
        return x;
    }
    // The tangent at the height of the point cuts it off too.
    let height = if singular { y } else { 1e2 * y.abs().max(1.0) * value.signum() };
    let level = curve.preimage(side, height.into());
    match curve {
        Curve::XLnX => 0.5 * y.abs().min(1.0),
        _ if level.is_empty() || level.magnitude() == 0.0 => {
            x + 1e-3 * (side.midpoint() - x).clamp(-1.0, 1.0)
        }
        _ => x.max(level.lo()).min(level.hi()),
    }
}
