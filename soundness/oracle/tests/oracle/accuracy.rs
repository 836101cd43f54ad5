//! The accuracy that docs/arithmetic.md states, and the comparison that holds results to it.

use std::collections::BTreeMap;

use sbb::Interval;
use sbb::probe::Kind;

/// Accuracy is promised where every operand and result is zero or has a size between these.
const ORDINARY: [f64; 2] = [1e-280, 1e280];

/// An operation with its operands and its tightest result.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub name: &'static str,
    pub exponent: i32,
    pub operands: [Interval; 3],
    pub tightest: Interval,
}

impl Case {
    /// How many ulps `end` may be off: a number for the operation, times a factor for the case.
    fn allowance(&self, kind: Kind, end: f64) -> (f64, f64) {
        let (scalar, packed) = match self.name {
            "Neg" | "Abs" | "Min" | "Max" | "Floor" => (0.0, 0.0),
            "Add" | "Sub" | "Mul" | "Scale" | "Recip" | "Sqrt" => (0.0, 2.0),
            "Square" => (0.0, 4.0),
            "Div" => (0.0, 8.0),
            "Powi" => (2.0, 8.0),
            "Pow" => (8.0, 20.0),
            "Exp" => (2.0, 8.0),
            "Ln" => (2.0, 12.0),
            "XLnX" => (6.0, 14.0),
            "Sin" | "Cos" => (2.0, 16.0),
            _ => (2.0, 2.0),
        };
        let power = self.operands[1];
        let factor = match self.name {
            "Powi" => f64::from(self.exponent).abs().max(1.0),
            "Pow" => {
                let whole = power.lo() == power.hi() && power.lo().fract() == 0.0;
                let repeated = if whole { power.lo().abs().clamp(1.0, 64.0) } else { 1.0 };
                repeated.max(1.0 + end.abs().ln().abs())
            }
            _ => 1.0,
        };
        (if kind.is_packed() { packed } else { scalar }, factor)
    }

    fn is_ordinary(&self) -> bool {
        let ordinary = |end: f64| {
            end == 0.0 || end.is_infinite() || (ORDINARY[0]..=ORDINARY[1]).contains(&end.abs())
        };
        let [a, b, _] = self.operands;
        // Neighbouring floats may be more than a half turn apart.
        let coarse = matches!(self.name, "Sin" | "Cos") && a.lo() < a.hi() && a.hi().abs() > 1e16;
        !coarse && [a, b, self.tightest].iter().all(|x| ordinary(x.lo()) && ordinary(x.hi()))
    }

    /// By how many ulps, for each unit of the factor, `actual` lies beyond `end`.
    fn excess(&self, kind: Kind, end: f64, actual: f64) -> f64 {
        let size = self.operands[0].lo().abs().max(self.operands[0].hi().abs());
        let absolute = match self.name {
            "Sin" | "Cos" if kind.is_packed() => 1e-31 * size.min(1e6),
            _ => 0.0,
        };
        let distance = if end == actual { 0.0 } else { (end - actual).abs() };
        if distance <= absolute + 1e-300 {
            return 0.0;
        }
        let larger = end.abs().max(actual.abs()).min(f64::MAX.next_down());
        (distance - absolute) / (larger.next_up() - larger) / self.allowance(kind, end).1
    }
}

/// Collects faults, and the worst excess of each operation.
#[derive(Default)]
pub struct Tally {
    results: usize,
    worst: BTreeMap<(&'static str, bool), f64>,
    faults: BTreeMap<(&'static str, Kind, &'static str), (usize, String)>,
}

impl Tally {
    /// With `tight`, the result must be accurate as well as true.
    pub fn judge(&mut self, kind: Kind, case: &Case, [lo, hi]: [f64; 2], tight: bool) {
        self.results += 1;
        let tightest = case.tightest;
        let result = match Interval::new(lo, hi) {
            Ok(result) => result,
            Err(_) if kind == Kind::Public && lo == f64::INFINITY && hi == lo => Interval::EMPTY,
            Err(_) => return self.fault("is no interval", kind, case, [lo, hi]),
        };
        if !result.encloses(tightest) {
            self.fault("misses the result", kind, case, [lo, hi]);
        } else if tight && tightest.is_empty() {
            if kind == Kind::Public && !result.is_empty() {
                self.fault("is not empty", kind, case, [lo, hi]);
            }
        } else if tight && case.is_ordinary() {
            let excess =
                case.excess(kind, tightest.lo(), lo).max(case.excess(kind, tightest.hi(), hi));
            let worst = self.worst.entry((case.name, kind.is_packed())).or_default();
            *worst = worst.max(excess);
            #[allow(clippy::neg_cmp_op_on_partial_ord)] // NaN must fail.
            if !(excess <= case.allowance(kind, 1.0).0) {
                self.fault("is too wide", kind, case, [lo, hi]);
            }
        }
    }

    fn fault(&mut self, what: &'static str, kind: Kind, case: &Case, result: [f64; 2]) {
        let first = || (0, format!("{case:?} gave {result:?}"));
        self.faults.entry((case.name, kind, what)).or_insert_with(first).0 += 1;
    }

    pub fn finish(self) {
        println!("{} results\n| Operation | Scalar | Lanes |\n|---|---|---|", self.results);
        for (&(name, _), scalar) in self.worst.iter().filter(|entry| !entry.0.1) {
            let packed = self.worst.get(&(name, true)).unwrap_or(&f64::NAN);
            println!("| {name} | {scalar:.1} | {packed:.1} |");
        }
        for ((_, kind, what), (count, first)) in &self.faults {
            println!("{kind:?} {what}, {count} times, first: {first}");
        }
        assert!(self.results > 0 && self.faults.is_empty());
    }
}
