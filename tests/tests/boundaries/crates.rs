//! The command and the Python package use only the public interface, and the verifier uses nothing of the search.

use std::fs;

use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, TraitItem, Type, UseTree};

use super::{code, names, root, sources};

/// The ways to name each `#[doc(hidden)]` item: `Name`, `Type::function` and `.method(`.
#[derive(Default)]
struct Hidden(Vec<String>);

fn is_hidden(attributes: &[Attribute]) -> bool {
    attributes
        .iter()
        .filter_map(|attribute| attribute.meta.require_list().ok())
        .any(|list| list.path.is_ident("doc") && list.tokens.to_string().contains("hidden"))
}

impl Hidden {
    fn add_function(&mut self, owner: &syn::Ident, signature: &syn::Signature) {
        self.0.push(format!("{owner}::{}", signature.ident));
        self.0.extend(signature.receiver().map(|_| format!(".{}(", signature.ident)));
    }

    fn add_exports(&mut self, tree: &UseTree) {
        match tree {
            UseTree::Path(path) => self.add_exports(&path.tree),
            UseTree::Group(group) => group.items.iter().for_each(|tree| self.add_exports(tree)),
            UseTree::Name(name) => self.0.push(name.ident.to_string()),
            UseTree::Rename(rename) => self.0.push(rename.rename.to_string()),
            UseTree::Glob(_) => panic!("a hidden export must name its items"),
        }
    }

    fn add_members(&mut self, block: &syn::ItemImpl) {
        let Type::Path(owner) = &*block.self_ty else { return };
        let owner = &owner.path.segments.last().unwrap().ident;
        let hides = |attributes| is_hidden(&block.attrs) || is_hidden(attributes);
        for item in &block.items {
            match item {
                ImplItem::Fn(item) if hides(&item.attrs) => self.add_function(owner, &item.sig),
                ImplItem::Const(item) if hides(&item.attrs) => {
                    self.0.push(format!("{owner}::{}", item.ident))
                }
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Hidden {
    fn visit_item(&mut self, item: &Item) {
        let named = match item {
            Item::Const(item) => Some((&item.attrs, &item.ident)),
            Item::Enum(item) => Some((&item.attrs, &item.ident)),
            Item::Fn(item) => Some((&item.attrs, &item.sig.ident)),
            Item::Mod(item) => Some((&item.attrs, &item.ident)),
            Item::Struct(item) => Some((&item.attrs, &item.ident)),
            Item::Trait(item) => Some((&item.attrs, &item.ident)),
            Item::Type(item) => Some((&item.attrs, &item.ident)),
            _ => None,
        };
        self.0.extend(named.filter(|named| is_hidden(named.0)).map(|named| named.1.to_string()));
        match item {
            Item::Use(export) if is_hidden(&export.attrs) => self.add_exports(&export.tree),
            Item::Impl(block) => self.add_members(block),
            Item::Trait(owner) => {
                for item in &owner.items {
                    if let TraitItem::Fn(item) = item
                        && is_hidden(&item.attrs)
                    {
                        self.add_function(&owner.ident, &item.sig);
                    }
                }
            }
            _ => {}
        }
        visit::visit_item(self, item);
    }
}

#[test]
fn the_front_ends_name_no_internal_crate() {
    for front in ["solver-cli", "solver-python"] {
        let manifest = fs::read_to_string(root().join(front).join("Cargo.toml")).unwrap();
        for internal in ["solver-core", "solver-symbolic", "solver-macros"] {
            assert!(!manifest.contains(internal), "{front} depends on {internal}");
        }
    }
}

#[test]
fn the_front_ends_name_no_hidden_item() {
    let mut hidden = Hidden::default();
    for (_, text) in
        ["solver/src", "solver-core/src", "solver-check/src"].into_iter().flat_map(sources)
    {
        hidden.visit_file(&syn::parse_file(&text).unwrap());
    }
    let verifier = sources("solver-check/src");
    let is_found = |name: &String| verifier.iter().any(|(_, text)| names(text, name));
    assert!(hidden.0.iter().any(is_found), "the verifier's use of a hidden item went unseen");

    for (path, text) in ["solver-cli/src", "solver-python/src"].into_iter().flat_map(sources) {
        let used: Vec<_> = hidden.0.iter().filter(|name| names(&text, name)).collect();
        assert!(used.is_empty(), "{} names the hidden {used:?}", path.display());
    }
}

#[test]
fn the_verifier_takes_only_the_question_from_the_core() {
    const ALLOWED: [&str; 2] =
        ["solver_core::problem::Problem;", "solver_core::problem::Variable;"];
    const SEARCHING: [&str; 5] = ["Search", "Store", ".solve(", ".solve_with(", ".search("];
    for (path, text) in sources("solver-check/src") {
        for line in code(&text).filter(|line| line.contains("solver_core")) {
            assert!(
                ALLOWED.iter().any(|import| line.ends_with(import)),
                "{}: {line}",
                path.display()
            );
        }
        assert!(!SEARCHING.iter().any(|name| names(&text, name)), "{} searches", path.display());
        // The search's intervals come in through one function, which only copies their bounds.
        let is_door = path.ends_with("operation.rs");
        assert!(is_door || !names(&text, "solver::Interval"), "{}", path.display());
    }
}
