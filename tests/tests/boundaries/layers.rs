//! Each folder of the core uses only those below it, and some names stay in one place.

use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

use super::{names, root, sources};

/// From the lowest up.
const LAYERS: [&str; 13] = [
    "number", "problem", "algebra", "tape", "quantify", "finite", "domain", "compile", "local",
    "prove", "contract", "bound", "search",
];

/// Each file in a folder of the core, by its path from `src`.
fn core_sources() -> impl Iterator<Item = (PathBuf, String)> {
    let folder = root().join("solver-core/src");
    let relative =
        move |(path, text): (PathBuf, _)| (path.strip_prefix(&folder).unwrap().into(), text);
    sources("solver-core/src").into_iter().map(relative).filter(|(path, _)| path != "lib.rs")
}

/// The first name of each path that goes through the crate's root. `depth` is how many modules
/// down from there the tokens stand. Tokens are read, and not items, to see into macros too.
fn from_root(tokens: TokenStream, depth: usize) -> Vec<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().filter(|token| !is(token, ":")).collect();
    let (mut found, mut climbed) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is(&tokens[at - 2], "mod");
            found.extend(from_root(group.stream(), depth + usize::from(is_module)));
        }
        climbed = if is(token, "super") { climbed + 1 } else { 0 };
        if is(token, "crate") || climbed == depth {
            found.extend(tokens.get(at + 1).into_iter().flat_map(first_names));
        }
    }
    found
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

/// `a` for `a`, and both `a` and `c` for `{a::b, c}`.
fn first_names(token: &TokenTree) -> Vec<String> {
    let TokenTree::Group(group) = token else { return vec![token.to_string()] };
    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
    inner.split(|token| is(token, ",")).filter_map(<[_]>::first).flat_map(first_names).collect()
}

/// What a file takes from the crate's root that is not its own layer or a lower one.
fn upward_imports(path: &Path, text: &str) -> Vec<String> {
    let layer = LAYERS.iter().position(|layer| path.starts_with(layer));
    let layer = layer.unwrap_or_else(|| panic!("{} is in no layer", path.display()));
    let depth = path.components().count() - usize::from(path.ends_with("mod.rs"));
    let mut imports = from_root(text.parse().unwrap(), depth);
    imports.retain(|name| !LAYERS[..=layer].contains(&name.as_str()));
    imports
}

/// The files of the core, other than tests, whose code holds `name`.
fn files_naming(name: &str) -> Vec<String> {
    let mut files: Vec<String> = core_sources()
        .filter(|(path, text)| !path.ends_with("tests.rs") && names(text, name))
        .map(|(path, _)| path.to_string_lossy().replace('\\', "/"))
        .collect();
    files.sort();
    files
}

#[test]
fn no_import_in_the_core_runs_upward() {
    for (path, text) in core_sources() {
        let upward = upward_imports(&path, &text);
        assert!(upward.is_empty(), "{} uses {upward:?}, above its layer", path.display());
    }
}

#[test]
fn an_upward_import_is_seen_however_it_is_written() {
    let upward = |path, text| upward_imports(Path::new(path), text);
    for text in [
        "use crate::search::Search;",
        "use crate::{number::interval::Interval, search::{Answer, Search}};",
        "use super::super::search;",
        "fn f() { assert!(crate::search::g()); }",
        "mod tests { use super::super::super::search::Search; }",
    ] {
        assert_eq!(upward("prove/root.rs", text), ["search"], "{text}");
    }
    assert_eq!(upward("prove/mod.rs", "use super::search;"), ["search"]);
    assert_eq!(upward("prove/mod.rs", "use crate::*;"), ["*"]);
    let allowed = "use crate::tape::Tape; use super::search; pub(crate) fn search() {}";
    assert!(upward("prove/root.rs", allowed).is_empty());
}

#[test]
fn only_one_file_concludes_that_a_region_holds_for_the_whole_model() {
    assert_eq!(files_naming("Subject::Model"), ["prove/subject.rs"]);
    // These would let a file name it in another way.
    assert_eq!(files_naming("impl Subject"), ["problem/subject.rs"]);
    assert!(files_naming("Subject::*").is_empty() && files_naming("Subject::{").is_empty());
}

#[test]
fn the_options_are_resolved_into_a_strategy_once() {
    assert_eq!(files_naming("options.contractors"), ["search/strategy.rs"]);
    assert_eq!(files_naming(".uses("), ["search/recipe/mod.rs", "search/strategy.rs"]);
}
