//! The Markdown pages: their Rust blocks can be pasted as they stand, and their links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

/// What the tests need of one Markdown file.
#[derive(Default)]
struct Page {
    path: PathBuf,
    rust_blocks: Vec<RustBlock>,
    links: Vec<String>,
    anchors: Vec<String>,
}

struct RustBlock {
    code: String,
    /// A block marked `ignore` is an excerpt, which no test compiles.
    is_excerpt: bool,
}

impl Page {
    fn parse(path: PathBuf, markdown: &str) -> Self {
        let mut page = Self { path, ..Self::default() };
        let (mut text, mut language) = (String::new(), String::new());
        for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.into_string());
                }
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.anchors.push(anchor(&text)),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    language = match kind {
                        CodeBlockKind::Fenced(language) => language.into_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                }
                // Like rustdoc, this takes a block that names no language for Rust.
                Event::End(TagEnd::CodeBlock)
                    if language.is_empty() || language.starts_with("rust") =>
                {
                    let is_excerpt = language.contains("ignore");
                    page.rust_blocks.push(RustBlock { code: text.clone(), is_excerpt });
                }
                Event::Text(part) | Event::Code(part) => text.push_str(&part),
                _ => {}
            }
        }
        page
    }

    /// The lines that rustdoc compiles and hides, but that a Markdown viewer shows.
    fn hidden_lines(&self) -> Vec<&str> {
        let lines = self.rust_blocks.iter().flat_map(|block| block.code.lines());
        lines.filter(|line| line.split_whitespace().next() == Some("#")).collect()
    }

    fn programs(&self) -> impl Iterator<Item = &str> {
        self.rust_blocks.iter().filter(|block| !block.is_excerpt).map(|block| &*block.code)
    }
}

/// The anchor that a repository's web view gives to a heading.
fn anchor(heading: &str) -> String {
    let words = heading.to_lowercase().replace(' ', "-");
    words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Every Markdown file of the project, outside hidden folders and build output.
fn pages() -> Vec<Page> {
    let (mut pages, mut folders) = (Vec::new(), vec![root().to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_string_lossy();
            if path.is_dir() && name != "target" && !name.starts_with('.') {
                folders.push(path);
            } else if name.ends_with(".md") {
                let markdown = fs::read_to_string(&path).unwrap();
                pages.push(Page::parse(path, &markdown));
            }
        }
    }
    assert!(pages.iter().any(|page| page.path.ends_with("docs/tutorial.md")));
    pages
}

#[test]
fn a_hidden_line_is_told_from_an_attribute_and_from_a_shell_comment() {
    let markdown = "# Title\n```rust\n#[derive(Debug)]\n  # use a;\n#\n```\n```sh\n# comment\n```";
    assert_eq!(Page::parse(PathBuf::new(), markdown).hidden_lines(), ["  # use a;", "#"]);
}

#[test]
fn no_rust_block_has_a_hidden_line() {
    for page in pages() {
        let hidden = page.hidden_lines();
        assert!(hidden.is_empty(), "{}: {hidden:?} would fail when pasted", page.path.display());
    }
}

#[test]
fn each_rust_block_is_a_whole_program() {
    for page in pages() {
        for code in page.programs() {
            assert!(code.contains("fn main()"), "{}: no `fn main` in\n{code}", page.path.display());
        }
    }
}

#[test]
fn each_page_with_a_program_is_run_as_a_doctest() {
    let doctests = include_str!("../src/lib.rs");
    for page in pages().iter().filter(|page| page.programs().next().is_some()) {
        let name = page.path.strip_prefix(root()).unwrap().to_string_lossy().replace('\\', "/");
        assert!(doctests.contains(&format!("../../{name}")), "add {name} to tests/src/lib.rs");
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let (pages, mut broken) = (pages(), Vec::new());
    for page in &pages {
        for link in page.links.iter().filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let target = target.canonicalize().ok();
            let has_heading = |other: &Page| {
                other.path.canonicalize().ok() == target
                    && other.anchors.iter().any(|anchor| anchor == heading)
            };
            if target.is_none() || !(heading.is_empty() || pages.iter().any(has_heading)) {
                broken.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(broken.is_empty(), "broken links: {broken:#?}");
}

#[test]
fn the_example_of_a_contractor_is_the_file_that_the_core_tests() {
    let file = include_str!("../../solver-core/src/contract/example.rs");
    assert!(include_str!("../../docs/architecture.md").contains(file));
}
