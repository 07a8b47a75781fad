//! RealPaver files mean what they mean there.

use crate::support::solve;

#[test]
fn precedence_is_the_usual_one() {
    for (expression, value) in [
        ("2^3^2", 512.0),
        ("2^-1*4", 2.0),
        ("8/-2*2", -8.0),
        ("-3^2 + |1 - |-3|| + sgn(-2) + log(exp(2)) + pow(2, 3) + cos(Pi)", 1.0),
    ] {
        solve("rp", format!("Variables x in [-inf, +inf]; Constraints x == {expression};"))
            .finds(&[[value]]);
    }
}

#[test]
fn sections_repeat_in_any_order() {
    let text = "Constraints f(x, c) == d; # a comment
                Constants c = 2; Variables x real in [0, 9] tol(1e-3, 0); Functions f(x, y) = x^y;
                Constants e = c + 1; Aliases d = e*x; Constraints x in [1, 5];";
    solve("rp", text).finds(&[[3.0]]);
}

#[test]
fn domains() {
    let text = "Variables n integer in {[0.5, 2], 7}, b binary; Constraints n + b >= 3;";
    solve("rp", text).finds(&[[2.0, 1.0], [7.0, 0.0], [7.0, 1.0]]);
    solve("rp", "Variables x in {[0, 1], [3, 4]}; Constraints (x - 0.5)*(x - 2)*(x - 3.5) == 0;")
        .finds(&[[0.5], [3.5]]);
}

#[test]
fn tables() {
    let whole = "Variables a integer in [0, 9], b integer in [0, 9]; Constraints";
    solve("rp", format!("{whole} table({{a, b}}, {{1,2, 3,4, 5,10}});"))
        .finds(&[[1.0, 2.0], [3.0, 4.0]]);
    solve("rp", format!("{whole} table({{a, b}}, {{1,[2,3]}});")).finds(&[[1.0, 2.0], [1.0, 3.0]]);
    solve("rp", "Variables x in [0, 9]; Constraints table({x}, {0.1, 2.5, 10});")
        .finds(&[[0.1], [2.5]]);
    solve("rp", format!("{whole} table({{a, b}}, {{1, 2, 3}});")).is_refused("rows of 2");
}

#[test]
fn a_body_may_be_undefined_where_it_does_not_apply() {
    let text = "Variables x in [-9, 9]; Constraints x^2 == 4, x >= 1 -> log(x) >= 5;";
    solve("rp", text).finds(&[[-2.0]]);
    let pieces = "piecewise(n, {[-1, 0]: y == n + 5, [0, 1]: y == 1/n + log(n)})";
    let text = format!("Variables n integer in [-3, 3], y in [-9, 9]; Constraints {pieces};");
    solve("rp", text).finds(&[[-1.0, 4.0], [0.0, 5.0], [1.0, 1.0]]);
}

#[test]
fn an_undefined_constant_is_a_placed_fault_wherever_it_stands() {
    for (constant, cause) in [
        ("sqrt(1 - pi)", "`sqrt` needs"),
        ("log(0)", "positive number"),
        ("1/0", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("pow(-8, 0.5)", "positive base"),
    ] {
        for (before, after) in [
            ("Constraints x == ", ""),
            ("Constraints x >= ", " -> x == 1"),
            ("Constraints 1 <= 2 -> x == ", ""),
            ("Constraints table({x}, {1, ", "})"),
            ("Constraints piecewise(x + ", ", {[0, 1]: x == 1})"),
            ("Objectives min x + ", ""),
            ("Variables y in [0, ", "]"),
            ("Constants c = ", ""),
            ("Aliases a = x + ", "; Constraints a == 1"),
            ("Functions f(a) = a + ", "; Constraints f(x) == 1"),
        ] {
            let text = format!("Variables x in [0, 9]; {before}\n{constant}{after};");
            solve("rp", text).is_refused(cause).at(2, 1);
        }
    }
}

#[test]
fn an_undefined_constant_may_stand_in_a_body() {
    let whole = "Variables n integer in [0, 2]; Constraints";
    solve("rp", format!("{whole} n >= 1 -> n == 1/0;")).finds(&[[0.0]]);
    solve("rp", format!("{whole} piecewise(n, {{[0, 1]: n == log(0), [1, 2]: n <= 1}});"))
        .finds(&[[1.0]]);
    solve("rp", format!("{whole} piecewise(n, {{[0, 2]: n == (-1)^(2^60)}});")).finds(&[[1.0]]);
}

#[test]
fn objectives() {
    solve("rp", "Variables x in [-3, 3]; Objectives MAX 5 - (x - 1)^2;").has_optimum(5.0);
    solve("rp", "Variables x in [-3, 3]; Objectives min max(x, 1 - x);").has_optimum(0.5);
    solve("rp", "Variables x in [0, 1]; Objectives min x, max x;").is_refused("one objective");
}

#[test]
fn faults_are_named_and_placed() {
    solve("rp", "Variables x in [0, 1];\nConstraints y == 1;")
        .is_refused("unknown name `y`")
        .at(2, 13);
    solve("rp", "Variables x in [0, 1];\nx == 1;").is_refused("`Constraints`").at(2, 1);
    solve("rp", "Variables x in [0, 1]; Constants c = x;").is_refused("depends on `x`");
    solve("rp", "").is_refused("no variables");
}
