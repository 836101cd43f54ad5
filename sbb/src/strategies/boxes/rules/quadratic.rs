//! The bound from a [quadratic minorant](crate::strategies::boxes::forms::minorant), minimized over
//! the cell and the linear constraints.
//!
//! A linear form keeps a much narrower range on the part of a cell that lies on a simplex than on the
//! whole box, and a multiple of the facet proves it. The objective is taken in its rational normal
//! form where terms cancel in that. It needs an objective without branches, and nothing of the cell.

use super::Rule;
use super::convexity::Convexity;
use crate::arithmetic::{Interval, Lanes, Pack, enter};
use crate::function::tape::Tape;
use crate::strategies::boxes::facets::Linear;
use crate::strategies::boxes::forms::minorant::Minorant;
use crate::strategies::boxes::forms::nodes::{Node, nodes};
use crate::strategies::boxes::forms::rational;
use crate::strategies::boxes::structure::Sum;
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, structure};

/// With more linear constraints, no single one is worth a pass over every linear form.
const MOST_ROWS: usize = 4;

/// A linear form beside a row: for each variable the slopes in both, by their rising ratio.
struct Knapsack {
    row: usize,
    constant: Interval,
    items: Vec<(usize, Interval, Interval)>,
}

pub(super) struct Quadratic<L> {
    tape: Tape,
    /// Holds the objective minus the tape's value.
    error: Interval,
    minorant: Minorant<L>,
    /// By node: its range on the domain and its knapsacks, if it is affine and matters.
    ranges: Vec<Option<(Interval, Vec<Knapsack>)>>,
    convexity: Convexity<L>,
}

pub(super) fn quadratic<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let mut rule = Quadratic::new(plan);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        rule.as_mut().map_or(facts.plan.costs[2], |rule| rule.apply(facts, batch, mask))
    }
}

impl<L: Lanes> Quadratic<L> {
    fn new(plan: &Boxes<'_>) -> Option<Self> {
        let (problem, n) = (&*plan.problem, plan.layout.variables);
        let (tape, error) =
            rational::normal_form(problem).unwrap_or_else(|| (plan.tape().clone(), Interval::ZERO));
        let minorant = Minorant::new(&tape, nodes(&tape)?);
        let rows = plan.linear();
        let range = |node: &Node| {
            let sum = node.affine.as_ref().filter(|sum| node.bent && !sum.terms.is_empty())?;
            let useful = (0..rows.len()).filter(|_| rows.len() <= MOST_ROWS && sum.terms.len() > 1);
            Some((
                structure::range_on(&problem.region, sum, &problem.region.hull),
                useful.map(|row| Knapsack::new(sum, row, &rows[row], n)).collect(),
            ))
        };
        let ranges = minorant.nodes.iter().map(range).collect();
        Some(Self { tape, error, minorant, ranges, convexity: Convexity::new(plan) })
    }

    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        let Self { minorant, ranges, convexity, .. } = self;
        let (rows, centre) = (facts.plan.linear(), &facts.at[..batch.sides().len()]);
        let feasible = |index: usize| {
            let (whole, knapsacks) = ranges[index].as_ref()?;
            enter!(L, {
                let mut range = Pack::splat(*whole);
                for knapsack in knapsacks {
                    range =
                        range.intersect(knapsack.range(rows[knapsack.row].allowed, batch.sides()));
                }
                Some(range)
            })
        };
        minorant.expand(&self.tape, centre, batch.offsets(), &feasible);
        enter!(L, {
            let (before, error) = (batch.values().lo, Pack::splat(self.error));
            let mask = mask & minorant.constant.is_bounded();
            batch.bound((minorant.range() + error).lo, mask);
            let lagrangian = &mut convexity.lagrangian;
            lagrangian.start_with_facets(&facts.plan.facets, batch, centre);
            let constant = lagrangian.stiffen(
                minorant.constant + error,
                &mut minorant.linear,
                &mut minorant.hessian,
                batch.offsets(),
                mask,
            );
            lagrangian.add_constraints(rows, centre, mask);
            convexity.bound(batch, constant, &minorant.linear, &minorant.hessian, mask, true);
            batch.prefer_cut(&minorant.slack, mask & batch.alive() & batch.values().lo.gt(before));
        });
        let n = centre.len() as u64;
        minorant.work + n * n * (5 + n / 4) + std::mem::take(&mut convexity.lagrangian.work)
    }
}

impl Knapsack {
    fn new(sum: &Sum, row: usize, linear: &Linear, n: usize) -> Self {
        let mut items: Vec<_> = (0..n).map(|axis| (axis, Interval::ZERO, Interval::ZERO)).collect();
        sum.terms.iter().for_each(|&(variable, slope)| items[variable as usize].1 = slope);
        linear.slopes.iter().for_each(|&(variable, slope)| items[variable as usize].2 = slope);
        items.retain(|item| item.1 != Interval::ZERO || item.2 != Interval::ZERO);
        items.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        Self { row, constant: sum.constant, items }
    }

    /// For any `λ` the form is `λ` times the row plus what is left. The best `λ` is the ratio at
    /// which the row is met, as its variables are raised in order.
    #[inline(always)]
    fn range<L: Lanes>(&self, allowed: Interval, sides: &[Pack<L>]) -> Pack<L> {
        let mut least = L::zero();
        for &(axis, _, slope) in &self.items {
            least = least + sides[axis].times(slope).lo;
        }
        let mut range = Pack::entire();
        for upper in [false, true] {
            let (mut level, mut multiplier) = (least, L::zero());
            for place in 0..self.items.len() {
                let item = &self.items[if upper { self.items.len() - 1 - place } else { place }];
                let (ratio, lowers) = (ratio(item), (ratio(item) > 0.0) != upper);
                let target = L::splat(if lowers { allowed.lo() } else { allowed.hi() });
                if item.2 != Interval::ZERO {
                    let before = level;
                    level = sides[item.0].width().mul_add(L::splat(item.2.magnitude()), level);
                    multiplier =
                        (before.le(target) & level.ge(target)).select(L::splat(ratio), multiplier);
                }
            }
            let multiplier = Pack::point(multiplier.finite_or_zero());
            let mut sum = multiplier * Pack::splat(allowed) + Pack::splat(self.constant);
            for &(axis, own, slope) in &self.items {
                sum = sum + (Pack::splat(own) - multiplier.times(slope)) * sides[axis];
            }
            range = range.intersect(sum);
        }
        range
    }
}

fn ratio(item: &(usize, Interval, Interval)) -> f64 {
    item.1.midpoint() / item.2.midpoint()
}
