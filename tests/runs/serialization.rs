//! serde keeps every bit.

use sbb::{Interval, MaxSolution, Solution};
use serde_json::{from_str, json, to_string};

use crate::problems::{all_minimizers, cube, objective, slow, solve};

#[test]
fn intervals_keep_every_bit_in_json_and_in_binary() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut intervals = vec![Interval::EMPTY, Interval::ENTIRE, Interval::new(-0.0, 0.0).unwrap()];
    intervals.push(Interval::new(5e-324, f64::MAX).unwrap());
    intervals.extend((0..2000).map(|_| Interval::from(f64::from_bits(random.u64(..)))));
    let bits = |interval: Interval| [interval.lo(), interval.hi()].map(f64::to_bits);
    for interval in intervals {
        assert_eq!(bits(from_str(&to_string(&interval).unwrap()).unwrap()), bits(interval));
        let binary = postcard::to_slice(&interval, &mut [0; 16]).unwrap().to_vec();
        assert_eq!(bits(postcard::from_bytes(&binary).unwrap()), bits(interval));
    }
    assert_eq!(to_string(&Interval::ENTIRE).unwrap(), r#"{"lo":"-inf","hi":"inf"}"#);
}

#[test]
fn ends_that_make_no_interval_are_refused() {
    for (lo, hi) in
        [("2", "1"), ("NaN", "1"), ("1", "NaN"), ("-inf", "-inf"), ("inf", "1"), ("", "1")]
    {
        let text = json!({ "lo": lo, "hi": hi }).to_string();
        assert!(from_str::<Interval>(&text).is_err(), "{text}");
    }
    let reversed = [2_f64.to_le_bytes(), 1_f64.to_le_bytes()].concat();
    assert!(postcard::from_bytes::<Interval>(&reversed).is_err());
}

#[test]
fn solutions_come_back_equal() {
    let clustered = all_minimizers(&slow());
    let text = to_string(&clustered).unwrap();
    assert_eq!(from_str::<Solution<2>>(&text).unwrap(), clustered);
    assert!(from_str::<Solution<3>>(&text).unwrap_err().to_string().contains("3 variables"));

    let stopped = solve(&slow().cell_limit(0));
    assert_eq!(from_str::<Solution<3>>(&to_string(&stopped).unwrap()).unwrap(), stopped);

    let highest = sbb::Solver::new().cell_limit(50).maximize(objective(), &cube()).unwrap();
    let binary = postcard::to_slice(&highest, &mut [0; 512]).unwrap().to_vec();
    assert_eq!(postcard::from_bytes::<MaxSolution<3>>(&binary).unwrap(), highest);
}

#[test]
fn solutions_of_the_first_release_are_read() {
    // In postcard: the enclosure, a point of one coordinate, no clusters, the status `CellLimit`,
    // twelve numbers of `Stats` with 9 cells, two inequalities and no equality.
    let [lo, hi, x] = [1.0, 2.0, 0.5].map(f64::to_le_bytes);
    let one = [&lo[..], &hi, &[1, 1], &x, &[0, 5, 9], &[0; 11], &[2, 0]].concat();
    let both: Vec<Solution<1>> = postcard::from_bytes(&[&[2], &one[..], &one].concat()).unwrap();
    let text = r#"{"minimum":{"lo":"1.0","hi":"2.0"},"point":["0.5"],"minimizers":[],
        "status":"CellLimit","stats":{"cells":9},"inequalities":2,"equality_tolerance":null}"#;
    let expected: Solution<1> = from_str(text).unwrap();
    assert_eq!((expected.status, expected.point), (sbb::Status::CellLimit, Some([0.5])));
    assert_eq!(postcard::to_slice(&expected, &mut [0; 64]).unwrap(), one);
    assert_eq!(both, [expected.clone(), expected]);
}
