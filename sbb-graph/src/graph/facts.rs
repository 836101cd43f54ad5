//! What is known of a node from its operands, at the points where it is defined.

use super::{Graph, Id, LoopId, Node, OUTSIDE, Op, Recurrence};

/// The lowest variable of a constant.
const NO_VARIABLE: u32 = u32::MAX;

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    const ANY: Self = Self { negative: true, zero: true, positive: true };
    const NON_NEGATIVE: Self = Self { negative: false, ..Self::ANY };
    pub(crate) const POSITIVE: Self = Self { zero: false, ..Self::NON_NEGATIVE };

    fn negated(self) -> Self {
        Self { negative: self.positive, positive: self.negative, ..self }
    }

    fn magnitude(self) -> Self {
        Self { zero: self.zero, ..Self::POSITIVE }
    }

    fn either(self, other: Self) -> Self {
        Self {
            negative: self.negative || other.negative,
            zero: self.zero || other.zero,
            positive: self.positive || other.positive,
        }
    }

    fn plus(self, other: Self) -> Self {
        let cancels = self.negative && other.positive || self.positive && other.negative;
        Self { zero: cancels || self.zero && other.zero, ..self.either(other) }
    }

    fn times(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.positive || self.positive && other.negative,
            zero: self.zero || other.zero,
            positive: self.negative && other.negative || self.positive && other.positive,
        }
    }

    fn larger(self, other: Self) -> Self {
        let both_reach_zero = (self.zero || self.negative) && (other.zero || other.negative);
        Self {
            negative: self.negative && other.negative,
            zero: both_reach_zero && (self.zero || other.zero),
            positive: self.positive || other.positive,
        }
    }

    fn power(self, exponent: i32) -> Self {
        let signs = if exponent % 2 == 0 { self.magnitude() } else { self };
        Self { zero: self.zero && exponent > 0, ..signs }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    lowest_variable: u32,
    scope: LoopId,
    signs: Signs,
    terms: u8,
    has_logarithm: bool,
    is_partial: bool,
    is_whole: bool,
    is_gradual: bool,
}

impl Graph {
    #[inline]
    fn facts(&self, id: Id) -> &Facts {
        &self.entries[id as usize].1
    }

    /// The node depends on no variable with a lower number than this.
    pub(crate) fn lowest_variable(&self, id: Id) -> u32 {
        self.facts(id).lowest_variable
    }

    /// Whether the node depends on the variables.
    #[inline]
    pub fn varies(&self, id: Id) -> bool {
        self.lowest_variable(id) != NO_VARIABLE
    }

    #[inline]
    pub fn scope(&self, id: Id) -> LoopId {
        self.facts(id).scope
    }

    pub fn signs(&self, id: Id) -> Signs {
        self.facts(id).signs
    }

    /// How many terms the node has when its sums are opened through constant factors, up to 255.
    pub(crate) fn terms(&self, id: Id) -> usize {
        self.facts(id).terms as usize
    }

    /// Whether one of those terms has a logarithm as a factor.
    pub(crate) fn has_logarithm(&self, id: Id) -> bool {
        self.facts(id).has_logarithm
    }

    /// Whether it may be undefined somewhere.
    pub(crate) fn is_partial(&self, id: Id) -> bool {
        self.facts(id).is_partial
    }

    /// Whether the node's own operation may meet operands outside its domain.
    pub(crate) fn may_fail(&self, id: Id) -> bool {
        self.infer_signs(self.node(id)).1
    }

    /// Whether all its values are whole numbers.
    pub fn is_whole(&self, id: Id) -> bool {
        self.facts(id).is_whole
    }

    /// Whether it may change with a real variable other than by jumps.
    pub(crate) fn is_gradual(&self, id: Id) -> bool {
        self.facts(id).is_gradual
    }

