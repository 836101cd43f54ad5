//! The ITF1788 test vectors, read from the folder that `SBB_ITF1788` names.

use rug::Float;
use sbb::Interval;
use sbb::probe::{Function, Kind, apply};

use crate::accuracy::{Case, Tally};
use crate::random::is_comparable;

/// `name intervals [exponent] = expected;`
struct Line {
    name: String,
    intervals: Vec<Interval>,
    exponent: i32,
    expected: String,
}

/// A decimal stands for the nearest f64, as in the programs that the vectors came from.
fn number(text: &str) -> f64 {
    let text = text.trim().to_lowercase();
    let Some((sign, digits)) = text.split_once("0x") else {
        return text.parse().unwrap_or_else(|_| panic!("not a number: {text}"));
    };
    let (mantissa, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let mantissa = Float::parse_radix(format!("{sign}{mantissa}"), 16).unwrap();
    (Float::with_val(200, mantissa) << exponent.parse::<i32>().unwrap()).to_f64()
}

/// Decorations are dropped.
fn intervals(text: &str) -> Vec<Interval> {
    let inner = text.split('[').skip(1).map(|rest| rest.split_once(']').unwrap().0.trim());
    inner
        .map(|text| match (text, text.split_once(',')) {
            ("empty", _) => Interval::EMPTY,
            ("entire", _) => Interval::ENTIRE,
            (_, Some((lo, hi))) => Interval::new(number(lo), number(hi)).unwrap(),
            (_, None) => number(text).into(),
        })
        .collect()
}

fn lines() -> Vec<Line> {
    let folder = std::env::var("SBB_ITF1788").expect("SBB_ITF1788 names the folder of .itl files");
    let mut lines = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        for line in std::fs::read_to_string(entry.unwrap().path()).unwrap().lines() {
            let line = line.split("//").next().unwrap().trim();
            // "Not an interval" has no counterpart in sbb.
            if let Some((call, expected)) = line.strip_suffix(';').and_then(|x| x.split_once('='))
                && !line.contains("[nai]")
            {
                let mut words = call.split_whitespace();
                lines.push(Line {
                    name: words.next().unwrap().into(),
                    intervals: intervals(call),
                    exponent: words.last().unwrap().parse().unwrap_or(0),
                    expected: expected.trim().into(),
                });
            }
        }
    }
    lines
}

/// sbb's name for an operation of IEEE 1788.
fn operation(name: &str) -> Option<&'static str> {
    let name = match name {
        "sqr" => "Square",
        "pown" => "Powi",
        "log" => "Ln",
        "logp1" => "Ln1p",
        name => name,
    };
    crate::samples::OPERATIONS.into_iter().find(|own| own.eq_ignore_ascii_case(name))
}

#[test]
#[ignore = "needs the folder of test vectors in SBB_ITF1788"]
fn forward_operations() {
    let (mut tally, mut count) = (Tally::default(), 0);
    for line in lines() {
        let Some(name) = operation(&line.name) else { continue };
        count += 1;
        let operands = [line.intervals[0], *line.intervals.last().unwrap(), Interval::ENTIRE];
        let tightest = intervals(&line.expected)[0];
        let case = Case { name, exponent: line.exponent, operands, tightest };
        for &kind in Kind::ALL {
            // A tape never meets an empty operand.
            if kind == Kind::Public || !operands.iter().any(|x| x.is_empty()) {
                let result = apply(kind, name, line.exponent, [operands; 4])[0];
                tally.judge(kind, &case, result, is_comparable(&case));
            }
        }
    }
    println!("{count} forward cases");
    tally.finish();
}

#[test]
#[ignore = "needs the folder of test vectors in SBB_ITF1788"]
fn set_operations() {
    let mut count = 0;
    for Line { name, intervals: x, expected, .. } in lines() {
        let agrees = match name.as_str() {
            "convexHull" => x[0].hull(x[1]) == intervals(&expected)[0],
            "intersection" => x[0].intersect(x[1]) == intervals(&expected)[0],
            "subset" => x[1].encloses(x[0]).to_string() == expected,
            "equal" => (x[0] == x[1]).to_string() == expected,
            "wid" => x[0].width() == number(&expected),
            // IEEE 1788 puts the midpoint of a half-line at the largest float.
            "mid" if x[0].width().is_finite() => x[0].midpoint() == number(&expected),
            _ => continue,
        };
        assert!(agrees, "{name} {x:?} = {expected}");
        count += 1;
    }
    println!("{count} cases of set operations");
    assert!(count > 0);
}

#[test]
#[ignore = "needs the folder of test vectors in SBB_ITF1788"]
fn reverse_operations() {
    let (mut count, mut tight) = (0, 0);
    for Line { name, intervals: x, exponent, expected } in lines() {
        let Some((stem, _)) = name.split_once("Rev") else { continue };
        if x.iter().any(|x| x.is_empty()) {
            continue;
        }
        // `mulRev` names the other factor first; the operand to narrow comes last, if at all.
        let (other, rest) = if stem == "mul" { (x[0], &x[1..]) } else { (x[0], &x[..]) };
        let operand = rest.get(1).copied().unwrap_or(Interval::ENTIRE);
        let expected = intervals(&expected).into_iter().fold(Interval::EMPTY, Interval::hull);
        let function = Function::operation(operation(stem).unwrap(), exponent);
        for kind in [Kind::Portable, Kind::Native] {
            let lanes = [([operand, other, Interval::ENTIRE], rest[0]); 4];
            let left = function.reverse(kind, lanes)[0].as_ref().map_or(Interval::EMPTY, |x| x[0]);
            assert!(left.encloses(expected), "{kind:?} {name} {x:?} {exponent}: {left:?}");
            let near = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-6 * a.abs().max(1.0);
            let close = near(expected.lo(), left.lo()) && near(expected.hi(), left.hi());
            tight += usize::from(close && kind == Kind::Native);
        }
        count += 1;
    }
    println!("{count} reverse cases, {tight} of them within 1e-6 of the tightest result");
    assert!(tight * 4 > count * 3);
}
