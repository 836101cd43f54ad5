//! The pruning rules, and the list of them. Each module says why its rules lose no minimizer.

mod alternatives;
mod cases;
mod centered;
pub(super) mod convexity;
mod determinant;
mod growth;
mod kuhn_tucker;
mod least_squares;
mod limits;
mod monotonicity;
mod newton;
mod propagation;
mod quadratic;
mod relaxation;
mod separable;
pub(super) mod signs;
mod symmetry;

use super::facts::{Facts, Needs, Reads};
use super::structure::Parts;
use super::{Batch, Boxes, MOST_DENSE, Mask};
use crate::arithmetic::Lanes;
use crate::search::Fate;
use crate::search::accelerators::Accelerator as A;
use crate::search::settings::Goal;

/// A way to bound, narrow or discard cells that loses no minimizer below the cutoff.
pub(super) trait Rule<L: Lanes>: Send {
    /// Reads `facts`, and gives `batch` its results for the lanes of `mask`, which meet the rule's
    /// [`Needs`]. Returns its work, in about the time of one operation on a pack.
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64;
}

/// A function is a rule, and a closure one with a work space.
impl<L: Lanes, F: FnMut(&Facts<'_, L>, &mut Batch<L>, Mask<L>) -> u64 + Send> Rule<L> for F {
    fn apply(&mut self, facts: &Facts<'_, L>, batch: &mut Batch<L>, mask: Mask<L>) -> u64 {
        self(facts, batch, mask)
    }
}

/// Rules that share an evaluation. The cells that survive one stage are packed anew for the next.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Symmetry,
    /// Repeated while it shrinks some cell by much.
    Propagation,
    LeastSquares,
    /// Every cell passes it. It also tries the centre as the incumbent, and chooses the split.
    FirstOrder,
    Alternatives,
    Separable,
    Relaxation,
    Minorant,
    SecondOrder,
}

impl Stage {
    /// In the order of the enum, which also numbers their schedules.
    pub(super) const ALL: [Self; 9] = [
        Self::Symmetry,
        Self::Propagation,
        Self::LeastSquares,
        Self::FirstOrder,
        Self::Alternatives,
        Self::Separable,
        Self::Relaxation,
        Self::Minorant,
        Self::SecondOrder,
    ];

    /// Where second derivatives are cheap, they leave a relaxation little to do, so it comes last.
    pub(super) fn order(plan: &Boxes<'_>) -> [Self; 9] {
        let mut stages = Self::ALL;
        if plan.adaptive && plan.costs[2] < 32 * plan.costs[0] {
            stages[Self::Relaxation as usize..].rotate_left(1);
        }
        stages
    }

    /// Whether a search that has done this much, and whose bound is `lowest`, has paid for the analysis
    /// that the stage begins with. Easy problems never do.
    pub(super) fn is_due(self, plan: &Boxes<'_>, cells: u64, work: u64, lowest: f64) -> bool {
        let after = |cells_first: u64, work_first: u64| {
            !plan.adaptive || (cells > cells_first && work > work_first)
        };
        match self {
            Self::LeastSquares => cells > 1,
            Self::Symmetry => after(500, 1000 * plan.costs[0] * plan.layout.variables as u64),
            Self::Minorant => after(4, 250_000),
            Self::Separable => {
                let waits = |work_first: u64| lowest > f64::NEG_INFINITY && !after(4, work_first);
                !waits(300_000)
                    && plan.parts().is_some_and(|parts| !waits(8000 * parts.steps() as u64))
            }
            Self::Propagation
            | Self::FirstOrder
            | Self::Alternatives
            | Self::Relaxation
            | Self::SecondOrder => true,
        }
    }

    /// Whether an optional stage that is due runs on every cell, as no other does its job.
    pub(super) fn is_essential(self, plan: &Boxes<'_>, lowest: f64) -> bool {
        let is_whole = |parts: &Parts| parts.is_whole(plan) || lowest == f64::NEG_INFINITY;
        self == Self::Separable && plan.parts().is_some_and(is_whole)
    }

    /// Whether it is tried less often where it does not pay.
    pub(super) fn is_optional(self) -> bool {
        self as usize > Self::FirstOrder as usize
    }
}

