//! Each rule against an oracle in exact integers or by brute force.

use fastrand::Rng;

use super::batch::Batch;
use super::bound::centered;
use super::cell::{Cell, Head, Layout, Set, first, members};
use super::drift::{Drift, midpoint, rate};
use super::faces::Faces;
use super::memo::{Known, Memo, allowance};
use crate::arithmetic::{Interval, Lanes, Pack, on_all_lanes};

/// A whole number of up to 53 bits, so that sums and products of a few round, yet fit in `i128`.
pub(super) fn whole(rng: &mut Rng) -> f64 {
    rng.i64(-1 << 53..1 << 53) as f64
}

/// The sign of this is that of `a - b`, exactly.
fn compare(a: f64, b: i128) -> i128 {
    2 * (a.floor() as i128 - b) + i128::from(a.fract() != 0.0)
}

#[test]
fn true_vertices_stay_within_the_drift() {
    fn check<L: Lanes>() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..2000 {
            // Whole numbers that can be halved 60 times.
            let mut stored = [(); 3].map(|()| whole(&mut rng) * 2_f64.powi(60));
            if rng.bool() {
                stored = [0.0, stored[1].abs(), stored[2].abs() * f64::from(rng.bool())];
            }
            let side = stored.map(Interval::from).into_iter().fold(Interval::EMPTY, Interval::hull);
            let (drift, mut exact, mut roundings) =
                (Drift::new(&[side]), stored.map(|x| x as i128), 0);
            for _ in 0..60 {
                let a = rng.usize(..3);
                let b = (a + rng.usize(1..3)) % 3;
                let (middle, is_exact) = midpoint(L::splat(stored[a]), L::splat(stored[b]));
                roundings += u32::from(!is_exact.all());
                (stored[a], exact[a]) = (middle.lane(0), (exact[a] + exact[b]) / 2);
                let (axis, rate) = (drift.axes[0], L::splat(rate(roundings)));
                let (narrow, wide) =
                    (axis.enclose(middle, rate), axis.surround(Pack::point(middle), rate));
                let widened = drift.widen(0, stored[a].into(), roundings);
                for range in [narrow.lane(0), wide.lane(0), widened] {
                    assert!(
                        compare(range.lo(), exact[a]) <= 0 && compare(range.hi(), exact[a]) >= 0
                    );
                }
                assert!(compare(wide.lane(0).lo(), exact[a]) < 0 || wide.lane(0).lo() == side.lo());
                assert!(compare(wide.lane(0).hi(), exact[a]) > 0 || wide.lane(0).hi() == side.hi());
                if side.lo() == 0.0 && exact[a] == 0 {
                    assert_eq!(narrow.lane(0), Interval::ZERO);
                }
            }
        }
    }
    on_all_lanes!(check);
}

#[test]
fn an_underflowing_midpoint_is_not_taken_for_zero() {
    fn check<L: Lanes>() {
        let (middle, exact) = midpoint(L::zero(), L::splat(f64::from_bits(1)));
        assert!(middle.lane(0) > 0.0 && !exact.any());
    }
    on_all_lanes!(check);
}

#[test]
fn the_centered_form_is_just_below_its_exact_value() {
    fn check<L: Lanes>() {
        let mut rng = Rng::with_seed(2);
        for _ in 0..5000 {
            let n = rng.usize(1..6);
            let layout = Layout::new(rng.usize(1..=n + 1), n);
            let points: Vec<f64> = (0..layout.vertices * n).map(|_| whole(&mut rng)).collect();
            let (mut record, centre) = (layout.root(&points), rng.usize(..layout.vertices));
            record[layout.values + centre] = 1.0_f64.to_bits();
            let roundings = rng.u32(..2) * 100;
            Head { roundings, ..Head::read(&record) }.write(&mut record);
            let ends = |_| Interval::from(whole(&mut rng)).hull(whole(&mut rng).into());
            let gradient: Vec<Interval> = (0..n).map(ends).collect();

            let mut batch = Batch::<L>::new(&layout);
            batch.load([&record; 4]);
            let drift = Drift::new(&vec![Interval::raw(-1e16, 1e16); n]);
            batch.surround(n, &drift, &mut vec![Pack::zero(); n]);
            let packs: Vec<Pack<L>> = gradient.iter().map(|&slope| Pack::splat(slope)).collect();
            let bound =
                centered(n, &batch, &packs, &mut [(); 3].map(|()| vec![L::zero(); n])).lo.lane(0);

            // Each end of a step may be off by 100 u of the domain's size.
            let blur = 2 * i128::from(roundings);
            let lowest = |j: usize, axis: usize| {
                let step = points[j * n + axis] as i128 - points[centre * n + axis] as i128;
                let ends = [gradient[axis].lo() as i128, gradient[axis].hi() as i128];
                ends.map(|slope| step * slope - blur * slope.abs()).into_iter().min().unwrap()
            };
            let at_vertex = |j: usize| 1 + (0..n).map(|axis| lowest(j, axis)).sum::<i128>();
            let exact = (0..layout.vertices).map(at_vertex).min().unwrap();
            assert!(compare(bound, exact) <= 0 && bound > exact as f64 - 1e20);
        }
    }
    on_all_lanes!(check);
}

