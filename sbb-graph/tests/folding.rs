//! Tests of constants, which only the macro writes, against Rust's own comparisons.

use sbb_graph::{Graph, Op};

#[test]
fn a_test_of_a_constant_folds_to_its_truth() {
    let mut graph = Graph::new();
    for x in [-1.5, -0.0, 0.0, 2.0] {
        let tests = [(Op::NonNegative, x >= 0.0), (Op::Positive, x > 0.0), (Op::NonZero, x != 0.0)];
        for (op, truth) in tests {
            let operand = graph.number(x);
            assert_eq!(graph.unary(op, operand), graph.number(truth.into()), "{op:?} of {x}");
        }
    }
}

#[test]
fn a_quotient_folds_only_if_it_is_exact() {
    let mut graph = Graph::new();
    let [one, three, four] = [1.0, 3.0, 4.0].map(|x| graph.number(x));
    assert_eq!(graph.binary(Op::Div, one, four), graph.number(0.25));
    assert_ne!(graph.binary(Op::Div, one, three), graph.number(1.0 / 3.0));
}
