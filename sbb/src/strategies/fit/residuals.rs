//! The Taylor models of all residuals, as one matrix.

use std::sync::Arc;

use super::monomials::{self, Monomial, Support, union};
use super::separation::Separation;
use super::taylor::{HUGE, TINY, Taylor, rounding};
use crate::arithmetic::{Lanes, Pack, enter};
use crate::linear::Meter;

/// A term of the residuals' expansion about a cell's centre: a monomial in the nonlinear
/// variables, perhaps times the offset of a linear one.
pub(super) struct Term {
    pub(super) monomial: Monomial,
    /// The component whose offset is a factor, or 0 for none.
    pub(super) component: usize,
    /// The columns of the matrix that add up to it, each with its component.
    pub(super) columns: Vec<(usize, usize)>,
}

/// What all threads know of a fit.
pub(super) struct Expansion {
    pub(super) separation: Separation,
    /// By component: its first column and its monomials.
    pub(super) components: Vec<(usize, Support)>,
    /// The constant, the linear variables, the nonlinear ones, and then the others by degree.
    pub(super) terms: Vec<Term>,
    /// In the order of the nodes: a node, its residual and component, and the places of its monomials.
    outputs: Vec<(usize, usize, usize, Arc<[u16]>)>,
}

impl Expansion {
    pub(super) fn new(mut separation: Separation) -> Self {
        let Separation { linear, nonlinear, nodes, residuals, tables, .. } = &mut separation;
        let (mut components, mut columns) = (Vec::new(), 0);
        for component in 0..=linear.len() {
            let own = residuals.iter().flatten().filter(|entry| entry.0 == component);
            let support = union(own.flat_map(|entry| nodes[entry.1].support.iter().copied()));
            components.push((columns, support.clone()));
            columns += support.len();
        }
        let mut outputs = Vec::new();
        for (row, residual) in residuals.iter().enumerate() {
            for &(component, node) in residual {
                outputs.push((
                    node,
                    row,
                    component,
                    tables.places(&nodes[node].support, &components[component].1),
                ));
            }
        }
        outputs.sort_by_key(|output| output.0);
        let all = components.iter().flat_map(|(_, support)| support.iter().copied());
        let pure = union(all.chain((0..nonlinear.len()).map(monomials::variable)));
        let gather = |&monomial: &Monomial| {
            let column = |(component, (first, support)): (usize, &(usize, Support))| {
                Some((first + support.binary_search(&monomial).ok()?, component))
            };
            Term {
                monomial,
                component: 0,
                columns: components.iter().enumerate().filter_map(column).collect(),
            }
        };
        let mut terms: Vec<Term> = pure.iter().map(gather).collect();
        for (component, (first, support)) in components.iter().enumerate().skip(1) {
            let term = |(column, &monomial)| Term {
                monomial,
                component,
                columns: vec![(column, component)],
            };
            terms.extend((*first..).zip(support.iter()).map(term));
        }
        terms.sort_by_key(|term| (term.degree(), term.component == 0));
        Self { separation, components, terms, outputs }
    }

    pub(super) fn rows(&self) -> usize {
        self.separation.residuals.len()
    }

    pub(super) fn columns(&self) -> usize {
        self.components.iter().map(|(_, support)| support.len()).sum()
    }

    /// The variables, in the order of their terms after the constant.
    pub(super) fn variables(&self) -> impl Iterator<Item = usize> {
        self.separation.linear.iter().chain(&self.separation.nonlinear).copied()
    }
}

impl Term {
    pub(super) fn degree(&self) -> usize {
        monomials::degree(self.monomial) + usize::from(self.component > 0)
    }
}

/// The matrices have a run of all residuals for each column.
pub(super) struct Residuals<L> {
    pub(super) taylor: Taylor<L>,
    pub(super) rows: usize,
    pub(super) coefficients: Vec<L>,
    /// By component. A remainder also covers the rounding of any combination of the residuals.
    pub(super) remainders: Vec<L>,
    pub(super) ranges: Vec<Pack<L>>,
    /// By component and nonlinear variable: the share of the remainder that is due to it.
    pub(super) shares: Vec<L>,
    /// Each nonlinear variable's centre, radius and side.
    pub(super) variables: Vec<(L, L, Pack<L>)>,
}

impl<L: Lanes> Residuals<L> {
    pub(super) fn new(expansion: &Expansion) -> Self {
        let (rows, components) = (expansion.rows(), expansion.components.len());
        let nonlinear = expansion.separation.nonlinear.len();
        Self {
            taylor: Taylor::new(&expansion.separation),
            rows,
            coefficients: vec![L::zero(); rows * expansion.columns()],
            remainders: vec![L::zero(); rows * components],
            ranges: vec![Pack::zero(); rows * components],
            shares: vec![L::zero(); rows * components * nonlinear],
            variables: vec![(L::zero(), L::zero(), Pack::zero()); nonlinear],
        }
    }

    #[inline(always)]
    pub(super) fn column(&self, column: usize) -> &[L] {
        &self.coefficients[column * self.rows..][..self.rows]
    }

    /// Over four cells with these sides. Returns false if the meter stops it.
    pub(super) fn evaluate(
        &mut self,
        expansion: &Expansion,
        sides: &[Pack<L>],
        meter: &mut Meter<'_>,
    ) -> bool {
        enter!(L, {
            let (separation, rows) = (&expansion.separation, self.rows);
            for (variable, &axis) in self.variables.iter_mut().zip(&separation.nonlinear) {
                let centre = sides[axis].midpoint();
                *variable = (centre, sides[axis].radius(centre) + L::splat(TINY), sides[axis]);
            }
            self.taylor.slack.fill(L::zero());
            let mut outputs = expansion.outputs.iter().peekable();
            for (index, node) in separation.nodes.iter().enumerate().filter(|(_, node)| node.needed)
            {
                self.taylor.evaluate(separation, index, &self.variables);
                while let Some((_, row, component, places)) =
                    outputs.next_if(|output| output.0 == index)
                {
                    let (summary, coefficients, smears) = self.taylor.model(index);
                    let first = expansion.components[*component].0;
                    for (&place, &coefficient) in places.iter().zip(coefficients) {
                        self.coefficients[(first + place as usize) * rows + row] = coefficient;
                    }
                    let at = component * rows + row;
                    let remainder =
                        Pack::up(summary.norm.mul_add(rounding(rows / 4 + 6), summary.remainder));
                    (self.remainders[at], self.ranges[at]) =
                        (remainder.min(L::splat(4.0 * HUGE)), summary.range);
                    let total = smears.iter().fold(L::splat(TINY), |total, &smear| total + smear);
                    let inverse = L::splat(1.0) / total;
                    for (share, &smear) in self.shares[at * smears.len()..].iter_mut().zip(smears) {
                        *share = smear * inverse;
                    }
                }
                if !meter.spend(100 + 30 * node.support.len()) {
                    return false;
                }
            }
            true
        })
    }
}

/// Each of its terms passes through at most a quarter of the length, plus six, roundings.
#[inline(always)]
pub(super) fn dot<L: Lanes>(a: &[L], b: &[L]) -> L {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [L::zero(); 4];
    for (a, b) in a.iter().zip(b) {
        for k in 0..4 {
            sums[k] = a[k].mul_add(b[k], sums[k]);
        }
    }
    for k in 0..a_rest.len() {
        sums[k] = a_rest[k].mul_add(b_rest[k], sums[k]);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}
