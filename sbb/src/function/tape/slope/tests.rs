//! Every operation's slopes against difference quotients in scalar intervals.

use super::Slopes;
use crate::arithmetic::{Backend, Interval, Job, LANES, Lanes, Pack};
use crate::function::tape::{Op, Order, Step, Tape};

/// `op(x0, x1)` in slot 3. `Select` chooses between them by the sign of `x0`.
fn tape_of(op: Op, c: u32) -> Tape {
    let binary = matches!(
        op,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow | Op::Atan2 | Op::Min | Op::Max
    );
    let last = match op {
        Op::Select => Step { op, a: 2, b: 1, c: 0 },
        _ => Step { op, a: 0, b: binary.into(), c },
    };
    let steps = vec![Step { op: Op::Positive, a: 0, b: 0, c: 0 }, last];
    Tape { variables: 2, constants: vec![], steps, ends: [2; 3], rows: vec![], ..Tape::default() }
}

/// A box, a centre in it and a point in it, often at zero or at an end.
fn draw(random: &mut fastrand::Rng) -> (Interval, f64, f64) {
    let scale = [1e-7, 0.1, 1.0, 6.0][random.usize(..4)];
    let lo = [0.0, random.f64() * 6.0 - 3.0, random.f64(), -2.0][random.usize(..4)];
    let hi = lo + scale * [0.0, random.f64(), 1.0, 0.5][random.usize(..4)];
    let mut member = || [lo, hi, (lo + random.f64() * (hi - lo)).min(hi)][random.usize(..3)];
    (Interval::raw(lo, hi), member(), member())
}

struct Trial(Tape);

impl Trial {
    /// `None` where the operation is not defined.
    fn value(&self, x: [f64; 2]) -> Option<Interval> {
        let mut slots: Vec<Interval> = self.0.slots(Order::Value);
        slots[..2].copy_from_slice(&x.map(Interval::from));
        self.0.forward(&mut slots, Order::Value, Order::Value);
        (slots[3].width() < 1e-3 * (1.0 + slots[3].midpoint().abs())).then_some(slots[3])
    }
}

impl Job for Trial {
    type Output = usize;

    fn run<L: Lanes>(self) -> usize {
        let (tape, mut random, mut checked) = (&self.0, fastrand::Rng::with_seed(4), 0);
        let mut over: Vec<Pack<L>> = tape.slots(Order::Value);
        let (mut at, mut slopes, mut reverse) = (over.clone(), Slopes::new(), [Pack::zero(); 2]);
        for round in 0..1500 {
            let cases = [[(); LANES]; 2].map(|lanes| lanes.map(|()| draw(&mut random)));
            for i in 0..2 {
                over[i] = Pack::from_array(cases[i].map(|case| case.0));
                at[i] = Pack::from_array(cases[i].map(|case| case.1.into()));
            }
            tape.forward_lanes(&mut over, Order::Value, Order::Value);
            tape.forward_lanes(&mut at, Order::Value, Order::Value);
            slopes.prepare(tape, &over, if round % 4 == 0 { &over } else { &at }, Order::Value);
            slopes.pull_back(tape, 3, &mut reverse);
            let forward = [0, 1].map(|variable| {
                slopes.push_forward(tape, variable);
                slopes.slope(3)
            });
            for lane in 0..LANES {
                let [u, v] = cases.map(|lanes| lanes[lane]);
                let Some((from, to)) = self.value([u.1, v.1]).zip(self.value([u.2, v.2])) else {
                    continue;
                };
                for slope in [reverse, forward] {
                    assert!(slope.iter().all(|s| s.lo.lane(lane) <= s.hi.lane(lane)));
                    let change = slope[0].lane(lane) * (Interval::from(u.2) - u.1.into())
                        + slope[1].lane(lane) * (Interval::from(v.2) - v.1.into());
                    let step = tape.steps[1];
                    assert!(!change.intersect(to - from).is_empty(), "{step:?} {u:?} {v:?}");
                }
                checked += 1;
            }
        }
        checked
    }
}

#[test]
fn slopes_hold_every_difference() {
    use Op::*;
    let operations = [
        Add, Sub, Mul, Div, Neg, Recip, Square, Pow, Sqrt, Cbrt, Exp, ExpM1, Ln, Ln1p, XLnX, Sin,
        Cos, Tan, Asin, Acos, Atan, Atan2, Sinh, Cosh, Tanh, Abs, Min, Max, Sign, Select,
    ];
    let powers = [-4, -3, -1, 0, 1, 2, 3, 4, 5, 8, 21_i32].map(|n| (Powi, n.cast_unsigned()));
    for (op, c) in operations.map(|op| (op, 0)).into_iter().chain(powers) {
        for backend in [Backend::fastest(), Backend::PORTABLE] {
            assert!(backend.run(Trial(tape_of(op, c))) > 1000, "{op:?} is rarely defined");
        }
    }
}