/// Bisects a random edge, in a domain whose coordinates are the weights of its vertices.
fn halves(layout: &Layout, record: &[u64], rng: &mut Rng) -> [Vec<u64>; 2] {
    let cell = layout.read(record);
    let a = rng.usize(..cell.head.count);
    let b = (a + rng.usize(1..cell.head.count)) % cell.head.count;
    let middle = |axis: usize| f64::midpoint(cell.coordinate(a, axis), cell.coordinate(b, axis));
    let middle: Vec<u64> = (0..layout.variables).map(middle).map(f64::to_bits).collect();
    let (mut one, mut other) = (record.to_vec(), record.to_vec());
    Head { edge: (a, b), ..cell.head }.write(&mut one);
    layout.bisect([&mut one, &mut other], &middle, false);
    [one, other]
}

fn mixture(count: usize) -> (Layout, Vec<u64>) {
    let layout = Layout::new(count, count);
    let identity: Vec<f64> = (0..count * count).map(|k| f64::from(k % (count + 1) == 0)).collect();
    (layout, layout.root(&identity))
}

/// The flush faces that a cell of [`mixture`] answers for, found from coordinates, not labels.
fn own_flush_faces(cell: Cell<'_>) -> impl Iterator<Item = Set> {
    (1..=first(cell.head.count)).filter(move |&face| {
        let used = |axis: &usize| members(face).any(|j| cell.coordinate(j, *axis) > 0.0);
        let spanned = (0..cell.row(0).len()).filter(used).count();
        cell.required() & !face == 0 && spanned == face.count_ones() as usize
    })
}

/// Each face as its vertices, in an order that does not depend on the cell.
fn by_coordinates(cell: Cell<'_>, faces: impl Iterator<Item = Set>) -> Vec<Vec<&[u64]>> {
    let mut faces: Vec<Vec<&[u64]>> =
        faces.map(|face| members(face).map(|j| cell.row(j)).collect()).collect();
    faces.iter_mut().for_each(|face| face.sort_unstable());
    faces
}

#[test]
fn each_flush_face_of_a_partition_has_one_cell_that_answers_for_it() {
    let mut rng = Rng::with_seed(3);
    for count in (2..7).cycle().take(200) {
        let (layout, root) = mixture(count);
        // Each cell with how often each of the domain's faces was halved on the way to it.
        let mut cells = vec![(root, vec![0; 1 << count])];
        for _ in 0..12 {
            let (record, halvings) = cells.swap_remove(rng.usize(..cells.len()));
            for half in halves(&layout, &record, &mut rng) {
                let (a, b) = Head::read(&half).edge;
                let split =
                    |(face, &times): (usize, &u32)| times + (face >> a & face >> b & 1) as u32;
                cells.push((half, halvings.iter().enumerate().map(split).collect()));
            }
        }
        let mut covered = vec![0.0; 1 << count];
        for (record, halvings) in &cells {
            for face in own_flush_faces(layout.read(record)) {
                covered[face as usize] += 0.5_f64.powi(halvings[face as usize] as i32);
            }
        }
        assert!(covered[1..].iter().all(|&share| share == 1.0), "{covered:?}");
    }
}

