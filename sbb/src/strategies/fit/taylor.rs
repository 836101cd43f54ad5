//! Taylor models over four cells at once (Berz and Makino).
//!
//! The nonlinear variables are scaled to `[-1, 1]`. A model is a polynomial in them and a
//! remainder: wherever the function is defined, it is that close to the polynomial. Coefficients
//! are plain floats. Each is a sum of at most `k` products, which errs by less than `k ε` times the
//! sum of their sizes, and that goes into the remainder. So does each term of too high a degree.

use super::monomials::{MOST_VARIABLES, Products};
use super::separation::{Operation, Separation};
use super::series::{Function, MOST_ORDER};
use crate::arithmetic::{Interval, Lanes, Pack, enter};

/// Covers the rounding of a sum of up to thousands of sizes.
pub(super) const UP: f64 = 1.0 + 1e-12;
/// Covers any underflow, and keeps products of remainders out of the slow subnormal numbers.
pub(super) const TINY: f64 = 1e-150;
/// Numbers up to this size can be multiplied and summed without overflow.
pub(super) const HUGE: f64 = 1e60;

/// The share of the sizes of this many products that covers the rounding of their sum.
#[inline(always)]
pub(super) fn rounding<L: Lanes>(terms: usize) -> L {
    L::splat((terms + 2) as f64 * f64::EPSILON)
}

/// All of a model but its coefficients.
#[derive(Clone, Copy)]
pub(super) struct Summary<L> {
    pub(super) range: Pack<L>,
    pub(super) remainder: L,
    /// At least the sum of the coefficients' sizes.
    pub(super) norm: L,
}

/// Where a node keeps its coefficients, and after them how much of its range is due to each variable.
#[derive(Clone, Copy)]
struct Place {
    summary: usize,
    start: usize,
    length: usize,
}

pub(super) struct Taylor<L> {
    variables: usize,
    places: Vec<Place>,
    summaries: Vec<Summary<L>>,
    numbers: Vec<L>,
    /// By variable: adds up the shares by which it moves the denominators that were cleared.
    pub(super) slack: [L; MOST_VARIABLES],
    /// The model being made, and work space.
    result: Vec<L>,
    other: Vec<L>,
    tails: Vec<L>,
    /// Enclosures of `1 / k`.
    inverses: [Interval; MOST_ORDER + 2],
}

