//! Straight-line code, compiled for the best lanes of the target.

use std::any::Any;

use super::lanes::Native;
use super::{Lanes, Pack};
use crate::function::tape::{Kernel, Sweep};

/// Processors without the native lanes are too rare to double every user's compile time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweeps(Sweep<Native>);

impl Sweeps {
    pub(crate) const fn of<K: Kernel>() -> Self {
        Self(Some(compiled::<K, Native>))
    }

    /// `None` unless `L` is the native lanes.
    #[inline(always)]
    pub(crate) fn get<L: Lanes>(&self) -> Sweep<L> {
        *(&self.0 as &dyn Any).downcast_ref()?
    }
}

fn compiled<K: Kernel, L: Lanes>(slots: &mut [Pack<L>], value: bool, gradient: bool) {
    L::enter(
        #[inline(always)]
        || {
            if value {
                K::value(slots);
            }
            if gradient {
                K::gradient(slots);
            }
        },
    );
}