#[test]
fn each_surviving_flush_face_passes_to_one_face() {
    let mut rng = Rng::with_seed(4);
    for count in (2..10).cycle().take(1500) {
        let (layout, mut record) = mixture(count);
        for _ in 0..rng.usize(..count) {
            record = halves(&layout, &record, &mut rng)[rng.usize(..2)].clone();
        }
        let cell = layout.read(&record);
        let descents = rng.u64(..) & rng.u64(..) & (first(count) * u64::from(rng.bool()));
        let (mut faces, mut records) = (Faces::default(), Vec::new());
        faces.drop_interior(cell);
        if descents != 0 {
            faces.drop_vertices(cell, descents);
        }
        faces.kept.iter().for_each(|&(face, set)| cell.append_face(face, set, &mut records));

        let survives = |face: &Set| *face != first(count) && face & descents == 0;
        let mut expected = by_coordinates(cell, own_flush_faces(cell).filter(survives));
        let mut passed = Vec::new();
        for face in records.chunks(layout.words).map(|record| layout.read(record)) {
            assert!(face.is_valid(&vec![Interval::raw(0.0, 1.0); count]));
            assert!(own_flush_faces(face).any(|own| own == first(face.head.count)));
            passed.extend(by_coordinates(face, own_flush_faces(face)));
        }
        expected.sort_unstable();
        passed.sort_unstable();
        assert_eq!(passed, expected);
    }
}

#[test]
fn a_damaged_record_is_refused() {
    let (layout, root) = mixture(3);
    let hull = [Interval::raw(0.0, 1.0); 3];
    assert!(layout.read(&root).is_valid(&hull));
    for word in 0..layout.words {
        let mut record = root.clone();
        record[word] = u64::MAX;
        assert!(!layout.read(&record).is_valid(&hull), "word {word}");
    }
    assert!(!layout.read(&vec![0; layout.words]).is_valid(&hull));
}

#[test]
fn the_memo_knows_only_what_it_was_told_of_the_same_vertex() {
    let (mut rng, mut memo, mut hits) = (Rng::with_seed(8), Memo::default(), 0);
    memo.fit(0, 3);
    for _ in 0..20_000 {
        let (row, roundings) = ([(); 3].map(|()| rng.u64(..3)), rng.u32(..3) * rng.u32(..15));
        let allowance = allowance(roundings);
        assert!(allowance >= roundings && (roundings > 0 || allowance == 0));
        let value = (row[0] + 3 * row[1] + 9 * row[2] + 1) as f64;
        let (place, known) =
            (memo.place(&row, allowance), Known { value, noise: allowance.into() });
        match memo.get(place, &row, allowance) {
            Some(found) => {
                assert_eq!(found, known);
                hits += 1;
            }
            None => memo.set(place, &row, allowance, known),
        }
    }
    assert!((1000..19_000).contains(&hits), "{hits}");
}

/// Cells with different numbers of vertices share a batch, far from the origin and at any scale.
#[test]
fn the_longest_edge_is_the_first_of_its_length() {
    fn check<L: Lanes>() {
        let mut rng = Rng::with_seed(9);
        for _ in 0..500 {
            let (n, unit) = (rng.usize(1..11), 2_f64.powi(rng.i32(-900..900)));
            let layout = Layout::new(n + 1, n);
            let cells = [(); 4].map(|()| {
                let points: Vec<i64> = (0..(n + 1) * n).map(|_| rng.i64(..) % 3).collect();
                let far: Vec<f64> = points.iter().map(|x| (x + (1 << 40)) as f64 * unit).collect();
                let (mut record, count) = (layout.root(&far), rng.usize(2..=n + 1));
                Head { count, ..Head::read(&record) }.write(&mut record);
                (record, points, count)
            });
            let side = Interval::raw(-2.0, 2.0) + Interval::from(2_f64.powi(40));
            let drift = Drift::new(&vec![side * Interval::from(unit); n]);
            let mut batch = Batch::<L>::new(&layout);
            batch.load(cells.each_ref().map(|cell| &cell.0[..]));
            batch.surround(n, &drift, &mut vec![Pack::zero(); n]);
            let edges = batch.longest_edges(n, &drift);
            for (lane, (_, points, count)) in cells.iter().enumerate() {
                let shortness = |&(a, b): &(usize, usize)| {
                    -(0..n).map(|i| (points[a * n + i] - points[b * n + i]).pow(2)).sum::<i64>()
                };
                let pairs = (0..*count).flat_map(|a| (a + 1..*count).map(move |b| (a, b)));
                let longest = pairs.min_by_key(shortness).unwrap();
                assert_eq!(edges.divisible.has(lane), shortness(&longest) < 0);
                assert!(shortness(&longest) == 0 || edges.ends(lane) == longest);
            }
        }
    }
    on_all_lanes!(check);
}
