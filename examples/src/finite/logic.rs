//! Boolean gates, the full adder, and Kleene's logic of three values.

use solver::Error;
use solver::prelude::*;

/// `z = x and y`.
pub fn and() -> Relation {
    relation!(and { (0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 1) })
}

/// Five gates that add three bits. Its variables are those bits, the carry and the digit.
pub fn adder_circuit() -> (Model, Vec<Var>) {
    let both = and();
    let either = relation!(or { (0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 1) });
    let one_of = relation!(xor { (0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0) });
    let mut model = Model::new();
    let [a, b, c, carry, digit] =
        ["a", "b", "c", "carry", "digit"].map(|name| model.int(name, 0..=1));
    let wires = model.ints("wire", 3, 0..=1);
    model.add(constraint! {
        one_of(a, b, wires[0]);
        both(a, b, wires[1]);
        one_of(wires[0], c, digit);
        both(c, wires[0], wires[2]);
        either(wires[1], wires[2], carry);
    });
    (model, vec![a, b, c, carry, digit])
}

/// The whole circuit as one relation.
///
/// # Errors
/// None, unless the solver fails.
pub fn full_adder() -> Result<Relation, Error> {
    let (circuit, pins) = adder_circuit();
    Relation::from_solutions("full_adder", &circuit, &pins)
}

/// A truth value that may not be known, from the least true to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Truth {
    False,
    Unknown,
    True,
}

/// `z` is the truth of "`x` if and only if `y`".
pub fn equivalence() -> Relation {
    use Truth::*;
    relation!(equiv {
        (True, True, True),       (True, False, False),      (True, Unknown, Unknown),
        (False, True, False),     (False, False, True),      (False, Unknown, Unknown),
        (Unknown, True, Unknown), (Unknown, False, Unknown), (Unknown, Unknown, Unknown),
    })
}
