//! Sparse polynomials of bounded degree: which monomials each has, and where those of sums and
//! products go.

use std::collections::HashMap;
use std::sync::Arc;

/// Four bits for each variable's exponent, below a byte for the degree. So monomials sort by
/// degree, and their product is their sum.
pub(super) type Monomial = u64;

/// The most variables of a monomial.
pub(super) const MOST_VARIABLES: usize = 8;

pub(super) fn variable(index: usize) -> Monomial {
    1 << 56 | 1 << (4 * index)
}

pub(super) fn degree(monomial: Monomial) -> usize {
    (monomial >> 56) as usize
}

pub(super) fn exponent(monomial: Monomial, index: usize) -> usize {
    (monomial >> (4 * index) & 15) as usize
}

/// Whether it is a square, and so never negative.
pub(super) fn is_even(monomial: Monomial) -> bool {
    monomial & 0x1111_1111 == 0
}

/// The monomials of a polynomial, in order. The first is always the constant.
pub(super) type Support = Arc<[Monomial]>;

/// For each monomial of a left factor, the places of its products with the first monomials of the
/// right one. The other products are of too high a degree.
pub(super) type Products = Arc<[Vec<u16>]>;

/// Makes each table once.
pub(super) struct Tables {
    pub(super) order: usize,
    places: HashMap<(Support, Support), Arc<[u16]>>,
    products: HashMap<(Support, Support), (Support, Products)>,
}

pub(super) fn union(monomials: impl IntoIterator<Item = Monomial>) -> Support {
    let mut all: Vec<Monomial> = monomials.into_iter().chain([0]).collect();
    all.sort_unstable();
    all.dedup();
    all.into()
}

fn place(support: &Support, monomial: Monomial) -> u16 {
    support.partition_point(|&other| other < monomial) as u16
}

impl Tables {
    pub(super) fn new(order: usize) -> Self {
        Self { order, places: HashMap::new(), products: HashMap::new() }
    }

    /// The places in `whole` of the monomials of `part`.
    pub(super) fn places(&mut self, part: &Support, whole: &Support) -> Arc<[u16]> {
        let make = || part.iter().map(|&monomial| place(whole, monomial)).collect();
        self.places.entry((part.clone(), whole.clone())).or_insert_with(make).clone()
    }

    pub(super) fn product(&mut self, left: &Support, right: &Support) -> (Support, Products) {
        let order = self.order;
        let row =
            |a: Monomial| right.iter().map(move |b| a + b).filter(move |&m| degree(m) <= order);
        let make = || {
            let support = union(left.iter().flat_map(|&a| row(a)));
            let places = left.iter().map(|&a| row(a).map(|m| place(&support, m)).collect());
            (support.clone(), places.collect())
        };
        self.products.entry((left.clone(), right.clone())).or_insert_with(make).clone()
    }

    /// The support of a polynomial in `inner`, and the table that multiplies it by `inner`.
    pub(super) fn series(&mut self, inner: &Support) -> (Support, Products) {
        let mut support = inner.clone();
        loop {
            let (larger, products) = self.product(&support, inner);
            if larger.len() == support.len() {
                return (larger, products);
            }
            support = larger;
        }
    }
}
