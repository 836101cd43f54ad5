//! Each operator means what it does in AMPL.

use crate::{Folder, assert_proves};

#[test]
fn operators_on_numbers() {
    let x = 0.375_f64;
    for (words, value) in [
        ("o0 v0 n2", x + 2.0),
        ("o1 v0 n2", x - 2.0),
        ("o2 v0 s-2", -2.0 * x),
        ("o3 v0 l2", x / 2.0),
        ("o4 n-1 v0", -1.0 % x),
        ("o55 n-1 v0", -2.0),
        ("o5 o16 v0 n3", -x.powi(3)),
        ("o5 o16 v0 o16 n3", -x.powi(-3)),
        ("o76 v0 n1.5", x.powf(1.5)),
        ("o78 n3 v0", 3_f64.powf(x)),
        ("o77 v0", x * x),
        ("o6 n1 v0", 1.0 - x),
        ("o6 v0 n1", 0.0),
        ("o11 3 n1 v0 n2", x),
        ("o12 3 n1 v0 n2", 2.0),
        ("o54 3 n1 v0 n2", x + 3.0),
        ("o13 o16 v0", -1.0),
        ("o14 v0", 1.0),
        ("o15 o16 v0", x),
        ("o58 o16 v0 n2", -0.37),
        ("o58 o2 n100 v0 n-1", 30.0),
        ("o37 v0", x.tanh()),
        ("o38 v0", x.tan()),
        ("o39 v0", x.sqrt()),
        ("o40 v0", x.sinh()),
        ("o41 v0", x.sin()),
        ("o42 v0", x.log10()),
        ("o43 v0", x.ln()),
        ("o44 v0", x.exp()),
        ("o45 v0", x.cosh()),
        ("o46 v0", x.cos()),
        ("o47 v0", x.atanh()),
        ("o48 v0 n-1", x.atan2(-1.0)),
        ("o49 v0", x.atan()),
        ("o50 v0", x.asinh()),
        ("o51 v0", x.asin()),
        ("o52 o3 n1 v0", x.recip().acosh()),
        ("o53 v0", x.acos()),
        // Only the arm that is taken needs a value.
        ("o35 o29 v0 n1 o43 o1 v0 n1 n7", 7.0),
    ] {
        assert_proves(&Folder::of_one(false, words, "4 0.375").json(""), value);
    }
}

#[test]
fn conditions() {
    let (yes, no) = ("o29 v0 n0", "o22 v0 n0");
    let comparisons =
        [(22, "001"), (23, "011"), (24, "010"), (28, "110"), (29, "100"), (30, "101")];
    let comparisons = comparisons.map(|(code, table)| {
        ((1..=3).map(|other| format!("o{code} v0 n{other}")).collect::<Vec<_>>(), table)
    });
    let pairs = [("o20", "0111"), ("o21", "0001"), ("o73", "1001"), ("o70 3 n1", "0001")];
    let more = [("o71 3 n0", "0111"), ("o34 o20", "1000"), ("o72 n1", "0011"), ("o72 n0", "0101")];
    let logic = pairs.into_iter().chain(more).map(|(words, table)| {
        let rows = [(no, no), (no, yes), (yes, no), (yes, yes)];
        (rows.map(|(a, b)| format!("{words} {a} {b}")).into(), table)
    });
    for (rows, table) in comparisons.into_iter().chain(logic) {
        // Each row of the truth table is one bit of the objective.
        let bit = |(place, row): (usize, &String)| format!("o35 {row} n{} n0", 1 << place);
        let bits: Vec<String> = rows.iter().rev().enumerate().map(bit).collect();
        let folder =
            Folder::of_one(false, &format!("o54 {} {}", rows.len(), bits.join(" ")), "4 2");
        assert_proves(&folder.json(""), u8::from_str_radix(table, 2).unwrap().into());
    }
}

#[test]
fn a_piecewise_linear_term_is_zero_at_zero() {
    let term = "o64 4 n-3 n-2 n-1 n1 n0.5 n2 n4 v0";
    for (x, value) in [(-3.0, 5.0), (-1.0, 1.0), (0.5, -0.5), (1.5, -0.75), (3.0, 3.5)] {
        assert_proves(&Folder::of_one(false, term, &format!("4 {x}")).json(""), value);
    }
    assert_proves(&Folder::of_one(false, term, "3").json(""), -1.0);
    assert_proves(&Folder::of_one(false, "o64 2 n2 n-1 n3 v0", "4 -2").json(""), -5.0);
}
