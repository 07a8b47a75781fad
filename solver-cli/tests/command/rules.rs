//! `solver rules`

use crate::support::Folder;

const GATES: &str = "enum side { left, right, neither };
    relation both { (0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 1) };
    relation mirror { (left, right), (right, left) };
    relation swap { (0, 1), (1, 0), (2, 2) };";

#[test]
fn rules_are_printed_with_their_symbols() {
    let printed = Folder::with("a.model", GATES).text("rules a.model mirror");
    let expected = "// mirror(x, y): 2 rows, 5 rules\ntrue -> x != neither, y != neither\n\
                    x = left -> y != left\nx = right -> y != right\n\
                    y = left -> x != left\ny = right -> x != right\n";
    assert_eq!(printed, expected);
}

#[test]
fn flags_choose_the_rules_and_their_form() {
    let folder = Folder::with("a.model", GATES);
    assert!(folder.text("rules a.model swap --inclusion").contains("x in {0, 1} -> y != 2\n"));
    assert!(
        folder.text("rules a.model both swap --chr").contains("both_rules(1, 1, X3) ==> X3 ## 0.")
    );
    let run = folder.run("rules a.model both --max-premise 1");
    assert_eq!(run.json["relations"][0]["rules"].as_array().unwrap().len(), 3);
}

#[test]
fn a_refusal_says_what_would_work() {
    let folder = Folder::with("a.model", GATES);
    folder.run("rules a.model miror").is_refused("`both`, `mirror`, `swap`");
    folder.run("rules a.model both --max-rules 4").is_refused("a bound of 1 ");
}
