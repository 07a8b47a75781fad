//! Files as people save them, and files that are too much.

use crate::support::{Folder, solve};

/// One model in each format, with a comment that says `note` and the constraints given.
fn models(name: &str, note: &str, first: &str, second: &str) -> [(&'static str, String); 3] {
    [
        ("model", format!("// {note}\nvar {name} in [-9, 9];\n{first};\n{second};\n")),
        (
            "bch",
            format!(
                "// {note}\nvariables {name} in [-9, 9];\nconstraints\n{first};\n{second};\nend\n"
            ),
        ),
        (
            "rp",
            format!("# {note}\nVariables {name} in [-9, 9];\nConstraints\n{first},\n{second};\n"),
        ),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for (extension, text) in models("x", "Moré", "x^2 == 4", "x >= 0") {
        let units = |mark: &str, order: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        let saved: [Vec<u8>; 9] = [
            format!("\u{FEFF}{text}").into(),
            units("\u{FEFF}", u16::to_le_bytes),
            units("\u{FEFF}", u16::to_be_bytes),
            units("", u16::to_le_bytes),
            text.chars().map(|character| character as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\t").into(),
            text.trim_end().into(),
        ];
        saved.iter().for_each(|bytes| solve(extension, bytes).finds(&[[2.0]]));
        solve(&extension.to_uppercase(), &text).finds(&[[2.0]]);
    }
}

#[test]
fn what_is_pasted_from_a_paper_is_understood() {
    for (extension, text) in models("θ₁", "", "2×θ₁²\u{A0}−\u{202F}8·1e−0 == 0·π", "θ₁ ≥ −1")
    {
        let run = solve(extension, &text);
        run.finds(&[[2.0]]);
        assert_eq!(run.json["variables"][0], "θ₁");
        solve(extension, text.replace('≥', "≤")).finds(&[[-2.0]]);
        solve(extension, text.replace('≥', "≠")).finds(&[[-2.0], [2.0]]);
    }
}

#[test]
fn a_decimal_comma_is_named() {
    for (extension, text) in models("x", "", "x == 1,5", "x >= 0") {
        solve(extension, &text).is_refused("decimal comma");
        solve(extension, text.replace("1,5", "1").replace("-9, 9", "0,5, 1,5"))
            .is_refused("decimal comma");
    }
}

#[test]
fn what_is_no_model_is_refused() {
    let folder = Folder::with("a.txt", "var x;");
    folder.run("solve a.txt").is_refused("--format");
    folder.run("solve missing.model").is_refused("missing.model");
    solve("model", "").is_refused("no variables");
    solve("bch", b"PK\x03\x04\0\0\x01").is_refused("not text");
    solve("rp", b"\xFF\xFEV\0a").is_refused("UTF-16");
    std::fs::File::create(folder.path("huge.bch")).unwrap().set_len(1 << 30).unwrap();
    folder.run("solve huge.bch").is_refused("limit");
}

#[test]
fn long_and_deep_formulas_are_read() {
    let long = format!("{} == 50000", vec!["x"; 50_000].join(" + "));
    let deep = format!("{}x{} >= 0", "1*(0 + ".repeat(3_000), ")".repeat(3_000));
    for (extension, text) in models("x", "", &long, &deep) {
        solve(extension, text).finds(&[[1.0]]);
    }
}

#[test]
fn endless_nesting_is_refused() {
    for (open, close) in [("(", ")"), ("sin(1 + 2*", ")"), ("- ", ""), ("2^-", "")] {
        let deep = format!("x == {}1{}", open.repeat(100_000), close.repeat(100_000));
        for (extension, text) in models("x", "", &deep, "x >= 0") {
            solve(extension, text).is_refused("nest");
        }
    }
    let minibex = |body: String| solve("bch", format!("variables x; constraints {body} end"));
    minibex(format!("x{} = 1", "'".repeat(100_000))).is_refused("nested");
    minibex("for i=1:1; ".repeat(100_000)).is_refused("nested");
    solve("rp", format!("Variables x; Constraints {}", "x >= 0 -> ".repeat(100_000)))
        .is_refused("nested");
}

#[test]
fn absurd_sizes_are_refused() {
    solve("bch", "variables x[100000][100000]; constraints end").is_refused("too large").at(1, 11);
    solve("bch", "variables x; constraints for i=1:1e5; for j=1:1e4; t = i; end end end")
        .is_refused("limit");
    let doubling = (1..60).map(|n| format!("function f{n}(a) return f{0}(f{0}(a)) end ", n - 1));
    let functions = format!("function f0(a) return sin(a) end {}", doubling.collect::<String>());
    solve("bch", functions + "variables x; constraints f59(x) = 0 end").is_refused("limit");
    solve("bch", "constants c[1e15][1e15] = 0; variables x; constraints end").is_refused("limit");
    solve("bch", "variables x; constraints for i=1:1e15; x >= i; end end").is_refused("limit");
    solve("bch", "constants c[100000] = 1; variables x; constraints c*c' = 0 end")
        .is_refused("limit");
}
