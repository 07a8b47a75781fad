//! Conflicts and conditional answers.

use rand::Rng;
use solver::{Interval, Options, Proof};

use crate::random::Random;
use crate::{model, seeds, store};

fn lines(conflict: &solver::Conflict) -> Vec<u32> {
    conflict.origins().iter().map(|origin| origin.location().line()).collect()
}

#[test]
fn a_failure_names_only_what_it_rests_on() {
    let store = store("var x, y, z in [0, 10];\nx >= 4;\nz <= 3;\ny = 2*x;\nz > 1;\ny < 8;");
    assert_eq!(lines(&store.conflict().unwrap()), [2, 4, 6]);
}

#[test]
fn why_gives_a_minimal_conflict() {
    let mut refuted = 0;
    for seed in seeds(60) {
        let rng = &mut Random::new(seed).rng;
        let rules: Vec<([usize; 2], u32)> = (0..10)
            .map(|_| (rand::seq::index::sample_array(rng, 5).unwrap(), rng.random_range(0..8)))
            .collect();
        let sign = |kind| ["<", "=", "!="][2.min(kind as usize)];
        let text: String = rules
            .iter()
            .map(|([a, b], kind)| format!("\nv[{a}] {} v[{b}];", sign(*kind)))
            .collect();
        let can_hold = |chosen: &[usize]| {
            (0..243).any(|code: u32| {
                chosen.iter().all(|&rule| {
                    let [a, b] = rules[rule].0.map(|index| code / 3_u32.pow(index as u32) % 3);
                    [a < b, a == b, a != b][2.min(rules[rule].1 as usize)]
                })
            })
        };
        let conflict = model(&format!("int v[5] in [0, 2];{text}")).why().unwrap();
        assert_eq!(conflict.is_none(), can_hold(&Vec::from_iter(0..rules.len())), "{text}");
        if let Some(conflict) = conflict {
            let chosen = conflict.positions();
            assert!(conflict.is_minimal() && !can_hold(chosen), "{text}");
            assert!(
                (0..chosen.len())
                    .all(|skip| can_hold(&[&chosen[..skip], &chosen[skip + 1..]].concat()))
            );
            refuted += 1;
        }
    }
    assert!(refuted > 10);
}

#[test]
fn why_tells_the_turns_of_a_rust_loop_apart() {
    let mut model = solver::Model::new();
    let x = model.var("x", 0.0..=9.0);
    for limit in [5, 4, -1, 3] {
        model.add(solver::constraint! { x <= limit });
    }
    assert_eq!(model.why().unwrap().unwrap().positions(), [2]);
}

#[test]
fn why_searches_where_propagation_is_not_enough() {
    let text = "var x, y, z in [-9, 9];\nx^2 + y^2 = 1;\nz = x*y;\nx + y = 1.5;\n-1 < z < 1;";
    assert!(!store(&text.replace("1.5", "1.4")).is_refuted());
    assert_eq!(lines(&model(text).why().unwrap().unwrap()), [2, 4]);
    assert_eq!(model(&text.replace("1.5", "1.4")).why().unwrap(), None);

    let parallel = model("var x, y in [-9, 9];\nx - y = 1;\nx*y <= 50;\nx - y = 1.001;");
    assert_eq!(lines(&parallel.why().unwrap().unwrap()), [2, 4]);
    assert_eq!(parallel.why_with(&Options::new().tolerance(0.01)).unwrap(), None);
}

#[test]
fn solved_forms_hold_at_a_planted_solution() {
    for seed in seeds(200) {
        let rng = &mut Random::new(seed).rng;
        let point: [i32; 5] = std::array::from_fn(|_| rng.random_range(-9..9));
        let mut text = "var v[5];".to_owned();
        for _ in 0..rng.random_range(1..7) {
            let row: [i32; 5] = std::array::from_fn(|_| rng.random_range(-3..=3));
            text.extend((0..5).map(|index| format!("{}/10*v[{index}] + ", row[index])));
            text += &format!("0 = {}/10;", row.iter().zip(point).map(|(a, x)| a * x).sum::<i32>());
        }
        let store = store(&text);
        let conditions = store.conditions(&[]);
        assert!(!conditions.solved().is_empty());
        for form in conditions.solved() {
            let at = |variable: solver::Var| f64::from(point[variable.index()]);
            let value =
                form.terms().iter().fold(form.constant(), |sum, &(x, scale)| sum + scale * at(x));
            assert!(
                value.contains(at(form.variable())) && value.width() < 1e-6,
                "{form} for {text}"
            );
            assert!(form.terms().iter().all(|term| conditions.solved_for(term.0).is_none()));
        }
    }
}

#[test]
fn an_unproved_answer_lists_what_is_undecided() {
    let model = model("var x, y in [-9, 9]; sin(x/2) = 1; y = 2*x + 1; x < 5;");
    let answer = model.solve().unwrap();
    let [solution] = answer.solutions() else { panic!("{answer:?}") };
    assert_eq!(solution.proof(), Proof::Unknown);
    let (x, y) = (model.variable("x").unwrap(), model.variable("y").unwrap());
    let conditions = model.conditions(solution, &[]);
    let undecided: Vec<_> = conditions.undecided().iter().map(|origin| origin.text()).collect();
    assert_eq!(undecided, ["sin(x/2) = 1", "y = 2*x + 1"]);
    assert_eq!(conditions.solved_for(y).unwrap().to_string(), "y = 2*x + 1");
    assert_eq!(
        model.conditions(solution, &[y]).solved_for(x).unwrap().coefficient(y),
        Interval::point(0.5)
    );
}
