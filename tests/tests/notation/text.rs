//! `.model` files and strings.

use solver::prelude::*;
use solver::{Error, Reader};

use crate::simplified;

pub fn read(text: &str) -> Result<Model, Error> {
    Reader::new().read("test.model", text.as_bytes())
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    assert_eq!(simplified(&read(&format!("var x, y, v[3];\n{text}")).unwrap()), expected);
}

/// `text` is refused at the `@` in it, for `cause`.
#[track_caller]
pub fn refused(text: &str, cause: &str) {
    let error =
        read(&format!("var x, y, v[3];\n{}", text.replacen('@', "", 1))).map(|_| ()).unwrap_err();
    assert!(error.message().contains(cause), "{text:.60}: {error}");
    if let Some((before, _)) = text.split_once('@') {
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        let place = error.location().map(|place| (place.line() as usize, place.column() as usize));
        assert_eq!(place, Some((2 + before.matches('\n').count(), column)), "{text}: {error}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    check(
        "x = -3^2; x = 2^3^2; x = 4^-1*8; x = 12/-2*3;",
        &["x = -9", "x = 512", "x = 2", "x = -18"],
    );
    check("x = .5 + 2E2 + 1_000 + 1. + -7 % 3;", &["x = 1203.5"]);
    check("not x = 1 and y = 2 or x = 3 => y = 4;", &["not (x != 1 and y = 2 or x = 3) or y = 4"]);
}

#[test]
fn declarations_build_on_each_other() {
    let text = "param n = 2; param w = [3, 4]; var m[n][n + 1] in [0, 1]; /* a comment */
        fn dist(a, b) = sqrt(a^2 + b^2); fn power(a, k) = if k = 0 { 1 } else { a*power(a, k - 1) };
        let d = dist(w[0], w[1]); m[1][2] = d*power(x, 3); // to the end";
    check(text, &["m[1][2] = 5*x^3"]);
    check("param i = 7; fn f(a) = a + i; for i in 0..1 { x = f(i); }", &["x = 7"]);
    check("fn norm(a, b) = a + b; var int, e, sign; norm(int, e) = sign;", &["int + e = sign"]);
}

#[test]
fn an_inner_loop_gives_each_turn_of_the_outer_one_its_own_terms() {
    let alone = "for i in 0..3 { sum(j in 0..3 if j != i, v[j]^2) = i; }";
    check(alone, &["v[1]^2 + v[2]^2 = 0", "v[2]^2 + v[0]^2 = 1", "v[1]^2 + v[0]^2 = 2"]);
    let outer = "fn f(a) = sum(j in 1..3, j*a); for i in 1..3 { let k = i; x = f(i) + product(j in 0..2, k); }";
    check(outer, &["x = 4", "x = 10"]);
    check("for i in 0..2 { x = sum(j in -100*i..2 - 100*i, j); }", &["x = 1", "x = -199"]);
    check("fn max(a, b) = a; x = v[max(0, 2)];", &["x = v[0]"]);
}

#[test]
fn a_domain_with_holes_is_its_hull_and_a_constraint() {
    let model =
        read("var s in [0, 1] | {2.5} | [3, inf]; int k in [0.5, 9] depth 2; int free;").unwrap();
    assert_eq!(simplified(&model), ["s >= 0 and s <= 1 or s = 2.5 or s >= 3"]);
    let variables = &model.problem().variables;
    assert_eq!(variables[0].outer, Interval::new(0.0, f64::INFINITY));
    assert_eq!((variables[1].outer, variables[1].depth), (Interval::new(1.0, 9.0), Some(2)));
    let [depth, bound] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(depth.message().contains("depth has no effect") && bound.message().contains("2^53"));
}

#[test]
fn a_whole_domain_is_cut_at_2_to_the_53_with_a_warning() {
    let largest = 2_f64.powi(53);
    for (domain, lo, hi) in [
        ("[0, 1e20]", 0.0, largest),
        ("[-exp(1000), 2^53 + 1]", -largest, largest),
        ("{-1e30} | [0.5, 9] | [1e20, 1e21]", 1.0, 9.0),
    ] {
        let model = read(&format!("int k in {domain}; k > 0; k^2 = 49;")).unwrap();
        assert_eq!(model.declared_range(0), Some(Interval::new(lo, hi)), "{domain}");
        let [warning] = model.warnings() else { panic!("{domain}") };
        assert!(warning.to_string().starts_with("test.model:1:10: "), "{warning}");
        assert!(warning.message().contains("2^53"), "{warning}");
        let answer = model.solve().unwrap();
        let [only] = answer.solutions() else { panic!("{domain}") };
        assert_eq!((only.bounds()[0], only.proof()), (Interval::point(7.0), Proof::Unique));
    }
    assert!(read("int k in [-2^53, 2^53];").unwrap().warnings().is_empty());
    refused("int k in @[1e20, 1e21] | {-1e20};", "within ±2^53");
}

#[test]
fn symbols_and_relations() {
    let text = "enum label { plus, minus }; label p, q[2] in {minus};
        relation line { (plus, minus), (minus, plus) }; relation and { (0, 0, 0), (1, 1, 1) }
        line(p, q[0]); p != plus; all_different(q); and(x, y, 1);";
    check(text, &["line(p, q[0])", "p != plus", "all_different(q[0], q[1])", "and(x, y, 1)"]);
    let two = "enum a { on, off }; enum b { up }; a p; relation r { (on, 1) };";
    refused(&format!("{two} @p = up;"), "different `enum`s");
    refused(&format!("{two} @p + 1 = 2;"), "a symbol, not a number");
    refused(&format!("{two} r(@x, 1);"), "takes a symbol here");
    refused("relation r { (0, 1),\n@(1) };", "2");
}

#[test]
fn a_param_can_be_set_from_outside() {
    let text = "param n = 1; param g in [1, 2]; var x[n]; x[n - 1] = g;".as_bytes();
    let with = |name, value| Reader::new().set(name, value).read("test.model", text);
    assert_eq!(simplified(&with("n", "2^2").unwrap()), ["x[3] = g"]);
    assert_eq!(simplified(&with("g", "-0.5").unwrap()), ["x[0] = -0.5"]);
    assert_eq!(with("g", "[3, 4]").unwrap().problem().parameters, [Interval::new(3.0, 4.0)]);
    for (name, value, cause) in
        [("m", "1", "no such `param`"), ("n", "1,5", "decimal comma"), ("n", "", "cannot set")]
    {
        assert!(with(name, value).unwrap_err().message().contains(cause));
    }
}

#[test]
fn pasted_characters_mean_what_they_show() {
    let pasted = "var θ, x₁; −2×θ²\u{a0}+ x₁·π ≤ y⁻¹; θ ≠ 1 ∨ θ ≥ 2e−1÷3;\u{200b} x ∈ [0, ∞];";
    let plain = "var θ, x₁; -2*θ^2 + x₁*pi <= y^-1; θ != 1 or θ >= 0.2/3; x in [0, inf];";
    let [pasted, plain] =
        [pasted, plain].map(|text| simplified(&read(&format!("var x, y; {text}")).unwrap()));
    assert_eq!(pasted, plain);
    for text in [
        "x = 1@,5;",
        "x = sqrt(2@,5);",
        "var z in [0@,5; 1];",
        "var z in [0, 1@,5];",
        "x = max(y, 0@,5);",
        "x in {1,5, 2@,5};",
    ] {
        refused(text, "decimal comma");
    }
    check(
        "x in [0,5]; y = max(1,2,3); y = min(x,2);",
        &["x >= 0", "x <= 5", "y = 3", "y = min(x, 2)"],
    );
}

#[test]
fn a_mistake_is_placed_and_explained() {
    for (text, cause) in [
        ("x = @1\ny = 2;", "expected `;`"),
        ("x = @2y;", "write `2*y`"),
        ("x = @2(y + 1);", "write `2*(…)`"),
        ("x = @y(x + 1);", "a product needs `*`"),
        ("x = @v(1);", "square brackets"),
        ("x = @sin y;", "write `sin(y)`"),
        ("x@**2 = 1;", "`^`"),
        ("x @=< 1;", "`<=`"),
        ("x @=> 1;", "`>=`"),
        ("x = y @+;", "nothing after it"),
        ("x = (y@;", "expected `)`"),
        ("x = @1e999;", "out of range"),
        ("x = @1/0;", "divides by zero"),
        ("x = 1 + @ln(1 - pi);", "undefined"),
        ("x = @y^1e30;", "out of range"),
        ("x = @log(y);", "`ln`"),
        ("x = @atan2(y);", "takes 2 arguments"),
        ("x in @(0, 1];", "open end"),
        ("x < @inf;", "only be a bound"),
        ("@v = 1;", "give it an index"),
        ("x = @(y < 1) + 1;", "a number is needed"),
        ("for i in 0..4 {\n  @v[i] = 0; }", "with i = 3"),
        ("for i in 0..2 { @var z; }", "move this statement"),
        ("v[@x] = 0;", "must be a constant"),
        ("var z[@-1];", "cannot be -1"),
        ("var z in @[pi, 3];", "swap them"),
        ("int k in @[1e16, inf];", "2^53"),
        ("var @pi;", "reserved"),
        ("@vra z in [0, 1];", "did you mean `var`"),
        ("@minimze x + y;", "did you mean `minimize`"),
        ("fn f(width) = @widht;", "did you mean `width`"),
        ("param p = @x;", "cannot depend on a variable"),
        ("minimize x; @maximize y;", "at most one objective"),
        ("x = 1; @/* never closed", "no closing"),
        ("@# a comment", "starts with `//`"),
    ] {
        refused(text, cause);
    }
}

#[test]
fn deep_and_long_formulas_are_read() {
    let horner = format!("y = {}x{};", "1 + x*(".repeat(9000), ")".repeat(9000));
    let long = format!("y = 0{};", " + x*x/2 - x".repeat(30_000));
    let pieces = format!("y = {} {{ 0 }};", "if x < 1 { 1 } else ".repeat(3000));
    for text in [horner, long, pieces] {
        assert_eq!(simplified(&read(&format!("var x, y; {text}")).unwrap()).len(), 1);
    }
}

#[test]
fn input_beyond_a_limit_is_refused() {
    for opening in
        ["(", "-", "not ", "x^", "sin(", "[", "v[", "for i in 0..1 {", "if x > 0 {", "x > 0 => "]
    {
        refused(&opening.repeat(20_000), "nested more than");
    }
    refused("var @z[1000000][1000000];", "too many variables");
    refused("var @z[1e15][0];", "too many variables");
    refused("for i in @0..1e15 { }", "too large");
    refused("for i in 0..1e6 { for j in 0..1e6 if j < 0 { } }", "too large");
    refused("fn f(a) = f(a + 1); x = f(0);", "call itself");
    refused(&format!("x = {}1{};", "[".repeat(20), "]".repeat(20)), "dimensions");
}

#[test]
fn a_string_sees_earlier_names_and_changes_nothing_if_it_fails() {
    let mut model = Model::new();
    model.vars("v", 2, ..);
    model.parse("var x; fn twice(a) = 2*a").unwrap();
    let error = model.parse("var y; y = 1; minimize y; y = z").unwrap_err();
    assert_eq!(
        error.to_string(),
        "<text>:1:31: unknown name `z`: declare it first, as in `var z in [0, 1];`"
    );
    model.var("y", ..);
    let deep = format!("var w; w = twice({}x{}) + dot(v, v) + y", "(".repeat(100), ")".repeat(100));
    model.parse(&deep).unwrap();
    assert!(model.names().eq(["v[0]", "v[1]", "x", "y", "w"]));
    assert_eq!(simplified(&model), ["w = 2*x + y + (v[0]^2 + v[1]^2)"]);
    model.var("y", ..);
    assert!(model.parse("y = 1").unwrap_err().message().contains("several variables"));
}

#[test]
fn a_declaration_may_give_one_bound() {
    let count = |text: &str| {
        let mut model = Model::new();
        model.parse(text).unwrap();
        model.solve().unwrap().solutions().len()
    };
    assert_eq!(count("var x >= 0; x^3 = x;"), 2);
    assert_eq!(count("var x > 0; x^3 = x;"), 1);
    assert_eq!(count("var x, y < 2 - 1 precision 1e-9; x^3 = x; y^2 = 1;"), 2);
    assert_eq!(count("int k <= 3; k > 0;"), 3);
    assert_eq!(count("int k > 0; k < 3;"), 2);
    for text in ["var x >= 0 <= 1;", "var x = 1;", "var y; var x > y;", "enum e { a }; e v > 0;"] {
        assert!(Model::new().parse(text).is_err(), "{text}");
    }
}

#[test]
fn one_for_may_nest_several_loops() {
    let mut text = Model::new();
    text.parse("var x[3]; for i in 0..3 if i != 1, j in 0..i { x[i] > x[j]; }").unwrap();
    let mut built = Model::new();
    let x = built.vars("x", 3, ..);
    built.add(constraint! { for i in 0..3 if i != 1, j in 0..i { x[i] > x[j]; } });
    assert_eq!(crate::simplified(&text).len(), 2);
    assert_eq!(crate::simplified(&text), crate::simplified(&built));
}
