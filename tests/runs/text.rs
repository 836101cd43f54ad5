//! Results in words.

use sbb::prelude::*;
use sbb::{Interval, Status};

use crate::problems::{WEIGHTS, all_minimizers, cube, himmelblau, ridges, slow};

fn interval(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

#[test]
fn intervals_print_rounded_outward() {
    for (shown, expected) in [
        (interval(-5.373_156_450_2, -5.373_155_450_4).to_string(), "[-5.373156451, -5.37315545]"),
        (interval(-1.5, 2.0).to_string(), "[-1.5, 2]"),
        (interval(0.1, 0.1).to_string(), "[0.1, 0.10000000000000001]"),
        (interval(-0.0, 0.0).to_string(), "[0, 0]"),
        (interval(-1.234_567_8e-7, 9.999_999e20).to_string(), "[-1.23457e-7, 1e21]"),
        (interval(5e-324, f64::MAX).to_string(), "[4.94065e-324, 1.7977e308]"),
        (Interval::ENTIRE.to_string(), "[-inf, inf]"),
        (Interval::EMPTY.to_string(), "[empty]"),
        (format!("{:.4}", interval(-1e-30, 1e-30)), "[-0.0001, 0.0001]"),
        (format!("{:.2}", interval(1e-30, 9.999)), "[0.00, 10.00]"),
        (format!("{:.2}", interval(-9.999, -1e-30)), "[-10.00, 0.00]"),
        (format!("{:.0}", interval(0.75, 1200.0)), "[0, 1200]"),
        (format!("{:*<14.1}", interval(0.25, 0.5)), "[0.2, 0.5]****"),
    ] {
        assert_eq!(shown, expected);
    }
}

#[test]
fn printed_decimals_enclose_the_interval_tightly() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        // A multiple of 2⁻⁴⁰ times a power of ten is exact in integers.
        let (numerator, places) =
            (random.i64(-1 << 52..1 << 52) >> random.u32(..52), random.usize(..20));
        let value = Interval::from(numerator as f64 / 2_f64.powi(40));
        let scaled = i128::from(numerator) * 10_i128.pow(places as u32);
        let text = format!("{value:.places$}").replace(['[', ']', '.'], "");
        let ends: Vec<i128> = text.split(", ").map(|end| end.parse().unwrap()).collect();
        assert_eq!(ends, [scaled >> 40, -(-scaled >> 40)], "{value:?}");

        let [a, b] = [(); 2].map(|()| f64::from_bits(random.u64(..)));
        let Ok(wide) = Interval::new(a.min(b), a.max(b)) else { continue };
        let text = wide.to_string().replace(['[', ']'], "");
        let ends: Vec<f64> = text.split(", ").map(|end| end.parse().unwrap()).collect();
        assert!(ends[0] <= wide.lo() && wide.hi() <= ends[1], "{text} for {wide:?}");
    }
}

#[test]
fn a_solution_shows_status_enclosure_point_clusters_and_work() {
    let text = format!("{:.2}", all_minimizers(&slow()));
    assert!(
        text.starts_with("status      proven within the tolerance\nminimum     in ["),
        "{text}"
    );
    for part in [
        "\npoint       [",
        "minimizers  all in 4 boxes",
        "[3.58, 3.59] x [-1.85, -1.84]",
        " cells, ",
    ] {
        assert!(text.contains(part), "{part:?} is not in\n{text}");
    }
    assert!(!text.contains("note") && !text.ends_with('\n'));
    let corner = Bounds::new([0.0; 2], [0.0; 2]).unwrap();
    let text = format!("{:.0}", sbb::maximize(himmelblau::objective(), &corner).unwrap());
    assert!(text.contains("\nmaximum     in [1"), "{text}");
}

#[test]
fn a_solution_says_what_is_known_of_feasibility() {
    #[constraint]
    fn thin(x: &[f64; 3], level: f64) -> bool {
        x[0] * x[1] * x[2] == level && x[0] < 4.0
    }
    let objective = |level: f64| ridges::objective(&WEIGHTS).subject_to(thin::constraint(level));
    let stopped =
        slow().cell_limit(1).minimize(objective(0.7), &crate::problems::simplex()).unwrap();
    for part in [
        "stopped at the cell limit",
        "no feasible point found, and no proof that there is none",
        "equalities hold within 1e-8",
        "strict inequalities are closed",
    ] {
        assert!(stopped.to_string().contains(part), "{part:?} is not in\n{stopped}");
    }
    let none = sbb::minimize(objective(500.0), &cube()).unwrap();
    assert_eq!(none.status, Status::Infeasible);
    assert!(
        none.to_string().contains("proven infeasible") && !none.to_string().contains("no proof")
    );
}
