#[test]
fn wrong_use_fails_to_compile_with_advice() {
    trybuild::TestCases::new().compile_fail("compile-fail/*.rs");
}
