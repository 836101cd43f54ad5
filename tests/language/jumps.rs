//! Functions with steps, searched to the end.

use sbb::prelude::*;

use crate::oracle::assert_minimum;

#[test]
fn jumps_end_in_a_proof() {
    #[objective]
    fn cost(x: f64) -> f64 {
        (x / 0.25).ceil() * 0.1
            + (x - 1.3).powi(2)
            + (x + 0.1).floor() * 0.01
            + (x.round() - 1.0).abs()
    }
    #[objective]
    fn drag(x: f64, table: &[f64]) -> f64 {
        let i = (x as usize).min(table.len() - 2);
        let t = x - i as f64;
        (1.0 - t) * table[i] + t * table[i + 1] + 0.1 * x
    }
    assert_minimum(cost::objective(), &Bounds::new([0.0], [3.0]).unwrap(), 0.5);
    assert_minimum(
        drag::objective(&[3.0, 1.0, 2.0, 0.5, 4.0]),
        &Bounds::new([0.0], [4.0]).unwrap(),
        0.8,
    );
}
