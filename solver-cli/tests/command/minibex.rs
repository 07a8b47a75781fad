//! Minibex files mean what they mean in Ibex.

use std::f64::consts::PI;

use crate::support::{Folder, Run, bounds, solve};

fn constraints(variables: &str, constraints: &str) -> Run {
    solve("bch", format!("variables {variables};\nconstraints {constraints} end"))
}

#[test]
fn constant_expressions_have_ibex_values() {
    let preamble = "constants c in [1, 4]; v[3] = (1; 2; 3); A[2][3] = ((1, 2, 3); (4, 5, 6)); R[1][2] = (7, 8);";
    for (expression, value) in [
        ("2^3^2", 64.0),
        ("2^-1*4", 0.0625),
        ("8/-2*2", -2.0),
        ("-3^2 + 2*-3 + 1", -14.0),
        ("12. + .5 + 1.e2 + #4000000000000000", 114.5),
        ("(-2)^3 + pow(-2, 6/3) + 4^0.5 + (-2)^(4^0.5)", 2.0),
        ("PI + Sin(0) + COS(0)", PI + 1.0),
        ("v(1) + 10*v[1] + 100*A(2, 1) + 1000*A[0][2] + R[0][1]", 3429.0),
        ("v'*v + A(2,:)*v + v(2:3)'*A(:,1) + (A*v)(1) + A'(3, 2)", 80.0),
        ("trace(A*A') + cross(v, (0; 0; 1))(2)", 90.0),
        ("sum(i=1:3, i*v(i)) + sum(i=2:1, 1/0)", 14.0),
        ("inf(c) + 10*sup(c) + mid(<3, 1>) + sup(sqrt(c)) + inf(-2*c)", 38.0),
        ("chi(0, 1, 2) + chi(1, ln(0), 20) + min(3, 1, 2) + sinc(0) + sqr(2)", 27.0),
        ("floor(-1.5) + ceil(1.5) + sign(-3) + abs(-2) + atan2(1, 0)", 1.0 + PI / 2.0),
    ] {
        solve("bch", format!("{preamble} variables x; constraints x = {expression}; end"))
            .finds(&[[value]]);
    }
}

#[test]
fn warns_only_where_the_usual_reading_differs() {
    for (statement, warns) in
        [("x = 2^3^2", true), ("x = 2^-1*4", true), ("x = 8/-2*2", true), ("y = 1; x = 1", true)]
    {
        assert_eq!(constraints("x", statement).stderr.contains("warning"), warns, "{statement}");
    }
    assert_eq!(constraints("x", "t = -2*3*-4/5; x = 2^(-1)*4 + 2^-1 + t").stderr, "");
}

#[test]
fn a_domain_belongs_to_the_last_name_alone() {
    constraints("x, y in [0, 1]", "x = 5; y^2 = 0.25").finds(&[[5.0, 0.5]]);
    constraints("x[2] in ([0, 2]; [-oo, 0]), y in -2*[1, 2]", "x(1)^2 = 1; x(2)^2 = 4; y^2 = 9")
        .finds(&[[1.0, -2.0, -3.0]]);
}

#[test]
fn matrices_loops_and_functions() {
    let run = solve(
        "mbx",
        "CONSTANTS n = 2; i = 10;
         Function scaled(u[n], k) t = k*u; Return t + (i; 0) End
         function slope(s) return diff(s^3, s); end
         Variables x[n], M[2][2] in [-99, 99];
         Constraints
           for i=1:n; for j=1:n; t = 10*i + j; M(i, j) = t; end end;
           for i=1:1; ((scaled(x, 2) = (12; slope(2*x(1))))) end
         END",
    );
    run.finds(&[[1.0, 6.0, 11.0, 12.0, 21.0, 22.0]]);
    assert_eq!(run.json["variables"][3], "M[0][1]");
}

#[test]
fn undefined_points_are_no_solutions() {
    constraints("x in [-1, 1]", "x^1.5 = 1; x < 0").finds_nothing();
    constraints("x in [-5, -1]", "diff(ln(x), x) = -0.5").finds_nothing();
    constraints("x in [-9, 9]", "chi(x, -x, sqrt(x)) = 2").finds(&[[-2.0], [4.0]]);
    constraints("x in [-3, 3]", "sinc(x) = 2/pi").finds(&[[-PI / 2.0], [PI / 2.0]]);
}

