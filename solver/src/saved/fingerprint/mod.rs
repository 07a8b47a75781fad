//! A short name for what a model says, by which a file is tied to its model.
//!
//! It is the version in two hexadecimal digits, and then a hash in 32. Release 1 wrote a hash alone.

mod digest;
mod release_1;
#[cfg(test)]
mod tests;

use super::ErrorKind;
use crate::Model;
use crate::model::builder::Transcript;
use digest::Digest;

/// The version that is written. Each earlier one must go on being worked out, for the files that
/// hold it.
const VERSION: u8 = 2;
const HASH_DIGITS: usize = 32;

/// The fingerprint of the model as it was written. No part of it comes from the simplified graph.
pub fn fingerprint(model: &Model) -> String {
    let (problem, mut digest) = (model.problem(), Digest::default());
    digest.tagged("variables", problem.variables.len() as u64);
    for (name, variable) in model.names().zip(&problem.variables) {
        digest.tagged(name, variable.depth.map_or(u64::MAX, u64::from));
    }
    digest.tagged("tables", problem.tables.len() as u64);
    for table in &problem.tables {
        digest.number(table.arity() as u64);
        digest.number(table.rows().len() as u64);
        table.rows().flatten().for_each(|&cell| digest.number(cell as u64));
    }
    let Transcript {
        domains,
        parameters,
        constraints,
        objective,
        propagators,
        interleaving: _,
        bound_names: _,
    } = model.builder.transcript();
    for written in [domains, parameters, constraints, objective, propagators] {
        digest.number(written.to_bits());
    }
    format!("{VERSION:02x}{:032x}", digest.hash())
}

/// Refuses a fingerprint that only a later release could compare with a model.
pub fn check_version(found: &str) -> Result<(), ErrorKind> {
    let digits = found.get(..2).filter(|_| found.len() > HASH_DIGITS);
    match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
        Some(version) if version > VERSION => Err(ErrorKind::FingerprintVersion(version)),
        _ => Ok(()),
    }
}

/// Whether `found`, of whichever version, is the fingerprint of `model`.
pub fn is_of(found: &str, model: &Model) -> bool {
    if found.len() != HASH_DIGITS {
        return found == fingerprint(model);
    }
    // Release 1 saved only the searches of files, and its hash does not see a propagator.
    let propagators = &model.problem().extensions.propagators;
    propagators.iter().all(|custom| custom.implied) && found == release_1::fingerprint(model)
}
