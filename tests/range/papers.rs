//! The seven examples against published values.

use sbb::range::Form;
use sbb::{Interval, Solver, Status};

use crate::cases::cases;

/// In the order of the examples. NaN stands for a value that is not published.
type Column = [[f64; 2]; 7];

const NONE: [f64; 2] = [f64::NAN; 2];

#[rustfmt::skip]
const TRUE_RANGE: Column = [[-0.75, 1.25], [-0.8125, 1.9375], [-0.2344, 0.3906], [-8.25, 9.75], [-0.2344, 0.3882], [-0.2344, 0.4453], [9.5, 12.28]];

/// Karhbet and Kearfott's tables, which are rounded outward.
#[rustfmt::skip]
const KARHBET: [(Form, Column); 5] = [
    (Form::Natural, [[-1.0, 2.0], [-2.5, 2.25], [-0.520, 0.411], [-13.25, 14.25], [-0.662, 0.678], [-0.649, 0.735], [8.64, 13.72]]),
    (Form::BoxMeanValue, [[-4.0, 5.0], [-3.375, 2.625], [-0.551, 0.411], [-30.25, 30.25], [-0.743, 0.743], NONE, NONE]),
    (Form::HansenSlope, [[-4.0, 5.0], [-2.875, 2.375], [-0.536, 0.403], [-28.25, 28.25], [-0.657, 0.657], [-0.844, 0.844], [8.27, 13.83]]),
    (Form::SimplexMeanValue, [[-4.0, 3.5], [-1.75, 2.625], [-0.282, 0.411], [-26.25, 24.75], [-0.305, 0.438], [-0.344, 0.540], [9.22, 12.49]]),
    (Form::RecursiveMeanValue, [NONE, NONE, NONE, NONE, [-0.274, 0.438], [-0.297, 0.516], NONE]),
];

/// Ouanes's bounds, recomputed with exact extreme eigenvalues and rounded to nearest. Most of the
/// constants behind his own Table 1 are looser.
#[rustfmt::skip]
const OUANES: [(Form, Column); 3] = [
    (Form::Quadratic, [[-3.1667, 4.0833], [-1.4150, 1.9454], [-0.2344, 0.3906], [-22.7904, 24.2099], [-0.2412, 0.3882], [-0.2366, 0.4453], [9.5, 12.28]]),
    (Form::Alpha, [[-3.5156, 3.5312], [-1.3563, 1.9375], [-0.2344, 0.3906], [-21.4736, 23.8835], [-0.2366, 0.3882], [-0.2344, 0.4453], [9.5, 12.28]]),
    (Form::Combined, [[-1.5756, 2.0443], [-1.0716, 1.9375], [-0.2344, 0.3906], [-11.4483, 13.0300], [-0.2344, 0.3882], [-0.2344, 0.4453], [9.5, 12.28]]),
];

fn ranges(form: Form) -> [Interval; 7] {
    cases().unwrap().map(|(f, simplex)| f.ranges().unwrap().enclose(&simplex, form).unwrap())
}

fn distance(range: Interval, [lo, hi]: [f64; 2]) -> f64 {
    (range.lo() - lo).abs().max((range.hi() - hi).abs())
}

#[test]
fn the_search_finds_the_true_range_and_every_form_holds_it() {
    for (example, (objective, simplex)) in cases().unwrap().into_iter().enumerate() {
        let range = Solver::new().tolerance(1e-9).range(objective, &simplex).unwrap();
        assert_eq!(range.status, Status::Proven);
        assert!(distance(range.enclosure, TRUE_RANGE[example]) <= 5e-5, "{range:?}");
        let attained =
            Interval::new(range.lowest.minimum.hi(), range.highest.maximum.lo()).unwrap();
        for &form in Form::ALL {
            assert!(ranges(form)[example].encloses(attained), "{form}, example {}", example + 1);
        }
    }
}

#[test]
fn karhbet_and_kearfotts_values() {
    for (form, column) in KARHBET {
        for (example, (range, [lo, hi])) in (1..).zip(ranges(form).into_iter().zip(column)) {
            if lo.is_nan() {
                continue;
            }
            let case = format!("{form}, example {example}: {range:?}");
            assert!(lo - 1e-12 <= range.lo() && range.hi() <= hi + 1e-12, "{case}");
            // Slopes taken to the vertices are tighter than the paper's, which go to the hull.
            let last_digit = if example == 7 { 1e-2 } else { 1e-3 };
            assert!(form == Form::HansenSlope || distance(range, [lo, hi]) <= last_digit, "{case}");
        }
    }
}

#[test]
fn ouanes_values() {
    for (form, column) in OUANES {
        for (example, (range, expected)) in (1..).zip(ranges(form).into_iter().zip(column)) {
            assert!(distance(range, expected) <= 1e-4, "{form}, example {example}: {range:?}");
        }
    }
}

/// His example 4.1 gives the constants and the functions in closed form.
#[test]
fn ouanes_bound_functions() {
    let [(objective, simplex), ..] = cases().unwrap();
    let functions = objective.ranges().unwrap().bound_functions(&simplex).unwrap();
    assert!(distance(functions.curvature(), [-6.0, 6.0]) < 1e-13);
    let (at, [x, y]) = (functions.at(&[2.0, 1.0, 5.0]).unwrap(), [0.125_f64, 0.5_f64]);
    let (xx, yy, yyy) = (x * x, y * y, y.powi(3));
    let quadratic = [3.0 * xx + 3.0 * yy - x + y - 3.0, -3.0 * xx - 3.0 * yy + y + 4.0];
    let alpha =
        [4.0 * xx + 3.0 * yy + yyy - x / 2.0 - 3.5, -2.0 * xx - 3.0 * yy + yyy + x / 2.0 + 3.5];
    let combined = [4.0 * xx + 3.0 * yy + yyy - x + y - 3.0, -2.0 * xx - 3.0 * yy + yyy + y + 4.0];
    assert!(distance(at.quadratic, quadratic) < 1e-13);
    assert!(distance(at.alpha, alpha) < 1e-13);
    assert!(distance(at.combined, combined.map(|twice| twice / 2.0)) < 1e-13);
}
