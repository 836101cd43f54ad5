//! The tangent plane of the logarithm of a determinant, which is concave.
//!
//! If a symmetric `M` has no eigenvalue below `-ε`, then `|det M| <= det X` for `X = M + 2εI`. For any
//! triangular `T` with a positive diagonal, `ln det X <= tr(T X Tᵀ) - k - 2 Σ ln T[i][i]`, by
//! `ln λ <= λ - 1` for each eigenvalue of `T X Tᵀ`. That is affine in the variables, and touches at the
//! centre if `T` is the inverse of the Cholesky factor there. It needs nothing of the cell.

use super::Rule;
use crate::arithmetic::{Interval, LANES, Lanes, Pack, enter};
use crate::function::tape::{Op, Slot};
use crate::linear::{Eigenvalues, cholesky, inverse};
use crate::strategies::boxes::forms::determinant;
use crate::strategies::boxes::lagrangian::Lagrangian;
use crate::strategies::boxes::structure::{self, Sum};
use crate::strategies::boxes::{Batch, Boxes, Facts, Mask, affine};

/// The objective as `rest - weight · ln |det M|`, or without `logarithmic` as `rest ± weight · det M`.
struct Design {
    order: usize,
    /// The constant part of `M + 2εI`, then the part of each variable.
    matrices: Vec<Vec<Interval>>,
    weight: Interval,
    logarithmic: bool,
    rest: Sum,
}

impl Design {
    fn of(plan: &Boxes<'_>) -> Option<Self> {
        let (tape, n, hull) = (plan.tape(), plan.layout.variables, &plan.problem.region.hull);
        let mut rest = Sum::of(tape, tape.objective().value, |_| false);
        let argument =
            |slot: Slot| tape.step(slot).filter(|step| step.op == Op::Ln).map(|step| step.a);
        let logarithms: Vec<_> = rest
            .terms
            .extract_if(.., |term| argument(term.0).is_some() && term.1.hi() < 0.0)
            .collect();
        let (matrix, weight) = if let Some(&(_, weight)) = logarithms.first() {
            let alike = logarithms.len() == 1
                || logarithms.iter().all(|term| term.1 == weight && weight.width() == 0.0);
            let arguments: Vec<Slot> =
                logarithms.iter().filter_map(|term| argument(term.0)).collect();
            let matrix = alike.then(|| determinant::find(tape, &arguments))??;
            rest.constant += weight * matrix.factor.ln();
            (matrix, -weight)
        } else {
            rest = Sum { constant: Interval::ZERO, terms: Vec::new() };
            let matrix = determinant::find(tape, &[tape.objective().value])?;
            let weight = matrix.factor;
            (matrix, weight)
        };
        let k = matrix.order;
        let mut matrices = vec![vec![Interval::ZERO; k * k]; n + 1];
        for place in 0..k * k {
            let Sum { constant, terms } = matrix.entry(place);
            matrices[0][place] = constant;
            for (part, size) in
                terms.into_iter().map(|(slot, size)| (Sum::of(tape, slot, |_| false), size))
            {
                matrices[0][place] += part.constant * size;
                for (variable, slope) in part.terms {
                    matrices.get_mut(variable as usize + 1)?[place] += slope * size;
                }
            }
        }
        // From the lowest corner each variable adds a matrix, and eigenvalues fall by at most theirs.
        let least = |matrix: &[Interval]| {
            Interval::from(Eigenvalues::default().enclose(matrix, k).lo().min(0.0))
        };
        let corner: Vec<Interval> = (0..k * k)
            .map(|at| {
                matrices[0][at] + (0..n).map(|i| matrices[i + 1][at] * hull[i].lo().into()).sum()
            })
            .collect();
        if corner.iter().any(|entry| !entry.magnitude().is_finite()) {
            return None;
        }
        let deficit = (least(&corner)
            + (0..n).map(|i| least(&matrices[i + 1]) * hull[i].width().into()).sum())
        .magnitude();
        (0..k).for_each(|i| matrices[0][i * (k + 1)] += (2.0 * deficit).into());
        deficit.is_finite().then_some(Self {
            order: k,
            matrices,
            weight,
            logarithmic: !logarithms.is_empty(),
            rest,
        })
    }

