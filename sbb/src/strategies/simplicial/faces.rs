//! Which faces of a monotone cell go on.
//!
//! A face is *flush* if it has as many vertices as the union of their labels has members: it then
//! fills a piece of the domain's face of its own dimension. As each label holds its own vertex, a
//! flush face is a set that holds the labels of its members.
//!
//! # Why no minimizer is lost
//!
//! Let the minimizer `x` lie inside the domain's face `D`. The flush faces in `D` cover it, and each
//! has one cell that answers for it. So some cell answers for a flush face `F` in `D` that holds
//! `x`, and we follow that cell. Its gradient is enclosed on a neighbourhood of `x`.
//!
//! - If the function is monotone along the cell, `F` is not the cell itself: from inside `D` one
//!   could move both ways.
//! - If it falls from the vertex `v` toward a point `p` of the cell, `F` does not hold `v`: else `v`
//!   lies in `D`, and `x + t (p - v)` stays in the domain for small `t`, and is lower.
//!
//! Every other flush face that the cell answers for passes to exactly one of the faces that go on.
//! The paper keeps border facets only, which loses a minimizer on an edge that no cell keeps.

use super::cell::{Cell, Set, first, members};

/// The flush faces of one cell.
#[derive(Default)]
pub(super) struct Faces {
    labels: Vec<Set>,
    required: Set,
    /// The vertices on the border of the cell's face of the domain.
    border: Set,
    /// The faces that go on, each with its required set.
    pub(super) kept: Vec<(Set, Set)>,
}

impl Faces {
    /// Keeps what remains of `cell` without its interior.
    #[inline(always)]
    pub(super) fn drop_interior(&mut self, cell: Cell<'_>) {
        let all = first(cell.head.count);
        self.labels.clear();
        self.labels.extend((0..cell.head.count).map(|j| cell.label(j)));
        let on_border = |(j, &label): (usize, &Set)| Set::from(label != all) << j;
        self.border = self.labels.iter().enumerate().map(on_border).sum();
        self.required = cell.required();
        self.kept.clear();
        if self.border != 0 && self.required & !self.border == 0 {
            self.list(all);
        }
    }

    /// A proper face lacks some vertex. It passes to the first listed face that lacks one of those.
    fn list(&mut self, all: Set) {
        for j in members(all & !self.required) {
            let face = self.largest_within(!(1 << j));
            if face != 0 && self.required & !face == 0 {
                self.kept.push((face, 1 << j));
            }
        }
        self.kept.sort_unstable_by_key(|&(face, lacking)| (face.count_zeros(), lacking));
        let mut required = self.required;
        self.kept.retain_mut(|(face, set)| {
            let lacking = std::mem::replace(set, required);
            required |= lacking;
            *set & !*face == 0
        });
    }

    /// After [`Faces::drop_interior`], keeps only what holds none of `vertices`, at least one.
    pub(super) fn drop_vertices(&mut self, vertices: Set) {
        self.kept.clear();
        let face = self.largest_within(!vertices);
        if face != 0 && self.required & !face == 0 {
            self.kept.push((face, self.required));
        }
    }

    /// The union of flush faces is flush, so there is one largest.
    fn largest_within(&self, allowed: Set) -> Set {
        let mut face = allowed & self.border;
        loop {
            let held = |j: usize| Set::from(self.labels[j] & !face == 0) << j;
            let smaller = members(face).map(held).sum();
            if smaller == face {
                return face;
            }
            face = smaller;
        }
    }
}
