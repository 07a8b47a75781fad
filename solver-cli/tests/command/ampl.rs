//! The protocol by which AMPL, Pyomo and JuMP call the solver.

use crate::nl::{header, lines, mixed};
use crate::support::Folder;

/// Runs a client's command, and returns the lines of the `.sol` file.
fn sol(text: &str, arguments: &str, environment: &str) -> Vec<String> {
    let folder = Folder::with("a.nl", text);
    let output = folder.command(arguments).env("solver_options", environment).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(folder.read("a.sol")).unwrap().lines().map(str::to_owned).collect()
}

fn code(lines: &[String]) -> u32 {
    lines.last().unwrap().strip_prefix("objno 0 ").unwrap().parse().unwrap()
}

#[test]
fn a_client_gets_the_version_and_the_point() {
    let version = Folder::with("a.nl", "").text("-v");
    assert_eq!(version.trim(), concat!("solver ", env!("CARGO_PKG_VERSION")));
    for arguments in ["a.nl -AMPL", "a -AMPL gap=1e-3 threads 1"] {
        let lines = sol(&mixed(), arguments, "");
        assert!(lines[0].contains("the global optimum is proved"), "{lines:?}");
        assert_eq!(lines[1..11], ["", "Options", "3", "1", "1", "0", "2", "0", "2", "2"]);
        assert!((lines[11].parse::<f64>().unwrap() - 3_f64.sqrt()).abs() < 1e-12);
        assert_eq!(lines[12..], ["2.0", "objno 0 0"]);
    }
}

#[test]
fn each_ending_has_its_code() {
    let minimize = |formula: &str, bounds: &str| {
        header([1, 0, 1, 0], "0 0", 0) + &lines(&format!("O0 0|{formula}|b|{bounds}"))
    };
    let solves = |formula: &str| {
        header([1, 1, 0, 0], "0 0", 0) + &lines(&format!("C0|{formula}|r|4 1|b|0 0 3"))
    };
    for (text, wanted) in [
        (solves("o2|v0|v0"), 0),
        (minimize("o43|v0", "0 0 1"), 100),
        (solves("o41|v0"), 101),
        (mixed().replace("4 5", "4 -5"), 200),
        (minimize("v0", "3"), 300),
        (header([1, 0, 1, 0], "0 0 1 0 0", 0) + &lines("O0 0|v0|b|3"), 300),
        (header([1, 0, 1, 0], "0 0 1 0 0", 0) + &lines("O0 0|v0|b|2 -9e15"), 0),
        (header([1, 0, 1, 0], "0 0 1 0 0", 0) + &lines("O0 0|v0|b|2 6e15"), 0),
        (minimize("o57|v0|n2", "3"), 500),
    ] {
        assert_eq!(code(&sol(&text, "a -AMPL", "")), wanted, "{text}");
    }
    assert_eq!(code(&sol(&mixed(), "a -AMPL", "timelimit=0")), 401);
}

#[test]
fn options_on_the_command_line_win_and_a_bad_one_is_named() {
    assert_eq!(code(&sol(&mixed(), "a -AMPL timeout=99", "timeout=0")), 0);
    assert!(sol(&mixed(), "a -AMPL", "tolerance=1e-3")[0].contains("to within 1e-3"));
    for (option, cause) in
        [("gapp=1", "no option `gapp`"), ("gap=-1", "not negative"), ("gap", "needs a value")]
    {
        let lines = sol(&mixed(), &format!("a -AMPL {option}"), "");
        assert!(lines[0].contains(cause) && code(&lines) == 500, "{lines:?}");
    }
}

#[test]
fn without_a_model_there_is_no_answer_and_the_status_says_so() {
    let folder = Folder::with("a.nl", "not a model\n\n");
    for stub in ["a", "b"] {
        let output = folder.command(&format!("{stub} -AMPL")).output().unwrap();
        assert!(output.status.code() == Some(2) && !folder.path("a.sol").exists(), "{output:?}");
    }
}
