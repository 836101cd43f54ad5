//! The columns of long sums against the data itself, and the check of their reading.

use fastrand::Rng;
use sbb_graph::{Graph, OUTSIDE, Op};

use crate::function::link::tests::only;
use crate::function::link::{Data, unchecked};
use crate::{Error, Objective, objective};

const COUNT: usize = 12_000;

/// Whole numbers, so that sums are exact in any order.
fn numbers(count: usize) -> Vec<f64> {
    let mut rng = Rng::with_seed(count as u64);
    (0..count).map(|_| f64::from(rng.i8(..))).collect()
}

/// Binds without the check, which would hide a wrong column behind its own error.
#[track_caller]
fn assert_reads(bind: impl FnOnce() -> Objective<1>, expected: f64) {
    let objective = unchecked(bind);
    assert_eq!(objective.sums().unwrap().columns.in_floats(&[3.0]), Some(expected));
}

#[test]
fn evenly_spaced_numbers_and_all_others_come_out_as_the_function_reads_them() {
    #[objective]
    fn spaced(x: f64, a: &[f64], first: usize, stride: usize) -> f64 {
        let n = a.len() / 2 - 20;
        let back = |i: usize| {
            a[a.len() - 1 - i] * a[(2 * i).max(first)] + a[i.min(a.len())] * a[(i + 1).max(1)]
        };
        let uneven =
            |i: usize| a[i / 2] * a[i * i % 7] + a[i.min(100)] + a[if i < 50 { i + 1 } else { i }];
        (0..n)
            .map(|i| (x * a[first + stride * i] - a[i]) * back(i) + x * uneven(i) * (i + 2) as f64)
            .sum()
    }
    #[objective]
    fn tabled(x: f64, rows: &[Vec<f64>], fixed: &[[f64; 3]], counts: &[u8]) -> f64 {
        let term = |(i, row): (usize, &Vec<f64>)| {
            (x * row[1] + row[row.len() - 1])
                * (fixed[i + 1][2] - x * fixed[i][0])
                * f64::from(counts[i])
        };
        rows.iter().enumerate().map(term).sum()
    }
    let a = numbers(COUNT);
    for (first, stride) in [(0, 1), (7, 1), (3, 2), (5, 0)] {
        assert_reads(|| spaced::objective(&a, first, stride), spaced(3.0, &a, first, stride));
    }
    let fixed: Vec<[f64; 3]> = numbers(3 * COUNT).as_chunks().0.to_vec();
    let counts: Vec<u8> = (0..COUNT).map(|i| i as u8).collect();
    let even: Vec<Vec<f64>> = a.chunks(2).map(<[f64]>::to_vec).collect();
    // As many numbers in all as if the rows were equally long.
    let mut ragged: Vec<Vec<f64>> = fixed[1..].iter().map(Vec::from).collect();
    (ragged[5], ragged[9]) = (a[..4].to_vec(), a[..2].to_vec());
    for table in [even, ragged] {
        assert_reads(
            || tabled::objective(&table, &fixed, &counts),
            tabled(3.0, &table, &fixed, &counts),
        );
    }
}

#[test]
fn a_fault_in_one_pass_is_found() {
    #[objective]
    fn shifted(x: f64, rows: &[[f64; 2]], shift: usize, place: usize) -> f64 {
        (0..rows.len() - 1).map(|i| (x - rows[i + shift][place]).powi(2)).sum()
    }
    #[objective]
    fn large(x: f64, counts: &[u64]) -> f64 {
        counts.iter().map(|&count| (x - count as f64).abs()).sum()
    }
    let rows = vec![[1.0, 2.0]; COUNT];
    assert!(shifted::objective(&rows, 1, 1).sums().is_some());
    for (shift, place) in [(2, 0), (0, 2)] {
        let fault = shifted::objective(&rows, shift, place).tape().unwrap_err();
        assert!(fault.to_string().contains("out of range"), "{fault}");
    }
    #[objective]
    fn listed(x: f64, rows: &[Vec<f64>], place: usize) -> f64 {
        (0..rows.len() - 1).map(|i| (x - rows[i][place]).powi(2)).sum()
    }
    // In the table, the next row begins there.
    assert!(listed::objective(&vec![vec![1.0, 2.0]; COUNT], 2).evaluator().is_err());
    // It is no f64, so it is in no column.
    let mut counts = vec![1; 5000];
    counts[4999] = (1 << 53) + 1;
    assert!(large::objective(&counts).sums().is_none());
}

#[test]
fn an_assertion_that_fails_in_one_pass_is_found() {
    #[objective]
    fn lagged(x: f64, y: &[f64], first: usize) -> f64 {
        let term = |i: usize| {
            assert!(y[i].abs() <= 200.0 && (y[i] + 150.0).sqrt() >= 0.0, "it is out of bounds");
            (x * y[i - 2] - y[i]).powi(2)
        };
        (first..y.len()).map(term).sum()
    }
    let mut y = numbers(COUNT);
    assert_reads(|| lagged::objective(&y, 2), lagged(3.0, &y, 2));
    assert!(lagged::objective(&y, 1).tape().is_err());
    for (place, wrong) in [(2, 200.5), (COUNT - 1, 200.5), (77, -151.0)] {
        let right = std::mem::replace(&mut y[place], wrong);
        assert!(matches!(lagged::objective(&y, 2).tape(), Err(Error::InvalidData { .. })));
        y[place] = right;
    }
}

#[test]
fn the_digest_of_columns_is_that_of_the_tables() {
    #[objective]
    fn long(x: f64, rows: &[[f64; 2]], scale: &[f64]) -> f64 {
        rows.iter().map(|row| (scale[0] * x * row[0] - row[1]).powi(2)).sum()
    }
    #[objective]
    fn short(x: f64, rows: &[[f64; 2]], scale: &[f64]) -> f64 {
        rows.iter().take(2).map(|row| (scale[0] * x * row[0] - row[1]).powi(2)).sum()
    }
    let rows: Vec<[f64; 2]> = numbers(COUNT).as_chunks().0.to_vec();
    let (long, short) = (long::objective(&rows, &[0.5]), short::objective(&rows, &[0.5]));
    assert!(short.sums().is_none());
    assert_eq!(long.sums().unwrap().columns.origin.get()[1], short.tape().unwrap().origin[1]);
}

#[test]
fn a_wrong_reading_of_a_long_sum_is_an_error() {
    let mut graph = Graph::new();
    let (x, count) = (graph.leaf(Op::Variable, 0), graph.number(6000.0));
    let scope = graph.repeat(OUTSIDE, count);
    let index = graph.leaf(Op::Index, scope);
    let shifted = graph.binary(Op::Add, x, index);
    let term = graph.unary(Op::Sqrt, shifted);
    let root = graph.unary_with(Op::Sum, term, scope);
    let written = &graph.encode(&[root]);
    let function = only(written);
    let bind = |passes: u32, factor: f64| {
        let plain = |x: f64| factor * (0..passes).map(|i| (x + f64::from(i)).sqrt()).sum::<f64>();
        crate::__private::objective::<1>(&function, &Data::new(&[]), &mut |x| Some(plain(x[0])))
    };
    // The second is beyond what floats alone accept, and within the widening.
    assert!(bind(6000, 1.0).sums().is_some() && bind(6000, 1.0 + 1e-9).sums().is_some());
    for wrong in [bind(5999, 1.0), bind(6000, 1.0 + 1e-7)] {
        assert!(matches!(wrong.tape(), Err(Error::Misread { stage: "as read", .. })));
    }
}
