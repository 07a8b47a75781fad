//! The macros work whatever the names around them mean, and add no warning to strict code.
#![deny(warnings, clippy::pedantic, clippy::nursery, unused_qualifications, unused_results)]

// The crate goes by another name, and `solver` means something else.
extern crate core as solver;
extern crate solver as maths;

use maths::{Constraint, Interval, Model, Var};

fn start() -> (Model, Var, Var) {
    let mut model = Model::new();
    let (x, y) = (model.var("x", ..), model.var("y", ..));
    (model, x, y)
}

fn simplified(model: &Model, constraint: &Constraint) -> String {
    model.describe(constraint).unwrap().lines().nth(2).unwrap().trim().to_owned()
}

#[no_implicit_prelude]
#[allow(dead_code, non_upper_case_globals)]
mod shadowed {
    struct Option;
    struct Some;
    struct None;
    struct Vec;
    struct Clone;
    struct Template;
    struct Expr;
    mod core {}
    mod std {}
    const build: i32 = 1;
    const parts: i32 = 2;
    const SITE: i32 = 3;
    const TEMPLATE: i32 = 4;
    const whole: i32 = 5;
    #[allow(non_camel_case_types)]
    struct i64;
    #[allow(non_camel_case_types)]
    struct str;

    #[derive(::core::clone::Clone, ::core::marker::Copy, ::maths::Finite)]
    #[finite(crate = ::maths)]
    pub enum Side {
        Left,
        Right,
    }

    pub fn constraint(sum: &[::maths::Var], sin: f64) -> ::maths::Constraint {
        ::maths::constraint! {
            sum(i in 0..2 if i < { 2 }, sum[i]) + sin(sum[0])*sin in [build + parts, inf];
            for i in 0..0 { sum[i] = SITE*TEMPLATE; }
        }
    }
}

#[test]
fn names_that_shadow_ours_do_no_harm() {
    let (model, x, y) = start();
    assert_eq!(simplified(&model, &shadowed::constraint(&[x, y], 2.0)), "(x + y) + 2*sin(x) >= 3");
}

#[test]
fn a_derive_reaches_the_crate_by_the_path_that_it_is_given() {
    use maths::Finite;
    mod facade {
        pub use maths::*;
    }
    #[derive(Clone, Copy, Finite)]
    #[finite(crate = facade)]
    enum Era {
        #[deprecated]
        Old,
        New,
    }
    assert_eq!((Era::New.to_whole(), shadowed::Side::Right.to_whole()), (1, 1));
}

#[test]
fn rows_may_come_from_fragments_of_macro_rules() {
    macro_rules! table {
        ($name:ident, $row:expr, $kind:ty, $path:path, $number:literal, $value:expr) => {
            maths::relation!($name(type, r#in) { $row, (<$kind>::MAX, -$number), ($path, $value), })
        };
    }
    let table = table!(fn, (1, -2), u8, u8::MIN, 0x1_0u8, -7);
    assert_eq!(table.rows().len(), 3);
    assert!([[1, -2], [255, -16], [0, -7]].into_iter().all(|row| table.contains(row)));
}

#[test]
fn an_escape_is_any_expression_or_block() {
    let (model, x, _) = start();
    let (kept, flag) = (maths::expr!(2 * x), true);
    let constraint = maths::constraint! {
        { kept } + { if flag { 1 } else { 2 } + 3 } = { const fn seven() -> i32 { 7 } seven() }
    };
    assert_eq!(simplified(&model, &constraint), simplified(&model, &(kept + 4).equals(7)));
}

#[test]
fn fragments_of_macro_rules_keep_their_meaning() {
    let (model, x, y) = start();
    macro_rules! scaled {
        ($term:expr, $array:expr, $function:ident, $factor:literal) => {
            maths::constraint!($factor ^ 2 * $term = $function($array[1]))
        };
    }
    assert_eq!(simplified(&model, &scaled!(x + 1, [x, y], cos, -3)), "9*x + 9 = cos(y)");
}

#[test]
fn two_bindings_with_one_spelling_stay_apart() {
    let (model, x, y) = start();
    macro_rules! times_y {
        ($other:ident) => {{
            let x = y;
            maths::constraint!(x*$other = sum(i in 0..2, i*$other))
        }};
    }
    let i = x;
    assert_eq!(simplified(&model, &times_y!(x)), "y*x = x");
    assert_eq!(simplified(&model, &times_y!(i)), "y*x = x");
}

#[test]
fn every_form_passes_the_strictest_lints() {
    struct Point {
        at: [Var; 2],
        weight: f32,
    }
    let (mut model, x, y) = start();
    let (point, rough, flag) = (&Point { at: [x, y], weight: 0.5 }, Interval::new(1.0, 2.0), true);
    model.add(maths::constraint! {
        let length = norm(point.at - [1, 123456789]);
        let near = 0 < length <= rough;
        near or not flag => x in {1, 2} | [3, 4];
        for i in 0..point.at.len() if i % 2 = 0 { point.at[i] > { f64::from(point.weight) }; }
        for i in 0..2 { if y > 0 { x != 1 } else { x != 2 } }
        for end in point.at { for step in [1, 2] { sum(v in 2*point.at, v) > end - step*sum(point.at); } }
        product(i in 0..=1, if flag { point.at[i] } else { { let one = 1; one + one } }) < std::f64::consts::E;
    });
    model.minimize(maths::expr!(max(point.at)));
    assert_eq!(model.check(), Ok(()));
}
