//! `sum` and `product` of an array, and loops over its elements.

use solver::prelude::*;

use crate::agreement::assert_same;
use crate::simplified;
use crate::text::{read, refused};

const DECLARED: &str = "var x, v[3], m[2][2], none[0]; param w = [2, 3, 5]; param picks = [2, 0];";

fn parsed(text: &str) -> Model {
    read(&format!("{DECLARED} {text};")).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn variables<const N: usize>(model: &Model, name: &str) -> [Var; N] {
    std::array::from_fn(|index| model.variable(&format!("{name}[{index}]")).unwrap())
}

/// Each formula, in a macro and as text, means what the text after it spells out.
macro_rules! spelt_out {
    ($model:ident: $({ $($formula:tt)* } $plain:literal)*) => {$({
        let (mut by_macro, text) = ($model.clone(), stringify!($($formula)*));
        by_macro.add(constraint!($($formula)*));
        assert_same(&by_macro, &parsed($plain), text);
        assert_eq!(simplified(&parsed(text)), simplified(&parsed($plain)), "{text}");
    })*};
}

#[test]
fn each_form_means_the_same_in_a_macro_and_in_text() {
    let model = parsed("");
    let (x, v) = (model.variable("x").unwrap(), variables::<3>(&model, "v"));
    let m = ["m[0]", "m[1]"].map(|row| variables::<2>(&model, row).to_vec());
    let (none, w, picks) = (Vec::<Var>::new(), [2.0, 3.0, 5.0], &[2_usize, 0][..]);
    spelt_out! { model:
        { sum(v) = product(v) } "v[0] + v[1] + v[2] = v[0]*v[1]*v[2]"
        { sum(m) = product(m[1]) } "m[0][0] + m[0][1] + m[1][0] + m[1][1] = m[1][0]*m[1][1]"
        { x*sum(w) = product(w) } "x*10 = 30"
        { sum(v - w) = product([x, 2]) } "(v[0] - 2) + (v[1] - 3) + (v[2] - 5) = x*2"
        { x + sum(none) = product(none) } "x = 1"
        { v[sum(picks)] > min(m[0]) } "v[2] > min(m[0][0], m[0][1])"
        { for a in v { a > x; } } "v[0] > x; v[1] > x; v[2] > x"
        { for v in v { v > 0 } } "v[0] > 0; v[1] > 0; v[2] > 0"
        { for a in none { a > 0; } x = 1 } "x = 1"
        { for i in picks { v[i] = i; } } "v[2] = 2; v[0] = 0"
        { for c in w if c > 2 { x != c; } } "x != 3; x != 5"
        { for a in [x, 2*v[0]] { a < 1; } } "x < 1; 2*v[0] < 1"
        { for a in m[0] - m[1] { a < 1; } } "m[0][0] - m[1][0] < 1; m[0][1] - m[1][1] < 1"
        { for row in m { sum(row) = row[row.len() - 1]^2; } }
            "m[0][0] + m[0][1] = m[0][1]^2; m[1][0] + m[1][1] = m[1][1]^2"
        { let d = 2*m[0]; for a in d { a > x; } } "2*m[0][0] > x; 2*m[0][1] > x"
        { x > 5 or for a in m[0] { a > 0 } } "x > 5 or (m[0][0] > 0 and m[0][1] > 0)"
        { sum(a in v, a^2) = product(c in w, x - c) }
            "v[0]^2 + v[1]^2 + v[2]^2 = (x - 2)*(x - 3)*(x - 5)"
        { sum(a in v if a > 0, a) = 1 } "sum(i in 0..3 if v[i] > 0, v[i]) = 1"
        { sum(row in m, a in row, a^2) = 1 } "sum(i in 0..2, j in 0..2, m[i][j]^2) = 1"
        { sum(row in m, row)[1] = 1 } "m[0][1] + m[1][1] = 1"
        { for i in 0..2 { sum(a in m[i], a^2) = 1; } }
            "m[0][0]^2 + m[0][1]^2 = 1; m[1][0]^2 + m[1][1]^2 = 1"
        { for c in picks { sum(j in 0..2, c*v[j]) = x; } } "2*v[0] + 2*v[1] = x; 0 = x"
    }
}

#[test]
fn a_loop_in_text_runs_over_symbols_too() {
    let model = parsed("enum side { left, right }; side s[2]; for one in s { one != left; }");
    assert_eq!(simplified(&model), ["s[0] != left", "s[1] != left"]);
}

#[test]
fn sum_and_product_are_still_free_as_names() {
    let text = "fn sum(a) = a[0]; var product; product = sum(v) + product(m[0])";
    assert_eq!(
        simplified(&parsed(text)),
        simplified(&parsed("var product; product = v[0] + m[0][0]*m[0][1]"))
    );
    assert_eq!(
        simplified(&parsed("relation sum { (0, 0, 0) }; sum(v)")),
        ["sum(v[0], v[1], v[2])"]
    );

    let mut model = Model::new();
    let (bits, product) = (model.ints("bits", 3, 0..=1), 1);
    let sum = relation!(sum(a, b, c) { (0, 1, 1), (1, 1, 0) });
    model.add(constraint! { sum(bits); sum(bits[0], bits[1], product); sum(bits) = 2; });
    assert_eq!(model.solve().unwrap().solutions().len(), 1);
}

#[test]
fn a_mistake_in_text_is_placed_and_explained() {
    for (text, cause) in [
        ("sum(@x) = 1;", "`sum` takes one array"),
        ("@product(x, y) = 1;", "`product` takes one array"),
        ("@sum() = 1;", "takes one array"),
        ("sum(@[x > 0]) = 1;", "a number is needed"),
        ("enum side { left }; side s[2]; product(@s) = 1;", "a symbol"),
        ("sum(a in v@) = 1;", "expected `,`"),
        ("for i in @3 { x = i; }", "or over an array"),
        ("for i in @x { x = i; }", "or over an array"),
        ("for a in v { v[@a] = 0; }", "must be a constant"),
        ("for i in [0, 3] { @v[i] = 0; }", "with i at index 1"),
        ("for a in v { } x = @a;", "unknown name"),
        ("var z[9000]; for a in z { for b in z { for c in z { } } }", "too large"),
    ] {
        refused(text, cause);
    }
}

#[test]
fn a_mistake_in_a_macro_is_kept() {
    let mut model = Model::new();
    let (x, v) = (model.var("x", ..), model.vars("v", 2, ..));
    let (number, m) = (x + 1, [v.clone()]);
    for (constraint, cause) in [
        (constraint! { sum(x) = 1 }, "a vector is needed"),
        (constraint! { for a in number { a > 0; } }, "or over an array"),
        (constraint! { for a in m[1] { a > 0; } }, "out of range"),
        (constraint! { for i in [0, 2] { v[i] > 0; } }, "in `v[i] > 0`, with i at index 1"),
    ] {
        let mut model = model.clone();
        model.add(constraint);
        let error = model.check().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
