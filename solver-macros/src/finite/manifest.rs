//! Finds the name under which the user's `Cargo.toml` depends on the crate `solver`.
//!
//! A derive macro has no `$crate`. `proc-macro-crate` does this job, but it takes over twice as
//! long to build as `toml`, and of two versions of `solver` it may pick the renamed one.

use std::path::{Path, PathBuf};

use proc_macro2::{Ident, Span};
use toml::de::{DeTable, DeValue};

const PACKAGE: &str = "solver";

/// `::solver`, unless the manifest knows the package only by another name.
pub(super) fn crate_path() -> syn::Path {
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let renamed = folder.and_then(|folder| {
        let name = other_name(&read(&folder)?, || workspace_manifest(&folder))?;
        // It is raw, since the name may be a keyword.
        syn::parse_str::<Ident>(&format!("r#{}", name.replace('-', "_"))).ok()
    });
    let name = renamed.unwrap_or_else(|| Ident::new(PACKAGE, Span::call_site()));
    syn::parse_quote!(::#name)
}

fn read(folder: &Path) -> Option<String> {
    std::fs::read_to_string(folder.join("Cargo.toml")).ok()
}

fn parse(manifest: &str) -> Option<DeValue<'_>> {
    Some(DeValue::Table(DeTable::parse(manifest).ok()?.into_inner()))
}

/// The value under a dotted key.
fn find<'a, 'text>(value: &'a DeValue<'text>, keys: &[&str]) -> Option<&'a DeValue<'text>> {
    keys.iter().try_fold(value, |value, key| Some(value.get(*key)?.get_ref()))
}

/// As Cargo finds it: where `package.workspace` points, or else the nearest with a `[workspace]`.
fn workspace_manifest(folder: &Path) -> Option<String> {
    let own = read(folder)?;
    if let Some(root) = find(&parse(&own)?, &["package", "workspace"]) {
        return read(&folder.join(root.as_str()?));
    }
    let is_root = |text: &String| parse(text).is_some_and(|root| root.get("workspace").is_some());
    folder.ancestors().filter_map(read).find(is_root)
}

/// The first name that `manifest` gives the package, unless some dependency has the usual name.
fn other_name(manifest: &str, workspace: impl FnOnce() -> Option<String>) -> Option<String> {
    let manifest = parse(manifest)?;
    let dependencies = dependencies(&manifest);
    if dependencies.iter().any(|(name, _)| *name == PACKAGE) {
        return None;
    }
    let workspace = workspace();
    let workspace = workspace.as_deref().and_then(parse);
    let (name, _) = dependencies.into_iter().find(|&(name, entry)| {
        let package = match entry.get("workspace") {
            Some(_) => (workspace.as_ref())
                .and_then(|root| find(root, &["workspace", "dependencies", name, "package"])),
            None => find(entry, &["package"]),
        };
        package.and_then(DeValue::as_str) == Some(PACKAGE)
    })?;
    Some(name.to_owned())
}

/// Each dependency's name and entry: of every kind, and for every target.
fn dependencies<'a, 'text>(manifest: &'a DeValue<'text>) -> Vec<(&'a str, &'a DeValue<'text>)> {
    let entries = |table: Option<&'a DeValue<'text>>| {
        let entries = table.and_then(DeValue::as_table).into_iter().flatten();
        entries.map(|(key, value)| (&**key.get_ref(), value.get_ref()))
    };
    let targets = entries(find(manifest, &["target"])).map(|(_, target)| target);
    let mut found = Vec::new();
    for scope in std::iter::once(manifest).chain(targets) {
        for kind in ["dependencies", "dev-dependencies", "build-dependencies"] {
            found.extend(entries(find(scope, &[kind])));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::other_name;

    #[test]
    fn a_renamed_dependency_is_found_however_it_is_declared() {
        let workspace = "[workspace.dependencies]\nrand = '1'\nmaths = { package = 'solver' }";
        for manifest in [
            "[dependencies]\nlog = '1'\nmaths = { package = 'solver', version = '1' }",
            "[dev-dependencies.maths]\npackage = \"solver\"",
            "[target.'cfg(unix)'.build-dependencies]\nmaths.package = 'solver'",
            "[dependencies]\nlog.workspace = true\nmaths.workspace = true",
        ] {
            let name = other_name(manifest, || Some(workspace.into()));
            assert_eq!(name.as_deref(), Some("maths"), "{manifest}");
        }
    }

    #[test]
    fn the_usual_name_stands_wherever_it_may_be_meant() {
        for manifest in [
            "[dependencies]\nsolver = '2'\nold = { package = 'solver', version = '1' }",
            "[dependencies]\nsolver.package = 'fork'\n[dev-dependencies]\nz.package = 'solver'",
            "[dependencies]\nfacade.workspace = true",
            "[package]\nname = 'solver'",
            "[dependencies",
        ] {
            assert_eq!(other_name(manifest, || None), None, "{manifest}");
        }
    }
}
