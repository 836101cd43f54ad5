//! Files that are not as they were written.

use std::fs;
use std::ops::ControlFlow::Continue;
use std::time::Duration;

use sbb::{CheckpointFault as Fault, Error};

use crate::checkpoints::{assert_refused, place, solve_fixture, write_fixture};
use crate::problems::{attempt, saving, solve};

const FIXTURE: &[u8] = include_bytes!("fixtures/simplex-1.sbb");

/// The words of a file, without its checksum.
fn words(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect()
}

/// A file of these words, with a right checksum.
fn sealed(words: &[u64]) -> Vec<u8> {
    let mut bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn each_kind_of_damage_is_named() {
    let changed = |index: usize, word: u64| {
        let mut words = words(FIXTURE);
        words[index] = word;
        sealed(&words)
    };
    let first_record = 3 + words(FIXTURE)[2] as usize;
    let without_return = [&FIXTURE[..4], &FIXTURE[5..]].concat();
    let (_folder, path) = place();
    for (bytes, fault, cause) in [
        (Vec::new(), Fault::NotACheckpoint, "empty"),
        (b"my only copy of the data\n".to_vec(), Fault::NotACheckpoint, "not a checkpoint"),
        (FIXTURE[..5].to_vec(), Fault::Damaged, "cut short"),
        (FIXTURE[..FIXTURE.len() / 2].to_vec(), Fault::Damaged, "cut short"),
        ([FIXTURE, b"\n"].concat(), Fault::Damaged, "checksum"),
        (without_return, Fault::Damaged, "text mode"),
        (changed(1, 2), Fault::NewerVersion, "version 2"),
        (changed(2, u64::MAX), Fault::Damaged, "header"),
        (changed(first_record, f64::NAN.to_bits()), Fault::Damaged, "cells"),
        (changed(first_record + 2, u64::MAX), Fault::Damaged, "cells"),
    ] {
        fs::write(&path, bytes).unwrap();
        assert_refused(&path, fault, cause, || attempt(&saving(&path)));
    }
}

#[test]
fn no_flipped_bit_and_no_cut_goes_unnoticed() {
    let ((_folder, path), mut random) = (place(), fastrand::Rng::with_seed(4));
    for turn in 0..400 {
        let (mut bytes, at) = (FIXTURE.to_vec(), random.usize(8..FIXTURE.len()));
        if turn % 2 == 0 {
            bytes[at] ^= 1 << random.u32(..8)
        } else {
            bytes.truncate(at)
        }
        fs::write(&path, bytes).unwrap();
        assert_refused(&path, Fault::Damaged, "damaged", || attempt(&saving(&path)));
    }
}

/// `SBB_FUZZ_TURNS` makes it longer.
#[test]
fn nonsense_under_a_right_checksum_is_refused_or_searched_without_a_panic() {
    let turns = std::env::var("SBB_FUZZ_TURNS").map_or(250, |turns| turns.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(5);
    for name in ["simplex", "box", "cut", "faces", "weights"] {
        let (_folder, path) = place();
        write_fixture(name, &path);
        let (original, mut accepted) = (words(&fs::read(&path).unwrap()), 0);
        for _ in 0..turns {
            let mut words = original.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(1..words.len());
                let floats = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, 5e-324, -5.0];
                words[at] = match random.u8(..6) {
                    0 => random.u64(..),
                    1 => [0, 1, 2, 64, u64::MAX, u64::from(u32::MAX)][random.usize(..6)],
                    2 => floats[random.usize(..6)].to_bits(),
                    3 => words[random.usize(..words.len())],
                    _ => words[at] ^ 1 << random.u32(..64),
                };
            }
            words.truncate(if random.u8(..10) == 0 {
                random.usize(..words.len())
            } else {
                usize::MAX
            });
            fs::write(&path, sealed(&words)).unwrap();
            match solve_fixture(name, saving(&path).cell_limit(150)) {
                Ok(solution) => {
                    assert!(solution.minimum.lo() <= solution.minimum.hi());
                    accepted += 1;
                }
                Err(error) => {
                    assert!(matches!(error, Error::Checkpoint { .. }));
                    assert_eq!(fs::read(&path).unwrap(), sealed(&words));
                }
            }
        }
        assert!(0 < accepted && accepted < turns, "{name}: {accepted}");
    }
}

#[test]
fn a_file_that_is_overwritten_while_it_is_worked_off_is_noticed() {
    let (_folder, path) = place();
    solve(&saving(&path).method(sbb::Method::Boxes(sbb::Accelerators::NONE)).cell_limit(60_000));
    let (copy, length) = (path.clone(), fs::metadata(&path).unwrap().len() as usize);
    let mut once = Some(vec![0; length]);
    let solver = saving(&path).method(sbb::Method::Auto).memory_limit(length / 20);
    let error = attempt(&solver.observer(Duration::ZERO, move |_| {
        once.take().into_iter().for_each(|zeros| fs::write(&copy, zeros).unwrap());
        Continue(())
    }));
    assert!(error.unwrap_err().to_string().contains("altered during the search"));
}
