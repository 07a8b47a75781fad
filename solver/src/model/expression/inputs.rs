//! What the value of a formula depends on.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Expr, Form, Operation};
use crate::{Interval, Var};

/// A leaf of a formula that is no constant.
pub(in crate::model) enum Input<'a> {
    Variable(Var),
    /// `range` is the one that it was made with.
    Uncertain {
        identity: u64,
        name: Option<&'a str>,
        range: Interval,
    },
}

impl Expr {
    /// Each such leaf, and what it is. A variable may come more than once.
    pub(in crate::model) fn inputs(&self) -> Vec<(Self, Input<'_>)> {
        let (mut found, mut waiting, mut seen) = (Vec::new(), vec![self], FxHashSet::default());
        while let Some(next) = waiting.pop() {
            match &next.0 {
                Form::Variable(variable) | Form::Applied(variable, _) => {
                    found.push((Self::from(*variable), Input::Variable(*variable)))
                }
                Form::Compound(compound) if seen.insert(Arc::as_ptr(compound)) => {
                    if let Operation::Uncertain(identity, name, range) = &compound.operation {
                        let (identity, name, range) = (*identity, name.as_deref(), *range);
                        found.push((next.clone(), Input::Uncertain { identity, name, range }));
                    }
                    waiting.extend(&compound.operands);
                }
                _ => {}
            }
        }
        found
    }
}
