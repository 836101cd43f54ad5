//! Each mistake gives one error, on the offending token, with a remedy.

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/cases/*.rs");
}
