//! Merges the cells that may hold minimizers into few boxes, in time linear in their number.

use std::collections::HashMap;

use crate::arithmetic::{Digest, Interval};

/// The most clusters. Beyond this many cells, those in one square of a grid are joined first.
const MOST: usize = 1024;

/// The hull of some cells.
#[derive(Clone)]
struct Group {
    sides: Vec<Interval>,
    /// The size of its largest cell.
    grain: f64,
}

impl Group {
    fn join(&mut self, other: &Self) {
        self.sides.iter_mut().zip(&other.sides).for_each(|(side, &more)| *side = side.hull(more));
        self.grain = self.grain.max(other.grain);
    }

    /// With a slack of their cells' size: cells that pruning has shrunk no longer touch.
    fn touches(&self, other: &Self) -> bool {
        let slack = self.grain.max(other.grain);
        let near = |(a, b): (&Interval, &Interval)| (a.lo() - b.hi()).max(b.lo() - a.hi()) <= slack;
        self.sides.iter().zip(&other.sides).all(near)
    }
}

/// Covers all the boxes that it is given.
pub(super) struct Merger<'a> {
    domain: &'a [Interval],
    groups: Vec<Group>,
    /// The group in each square of the grid. Two squares with one key only share a group.
    squares: HashMap<u64, usize>,
    /// The grid has `2^bits` squares along each axis; `None` while the cells are few.
    bits: Option<i32>,
}

impl<'a> Merger<'a> {
    pub(super) fn new(domain: &'a [Interval]) -> Self {
        Self { domain, groups: Vec::new(), squares: HashMap::new(), bits: None }
    }

    pub(super) fn add(&mut self, sides: Vec<Interval>) {
        let grain = sides.iter().map(|side| side.hi() - side.lo()).fold(0.0, f64::max);
        self.place(Group { sides, grain });
        self.coarsen();
    }

    fn place(&mut self, group: Group) {
        let Some(bits) = self.bits else { return self.groups.push(group) };
        let squares = f64::from(bits).exp2();
        let square = |(side, whole): (&Interval, &Interval)| {
            // Halved, so that the widest domain does not overflow.
            let share = match whole.hi() / 2.0 - whole.lo() / 2.0 {
                f64::INFINITY => 0.5 + side.lo().atan() / std::f64::consts::PI,
                half => (side.lo() / 2.0 - whole.lo() / 2.0) / half,
            };
            (share * squares).min(squares - 1.0) as u64
        };
        let key = Digest::of(group.sides.iter().zip(self.domain).map(square));
        let index = *self.squares.entry(key).or_insert(self.groups.len());
        match self.groups.get_mut(index) {
            Some(known) => known.join(&group),
            None => self.groups.push(group),
        }
    }

    /// It ends, as the coarsest grid has one square.
    fn coarsen(&mut self) {
        while self.groups.len() > MOST {
            self.bits = Some(self.bits.map_or(40, |bits| bits - 1));
            self.squares.clear();
            std::mem::take(&mut self.groups).into_iter().for_each(|group| self.place(group));
        }
    }

    /// The groups as words, for [`Merger::add_encoded`] on another rank.
    pub(super) fn encode(&self) -> Vec<u64> {
        let mut numbers = Vec::new();
        for group in &self.groups {
            numbers.push(group.grain);
            numbers.extend(group.sides.iter().flat_map(|side| [side.lo(), side.hi()]));
        }
        numbers.into_iter().map(f64::to_bits).collect()
    }

    pub(super) fn add_encoded(&mut self, words: &[u64]) {
        let side = |ends: &[u64]| Interval::raw(f64::from_bits(ends[0]), f64::from_bits(ends[1]));
        for group in words.chunks_exact(1 + 2 * self.domain.len()) {
            let sides = group[1..].chunks_exact(2).map(side).collect();
            self.place(Group { sides, grain: f64::from_bits(group[0]) });
            self.coarsen();
        }
    }

    /// Disjoint boxes, in lexicographic order.
    pub(super) fn finish(self) -> Vec<Vec<Interval>> {
        let mut clusters: Vec<Group> = Vec::new();
        for mut group in self.groups {
            while let Some(index) = clusters.iter().position(|cluster| cluster.touches(&group)) {
                group.join(&clusters.swap_remove(index));
            }
            clusters.push(group);
        }
        let mut boxes: Vec<Vec<Interval>> = clusters.into_iter().map(|group| group.sides).collect();
        boxes.sort_by(|a, b| {
            let mut orders =
                a.iter().zip(b).map(|(a, b)| (a.lo() + 0.0).total_cmp(&(b.lo() + 0.0)));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        });
        boxes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `count` small boxes scattered within `spread` of each centre.
    fn scattered(centres: &[[f64; 3]], spread: f64, count: usize) -> Vec<Vec<Interval>> {
        let mut random = fastrand::Rng::with_seed(count as u64);
        let mut side = |centre: f64| {
            let lo = centre + spread * random.f64();
            Interval::raw(lo, lo + 1e-4)
        };
        let cells = centres.iter().cycle().take(count * centres.len());
        cells.map(|centre| centre.map(&mut side).to_vec()).collect()
    }

    fn merged(cells: &[Vec<Interval>]) -> Vec<Vec<Interval>> {
        let domain = [Interval::raw(-1.0, 2.0); 3];
        let mut merger = Merger::new(&domain);
        cells.iter().for_each(|cell| merger.add(cell.clone()));
        let mut copy = Merger::new(&domain);
        copy.add_encoded(&merger.encode());
        let clusters = copy.finish();
        for cell in cells {
            let holds =
                |cluster: &&Vec<Interval>| cluster.iter().zip(cell).all(|(a, b)| a.encloses(*b));
            assert_eq!(clusters.iter().filter(holds).count(), 1);
        }
        clusters
    }

    #[test]
    fn neighbours_join_and_distant_cells_stay_apart() {
        let centres = [[0.0, 0.0, 0.0], [0.0, 0.01, 0.0], [1.0, -0.5, 1.0]];
        assert_eq!(merged(&scattered(&centres, 1e-4, 5)).len(), 3);
        assert_eq!(merged(&scattered(&centres, 1e-3, 20_000)).len(), 3);
    }

    #[test]
    fn dust_gives_a_bounded_number_of_clusters() {
        assert!(merged(&scattered(&[[0.0; 3]], 1.0, 5000)).len() <= MOST);
    }
}
