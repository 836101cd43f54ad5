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
        self.border = cell.labels_other_than(all) & all;
        self.kept.clear();
        if self.border != 0 && cell.required() & !self.border == 0 {
            self.list(cell);
        }
    }

    /// A proper face lacks some vertex. It passes to the first listed face that lacks one of those.
    fn list(&mut self, cell: Cell<'_>) {
        let (mut required, mut needed) = (cell.required(), 0);
        for j in members(required) {
            needed |= cell.label(j);
        }
        for j in members(first(cell.head.count) & !needed) {
            let face = self.largest_within(cell, !(1 << j));
            if face != 0 && required & !face == 0 {
                self.kept.push((face, 1 << j));
            }
        }
        self.kept.sort_unstable_by_key(|&(face, lacking)| (face.count_zeros(), lacking));
        self.kept.retain_mut(|(face, set)| {
            let lacking = std::mem::replace(set, required);
            required |= lacking;
            *set & !*face == 0
        });
    }

    /// After [`Faces::drop_interior`], keeps only what holds none of `vertices`, at least one.
    pub(super) fn drop_vertices(&mut self, cell: Cell<'_>, vertices: Set) {
        self.kept.clear();
        let face = self.largest_within(cell, !vertices);
        if face != 0 && cell.required() & !face == 0 {
            self.kept.push((face, cell.required()));
        }
    }

    /// The union of flush faces is flush, so there is one largest.
    fn largest_within(&self, cell: Cell<'_>, allowed: Set) -> Set {
        let mut face = allowed & self.border;
        loop {
            let mut smaller = 0;
            for j in members(face) {
                smaller |= Set::from(cell.label(j) & !face == 0) << j;
            }
            if smaller == face {
                return face;
            }
            face = smaller;
        }
    }
}