impl<L: Lanes> Taylor<L> {
    /// A node takes the place of one that is no longer needed, which keeps them all in the cache.
    pub(super) fn new(separation: &Separation) -> Self {
        let (nodes, variables) = (&separation.nodes, separation.nonlinear.len());
        let mut last_use: Vec<usize> = (0..nodes.len()).collect();
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.needed) {
            node.operation.operands().into_iter().for_each(|operand| last_use[operand] = index);
        }
        let longest = nodes.iter().map(|node| node.support.len()).max().unwrap_or(1);
        let (mut places, mut spare) = (Vec::new(), vec![Vec::new(); longest + 1]);
        let (mut ending, mut count, mut end) = (vec![Vec::new(); nodes.len()], 0, 0);
        for (index, node) in nodes.iter().enumerate() {
            let length = node.support.len();
            let place = spare[length].pop().unwrap_or_else(|| {
                (count, end) = (count + 1, end + length + variables);
                Place { summary: count - 1, start: end - length - variables, length }
            });
            places.push(place);
            ending[last_use[index]].push(place);
            ending[index].drain(..).for_each(|place: Place| spare[place.length].push(place));
        }
        let zeros = |count: usize| vec![L::zero(); count];
        Self {
            variables,
            places,
            summaries: vec![
                Summary { range: Pack::zero(), remainder: L::zero(), norm: L::zero() };
                count
            ],
            numbers: zeros(end),
            result: zeros(longest),
            slack: [L::zero(); MOST_VARIABLES],
            other: zeros(longest),
            tails: zeros(longest + 1),
            inverses: std::array::from_fn(|k| Interval::from(k.max(1) as f64).recip()),
        }
    }

    /// The model of the node last evaluated: its coefficients, and about how much of its range is
    /// due to each variable.
    #[inline(always)]
    pub(super) fn model(&self, node: usize) -> (Summary<L>, &[L], &[L]) {
        let Place { summary, start, length } = self.places[node];
        let (coefficients, smears) =
            self.numbers[start..][..length + self.variables].split_at(length);
        (self.summaries[summary], coefficients, smears)
    }

    /// Evaluates a node, after all before it. Each variable is `centre + radius × [-1, 1]`, and
    /// lies in its side.
    pub(super) fn evaluate(
        &mut self,
        separation: &Separation,
        node: usize,
        variables: &[(L, L, Pack<L>)],
    ) {
        enter!(L, {
            let place = self.places[node];
            let mut result = std::mem::take(&mut self.result);
            let (out, mut smears) = (&mut result[..place.length], [L::zero(); MOST_VARIABLES]);
            out.fill(L::zero());
            let (range, remainder) = match &separation.nodes[node].operation {
                Operation::One => {
                    out[0] = L::splat(1.0);
                    (Pack::point(out[0]), L::zero())
                }
                &Operation::Variable(index) => {
                    (out[0], out[1], smears[index]) =
                        (variables[index].0, variables[index].1, variables[index].1);
                    (variables[index].2, L::zero())
                }
                &Operation::Shrink(a) => {
                    let (summary, _, own) = self.model(a);
                    let size = summary.range.magnitude().max(L::splat(1.0 / HUGE));
                    out[0] = L::splat(1.0 - 2.0 * f64::EPSILON) / size;
                    out[0] = out[0] & size.lt(L::splat(HUGE));
                    let mut slack = self.slack;
                    slack
                        .iter_mut()
                        .zip(own)
                        .for_each(|(sum, &own)| *sum = own.mul_add(out[0], *sum));
                    self.slack = slack;
                    (Pack::point(out[0]), L::zero())
                }
                Operation::Sum(terms) => self.sum(terms, out, &mut smears),
                Operation::Product(a, b, table) => self.product((*a, *b), table, out, &mut smears),
                Operation::Compose(function, a, table) => {
                    self.compose((*function, separation.tables.order), *a, table, out, &mut smears)
                }
            };
            self.store(place, range, remainder, out, &smears);
            self.result = result;
        });
    }

    /// Keeps a model, or its range as a constant one where that is about as close.
    #[inline(always)]
    fn store(&mut self, place: Place, range: Pack<L>, remainder: L, out: &[L], smears: &[L]) {
        let (spread, remainder) =
            (norm(&out[1..]), remainder.mul_add(L::splat(UP), L::splat(TINY)));
        let (reach, size) = (Pack::up(spread + remainder), Pack::up(spread + out[0].abs()));
        let sound = (size + remainder).lt(L::splat(HUGE));
        let range =
            range.intersect((Pack::point(out[0]) + Pack::new(-reach, reach)).when(sound, range));
        let small = range.magnitude().lt(L::splat(1e-100));
        let bounded = range.magnitude().lt(L::splat(HUGE));
        let middle = bounded & !small & range.midpoint();
        let radius = bounded.select(range.radius(middle) + L::splat(TINY), L::infinity());
        let keep = sound & !small & remainder.lt(radius);
        let numbers = &mut self.numbers[place.start..][..place.length + self.variables];
        numbers.iter_mut().zip(out).for_each(|(number, &value)| *number = keep & value);
        numbers[0] = keep.select(out[0], middle);
        numbers[place.length..]
            .iter_mut()
            .zip(smears)
            .for_each(|(number, &smear)| *number = smear.min(L::splat(HUGE)));
        self.summaries[place.summary] = Summary {
            range,
            remainder: keep.select(remainder, radius),
            norm: keep.select(size, middle.abs()),
        };
    }

    #[inline(always)]
    fn sum(
        &self,
        terms: &[(usize, Interval, std::sync::Arc<[u16]>)],
        out: &mut [L],
        smears: &mut [L],
    ) -> (Pack<L>, L) {
        let (mut range, mut remainder) = (Pack::zero(), L::zero());
        for (node, factor, places) in terms {
            let (summary, coefficients, own) = self.model(*node);
            let (middle, size) = (L::splat(factor.midpoint()), L::splat(factor.magnitude()));
            for (&place, &coefficient) in places.iter().zip(coefficients) {
                out[place as usize] = coefficient.mul_add(middle, out[place as usize]);
            }
            smears.iter_mut().zip(own).for_each(|(smear, &own)| *smear = own.mul_add(size, *smear));
            let error = size.mul_add(rounding(terms.len()), L::splat(factor.hi() - factor.lo()));
            remainder = remainder + size.mul_add(summary.remainder, error * summary.norm);
            range = range + summary.range.times(*factor);
        }
        (range, remainder)
    }

    #[inline(always)]
    fn product(
        &mut self,
        (a, b): (usize, usize),
        table: &Products,
        out: &mut [L],
        smears: &mut [L],
    ) -> (Pack<L>, L) {
        let mut tails = std::mem::take(&mut self.tails);
        let ((first, left, left_smears), (second, right, right_smears)) =
            (self.model(a), self.model(b));
        sum_tails(right, &mut tails);
        let lost = multiply(left, right, &tails, table, out);
        let sizes = [first, second].map(|one| one.range.magnitude().min(L::splat(HUGE)));
        for (smear, (&left, &right)) in smears.iter_mut().zip(left_smears.iter().zip(right_smears))
        {
            *smear = left.mul_add(sizes[1], right * sizes[0]);
        }
        // `ab - PQ = (a - P) b + P (b - Q)`.
        let cross = first.remainder * second.range.magnitude() + first.norm * second.remainder;
        let remainder = (first.norm * second.norm).mul_add(rounding(left.len()), lost + cross);
        self.tails = tails;
        (if a == b { first.range.square() } else { first.range * second.range }, remainder)
    }

    /// Horner's rule in the argument less its constant term.
    #[inline(always)]
    fn compose(
        &mut self,
        (function, order): (Function, usize),
        a: usize,
        table: &Products,
        out: &mut [L],
        smears: &mut [L],
    ) -> (Pack<L>, L) {
        let (mut tails, mut other) =
            (std::mem::take(&mut self.tails), std::mem::take(&mut self.other));
        let place = self.places[a];
        let centre = std::mem::replace(&mut self.numbers[place.start], L::zero());
        let (inner, step, own) = self.model(a);
        let series = function.expand(centre, inner.range, order, &self.inverses);
        let (distance, last) = (inner.range.radius(centre), &mut other[..out.len()]);
        sum_tails(step, &mut tails);
        let mut remainder = L::zero();
        for k in (0..=order).rev() {
            let (coefficient, size) = (series.coefficients[k].midpoint(), norm(out));
            if k < order {
                last.copy_from_slice(out);
                out.fill(L::zero());
                let lost = multiply(last, step, &tails, table, out);
                let error = (tails[0]).mul_add(rounding(out.len()), inner.remainder);
                remainder = remainder.mul_add(distance, size.mul_add(error, lost));
            }
            out[0] = coefficient;
            remainder = remainder + series.coefficients[k].radius(coefficient) + L::splat(TINY);
        }
        let total = own.iter().fold(L::splat(TINY), |total, &own| total + own);
        let rise = (series.range.width() * L::splat(0.5)).min(L::splat(HUGE)) / total;
        smears.iter_mut().zip(own).for_each(|(smear, &own)| *smear = own * rise);
        self.numbers[place.start] = centre;
        (self.tails, self.other) = (tails, other);
        (series.range, remainder + series.remainder)
    }
}