    pub(super) fn infer(&self, node: Node) -> Facts {
        use Op::*;
        let Node { op, a, b, c } = node;
        let (mut lowest_variable, mut scope) = (NO_VARIABLE, OUTSIDE);
        let (mut is_partial, mut all_whole, mut is_gradual) = (false, true, false);
        for (place, operand) in node.operands().enumerate() {
            let facts = self.facts(operand);
            lowest_variable = lowest_variable.min(facts.lowest_variable);
            scope = scope.max(facts.scope);
            is_partial |= facts.is_partial;
            if !matches!((op, place), (Select, 0) | (Provided, 1)) {
                all_whole &= facts.is_whole;
                is_gradual |= facts.is_gradual;
            }
        }
        if op == Variable {
            lowest_variable = c;
            is_gradual = self.integers.get(c as usize) != Some(&true);
        } else if op == Index {
            scope = c;
        } else if matches!(op, Sum | All) {
            scope = self.parent(c);
        } else if matches!(op, State | Last) {
            let Recurrence { scope: own, varies, .. } = self.recurrences[c as usize];
            scope = if op == State { own } else { self.parent(own) };
            lowest_variable = if varies { 0 } else { NO_VARIABLE };
            // Its next value is not built yet.
            (is_partial, is_gradual) = (true, varies);
        }
        let jumps = op.is_truth() || matches!(op, Floor | Truncate | Index);
        let keeps_whole = matches!(op, Add | Sub | Mul | Neg | Abs | Min | Max | Select | Sum)
            || op == Provided
            || op == Powi && c.cast_signed() >= 0;
        let (terms, has_logarithm) = if lowest_variable == NO_VARIABLE {
            (1, false)
        } else if matches!(op, Add | Sub) {
            let terms = self.facts(a).terms.saturating_add(self.facts(b).terms);
            (terms, self.has_logarithm(a) || self.has_logarithm(b))
        } else if op == Mul && self.varies(b) {
            (1, self.has_logarithm(a) || self.has_logarithm(b))
        } else if matches!(op, Mul | Neg) {
            (self.facts(a).terms, self.has_logarithm(a))
        } else {
            (1, op == Ln)
        };
        let (signs, may_fail) = self.infer_signs(node);
        Facts {
            lowest_variable,
            scope,
            signs,
            terms,
            has_logarithm,
            is_partial: is_partial || may_fail,
            is_whole: jumps
                || keeps_whole && all_whole
                || op == Number && node.value().fract() == 0.0
                || op == Variable && !is_gradual,
            is_gradual: is_gradual && !jumps,
        }
    }

    /// The signs, and whether the operands may be outside the operation's domain.
    fn infer_signs(&self, node: Node) -> (Signs, bool) {
        use Op::*;
        let a = || self.signs(node.a);
        let b = || self.signs(node.b);
        let between = |[lo, hi]: [f64; 2]| Signs {
            negative: lo < 0.0,
            zero: lo <= 0.0 && hi >= 0.0,
            positive: hi > 0.0,
        };
        let total = match node.op {
            Number => between([node.value(); 2]),
            Inexact => between(self.enclosure(node)),
            Exp | Cosh | Infinity => Signs::POSITIVE,
            Add => a().plus(b()),
            Sub => a().plus(b().negated()),
            Mul if node.a == node.b => a().magnitude(),
            Mul | Scale => a().times(b()),
            Neg => a().negated(),
            Abs | Square => a().magnitude(),
            Cbrt | ExpM1 | Atan | Sinh | Tanh | Asinh | Erf | Same | Provided | Check => a(),
            Max => a().larger(b()),
            Min => a().negated().larger(b().negated()).negated(),
            Select => b().either(self.signs(node.c)),
            Floor | Truncate | Sum => Signs { zero: true, ..a() },
            NonNegative | Positive | NonZero | Whole | And | Or | Not | All | IsInteger | Index => {
                Signs::NON_NEGATIVE
            }
            Sin | Cos | Sign | Variable | Element | Load | State | Last => Signs::ANY,

            Div => return (a().times(b().power(-1)), b().zero),
            Recip => return (a().power(-1), a().zero),
            Powi => {
                let exponent = node.c.cast_signed();
                return (a().power(exponent), exponent < 0 && a().zero);
            }
            Pow if a().negative => return (Signs::ANY, true),
            Pow => return (a().magnitude(), a().zero && b().negative),
            Sqrt => return (a().magnitude(), a().negative),
            Ln | XLnX => return (Signs::ANY, a() != Signs::POSITIVE),
            Ln1p => return (a(), a().negative),
            Asin => return (a(), true),
            Acos | Acosh => return (Signs::NON_NEGATIVE, true),
            Atan2 => return (Signs::ANY, a().zero && b().zero),
            Tan | Undefined => return (Signs::ANY, true),
        };
        (total, false)
    }
}
