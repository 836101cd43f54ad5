//! Every operation of a tape through every sweep, on every kind of lanes.
//!
//! [`table`] must list each operation. Its values in scalar intervals are the oracle for the rest.

use fastrand::Rng;
use sbb_graph::{Graph, Id, Node, Op, unlinked};

use super::link::{bind, fold};
use super::tape::{Narrowing, Order, Relaxation, Slopes, Step, Tape};
use crate::arithmetic::{Backend, Interval, Job, LANES, Lanes, Pack};

type Builder = dyn Fn(&mut Graph, Id, Id) -> Id;

/// A function of two variables whose tape has the operation, and its value from `std`: NaN or an
/// infinity where it is not defined.
struct Case {
    op: Op,
    build: Box<Builder>,
    value: Box<dyn Fn(f64, f64) -> f64>,
}

fn table(op: Op) -> Vec<Case> {
    use Op::*;
    type Build = fn(&mut Graph, Id, Id) -> Id;
    let written = |build: Build, value: fn(f64, f64) -> f64| {
        vec![Case { op, build: Box::new(build), value: Box::new(value) }]
    };
    let binary = |value: fn(f64, f64) -> f64| {
        vec![Case {
            op,
            build: Box::new(move |g, x, y| g.binary(op, x, y)),
            value: Box::new(value),
        }]
    };
    let unary = |value: fn(f64) -> f64| {
        let build = Box::new(move |g: &mut Graph, x, _| g.unary(op, x));
        vec![Case { op, build, value: Box::new(move |x, _| value(x)) }]
    };
    let power = |n: i32| Case {
        op,
        build: Box::new(move |g, x, _| g.unary_with(Powi, x, n.cast_unsigned())),
        value: Box::new(move |x, _| x.powi(n)),
    };
    fn times_ln(graph: &mut Graph, x: Id, argument: Id) -> Id {
        let logarithm = graph.unary(Ln, argument);
        graph.binary(Mul, x, logarithm)
    }
    match op {
        Add => binary(|x, y| x + y),
        Sub => binary(|x, y| x - y),
        Mul => binary(|x, y| x * y),
        Div => binary(|x, y| x / y),
        Pow => binary(f64::powf),
        Atan2 => binary(|x, y| if x == 0.0 && y == 0.0 { f64::NAN } else { x.atan2(y) }),
        Min => binary(f64::min),
        Max => binary(f64::max),
        Neg => unary(|x| -x),
        Sqrt => unary(f64::sqrt),
        Cbrt => unary(f64::cbrt),
        Exp => unary(f64::exp),
        ExpM1 => unary(f64::exp_m1),
        Ln => unary(f64::ln),
        Ln1p => unary(f64::ln_1p),
        Sin => unary(f64::sin),
        Cos => unary(f64::cos),
        Tan => unary(f64::tan),
        Asin => unary(f64::asin),
        Acos => unary(f64::acos),
        Atan => unary(f64::atan),
        Sinh => unary(f64::sinh),
        Cosh => unary(f64::cosh),
        Tanh => unary(f64::tanh),
        Asinh => unary(f64::asinh),
        Acosh => {
            unary(|x| ((x - 1.0) + ((x - 1.0) * (x + 1.0)).sqrt()).ln_1p() + (x - 1.0).sqrt() * 0.0)
        }
        Erf => unary(erf_by_its_series),
        // The gradient of `Abs` has the sign.
        Abs | Sign => written(|g, x, _| g.unary(Abs, x), |x, _| x.abs()),
        Floor => unary(f64::floor),
        NonNegative => unary(|x| f64::from(x >= 0.0)),
        Positive => unary(|x| f64::from(x > 0.0)),
        NonZero => unary(|x| f64::from(x != 0.0)),
        Whole => unary(|x| f64::from(x.fract() == 0.0)),
        Recip => vec![power(-1)],
        Square => vec![power(2)],
        Powi => [-4, -3, 3, 4, 5, 8, 21].map(power).into(),
        Scale => written(
            |g, x, _| {
                let factor = g.number(2.5);
                g.binary(Mul, x, factor)
            },
            |x, _| 2.5 * x,
        ),
        XLnX => written(|g, x, _| times_ln(g, x, x), |x, _| x * x.ln()),
        Same => written(
            |g, x, y| {
                let ratio = g.binary(Div, x, y);
                times_ln(g, x, ratio)
            },
            |x, y| x * (x / y).ln(),
        ),
        Select => written(
            |g, x, y| {
                let (positive, root) = (g.unary(Positive, x), g.unary(Sqrt, x));
                g.select(positive, root, y)
            },
            |x, y| if x > 0.0 { x.sqrt() } else { y },
        ),
        unlinked!() => Vec::new(),
    }
}