#[test]
fn an_undefined_constant_is_a_placed_fault_wherever_it_stands() {
    for (constant, cause) in [
        ("sqrt(-1)", "`sqrt` needs"),
        ("sqrt(1 - pi)", "`sqrt` needs"),
        ("ln(0)", "`ln` needs"),
        ("asin(2)", "`asin` needs"),
        ("atan2(0, 0)", "`atan2` has no value"),
        ("1/0", "divides by zero"),
        ("1/floor(1/pi)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("pow(-8, 0.5)", "positive base"),
        ("0^0.5", "base of 0"),
    ] {
        for (before, after) in [
            ("variables x; constraints x = 0*", "; end"),
            ("variables x; constraints x in [0, ", "]; end"),
            ("variables x; constraints integer(x + ", "); end"),
            ("variables x; constraints t = ", "; x = t; end"),
            ("variables x; constraints x = chi(pi, 1, ", "); end"),
            ("variables x; constraints x = chi(", ", 1, 2); end"),
            ("variables x[2]; constraints ((1, 2); (3, ", "))*x = 0; end"),
            ("variables x; minimize x + ", ";"),
            ("variables x in [0, ", "];"),
            ("constants c = ", "; variables x;"),
            ("function f(a) return a + ", "; end variables x; minimize f(x)"),
        ] {
            let constant =
                if before.ends_with('*') { format!("({constant})") } else { constant.into() };
            let column = 1 + u64::from(constant.starts_with('('));
            solve("bch", format!("{before}\n{constant}{after}")).is_refused(cause).at(2, column);
        }
    }
    constraints("x", "1 = x/0").is_refused("divides by zero").at(2, 17);
    constraints("x[2]", "for i=1:2; x(i) = 1/(i - 2); end").is_refused("by zero").at(2, 31);
}

#[test]
fn arguments_are_checked_in_a_function_that_differentiates() {
    let call = |body: &str, constraint: &str| {
        let function = format!("function f(a, b) return {body} end");
        solve("bch", format!("{function} variables x in [-9, 9]; constraints\n{constraint} end"))
    };
    call("diff(sqrt(a), a) + b", "1 = f(-1, x)").is_refused("`sqrt` needs").at(2, 5);
    call("diff(a^2, a)/b", "1 = f(x, 0)").is_refused("divides by zero").at(2, 5);
    call("diff(a^2, a) + chi(b, 4, ln(b))", "f(x, 0) = 0").finds(&[[-2.0]]);
    call("diff(a^b, a)", "f(x, 3) = 12").finds(&[[-2.0], [2.0]]);
    call("diff(a^b, b)", "f(x, 2) = 4*ln(2)").finds(&[[2.0]]);
}

#[test]
fn an_undefined_constant_may_stand_in_a_branch() {
    constraints("x in [-9, 9]", "chi(x, x, sqrt(-1)) = -2").finds(&[[-2.0]]);
    constraints("x in [-9, 9]", "chi(x, chi(0, 1/0, 1), x) = 2").finds(&[[2.0]]);
}

#[test]
fn a_whole_exponent_takes_a_negative_base_however_it_is_written() {
    constraints("x", "x = (-1)^(2^60)").finds(&[[1.0]]);
    constraints("x in [-3, -1]", "x^(2^60) = 1").is_refused("out of range");
    let run = constraints("x in [-3, -1]", "x^(ln(8)/ln(2)) = -8");
    let mut sides = run.solutions().iter().map(|solution| bounds(&solution["box"][0]));
    assert!(sides.any(|[lo, hi]| lo <= -2.0 && -2.0 <= hi), "{run:?}");
}

#[test]
fn whole_numbers_memberships_and_strictness() {
    constraints("n in [0.5, 9]", "integer(n); 2*n in [0, 7]; n < 3").finds(&[[1.0], [2.0]]);
    constraints("n in [0.2, 0.8]", "integer(n)").finds_nothing();
}

#[test]
fn a_wide_constant_gives_a_box_for_all_its_values() {
    let run =
        solve("bch", "constants c in [3.9, 4.1]; variables x in [0, 9]; constraints 2*x = c; end");
    let sides: Vec<_> =
        run.solutions().iter().map(|solution| bounds(&solution["box"][0])).collect();
    for x in [1.951, 2.0, 2.049] {
        assert!(sides.iter().any(|&[lo, hi]| lo <= x && x <= hi), "{run:?}");
    }
}

#[test]
fn objectives_with_and_without_constraints() {
    solve("bch", "variables x in [-3, 3]; minimize (x - 1)^2 + 2").has_optimum(2.0);
    solve("bch", "variables x in [-3, 3]; minimize x^2; constraints x >= 2; end").has_optimum(4.0);
}

#[test]
fn constants_can_be_set() {
    let folder = Folder::with("a.bch", "constants c = 1; variables x; constraints x = c; end");
    folder.run("solve a.bch --set c=-1/4").finds(&[[-0.25]]);
    folder.run("solve a.bch --set d=1").is_refused("`d`");
    folder.run("solve a.bch --set c=1+").is_refused("cannot set `c`").at(1, 11);
}

#[test]
fn faults_are_named_and_placed() {
    constraints("speed", "1 = sped").is_refused("did you mean `speed`").at(2, 17);
    constraints("x", "log(x) = 1").is_refused("did you mean `ln`").at(2, 13);
    constraints("x[3]", "x(0) = 1").is_refused("from 1 to 3").at(2, 15);
    constraints("x[3]", "x[3] = 1").is_refused("from 0 to 2").at(2, 15);
    constraints("x", "x = 1\nx = 2").is_refused("`;`").at(2, 18);
    constraints("x", "x = (1;\nx = 2;").is_refused("not closed").at(2, 17);
    constraints("x", "2x = 1").is_refused("needs `*`");
    constraints("x[2]", "x*x = 1").is_refused("transpose");
    constraints("x", "0 <= x <= 1").is_refused("chain");
    constraints("x", "x = oo").is_refused("infinity");
    constraints("x", "/* x = 1").is_refused("never closed");
    constraints("x, x", "").is_refused("twice").at(1, 14);
    constraints("x in [2, 1]", "").is_refused("lower bound").at(1, 16);
    constraints("x in [0, 1/0]", "").is_refused("divides by zero").at(1, 20);
    constraints("x, y in [0, x]", "").is_refused("depends on `x`");
    solve("bch", "variables x; constraints x = 1;").is_refused("`end`");
    solve("bch", "function f(a) return f(a) end variables x; constraints f(x) = 1 end")
        .is_refused("calls itself");
}