/// A rule's line in the list.
pub(super) struct Entry<L> {
    pub(super) stage: Stage,
    pub(super) reads: Reads,
    pub(super) needs: Needs,
    /// Why a picture says that its cells went.
    pub(super) reason: Fate,
    /// Called when the rule is first needed.
    pub(super) make: fn(&Boxes<'_>) -> Box<dyn Rule<L>>,
}

/// The rules for this problem and these switches, in the order of their use.
pub(super) fn list<L: Lanes>(plan: &Boxes<'_>) -> impl Iterator<Item = Entry<L>> + use<L> {
    use {
        alternatives::*, cases::*, growth::*, limits::*, propagation::*, relaxation::*, signs::*,
    };
    use {centered::*, convexity::*, least_squares::*, monotonicity::*, newton::*};
    use {determinant::*, quadratic::*, separable::*, symmetry::*};
    let on = |accelerator: A| plan.uses(accelerator);
    let (simplex, constrained) = (plan.layout.facets > 0, plan.layout.constraints > 0);
    let limits = on(A::Limits) && !plan.tame;
    let choices = plan
        .problem
        .constraints
        .iter()
        .any(|tape| tape.rows.iter().any(|row| has_choice(tape, row)));
    // A quadratic is its own minorant.
    let curved =
        plan.tape().ends[2] > plan.tape().ends[1] || plan.tape().objective().hessian.is_none();
    let propagates = on(A::Propagation) || on(A::OptimalityPropagation);
    let second = |accelerator: A| on(accelerator) && plan.layout.variables <= MOST_DENSE;
    let any_second = [A::SecondOrderForm, A::GradientUpdate, A::Newton, A::Convexity].map(second);
    let conditions = (on(A::Monotonicity) && any_second.contains(&true)) || second(A::Newton);
    macro_rules! list {
        ($plan:ident; $($stage:ident: $rule:expr, $reads:ident, $needs:ident, $reason:ident, if $on:expr;)*) => {
            [$($on.then_some(Entry::<L> {
                stage: Stage::$stage,
                reads: Reads::$reads,
                needs: Needs::$needs,
                reason: Fate::$reason,
                make: |#[allow(unused_variables)] $plan| Box::new($rule),
            })),*].into_iter().flatten()
        };
    }
    list! { plan;
        // Stage: rule, what it reads, what it needs, why its cells go, and when it is on.
        Symmetry: by_symmetry(plan), Sides, Nothing, Bound, if on(A::Symmetry) && plan.settings.goal == Goal::Value;
        Propagation: by_facets, Sides, Nothing, Infeasible, if propagates && simplex;
        Propagation: by_constraints(plan), Sides, Nothing, Infeasible, if on(A::Propagation) && constrained;
        Propagation: by_objective(plan), Sides, Nothing, Propagation, if propagates;
        LeastSquares: LeastSquares::new(plan), Values, Nothing, Bound, if plan.squares.is_some();
        FirstOrder: by_facets, Sides, Nothing, Infeasible, if simplex;
        FirstOrder: Monotonicity::new(plan), Gradient, Inside, Monotone, if on(A::Monotonicity);
        FirstOrder: by_signs(plan), Gradient, Nothing, Bound, if limits;
        FirstOrder: farkas(plan), Form, Nothing, Infeasible, if on(A::Lagrangian) && (simplex || constrained);
        FirstOrder: slope_form(plan), Form, Continuous, Bound, if on(A::Slopes);
        FirstOrder: mean_value_form, Form, Inside, Bound, if on(A::MeanValue);
        FirstOrder: Cases::new(plan), Form, Nothing, Bound, if on(A::Cases) && plan.jumps;
        FirstOrder: Limits::default(), Form, Nothing, Bound, if limits;
        Alternatives: by_alternatives(plan), Sides, Nothing, Infeasible, if on(A::Cases) && choices;
        Separable: Separable::new(plan), Sides, Nothing, Bound, if on(A::Separable);
        Relaxation: LinearRelaxation::new(plan), ValuesAtBest, DefinedAtCentre, Bound, if on(A::LinearRelaxation);
        Minorant: by_determinant(plan), FeasibleCentre, Nothing, Curvature, if on(A::QuadraticMinorant);
        Minorant: quadratic(plan), FeasibleCentre, Nothing, Curvature, if second(A::QuadraticMinorant) && curved;
        SecondOrder: by_growth, Hessian, Smooth, Bound, if second(A::Limits) && limits && any_second.contains(&true);
        SecondOrder: second_order_form, Hessian, Smooth, Bound, if second(A::SecondOrderForm);
        SecondOrder: Monotonicity::new(plan), Hessian, Smooth, Monotone, if conditions;
        SecondOrder: concavity, Hessian, Unconstrained, Curvature, if second(A::Convexity) && plan.problem.region.simplex.is_none();
        SecondOrder: newton(plan), Model, Unconstrained, Newton, if second(A::Newton);
        SecondOrder: Convexity::new(plan), Model, Smooth, Curvature, if second(A::Convexity);
    }
}
