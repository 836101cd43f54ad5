//! sbb's Cholesky factorization against other crates', in microseconds, as Markdown:
//! `cargo run --release --manifest-path benches/linear/Cargo.toml --all-features`.

#![allow(dead_code)]

#[path = "../../../sbb/src/linear/cholesky.rs"]
mod cholesky;
#[path = "../../../sbb/src/linear/vector.rs"]
mod vector;

use std::hint::black_box;
use std::time::Instant;

use vector::{add_multiple, dot};

const SIZES: [usize; 7] = [3, 6, 12, 25, 50, 200, 1000];

/// The best of several timings of `factor` on a copy of a matrix with this half bandwidth.
fn row(name: &str, band: usize, mut factor: impl FnMut(&mut [f64], usize) -> bool) {
    let times = SIZES.map(|n| {
        let entry = |k: usize| (k / n).abs_diff(k % n);
        let decay = |away: usize| if away > band { 0.0 } else { 0.3 / (0.1 + away as f64).powi(2) };
        let matrix: Vec<f64> = (0..n * n).map(entry).map(decay).collect();
        let (mut copy, repeats) = (matrix.clone(), 1 + 300_000 / n.pow(3));
        let once = |_| {
            let begun = Instant::now();
            for _ in 0..repeats {
                copy.copy_from_slice(&matrix);
                assert!(factor(black_box(&mut copy), n));
            }
            1e6 * begun.elapsed().as_secs_f64() / repeats as f64
        };
        format!("{:.2}", (0..9).map(once).fold(f64::INFINITY, f64::min))
    });
    println!("| {name} | {} |", times.join(" | "));
}

fn main() {
    println!("| Rows | {} |", SIZES.map(|n| n.to_string()).join(" | "));
    println!("|---{}|", "|--:".repeat(SIZES.len()));
    row("sbb", usize::MAX, cholesky::factor);
    row("sbb, five diagonals", 2, cholesky::factor);
    #[cfg(feature = "faer")]
    {
        use faer::dyn_stack::{MemBuffer, MemStack};
        use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
        let (one, most) = (faer::Par::Seq, SIZES[SIZES.len() - 1]);
        let mut space = MemBuffer::new(cholesky_in_place_scratch::<f64>(most, one, Default::default()));
        row("faer", usize::MAX, |matrix, n| {
            let matrix = faer::MatMut::from_column_major_slice_mut(matrix, n, n);
            let stack = MemStack::new(&mut space);
            cholesky_in_place(matrix, Default::default(), one, stack, Default::default()).is_ok()
        });
    }
    #[cfg(feature = "nalgebra")]
    row("nalgebra", usize::MAX, |matrix, n| {
        nalgebra::DMatrix::from_column_slice(n, n, matrix).cholesky().is_some()
    });
}
