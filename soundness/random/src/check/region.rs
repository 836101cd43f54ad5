//! A random domain in sbb's types.

use sbb::{Bounds, Error, Product, Simplex};

use super::array;
use crate::domain::{Domain, Factor};

pub(super) enum Region<const N: usize> {
    Box(Bounds<N>),
    Simplex(Simplex<N>),
    Product(Product<N>),
}

impl<const N: usize> Region<N> {
    pub(super) fn of(domain: &Domain) -> Result<Self, Error> {
        Ok(match &domain.0[..] {
            [only] if only.is_box => Self::Box(bounds(only)?),
            [only] => Self::Simplex(simplex(only)?),
            factors => {
                let sized = factors.iter().map(|factor| match factor.variables() {
                    1 => erased::<1>(factor),
                    2 => erased::<2>(factor),
                    _ => erased::<3>(factor),
                });
                let sized = sized.collect::<Result<Vec<_>, _>>()?;
                Self::Product(Product::new(&sized.iter().map(Box::as_ref).collect::<Vec<_>>())?)
            }
        })
    }
}

fn bounds<const N: usize>(factor: &Factor) -> Result<Bounds<N>, Error> {
    let [lows, highs] = factor.bounds();
    Bounds::new(array(&lows), array(&highs))?.integers(factor.integers.clone())
}

fn simplex<const N: usize>(factor: &Factor) -> Result<Simplex<N>, Error> {
    Simplex::new(&factor.vertices.iter().map(|x| array(x)).collect::<Vec<[f64; N]>>())
}

fn erased<const N: usize>(factor: &Factor) -> Result<Box<dyn sbb::Factor>, Error> {
    Ok(if factor.is_box { Box::new(bounds::<N>(factor)?) } else { Box::new(simplex::<N>(factor)?) })
}
