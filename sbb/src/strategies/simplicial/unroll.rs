//! Copies of the hot loops for small numbers of variables, and the ways into their lanes.
//!
//! A loop over a handful of axes spends more on counting, on checks of its indices and on keeping
//! its sums in memory than on arithmetic. With a constant length, all three go away.

use crate::arithmetic::{LANES, Lanes, enter};

/// The most variables that have copies of their own.
const MOST_UNROLLED: usize = 8;

/// Runs `body`, an `#[inline(always)]` closure, on the lanes. Its argument is `n`: a constant, if
/// that is small. Each use costs seven copies of `body`, so only loops over axes belong there.
#[inline(always)]
pub(super) fn dispatch<L: Lanes, R>(n: usize, body: impl FnOnce(usize) -> R) -> R {
    if const { L::FALLBACK || cfg!(debug_assertions) } {
        return enter!(L, { body(n) });
    }
    match n {
        3 => enter!(L, { body(3) }),
        4 => enter!(L, { body(4) }),
        5 => enter!(L, { body(5) }),
        6 => enter!(L, { body(6) }),
        7 => enter!(L, { body(7) }),
        MOST_UNROLLED => enter!(L, { body(MOST_UNROLLED) }),
        _ => enter!(L, { body(n) }),
    }
}

/// `unrolled!(L, n = variables, { .. })` runs the block through [`dispatch`].
macro_rules! unrolled {
    ($lanes:ty, $n:ident = $variables:expr, $body:block) => {
        $crate::strategies::simplicial::unroll::dispatch::<$lanes, _>(
            $variables,
            #[inline(always)]
            |$n| $body,
        )
    };
}
pub(super) use unrolled;

/// Work space of about one vector an axis, which stays in registers where its length is constant.
pub(super) struct Scratch<V>([V; MOST_UNROLLED + 1]);

impl<V: Copy> Scratch<V> {
    #[inline(always)]
    pub(super) fn new(filling: V) -> Self {
        Self([filling; MOST_UNROLLED + 1])
    }

    /// `len` vectors, from `spare` if they are too many.
    #[inline(always)]
    pub(super) fn or<'a>(&'a mut self, spare: &'a mut [V], len: usize) -> &'a mut [V] {
        if len <= self.0.len() { &mut self.0[..len] } else { &mut spare[..len] }
    }
}

/// `array::from_fn` for the lanes, and certain to be inlined.
#[inline(always)]
pub(super) fn each_lane<T>(item: impl Fn(usize) -> T) -> [T; LANES] {
    [item(0), item(1), item(2), item(3)]
}

/// Four runs of words, read across as lanes.
#[inline(always)]
pub(super) fn gather<L: Lanes>([a, b, c, d]: [&[u64]; LANES], lanes: &mut [L]) {
    let count = lanes.len();
    let runs = [&a[..count], &b[..count], &c[..count], &d[..count]];
    let [a, b, c, d] = each_lane(|lane| runs[lane].as_chunks::<LANES>().0);
    let (blocks, rest) = lanes.as_chunks_mut::<LANES>();
    for (k, block) in blocks.iter_mut().enumerate() {
        *block = L::transpose([&a[k], &b[k], &c[k], &d[k]]);
    }
    for (k, column) in (count - rest.len()..count).zip(rest) {
        *column = L::from_array(each_lane(|lane| f64::from_bits(runs[lane][k])));
    }
}

/// The sum of the lanes.
#[inline(always)]
pub(super) fn total<L: Lanes>(x: L) -> f64 {
    let [a, b, c, d] = x.to_array();
    (a + c) + (b + d)
}

/// One block of four of the `n` axes, filled up with zeros.
#[inline(always)]
pub(super) fn axes<L: Lanes>(n: usize, block: usize, item: impl Fn(usize) -> f64) -> L {
    let axis = |lane: usize| block * LANES + lane;
    L::from_array(each_lane(|lane| if axis(lane) < n { item(axis(lane)) } else { 0.0 }))
}
