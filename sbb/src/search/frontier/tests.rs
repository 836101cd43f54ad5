//! The queue against a plain list.

use super::*;

/// A worker that splits cells at random, against a plain list of what must still be there.
#[test]
fn no_cell_is_lost_and_the_bound_holds_under_any_memory_limit() {
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut frontier = Frontier::new(1, random.usize(..20_000));
        let (mut open, mut cutoff) = (vec![0.0_f64], 1.0);
        frontier.push(Rank { bound: 0.0, tie: 0.0 }, &[0], cutoff);
        while frontier.waiting() > 0 {
            frontier.prepare(cutoff);
            let taken: Vec<(f64, u64)> = (0..random.u8(1..5))
                .filter_map(|_| frontier.pop(cutoff).map(|(rank, cell)| (rank.bound, cell[0])))
                .collect();
            for (bound, name) in taken {
                assert_eq!(std::mem::replace(&mut open[name as usize], f64::INFINITY), bound);
                for _ in 0..2 {
                    let rank = Rank { bound: bound + 0.25 * random.f64(), tie: random.f32() };
                    frontier.push(rank, &[open.len() as u64], cutoff);
                    open.push(rank.bound);
                }
            }
            let mut block = Vec::new();
            frontier.export(random.usize(..3), &mut block);
            Record::all(&block, 1).for_each(|record| frontier.import(record, cutoff));
            cutoff -= 1e-4 * random.f64();
            assert_eq!(frontier.lower_bound(), open.iter().copied().fold(f64::MAX, f64::min));
        }
        assert!(open.iter().all(|&bound| bound >= cutoff));
    }
}

/// Rising, falling, equal and random bounds, of both signs.
#[test]
fn the_queue_gives_its_entries_in_order() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut queue, mut list) = (Queue::default(), Vec::<(f64, f32, u32)>::new());
        let (trend, noise) = (f64::from(random.i8(-1..=1)), f64::from(random.u8(..3)).powi(9));
        let plain = |entry: Entry| (entry.bound(), entry.rank().tie, entry.place());
        for place in 0..3000 {
            let bound = trend * f64::from(place) + noise * (random.f64() - 0.5);
            let tie = f32::from(random.i8(-2..2));
            queue.push(Entry::new(Rank { bound, tie }, place));
            let new = (bound, tie, place);
            list.insert(list.partition_point(|&other| other > new), new);
            match random.u32(..1000) {
                0 => {
                    queue.retain(|entry| entry.place() % 3 == 0);
                    list.retain(|entry| entry.2 % 3 == 0);
                }
                1 => {
                    let (count, mut worst) = (random.usize(..=list.len()), Vec::new());
                    queue.take_worst(count, &mut worst);
                    worst.sort_unstable();
                    assert!(worst.into_iter().map(plain).eq(list.drain(..count)));
                }
                2..400 => assert_eq!(queue.pop().map(plain), list.pop()),
                _ => assert_eq!(queue.peek().copied().map(plain), list.last().copied()),
            }
            assert_eq!(queue.len(), list.len());
        }
        assert_eq!(queue.iter().count(), list.len());
        assert!(std::iter::from_fn(|| queue.pop()).map(plain).eq(list.into_iter().rev()));
    }
}
