//! Waltz's labelling of the lines in a drawing of a polyhedron.

use std::collections::BTreeMap;

use solver::prelude::*;

/// What a line is, seen from the junction at one of its ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Finite)]
pub enum Label {
    /// A convex edge.
    Plus,
    /// A concave edge.
    Minus,
    /// An outline that runs one way.
    Left,
    /// An outline that runs the other way.
    Right,
}

use Label::*;

/// Three lines, with every angle under a half turn.
pub fn fork() -> Relation {
    relation!(fork {
        (Plus, Plus, Plus), (Minus, Minus, Minus),
        (Left, Right, Minus), (Minus, Left, Right), (Right, Minus, Left),
    })
}

/// Two lines that run straight on, and the one that they hide.
pub fn tee() -> Relation {
    relation!(tee { (Right, Left, Plus), (Right, Left, Minus), (Right, Left, Right), (Right, Left, Left) })
}

/// Two lines.
pub fn ell() -> Relation {
    relation!(ell {
        (Right, Left), (Left, Right), (Plus, Right), (Left, Plus), (Minus, Left), (Right, Minus),
    })
}

/// Two barbs and a shaft.
pub fn arrow() -> Relation {
    relation!(arrow { (Left, Right, Plus), (Plus, Plus, Minus), (Minus, Minus, Plus) })
}

/// One line, seen from its two ends.
pub fn line() -> Relation {
    relation!(line { (Plus, Plus), (Minus, Minus), (Left, Right), (Right, Left) })
}

/// The junctions of a drawing: for each its kind, its letter, and where its lines go.
pub type Drawing = [(fn() -> Relation, char, &'static str)];

/// A cube, seen from a corner.
pub const CUBE: &Drawing = &[
    (arrow, 'A', "FBG"),
    (ell, 'B', "CA"),
    (arrow, 'C', "BDG"),
    (ell, 'D', "EC"),
    (arrow, 'E', "DFG"),
    (ell, 'F', "AE"),
    (fork, 'G', "ACE"),
];

/// The impossible object of the paper.
pub const IMPOSSIBLE: &Drawing = &[
    (arrow, 'A', "FBI"),
    (ell, 'B', "CA"),
    (arrow, 'C', "BDG"),
    (ell, 'D', "EC"),
    (arrow, 'E', "DGF"),
    (ell, 'F', "AE"),
    (fork, 'G', "HCE"),
    (arrow, 'H', "GIJ"),
    (fork, 'I', "AJH"),
    (ell, 'J', "HI"),
];

/// A model with one variable for each end of each line, in the order of the drawing. `AB` is the
/// end at `A` of the line to `B`.
pub fn model(drawing: &Drawing) -> (Model, Vec<Var>) {
    let (mut model, line) = (Model::new(), line());
    let (mut ends, mut variables) = (BTreeMap::new(), Vec::new());
    for &(kind, here, others) in drawing {
        let (junction, first) = (kind(), variables.len());
        for there in others.chars() {
            let end = model.symbol::<Label>(format!("{here}{there}"));
            if let Some(&far_end) = ends.get(&(there, here)) {
                model.add(constraint!(line(end, far_end)));
            }
            ends.insert((here, there), end);
            variables.push(end);
        }
        let own = &variables[first..];
        model.add(constraint!(junction(own)));
    }
    (model, variables)
}