/// At least the sum of the sizes.
#[inline(always)]
fn norm<L: Lanes>(coefficients: &[L]) -> L {
    let mut sum = L::zero();
    for coefficient in coefficients {
        sum = sum + coefficient.abs();
    }
    sum * L::splat(1.0 + (coefficients.len() + 2) as f64 * f64::EPSILON)
}

/// Sets each of `tails` to the sum of the sizes of the coefficients from that place on.
#[inline(always)]
fn sum_tails<L: Lanes>(coefficients: &[L], tails: &mut [L]) {
    let mut sum = L::zero();
    tails[coefficients.len()] = sum;
    for (tail, coefficient) in tails.iter_mut().zip(coefficients).rev() {
        sum = sum + coefficient.abs();
        *tail = sum;
    }
}

/// Adds the product to `out`. Returns the sum of the sizes of the terms that it leaves out.
#[inline(always)]
fn multiply<L: Lanes>(left: &[L], right: &[L], tails: &[L], table: &Products, out: &mut [L]) -> L {
    let mut lost = L::zero();
    for (&factor, places) in left.iter().zip(table.iter()) {
        for (&place, &other) in places.iter().zip(right) {
            out[place as usize] = factor.mul_add(other, out[place as usize]);
        }
        lost = factor.abs().mul_add(tails[places.len()], lost);
    }
    lost
}
