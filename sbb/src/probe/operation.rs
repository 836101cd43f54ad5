//! One operation, by name, on each kind of arithmetic.

use crate::arithmetic::{Arithmetic, Backend, Constant, Interval, Job, LANES, Lanes, Pack};
use crate::function::tape::{Op, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// [`Interval`] as users see it, with empty operands and results.
    Public,
    /// [`Interval`] as the number type of a tape.
    Scalar,
    Portable,
    /// The best instruction set of this processor.
    Native,
    #[cfg(feature = "inari")]
    Inari,
}

impl Kind {
    pub const ALL: &[Self] = &[
        Self::Public,
        Self::Scalar,
        Self::Portable,
        Self::Native,
        #[cfg(feature = "inari")]
        Self::Inari,
    ];

    pub(super) fn backend(self) -> Option<Backend> {
        match self {
            Self::Portable => Some(Backend::PORTABLE),
            Self::Native => Some(Backend::fastest()),
            _ => None,
        }
    }

    pub fn is_packed(self) -> bool {
        self.backend().is_some()
    }
}

/// The step that applies `name` to the slots 0, 1 and 2.
pub(super) fn step(name: &str, exponent: i32) -> Step {
    let found = Op::ALL.iter().find(|op| format!("{op:?}") == name);
    let op = *found.unwrap_or_else(|| panic!("no operation is called {name}"));
    Step { op, a: 0, b: 1, c: if op == Op::Powi { exponent.cast_unsigned() } else { 2 } }
}

/// The ends of each lane's result, unchecked, so that a NaN shows.
pub fn apply(
    kind: Kind,
    name: &str,
    exponent: i32,
    operands: [[Interval; 3]; LANES],
) -> [[f64; 2]; LANES] {
    let step = step(name, exponent);
    if let Some(backend) = kind.backend() {
        return backend.run(Packed { step, operands });
    }
    operands.map(|slots| {
        let result = match kind {
            Kind::Public => step.evaluate(&slots.map(Partial)).0,
            #[cfg(feature = "inari")]
            Kind::Inari => step.evaluate(&slots.map(inari::Interval::from)).into(),
            _ => step.evaluate(&slots),
        };
        [result.lo(), result.hi()]
    })
}

struct Packed {
    step: Step,
    operands: [[Interval; 3]; LANES],
}

impl Job for Packed {
    type Output = [[f64; 2]; LANES];

    fn run<L: Lanes>(self) -> Self::Output {
        let slots = [0, 1, 2].map(|slot| Pack::<L>::from_array(self.operands.map(|x| x[slot])));
        let result = L::enter(
            #[inline(always)]
            || self.step.evaluate(&slots),
        );
        std::array::from_fn(|lane| [result.lo.lane(lane), result.hi.lane(lane)])
    }
}

/// Leaves an empty result empty.
#[derive(Clone, Copy)]
struct Partial(Interval);

impl Arithmetic for Partial {
    fn constant(constant: Constant) -> Self {
        Self(constant.enclosure)
    }

    fn unary(a: Self, _: impl Fn(f64) -> f64, enclosure: impl Fn(Interval) -> Interval) -> Self {
        Self(enclosure(a.0))
    }

    fn binary(
        a: Self,
        b: Self,
        _: impl Fn(f64, f64) -> f64,
        enclosure: impl Fn(Interval, Interval) -> Interval,
    ) -> Self {
        Self(enclosure(a.0, b.0))
    }

    fn select(condition: Self, then: Self, otherwise: Self) -> Self {
        Self(condition.0.select(then.0, otherwise.0))
    }
}
