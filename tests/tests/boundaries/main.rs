//! Which parts of the project may use which. These tests read the sources.

mod crates;
mod layers;

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Each Rust file under a folder of the project, with its text.
fn sources(folder: impl AsRef<Path>) -> Vec<(PathBuf, String)> {
    let read = |path: PathBuf| match path.is_dir() {
        true => sources(path),
        false if path.extension().is_some_and(|extension| extension == "rs") => {
            vec![(path.clone(), fs::read_to_string(path).unwrap())]
        }
        false => Vec::new(),
    };
    let entries = root().join(folder).read_dir().unwrap();
    entries.flat_map(|entry| read(entry.unwrap().path())).collect()
}

/// The lines of a source that are not comments.
fn code(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_start().starts_with("//"))
}

/// Whether `name` stands in the code, and not just as a piece of a longer word.
fn names(text: &str, name: &str) -> bool {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    code(text).any(|line| {
        line.match_indices(name).any(|(at, _)| {
            let joins_before = name.starts_with(is_letter) && line[..at].ends_with(is_letter);
            let joins_after =
                name.ends_with(is_letter) && line[at + name.len()..].starts_with(is_letter);
            !joins_before && !joins_after
        })
    })
}