/// `2/√π · e^(-x²) · Σ 2ⁿ x²ⁿ⁺¹ / (2n + 1)!!`, whose terms have one sign.
fn erf_by_its_series(x: f64) -> f64 {
    let terms = (1..400).scan(x, |term, n| {
        *term *= 2.0 * x * x / f64::from(2 * n + 1);
        Some(*term)
    });
    std::f64::consts::FRAC_2_SQRT_PI * (-x * x).exp() * (x + terms.sum::<f64>())
}

/// A side of a box with a centre and a point in it, often at zero or at an end.
fn draw(random: &mut Rng) -> (Interval, f64, f64) {
    let scale = [1e-7, 0.1, 1.0, 6.0][random.usize(..4)];
    let lo = [0.0, random.f64() * 6.0 - 3.0, random.f64(), -2.0, 1.0][random.usize(..5)];
    let hi = lo + scale * [0.0, random.f64(), 1.0, 0.5][random.usize(..4)];
    let mut member = || [lo, hi, (lo + random.f64() * (hi - lo)).min(hi)][random.usize(..3)];
    (Interval::raw(lo, hi), member(), member())
}

struct Trial<'a> {
    case: &'a Case,
    tape: &'a Tape,
}

impl Trial<'_> {
    /// All slots at a point, if the function is defined there. Checks its value and its domain.
    fn at(&self, x: [f64; 2]) -> Option<Vec<Interval>> {
        let (op, row, expected) =
            (self.case.op, self.tape.objective(), (self.case.value)(x[0], x[1]));
        let mut slots: Vec<Interval> = self.tape.slots(Order::Gradient);
        slots[..2].copy_from_slice(&x.map(Interval::from));
        self.tape.forward(&mut slots, Order::Value, Order::Gradient);
        let (defined, value) = (slots[row.defined as usize], slots[row.value as usize]);
        assert_eq!(defined.is_true(), expected.is_finite(), "the domain of {op:?} at {x:?}");
        let step =
            self.tape.step(row.value).filter(|step| step.op == op && step.a == 0 && op != Op::XLnX);
        if let Some(step) = step.filter(|step| step.b < 2) {
            let node = Node { op, a: 0, b: 0, c: step.c };
            assert_eq!(
                fold::is_defined(node, slots[0], slots[1]),
                defined.is_true(),
                "{op:?} {x:?}"
            );
        }
        let slack = 1e-13 * expected.abs() + 1e-15;
        let holds = value.lo() <= expected + slack && expected - slack <= value.hi();
        assert!(
            !defined.is_true() || holds && value.width() <= 4.0 * slack,
            "{op:?} {x:?} {value:?}"
        );
        defined.is_true().then_some(slots)
    }
}

fn meet(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty()
}

