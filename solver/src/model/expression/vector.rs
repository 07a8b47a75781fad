//! Vectors in macros. They are taken apart as a formula is built, so no graph holds one.

use solver_symbolic::graph::Comparison;
use solver_symbolic::template::Template;

use super::{Expr, Form, Operation};
use crate::model::builder::Checked;

impl Expr {
    pub(super) fn vector(components: Vec<Self>) -> Self {
        Self::new(Operation::Vector, components)
    }

    /// Its components, if it is a vector.
    pub(in crate::model) fn components(&self) -> Option<&[Self]> {
        let compound = self.compound()?;
        matches!(compound.operation, Operation::Vector).then_some(&compound.operands[..])
    }

    /// Adds its numbers to `into`, with every vector opened.
    pub(super) fn open(&self, into: &mut Vec<Self>) {
        match self.components() {
            Some(components) => components.iter().for_each(|component| component.open(into)),
            None => into.push(self.clone()),
        }
    }
}

/// `build` on the operands or, if any is a vector, on each of their components in turn. An operand
/// that is no vector goes with every component. `allows` is told which are vectors.
fn spread(
    operands: Vec<Expr>,
    allows: &dyn Fn(Vec<bool>) -> Checked<()>,
    build: &dyn Fn(Vec<Expr>) -> Expr,
) -> Checked<Expr> {
    let mut lengths = operands.iter().filter_map(Expr::components).map(<[Expr]>::len);
    let Some(length) = lengths.next() else { return Ok(build(operands)) };
    if lengths.any(|other| other != length) {
        return Err("these vectors differ in length".into());
    }
    allows(operands.iter().map(|operand| operand.components().is_some()).collect())?;
    let component = |position: usize| {
        let each = operands.iter().map(|one| one.components().map_or(one, |all| &all[position]));
        spread(each.cloned().collect(), allows, build)
    };
    (0..length).map(component).collect::<Checked<_>>().map(Expr::vector)
}

fn all_vectors(vectors: &[bool]) -> Checked<()> {
    if vectors.contains(&false) {
        return Err("an array stands beside a number: is an index missing?".into());
    }
    Ok(())
}

pub(super) fn apply(template: &'static Template, inputs: &[Expr]) -> Checked<Expr> {
    if inputs.iter().all(|input| input.components().is_none()) {
        return Ok(Expr::new(Operation::Template(template), inputs));
    }
    let allows = |vectors| match template.is_linear_in(vectors) {
        true => Ok(()),
        false => {
            Err("vectors can only be added, subtracted and scaled: is an index missing?".into())
        }
    };
    spread(inputs.to_vec(), &allows, &|inputs| Expr::new(Operation::Template(template), inputs))
}

pub(super) fn sum(terms: Vec<Expr>) -> Checked<Expr> {
    spread(terms, &|vectors| all_vectors(&vectors), &|terms| Expr::new(Operation::Sum, terms))
}

pub(super) fn select(test: Expr, then: Expr, otherwise: Expr) -> Checked<Expr> {
    match test.0 {
        Form::Truth(true) => Ok(then),
        Form::Truth(false) => Ok(otherwise),
        _ => spread(
            vec![test, then, otherwise],
            &|vectors| all_vectors(&vectors[1..]),
            &|operands| Expr::new(Operation::Select, operands),
        ),
    }
}

/// Vectors are equal if all their components are.
pub(super) fn compare(comparison: Comparison, left: Expr, right: Expr) -> Checked<Expr> {
    let join = match comparison {
        _ if left.components().is_none() => return Ok(left.compare(comparison, right)),
        Comparison::Equal => Operation::And,
        Comparison::NotEqual => Operation::Or,
        _ => return Err("vectors have no order: is an index missing?".into()),
    };
    let pair = |sides| Expr::new(Operation::Compare(comparison), sides);
    let mut each = Vec::new();
    spread(vec![left, right], &|vectors| all_vectors(&vectors), &pair)?.open(&mut each);
    Ok(Expr::new(join, each))
}

pub(super) fn components(vector: &Expr) -> Checked<&[Expr]> {
    vector
        .components()
        .ok_or_else(|| "a vector is needed here, such as an array or `[x, y, z]`".into())
}

pub(super) fn dot(left: &Expr, right: &Expr) -> Checked<Expr> {
    let (a, b) = (components(left)?, components(right)?);
    if a.len() != b.len() {
        return Err("these vectors differ in length".into());
    }
    Ok(a.iter().zip(b).map(|(a, b)| a * b).sum())
}

pub(super) fn cross(left: &Expr, right: &Expr) -> Checked<Expr> {
    let (a @ [_, _, _], b @ [_, _, _]) = (components(left)?, components(right)?) else {
        return Err("`cross` takes two vectors of length 3".into());
    };
    Ok(Expr::vector([(1, 2), (2, 0), (0, 1)].map(|(i, j)| &a[i] * &b[j] - &a[j] * &b[i]).into()))
}
