//! The names in `STUB.col` and `STUB.row`, beside `STUB.nl`.

use std::path::Path;

use super::header::Header;
use crate::Error;
use crate::read::{decode, open, read_bytes};

/// Each list is empty if its file is not there.
#[derive(Debug, Default)]
pub(super) struct Names {
    variables: Vec<String>,
    /// The algebraic constraints, and then the logical ones.
    constraints: Vec<String>,
    /// Why a file that is there was passed over.
    pub(super) warnings: Vec<Error>,
}

impl Names {
    pub(super) fn beside(model: &Path, header: &Header) -> Self {
        let mut warnings = Vec::new();
        let mut list = |extension: &str, count: usize| {
            let path = model.with_extension(extension);
            let found = if path.is_file() { lines(&path, count) } else { Ok(Vec::new()) };
            found.map_err(|warning| warnings.push(warning)).unwrap_or_default()
        };
        let variables = list("col", header.variables());
        let constraints = list("row", header.constraints + header.logical_constraints);
        Self { variables, constraints, warnings }
    }

    pub(super) fn variable(&self, index: usize) -> String {
        self.variables.get(index).cloned().unwrap_or_else(|| format!("x{index}"))
    }

    pub(super) fn constraint(&self, row: usize) -> Option<&str> {
        self.constraints.get(row).map(String::as_str)
    }
}

/// The first `count` lines. A file with fewer is of some other model.
fn lines(path: &Path, count: usize) -> Result<Vec<String>, Error> {
    let name = path.to_string_lossy();
    let unused = |cause: &str| Error::new(format!("{name} is not used: {cause}"), None);
    let (file, length) = open(path)?;
    let bytes = read_bytes(&name, file, length)?;
    let text = decode::decode(&bytes).map_err(unused)?;
    let names = text.lines().map(str::trim).take_while(|line| !line.is_empty());
    let names: Vec<String> = names.take(count).map(str::to_owned).collect();
    if names.len() < count {
        return Err(unused(&format!("it has {} names, but {count} are needed", names.len())));
    }
    Ok(names)
}