impl Job for Trial<'_> {
    type Output = usize;

    fn run<L: Lanes>(self) -> usize {
        let (tape, row, op) = (self.tape, self.tape.objective(), self.case.op);
        let (mut random, mut checked) = (Rng::with_seed(4), 0);
        let mut over: Vec<Pack<L>> = tape.slots(Order::Hessian);
        let (mut at, mut slopes, mut relaxation) =
            (over.clone(), Slopes::new(), Relaxation::new(Vec::new()));
        for round in 0..600 {
            let cases = [[(); LANES]; 2].map(|lanes| lanes.map(|()| draw(&mut random)));
            for i in 0..2 {
                over[i] = Pack::from_array(cases[i].map(|case| case.0));
                at[i] = Pack::from_array(cases[i].map(|case| case.1.into()));
            }
            tape.forward_lanes(&mut over, Order::Value, Order::Hessian);
            tape.forward_lanes(&mut at, Order::Value, Order::Gradient);
            slopes.prepare(tape, &over, if round % 4 == 0 { &over } else { &at }, Order::Value);
            let (mut reverse, mut linear) = ([Pack::zero(); 2], [Pack::zero(); 2]);
            slopes.pull_back(tape, row.value, &mut reverse);
            let forward = [0, 1].map(|variable| {
                slopes.push_forward(tape, variable);
                slopes.slope(row.value)
            });
            let sign = Interval::from(if round % 2 == 0 { 1.0 } else { -1.0 });
            slopes.prepare(tape, &at, &at, Order::Value);
            let terms = [(row.value, Pack::splat(sign))];
            let constant = relaxation.relax(tape, [&over, &at], &mut slopes, &terms, &mut linear);

            let points = [0, 1, 2, 3].map(|lane| self.at(cases.map(|lanes| lanes[lane].2)));
            let value = |slots: &Vec<Interval>| slots[row.value as usize];
            let asked =
                points.each_ref().map(|slots| slots.as_ref().map_or(Interval::ENTIRE, value));
            let (mut narrowed, mut marks) = (over.clone(), vec![0; over.len()]);
            let mut narrowing = Narrowing::new(tape, &mut narrowed, &mut marks);
            narrowing.require(row.defined);
            narrowing.request(row.value, Pack::from_array(asked), L::mask(true));
            narrowing.sweep(Order::Value);
            let empty = narrowing.empty;

            for (lane, point) in points.iter().enumerate() {
                let ([u, v], Some(to)) = (cases.map(|lanes| lanes[lane]), point) else { continue };
                let over = |slot: u32| over[slot as usize].lane(lane);
                assert!(meet(over(row.value), value(to)), "the value of {op:?}: {u:?} {v:?}");
                let kept =
                    narrowed[0].lane(lane).contains(u.2) && narrowed[1].lane(lane).contains(v.2);
                assert!(kept && !empty.has(lane), "the inverse of {op:?}: {u:?} {v:?}");

                let Some(from) = self.at([u.1, v.1]) else { continue };
                let steps = [u, v].map(|(_, centre, x)| Interval::from(x) - centre.into());
                let along =
                    |by: [Pack<L>; 2]| by[0].lane(lane) * steps[0] + by[1].lane(lane) * steps[1];
                let relaxed = constant.lane(lane) + along(linear);
                assert!(meet(relaxed, sign * value(to)), "the relaxation of {op:?}: {u:?} {v:?}");
                let change = value(to) - value(&from);
                if op != Op::Same || over(row.continuous).is_true() {
                    let hold = meet(along(reverse), change) && meet(along(forward), change);
                    assert!(hold, "the slopes of {op:?}: {u:?} {v:?}");
                }
                let mut by_gradient = Interval::ZERO;
                for &(i, slot) in &row.gradient {
                    by_gradient += over(slot) * steps[i as usize];
                    let line =
                        row.hessian.iter().flatten().filter(|entry| entry.0 == i || entry.1 == i);
                    let terms =
                        line.map(|&(j, k, entry)| over(entry) * steps[(j + k - i) as usize]);
                    let bend = terms.fold(Interval::ZERO, |sum, term| sum + term);
                    let holds = meet(bend, to[slot as usize] - from[slot as usize]);
                    assert!(
                        holds || !over(row.smooth).is_true(),
                        "the Hessian of {op:?}: {u:?} {v:?}"
                    );
                }
                let holds = meet(by_gradient, change) || !over(row.continuous).is_true();
                assert!(holds, "the gradient of {op:?}: {u:?} {v:?}");
                checked += usize::from(over(row.continuous).is_true());
            }
        }
        checked
    }
}

#[test]
fn every_operation_holds_in_every_sweep() {
    for case in Op::ALL.iter().flat_map(|&op| table(op)) {
        let mut graph = Graph::new();
        let [x, y] = [0, 1].map(|variable| graph.leaf(Op::Variable, variable));
        let root = (case.build)(&mut graph, x, y);
        let mut tape = bind::objective(graph, root, 2).unwrap();
        if case.op == Op::Div {
            // The algebra keeps a reciprocal that the gradient shares.
            let place = tape.objective().value as usize - tape.first_step();
            tape.steps[place] = Step { op: Op::Div, a: 0, b: 1, c: 0 };
        }
        assert!(tape.steps.iter().any(|step| step.op == case.op), "{:?} is not tested", case.op);
        for backend in [Backend::fastest(), Backend::PORTABLE] {
            let checked = backend.run(Trial { case: &case, tape: &tape });
            assert!(checked > 200, "{:?} is rarely continuous: {checked}", case.op);
        }
    }
}
