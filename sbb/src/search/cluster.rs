//! Merges the cells that may hold minimizers into few boxes.

use crate::arithmetic::Interval;

/// Beyond this many clusters a cell joins the nearest, which keeps merging fast on any exit.
const MOST: usize = 1024;

/// The largest gap between the boxes along an axis, less a slack of their own size: cells that
/// pruning has shrunk no longer touch their neighbours.
fn separation(a: &[Interval], b: &[Interval], slack: f64) -> f64 {
    let gap = |(a, b): (&Interval, &Interval)| (a.lo() - b.hi()).max(b.lo() - a.hi());
    a.iter().zip(b).map(gap).fold(0.0, f64::max) - slack
}

fn size(sides: &[Interval]) -> f64 {
    sides.iter().map(|side| side.hi() - side.lo()).fold(0.0, f64::max)
}

/// Disjoint boxes that cover `cells`, in lexicographic order.
pub(super) fn merge(cells: impl Iterator<Item = Vec<Interval>>) -> Vec<Vec<Interval>> {
    // Each cluster with the size of its largest cell.
    let mut clusters: Vec<(Vec<Interval>, f64)> = Vec::new();
    for mut cell in cells {
        let mut grain = size(&cell);
        if clusters
            .iter()
            .rev()
            .any(|(hull, _)| hull.iter().zip(&cell).all(|(a, b)| a.encloses(*b)))
        {
            continue;
        }
        loop {
            let distance =
                |(hull, size): &(Vec<Interval>, f64)| separation(hull, &cell, size.max(grain));
            let nearest =
                clusters.iter().map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            let Some((index, _)) = nearest.filter(|near| near.1 <= 0.0 || clusters.len() >= MOST)
            else {
                break;
            };
            let (hull, size) = clusters.swap_remove(index);
            cell.iter_mut().zip(hull).for_each(|(side, other)| *side = side.hull(other));
            grain = grain.max(size);
        }
        clusters.push((cell, grain));
    }
    let corner = |sides: &Vec<Interval>| sides.iter().map(|side| side.lo()).collect::<Vec<f64>>();
    let mut boxes: Vec<Vec<Interval>> = clusters.into_iter().map(|cluster| cluster.0).collect();
    boxes.sort_by(|a, b| corner(a).partial_cmp(&corner(b)).unwrap_or(std::cmp::Ordering::Equal));
    boxes
}
