//! The switches of the box search.

use std::fmt;

/// One tool of the search over box cells. Unless said otherwise it is that of Markót and Schichl,
/// "Bound constrained interval global optimization in the COCONUT Environment".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Accelerator {
    /// Splits the side along which the function varies most (Rule C), not the widest.
    RuleC,
    /// Splits a cell in four, not in two.
    Multisection,
    /// Takes gradients from the macro's reverse mode, not from a forward sweep for each variable.
    ReverseMode,
    /// Drops a cell on which the function is monotone, or reduces it to the border.
    Monotonicity,
    /// The mean value form.
    MeanValue,
    /// Centres the mean value form where it gives the highest lower bound.
    Bicentered,
    /// The slope form.
    Slopes,
    /// Centres the first-order forms at a corner that the gradient points to.
    CornerCenters,
    /// Narrows a cell to where a centered form is below the incumbent.
    CenteredPruning,
    /// The second-order centered form.
    SecondOrderForm,
    /// Sharpens the gradient's enclosure with second derivatives.
    GradientUpdate,
    /// The interval Newton method, by preconditioned Gauss-Seidel.
    Newton,
    /// Uses slopes of the gradient in place of the Hessian.
    GradientSlopes,
    /// Local searches for the incumbent.
    LocalSearch,
    /// Exclusion and inclusion boxes around the incumbent, by backboxing.
    ExclusionBoxes,
    /// Forward-backward propagation of the constraints and of `f <= incumbent`.
    Propagation,
    /// Forward-backward propagation of the first-order optimality conditions.
    OptimalityPropagation,
    /// Not in the paper: bounds a cell by a convex model, which ends a convex cell at once, and
    /// drops the inside of a concave one.
    Convexity,
    /// Not in the paper: adds multiples of the constraints to the bounds.
    Lagrangian,
    /// Not in the paper: bounds and narrows a sum of squares by its linearized residuals.
    LeastSquares,
    /// Not in the paper: bounds and narrows a cell by tangents and secants of each operation.
    LinearRelaxation,
    /// Not in the paper: bounds cells that reach a pole or infinity, by the signs of denominators
    /// and the orders of growth.
    Limits,
    /// Not in the paper: takes jumps, and the alternatives of a constraint, case by case.
    Cases,
    /// Not in the paper: bounds the parts of a sum that each depend on one quantity almost exactly,
    /// with the linear constraints dualized.
    Separable,
    /// Not in the paper: bounds a cell by a quadratic from second-order slopes, and the logarithm of a
    /// determinant by its tangent plane.
    QuadraticMinorant,
    /// Not in the paper: searches one of the parts that a symmetry exchanges, if only the value is sought.
    Symmetry,
}

use Accelerator as A;

const EVERY: [Accelerator; 26] = [
    A::RuleC,
    A::Multisection,
    A::ReverseMode,
    A::Monotonicity,
    A::MeanValue,
    A::Bicentered,
    A::Slopes,
    A::CornerCenters,
    A::CenteredPruning,
    A::SecondOrderForm,
    A::GradientUpdate,
    A::Newton,
    A::GradientSlopes,
    A::LocalSearch,
    A::ExclusionBoxes,
    A::Propagation,
    A::OptimalityPropagation,
    A::Convexity,
    A::Lagrangian,
    A::LeastSquares,
    A::LinearRelaxation,
    A::Limits,
    A::Cases,
    A::Separable,
    A::QuadraticMinorant,
    A::Symmetry,
];

/// A set of [`Accelerator`]s, for [`Method::Boxes`](crate::Method::Boxes).
///
/// ```
/// use sbb::{Accelerator, Accelerators};
///
/// let best = Accelerators::ladder(10).expect("the paper has V0 to V10");
/// let plain = best.without(Accelerator::Propagation);
/// assert!(plain.contains(Accelerator::Newton) && !plain.contains(Accelerator::Propagation));
/// let solver = sbb::Solver::new().method(sbb::Method::Boxes(plain));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Accelerators(u32);

impl Accelerators {
    /// Bisection of the widest side, the natural interval extension and the cut-off test alone.
    pub const NONE: Self = Self(0);
    /// Every accelerator, those of later releases too.
    pub const ALL: Self = Self((1 << EVERY.len()) - 1);

    /// Variant `V0` to `V10` of Markót and Schichl; `None` for a higher number.
    #[must_use]
    pub fn ladder(variant: u8) -> Option<Self> {
        let (base, added): (u8, &[Accelerator]) = match variant {
            0 => {
                return Some(
                    [A::RuleC, A::Monotonicity, A::MeanValue, A::Newton].into_iter().collect(),
                );
            }
            1 => (0, &[A::ReverseMode]),
            2 => (1, &[A::SecondOrderForm, A::GradientUpdate, A::CenteredPruning]),
            3 => (2, &[A::Bicentered]),
            4 => return Some(Self::ladder(2)?.without(A::MeanValue).with(A::Slopes)),
            5 => (4, &[A::CornerCenters]),
            6 => (4, &[A::GradientSlopes]),
            7 => (2, &[A::GradientSlopes]),
            8 => (7, &[A::LocalSearch]),
            9 => (8, &[A::ExclusionBoxes]),
            10 => (9, &[A::Propagation, A::OptimalityPropagation]),
            _ => return None,
        };
        Some(added.iter().copied().fold(Self::ladder(base)?, Self::with))
    }

    /// This set with `accelerator` on.
    #[must_use]
    pub const fn with(self, accelerator: Accelerator) -> Self {
        Self(self.0 | 1 << accelerator as u32)
    }

    /// This set with `accelerator` off.
    #[must_use]
    pub const fn without(self, accelerator: Accelerator) -> Self {
        Self(self.0 & !(1 << accelerator as u32))
    }

    /// Whether `accelerator` is on.
    #[inline]
    #[must_use]
    pub const fn contains(self, accelerator: Accelerator) -> bool {
        self.0 >> accelerator as u32 & 1 == 1
    }

    /// The accelerators that are on.
    pub fn iter(self) -> impl Iterator<Item = Accelerator> {
        EVERY.into_iter().filter(move |&accelerator| self.contains(accelerator))
    }
}

impl FromIterator<Accelerator> for Accelerators {
    fn from_iter<I: IntoIterator<Item = Accelerator>>(accelerators: I) -> Self {
        accelerators.into_iter().fold(Self::NONE, Self::with)
    }
}

impl fmt::Debug for Accelerators {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}
