//! The derivative of each operation.

use crate::graph::{Graph, Id, Node, ONE, Op, ZERO};

/// `weight` times the derivative of the node `id` by its operand number `place`.
pub(super) fn weighted(graph: &mut Graph, id: Id, place: usize, weight: Id) -> Id {
    let node = graph.node(id);
    match (node.op, place) {
        (Op::Add | Op::Sum, _) | (Op::Sub, 0) => weight,
        (Op::Sub | Op::Neg, _) => graph.negate(weight),
        (Op::Select, 0) => ZERO,
        (Op::Select, _) => {
            let taken = if place == 1 { node.a } else { graph.not(node.a) };
            // A product keeps the constant factors of the weight free to merge.
            graph.multiply(weight, taken)
        }
        _ => {
            let partial = partial(graph, id, place);
            graph.multiply(weight, partial)
        }
    }
}

fn partial(graph: &mut Graph, id: Id, place: usize) -> Id {
    let Node { op, a, b, c } = graph.node(id);
    let first = place == 0;
    match op {
        Op::Mul => {
            if first {
                b
            } else {
                a
            }
        }
        Op::Powi => {
            let exponent = graph.number(f64::from(c.cast_signed()));
            power_rule(graph, a, exponent)
        }
        Op::Pow if first => power_rule(graph, a, b),
        Op::Pow => {
            let logarithm = graph.unary(Op::Ln, a);
            graph.multiply(id, logarithm)
        }
        Op::Sqrt => scaled_power(graph, id, -1, 2.0),
        Op::Cbrt => scaled_power(graph, id, -2, 3.0),
        Op::Exp => id,
        Op::ExpM1 => graph.unary(Op::Exp, a),
        Op::Ln => graph.power(a, -1),
        Op::Ln1p => {
            let argument = graph.add(a, ONE);
            graph.power(argument, -1)
        }
        Op::XLnX => {
            let logarithm = graph.unary(Op::Ln, a);
            graph.add(logarithm, ONE)
        }
        Op::Sin => graph.unary(Op::Cos, a),
        Op::Cos => {
            let sine = graph.unary(Op::Sin, a);
            graph.negate(sine)
        }
        Op::Tan => one_plus_square(graph, id),
        Op::Asin | Op::Acos => {
            let room = one_minus_square(graph, a);
            let root = graph.unary(Op::Sqrt, room);
            scaled_power(graph, root, -1, if op == Op::Asin { 1.0 } else { -1.0 })
        }
        Op::Atan => {
            let denominator = one_plus_square(graph, a);
            graph.power(denominator, -1)
        }
        Op::Atan2 => {
            let squares = [graph.power(a, 2), graph.power(b, 2)];
            let denominator = graph.sum(&squares);
            let numerator = if first { b } else { graph.negate(a) };
            graph.divide(numerator, denominator)
        }
        Op::Sinh => graph.unary(Op::Cosh, a),
        Op::Cosh => graph.unary(Op::Sinh, a),
        Op::Tanh => one_minus_square(graph, id),
        Op::Asinh | Op::Acosh => {
            let square = graph.power(a, 2);
            let room =
                if op == Op::Asinh { graph.add(square, ONE) } else { graph.subtract(square, ONE) };
            let root = graph.unary(Op::Sqrt, room);
            graph.power(root, -1)
        }
        Op::Erf => {
            let square = graph.power(a, 2);
            let exponent = graph.negate(square);
            let bell = graph.unary(Op::Exp, exponent);
            let height = graph.irrational("FRAC_2_SQRT_PI", std::f64::consts::FRAC_2_SQRT_PI);
            graph.multiply(bell, height)
        }
        Op::Abs => graph.unary(Op::Sign, a),
        Op::Min | Op::Max => {
            // (1 ± sign(a - b)) / 2 is all of [0, 1] at a tie.
            let difference = graph.subtract(a, b);
            let sign = graph.unary(Op::Sign, difference);
            let twice = if first == (op == Op::Max) {
                graph.add(ONE, sign)
            } else {
                graph.subtract(ONE, sign)
            };
            scaled_power(graph, twice, 1, 2.0)
        }
        crate::stepwise!() | crate::unlinked!() => ZERO,
        Op::Add | Op::Sub | Op::Neg | Op::Select => unreachable!("`weighted` takes {op:?}"),
        Op::Div | Op::Scale | Op::Recip | Op::Square | Op::Same => {
            unreachable!("the algebra makes no {op:?} of the variables")
        }
    }
}

fn power_rule(graph: &mut Graph, base: Id, exponent: Id) -> Id {
    let lowered = graph.subtract(exponent, ONE);
    let power = graph.real_power(base, lowered);
    graph.multiply(exponent, power)
}

fn scaled_power(graph: &mut Graph, base: Id, exponent: i32, divisor: f64) -> Id {
    let (power, divisor) = (graph.power(base, exponent), graph.number(divisor));
    graph.divide(power, divisor)
}

fn one_plus_square(graph: &mut Graph, a: Id) -> Id {
    let square = graph.power(a, 2);
    graph.add(ONE, square)
}

fn one_minus_square(graph: &mut Graph, a: Id) -> Id {
    let square = graph.power(a, 2);
    graph.subtract(ONE, square)
}