    /// The coefficients of an affine function above `ln |det M|`, in the order of the matrices.
    fn tangent(&self, centre: &[f64]) -> Option<Vec<Interval>> {
        let k = self.order;
        let entry = |at: usize| {
            [1.0]
                .iter()
                .chain(centre)
                .zip(&self.matrices)
                .map(|(x, matrix)| x * matrix[at].midpoint())
                .sum()
        };
        let mut factor: Vec<f64> = (0..k * k).map(entry).collect();
        cholesky::factor(&mut factor, k).then_some(())?;
        let lower = |matrix: &[f64]| -> Vec<f64> {
            (0..k * k).map(|at| if at % k <= at / k { matrix[at] } else { 0.0 }).collect()
        };
        let t: Vec<Interval> =
            lower(&inverse(&lower(&factor), k)?).into_iter().map(Interval::from).collect();
        let dual: Vec<Interval> = (0..k * k)
            .map(|at| (0..k).map(|row| t[row * k + at / k] * t[row * k + at % k]).sum())
            .collect();
        let mut plane: Vec<Interval> = self
            .matrices
            .iter()
            .map(|matrix| matrix.iter().zip(&dual).map(|(&a, &b)| a * b).sum())
            .collect();
        plane[0] -= (0..k).map(|i| Interval::ONE + t[i * (k + 1)].square().ln().or_entire()).sum();
        Some(plane)
    }
}

pub(super) fn by_determinant<L: Lanes>(plan: &Boxes<'_>) -> impl Rule<L> + use<L> {
    let (design, n) = (Design::of(plan), plan.layout.variables);
    let (mut lagrangian, mut linear) = (Lagrangian::new(n), vec![Pack::zero(); n]);
    move |facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>| {
        let Some(design) = &design else { return 0 };
        // The tangent at the minimizer closes every cell.
        for best in
            [facts.best.as_deref(), None].into_iter().skip(usize::from(facts.best.is_none()))
        {
            // By lane: a form below the objective, or below minus the logarithm, in the offsets.
            let forms: [Vec<Interval>; LANES] = std::array::from_fn(|lane| {
                let centre: Vec<f64> = batch.centre().iter().map(|x| x.lane(lane)).collect();
                let (Some(plane), Some(sides)) =
                    (design.tangent(best.unwrap_or(&centre)), batch.cell(lane))
                else {
                    return vec![Interval::ENTIRE; n + 1];
                };
                let weight = if design.logarithmic { -design.weight } else { -Interval::ONE };
                let mut form: Vec<Interval> =
                    plane.into_iter().map(|coefficient| coefficient * weight).collect();
                let ranges = design
                    .rest
                    .terms
                    .iter()
                    .any(|term| term.0 as usize >= n)
                    .then(|| structure::evaluate(facts.plan.tape(), sides));
                for &(slot, weight) in &design.rest.terms {
                    match ranges.as_ref().filter(|_| slot as usize >= n) {
                        Some(ranges) => form[0] += weight * ranges[slot as usize],
                        None => form[slot as usize + 1] += weight,
                    }
                }
                form[0] = form[0]
                    + design.rest.constant
                    + form[1..].iter().zip(centre).map(|(&slope, x)| slope * x.into()).sum();
                form
            });
            enter!(L, {
                let coefficient = |place: usize| forms.each_ref().map(|form| form[place]);
                for (axis, slope) in linear.iter_mut().enumerate() {
                    *slope = Pack::from_array(coefficient(axis + 1));
                }
                lagrangian.start_with_facets(&facts.plan.facets, batch, &facts.at);
                lagrangian.add_constraints(facts.plan.linear(), &facts.at, mask);
                let (constant, mask) = lagrangian.improve(
                    Pack::from_array(coefficient(0)),
                    &mut linear,
                    batch.offsets(),
                    mask,
                );
                if design.logarithmic {
                    batch.bound_by(constant, &linear, mask, true);
                } else {
                    let form = affine::range(constant, &linear, batch.offsets());
                    let size = (-Pack::point(form.lo.finite_or_zero())).exp().times(design.weight);
                    batch.bound(-size.hi, mask & form.lo.is_finite());
                }
            });
        }
        (80 * n * design.order.pow(2)) as u64 + std::mem::take(&mut lagrangian.work)
    }
}
