//! Comparisons, joined by "and" and "or".

use std::cmp::Ordering;
use std::fmt;

use sbb::model::Condition;

use crate::generate::Term;
use crate::meaning::Traced;
use crate::real::{Missing, Real};
use crate::tree::Data;

#[derive(Clone)]
pub enum Requirement {
    /// The left side, one of Rust's comparisons, and the right side.
    Compare(Term, &'static str, Term),
    All(Vec<Requirement>),
    Any(Vec<Requirement>),
}

/// How comparisons are meant.
#[derive(Clone, Copy)]
pub struct Leeway {
    pub equality_tolerance: f64,
    /// Whether a strict comparison fails at a tie. Between whole numbers it does; otherwise sbb may
    /// take its closure.
    pub is_whole: bool,
}

impl Requirement {
    pub fn map(&self, change: &impl Fn(&Term) -> Term) -> Self {
        let each = |parts: &[Self]| parts.iter().map(|part| part.map(change)).collect();
        match self {
            Self::Compare(left, order, right) => Self::Compare(change(left), order, change(right)),
            Self::All(parts) => Self::All(each(parts)),
            Self::Any(parts) => Self::Any(each(parts)),
        }
    }

    pub fn has_equality(&self) -> bool {
        match self {
            Self::Compare(_, order, _) => *order == "==",
            Self::All(parts) | Self::Any(parts) => parts.iter().any(Self::has_equality),
        }
    }

    /// As in Rust, the first part that decides ends the evaluation.
    pub fn holds(&self, data: &Data, x: &[Real], leeway: Leeway) -> Result<bool, Missing> {
        let (parts, deciding) = match self {
            Self::Compare(left, order, right) => {
                let gap = &data.value(&left.tree, x)? - &data.value(&right.tree, x)?;
                let (gap, order) = match *order {
                    "==" => (&gap.abs() - &leeway.equality_tolerance.into(), "<="),
                    order => (gap, order),
                };
                return match gap.sign()? {
                    Ordering::Less => Ok(order.starts_with(['<', '!'])),
                    Ordering::Greater => Ok(order.starts_with(['>', '!'])),
                    Ordering::Equal if matches!(order, "<=" | ">=") => Ok(true),
                    Ordering::Equal => leeway.is_whole.then_some(false).ok_or(Missing::Unknown),
                };
            }
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
        };
        let mut truths = parts.iter().map(|part| part.holds(data, x, leeway));
        truths.find(|&truth| truth != Ok(!deciding)).unwrap_or(Ok(!deciding))
    }

    /// Roughly by how much it fails.
    pub fn excess(&self, data: &Data, x: &[f64], equality_tolerance: f64) -> f64 {
        let excess = |part: &Self| part.excess(data, x, equality_tolerance);
        match self {
            Self::Compare(left, order, right) => {
                let gap = data.read(&left.tree, x) - data.read(&right.tree, x);
                match *order {
                    "==" => gap.abs() - equality_tolerance,
                    "!=" => f64::from(gap == 0.0),
                    "<" | "<=" => gap,
                    _ => -gap,
                }
                .clamp(0.0, f64::MAX)
            }
            Self::All(parts) => parts.iter().map(excess).sum(),
            Self::Any(parts) => parts.iter().map(excess).fold(f64::NAN, f64::min),
        }
    }

    pub fn condition(&self, data: &Data, x: &[Traced]) -> Condition {
        let condition = |part: &Self| part.condition(data, x);
        match self {
            Self::Compare(left, order, right) => {
                data.read(&left.infix(order, right).tree, x).condition()
            }
            Self::All(parts) => parts.iter().map(condition).reduce(|a, b| a & b).expect("a part"),
            Self::Any(parts) => parts.iter().map(condition).reduce(|a, b| a | b).expect("a part"),
        }
    }
}

/// As Rust.
impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (parts, joint) = match self {
            Self::Compare(left, order, right) => {
                return write!(f, "{} {order} {}", left.text, right.text);
            }
            Self::All(parts) => (parts, " && "),
            Self::Any(parts) => (parts, " || "),
        };
        write!(f, "({})", parts.iter().map(Self::to_string).collect::<Vec<_>>().join(joint))
    }
}
