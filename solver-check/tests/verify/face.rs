//! Points at which the constraints leave no room once some variables are held.

use serde_json::json;

use crate::support::tells_apart;

const START: &str = "int on in [0, 1]; var x, y in [0, 2]; x^2 = 2;";

#[test]
fn holds_the_point_sides_of_a_box() {
    let sides = json!([[1, 1], [1.41, 1.42], [1.41, 1.42]]);
    let start = format!("{START} y - x <= 9*(1 - on);");
    let wrong = ["x - y <= 9*(1 - on) - 1e-70", "x - y < 9*(1 - on)"];
    tells_apart(&start, "exists", &sides, "x - y <= 9*(1 - on)", &wrong);
}

#[test]
fn solves_tight_inequalities_as_equations() {
    let sides = json!([[1, 1], [1.41, 1.42], [1.41, 1.42]]);
    let start = format!("{START} on*y <= x;");
    let wrong = ["y^2 >= 2*on + 1e-70", "y^2 > 2*on"];
    tells_apart(&start, "exists", &sides, "y^2 >= 2*on", &wrong);
}

#[test]
fn takes_no_face_for_proof_that_a_solution_is_alone() {
    let sides = json!([[1, 1], [1.41, 1.42], [1.41, 1.42]]);
    tells_apart(START, "unique", &sides, "y = x", &["on*y <= x"]);
}
