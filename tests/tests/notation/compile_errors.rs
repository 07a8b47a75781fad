//! One mistake in a macro gives one error, on its tokens.

#[test]
fn each_mistake_gives_its_one_error() {
    trybuild::TestCases::new().compile_fail("tests/notation/mistakes/*.rs");
}
