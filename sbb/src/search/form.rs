//! The ways to enclose a range.

use std::fmt;

use crate::function::evaluator::Regularity;

/// A way to enclose the values of a function over a simplex.
///
/// The first five are those of Karhbet and Kearfott (2016), the next three those of Ouanes (2020).
/// Derivatives are enclosed over the hull, the smallest box around the simplex. The centre is the
/// barycentre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// NE: the function in interval arithmetic over the hull.
    Natural,
    /// BMVE: the value at the centre, plus the gradient times the steps to the hull's corners.
    BoxMeanValue,
    /// HSE: the value at the centre, plus Hansen's slopes times the steps to the vertices.
    HansenSlope,
    /// SMVE: the value at the centre, plus the gradient times the steps to the vertices.
    SimplexMeanValue,
    /// RSMVE: SMVE, with each partial derivative narrowed by its own SMVE.
    RecursiveMeanValue,
    /// The interpolant of the values at the vertices, bent by the extreme curvature.
    Quadratic,
    /// The function itself, bent until it is convex (for the upper end, concave).
    Alpha,
    /// The blend of `Quadratic` and `Alpha` that needs the least bending. Tighter than both.
    Combined,
    /// The intersection of all forms that apply.
    Best,
}

impl Form {
    /// Every form.
    pub const ALL: &[Self] = &[
        Self::Natural,
        Self::BoxMeanValue,
        Self::HansenSlope,
        Self::SimplexMeanValue,
        Self::RecursiveMeanValue,
        Self::Quadratic,
        Self::Alpha,
        Self::Combined,
        Self::Best,
    ];

    /// What must be proven of the function on the hull for this form to apply.
    #[must_use]
    pub fn needs(self) -> Regularity {
        match self {
            Self::Natural | Self::Best => Regularity::Undefined,
            Self::BoxMeanValue | Self::HansenSlope | Self::SimplexMeanValue => {
                Regularity::Continuous
            }
            Self::RecursiveMeanValue | Self::Quadratic | Self::Alpha | Self::Combined => {
                Regularity::Smooth
            }
        }
    }
}

/// The short name in the papers.
impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Natural => "NE",
            Self::BoxMeanValue => "BMVE",
            Self::HansenSlope => "HSE",
            Self::SimplexMeanValue => "SMVE",
            Self::RecursiveMeanValue => "RSMVE",
            Self::Quadratic => "quadratic",
            Self::Alpha => "alpha",
            Self::Combined => "combined",
            Self::Best => "best",
        })
    }
}
