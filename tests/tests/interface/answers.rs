//! What an answer says, prints and stores.

use solver::Cancel;
use solver::prelude::*;
use solver::saved::Report;

use crate::model;

#[test]
fn the_optimum_tells_its_cases_apart() {
    let solve = |text: &str| model(text).solve().unwrap();
    assert_eq!(solve("var x; x = 1;").optimum(), Optimum::NoObjective);
    let infeasible = solve("var x; x^2 < 0; minimize x;");
    assert_eq!(infeasible.optimum(), Optimum::Infeasible);
    assert_eq!((infeasible.optimum().value(), infeasible.optimum().bounds()), (None, None));
    assert!(matches!(solve("var x; minimize x;").optimum(), Optimum::Unbounded { .. }));
    let stalled = solve("param p in [1, 2]; var x in [0, 1]; minimize x + p;");
    assert!(matches!(stalled.optimum(), Optimum::Feasible { .. }), "{stalled}");
    assert_eq!(stalled.optimum().value(), None);

    let wells = model("var x in [-2, 2]; minimize (x^2 - 1)^2 + 3;");
    let all = wells.solve_with(&Options::new().all_optima()).unwrap();
    let Optimum::Found { value, best } = all.optimum() else { panic!("{all}") };
    assert!(value.contains(3.0) && (best.value("x").abs() - 1.0).abs() < 1e-3);

    let cancel = Cancel::new();
    cancel.cancel();
    let unstarted = wells.solve_with(&Options::new().cancel(&cancel)).unwrap();
    assert!(matches!(unstarted.optimum(), Optimum::Undecided { .. }));
}

#[test]
fn what_was_handed_out_still_counts() {
    let disc = model("var x, y in [-2, 2]; x^2 + y^2 <= 1;");
    let options = Options::new().precision(0.05);
    let whole = disc.solve_with(&options).unwrap();
    let mut search = disc.search(&options).unwrap();
    assert_eq!(search.by_ref().take(100).count(), 100);
    let rest = search.finish();
    assert_eq!((rest.count(), rest.solutions().len() + 100), (whole.count(), whole.count()));
    assert_eq!(rest.count_of(Proof::Inner), whole.count_of(Proof::Inner));
    assert!(rest.volume().contains(std::f64::consts::PI));
    let counts =
        |answer| serde_json::to_value(Report::new(&disc, answer)).unwrap()["counts"].take();
    assert_eq!(counts(&rest), counts(&whole));
    assert!(rest.to_string().lines().next().unwrap().ends_with(" boxes, 100 handed out"));
}

#[test]
fn an_answer_prints_its_verdict_and_its_first_boxes() {
    let print = |text: &str| format!("{:.1}", model(text).solve().unwrap());
    assert_eq!(print("var x; x^2 = -1;"), "complete: no solution");
    assert_eq!(print("var x; x^2 = -1; minimize x;"), "complete: no point is feasible");
    assert_eq!(
        print("var x; x^2 = 2;"),
        "complete: 2 boxes\nx = [-1.5, -1.4]: unique\nx = [1.4, 1.5]: unique"
    );
    let many = model("int k in [1, 25];").solve().unwrap();
    assert!(many.to_string().ends_with("k = 20: unique\nand 5 more"));
    assert!(format!("{many:#}").ends_with("k = 25: unique"));
}

#[test]
fn answers_and_solutions_come_back_from_serde_unchanged() {
    let texts = [
        "enum Light { red, green }; Light light; var x; x^2 = 2;",
        "var x; exp(-x) <= 1;",
        "var x; minimize x;",
        "var x; x^2 < 0; maximize x;",
        "var x, y in [-2, 2]; x^2 + y^2 = 1; x = y; 2*x^2 = 1;",
    ];
    for text in texts {
        let answer = model(text).solve().unwrap();
        let json = serde_json::to_string(&answer).unwrap();
        let back: Answer = serde_json::from_str(&json).unwrap();
        assert_eq!((back.solutions(), back.optimum()), (answer.solutions(), answer.optimum()));
        assert_eq!(format!("{back:#}"), format!("{answer:#}"));
        assert_eq!(serde_json::to_string(&back).unwrap(), json);
        let later = json.replace("\"version\":1", "\"version\":2");
        assert!(serde_json::from_str::<Answer>(&later).is_err());
    }

    let mut model = Model::new();
    let (a, x) = (model.param("a", 0.0..=1.0), model.var("x", ..));
    model.add(x.equals(&a));
    model.set_param("a", 7.0).unwrap();
    let json = serde_json::to_string(&model.solve().unwrap().solutions()[0]).unwrap();
    let back: Solution = serde_json::from_str(&json).unwrap();
    assert_eq!((back[x].midpoint(), back.value(x + a)), (7.0, 14.0));
}
