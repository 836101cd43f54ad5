//! The directions of CV, and the choice of facets for the searches after it.

use super::Slopes;
use super::vertices::{MidRad, Vertices, numbers, point, slope, tag, tagged_vertex};
use crate::arithmetic::{Lanes, SINGLES, Singles};
use crate::strategies::simplicial::cell::{Cell, Set, first};
use crate::strategies::simplicial::unroll::unrolled;

/// What single precision can hide of a slope. CV suggests whatever comes this near to a sign, so
/// that it misses nothing that can be proven.
const NOISE: f32 = 16.0 * f32::EPSILON;

/// The vertices from which the slope may fall, and those from which it may rise.
pub(super) type Signs = [Set; 2];

pub(super) struct Directions<L: Lanes> {
    pub(super) vertices: Vertices<L>,
    /// The paper's `μ` toward the centroid: how far each slope is from having a sign.
    shortfalls: Vec<L::Singles>,
}

impl<L: Lanes> Directions<L> {
    pub(super) fn new(vertices: usize, variables: usize) -> Self {
        let zero = L::Singles::splat(0.0);
        Self {
            vertices: Vertices::new(vertices, variables),
            shortfalls: vec![zero; vertices.div_ceil(SINGLES)],
        }
    }

    /// Takes up a cell, and tries the directions to its centroid.
    pub(super) fn toward_centroid(&mut self, cell: Cell<'_>, slopes: Slopes<'_, L>) -> Signs {
        unrolled!(L, n = self.vertices.gradient.len(), {
            self.vertices.load(n, cell, slopes);
            let mut signs = [0; 2];
            for (group, &back) in
                self.vertices.outward[..self.vertices.groups(n)].iter().enumerate()
            {
                self.shortfalls[group] = tag::<L>(back.rad - back.mid.abs(), numbers::<L>(group));
                note_signs::<L>(back, group, &mut signs);
            }
            signs
        })
    }

    /// The first vertex from `start` on with a monotone direction from an earlier one.
    pub(super) fn toward_a_vertex(&self, start: usize) -> Option<(usize, Signs)> {
        unrolled!(L, n = self.vertices.gradient.len(), {
            let rows = self.vertices.parts(n);
            for vertex in start..self.vertices.count {
                let (head, mut signs) = (point::<L>(n, rows, vertex), [0; 2]);
                for group in 0..vertex.min(n) / SINGLES + 1 {
                    let parts = &rows[group * (n + 1)..][..n + 1];
                    let back = slope::<L>(
                        n,
                        #[inline(always)]
                        |i| parts[i] - L::Singles::splat(head(i)),
                    );
                    note_signs::<L>(back, group, &mut signs);
                }
                if (signs[0] | signs[1]) & first(vertex) != 0 {
                    return Some((vertex, [signs[0] & first(vertex), signs[1] & first(vertex)]));
                }
            }
            None
        })
    }

    /// The one of `tails`, at least one, whose direction to the centroid is nearest to monotone.
    #[inline(always)]
    pub(super) fn nearest(&self, tails: Set) -> usize {
        let bits = L::Singles::from_array([0, 1, 2, 3, 4, 5, 6, 7].map(|lane| one_with(1 << lane)));
        let mut least = L::Singles::splat(f32::INFINITY);
        for (group, &shortfall) in self.shortfalls.iter().enumerate() {
            let listed = L::Singles::splat(one_with((tails >> (group * SINGLES)) as u8));
            least = (shortfall | (listed & bits).ne(bits)).min(least);
        }
        let nearest = tagged_vertex(least.least().as_array()[0]);
        // An overflow may have spoilt the tags.
        if tails >> nearest & 1 == 1 { nearest } else { tails.trailing_zeros() as usize }
    }
}

/// The float 1, with these last bits.
#[inline(always)]
fn one_with(bits: u8) -> f32 {
    f32::from_bits(1_f32.to_bits() | u32::from(bits))
}

/// `back` is the slope from the head to each of a group of tails.
#[inline(always)]
fn note_signs<L: Lanes>(back: MidRad<L::Singles>, group: usize, [falling, rising]: &mut Signs) {
    let (noise, zero) = (L::Singles::splat(NOISE), L::Singles::splat(0.0));
    let rad = back.rad - noise;
    *falling |= Set::from(rad.lt(back.mid).bits()) << (group * SINGLES);
    *rising |= Set::from((back.mid + rad).lt(zero).bits()) << (group * SINGLES);
}
