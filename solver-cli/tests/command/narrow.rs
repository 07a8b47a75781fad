//! `solver narrow` and `solver repl`.

use std::fs::File;

use serde_json::json;

use crate::support::Folder;

#[test]
fn domains_keep_holes_and_open_ends() {
    let model = "enum side { left, middle, right }; side p; int k in [0, 5]; var x;\n\
                 p != middle; k != 1; x > 3 or x = 1;";
    let folder = Folder::with("a.model", model);
    let run = folder.run("narrow a.model");
    assert_eq!((run.code, &run.json["status"]), (0, &json!("complete")));
    assert_eq!(
        run.json["domains"]["x"],
        json!([
            {"lo": 1, "hi": 1, "lo_open": false, "hi_open": false},
            {"lo": 3, "hi": "inf", "lo_open": true, "hi_open": true},
        ])
    );
    assert_eq!(
        folder.text("narrow a.model"),
        "p in {left, right}\nk in 0 | [2, 5]\nx in 1 | (3, inf)\n"
    );
    assert!(folder.text("narrow a.model --pieces 1").ends_with("x in [1, inf)\n"));
    folder.run("narrow a.model --pieces 0").is_refused("--pieces");
}

#[test]
fn a_refutation_names_its_lines() {
    let folder = Folder::with("a.model", "var x in [0, 9];\nx >= 1;\nx > 5;\nx <= 5;\n");
    let lines = |arguments| {
        let run = folder.run(arguments);
        assert!(run.json["domains"].is_null() && run.code == 0);
        let constraints = run.json["conflict"]["constraints"].as_array().unwrap().iter();
        constraints.map(|constraint| constraint["line"].as_u64().unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(lines("narrow a.model"), [2, 3, 4]);
    assert_eq!(lines("narrow a.model --why"), [3, 4]);
    assert!(folder.text("narrow a.model --why").contains("a.model:3:1: x > 5\n"));
}

#[test]
fn conditions_solve_what_is_linear() {
    let folder = Folder::with("a.model", "var x, y in [0, 9]; x + 2*y = 4; x < 7;");
    let text = folder.text("narrow a.model --conditions");
    assert!(text.ends_with("  provided that x + 2*y = 4\n  so y = -0.5*x + 2\n"), "{text}");
    let solved = &folder.run("narrow a.model --conditions").json["solved"][0];
    assert_eq!(solved["terms"], json!([{"variable": 0, "coefficient": [-0.5, -0.5]}]));
}

/// The exit status, standard output and standard error.
fn repl(script: &str) -> (i32, String, String) {
    let folder = Folder::with("script", script);
    let output =
        folder.command("repl").stdin(File::open(folder.path("script")).unwrap()).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

#[test]
fn the_prompt_adds_retracts_and_undoes() {
    let exchanges = [
        ("var x in [-9, 9]", "x in [-9, 9]"),
        ("x^2 = 4", "  #1: x^2 = 4\nx in -2 | 2"),
        ("add x > 0", "  #2: x > 0\nx = 2"),
        (
            "for i in 0..1 {\n x < i \n}",
            "  #3: x < i, with i = 0\nThere is no solution. That rests on:",
        ),
        ("", "  #1: x^2 = 4\n  #2: x > 0\n  #3: x < i, with i = 0"),
        ("why", "There is no solution. That rests on:\n  #2: x > 0\n  #3: x < i, with i = 0"),
        ("retract 2 3", "x in -2 | 2"),
        ("push\nx != 2", "  #4: x != 2\nx = -2"),
        ("pop", "x in -2 | 2"),
        ("undo", "x = -2"),
        (
            "split x",
            "Case 1: every constraint holds throughout\n  x = -2\nThere are no other cases.",
        ),
    ];
    let script: String = exchanges.iter().map(|exchange| format!("{}\n", exchange.0)).collect();
    let expected: String = exchanges.iter().map(|exchange| format!("{}\n", exchange.1)).collect();
    assert_eq!(repl(&script), (0, expected, String::new()));

    let solved = repl("var x\nx^2 = 2\nx < 0\nsolve").1;
    assert!(
        solved.contains("Box 1: unique\n  x = -1.41421356") && !solved.contains("Box 2"),
        "{solved}"
    );
}

#[test]
fn the_prompt_goes_on_after_a_mistake() {
    let (code, out, errors) =
        repl("var speed\nsped < 1\nsolv\nretract 7\npop\ndepth speed 3\nspeed < (1\n\nnarrow\n");
    assert_eq!((code, &*out), (2, "speed in (-inf, inf)\nspeed in (-inf, inf)\n"));
    for hint in ["`speed`?", "`solve`?", "number `7`", "no `push`", "finite range", "`)`"] {
        assert!(errors.contains(hint), "{hint} is not in {errors}");
    }
}
