//! The data that the programs are given, and what they find around them.

use std::cell::Cell;

use fastrand::Rng;

pub const HALF: f64 = 0.5;
pub const TABLE: [f64; 3] = [2.5, -1.0, 0.25];
pub const COUNT: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Off,
    Low,
    High,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub scale: f64,
    pub count: usize,
    pub flag: bool,
    pub mode: Mode,
    pub limit: Option<f64>,
    pub values: Vec<f64>,
    pub corner: [f64; 3],
    pub small: Vec<u8>,
    pub grid: Grid,
}

/// Two by two, stored by columns, as a matrix crate's type is.
#[derive(Clone, Debug)]
pub struct Grid([f64; 4]);

impl std::ops::Index<(usize, usize)> for Grid {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.0[row + 2 * column]
    }
}

#[derive(Debug)]
pub struct Data {
    pub reals: Vec<f64>,
    pub others: Vec<f64>,
    pub pairs: Vec<(f64, f64)>,
    pub rows: Vec<Vec<f64>>,
    pub record: Record,
    whole: i8,
    wholes: Vec<i8>,
}

/// Few bits, so that sums and products are exact and comparisons often tie.
pub(crate) fn coarse(rng: &mut Rng) -> f64 {
    f64::from(rng.i8(-4..=6)) / 2.0
}

impl Data {
    /// The lists are empty in trial 0, have one element in trial 1, and differ in length later.
    pub(crate) fn new(rng: &mut Rng, trial: usize) -> Self {
        fn list<T>(rng: &mut Rng, trial: usize, item: impl Fn(&mut Rng) -> T) -> Vec<T> {
            let length = if trial < 2 { trial } else { rng.usize(trial % 3..5) };
            (0..length).map(|_| item(rng)).collect()
        }
        Self {
            reals: list(rng, trial, coarse),
            others: list(rng, trial, coarse),
            pairs: list(rng, trial, |rng| (coarse(rng), coarse(rng))),
            rows: list(rng, trial, |rng| list(rng, 3, coarse)),
            record: Record {
                scale: coarse(rng),
                count: rng.usize(..4),
                flag: rng.bool(),
                mode: [Mode::Off, Mode::Low, Mode::High][trial % 3],
                limit: rng.bool().then(|| coarse(rng)),
                values: list(rng, trial, coarse),
                corner: [(); 3].map(|()| coarse(rng)),
                small: list(rng, trial, |rng| rng.u8(..4)),
                grid: Grid([(); 4].map(|()| coarse(rng))),
            },
            whole: rng.i8(-7..=7),
            wholes: list(rng, trial, |rng| rng.i8(-5..=5)),
        }
    }

    pub fn whole<T: TryFrom<i8>>(&self) -> T {
        fitted(self.whole)
    }

    pub fn wholes<T: TryFrom<i8>>(&self) -> Vec<T> {
        self.wholes.iter().copied().map(fitted).collect()
    }
}

fn fitted<T: TryFrom<i8>>(value: i8) -> T {
    T::try_from(value).or_else(|_| T::try_from(-value)).ok().unwrap()
}

thread_local! {
    /// An operation has met a number outside its domain.
    pub(crate) static LEFT_DOMAIN: Cell<bool> = const { Cell::new(false) };
}

/// The operations that programs may use outside their domains.
pub trait Watched {
    fn watched_sqrt(self) -> f64;
    fn watched_ln(self) -> f64;
    fn watched_recip(self) -> f64;
}

fn watch(result: f64) -> f64 {
    LEFT_DOMAIN.set(LEFT_DOMAIN.get() || !result.is_finite());
    result
}

impl Watched for f64 {
    fn watched_sqrt(self) -> f64 {
        watch(self.sqrt())
    }

    fn watched_ln(self) -> f64 {
        watch(self.ln())
    }

    fn watched_recip(self) -> f64 {
        watch(self.recip())
    }
}
