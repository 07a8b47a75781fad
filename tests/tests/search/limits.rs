use std::time::Duration;

use solver::{Cancel, Options, Proof, Status};

use crate::{holds, model, proofs, solve};

const WAVES: &str = "var x in [0.5, 200.5]; sin(pi*x) = 0;";
const ENDLESS: &str = "var x, y, z in [-2, 2]; x^2 + y^2 + z^2 <= 1;";

#[test]
fn what_a_limit_leaves_out_is_pending() {
    let limits = [
        (Options::new().max_solutions(7), Status::Enough, 7),
        (Options::new().timeout(Duration::ZERO), Status::Timeout, 0),
    ];
    for (options, status, count) in limits {
        let answer = solve(WAVES, &options);
        assert_eq!((answer.status(), proofs(&answer)), (status, vec![Proof::Unique; count]));
        for root in (1..=200).map(f64::from) {
            let mut boxes =
                answer.solutions().iter().map(solver::Solution::bounds).chain(answer.pending());
            assert!(boxes.any(|bounds| holds(bounds, &[root])), "{root} is lost");
        }
    }
}

#[test]
fn the_iterator_gives_each_solution_once() {
    let mut roots: Vec<f64> = model(WAVES)
        .search(&Options::new())
        .unwrap()
        .map(|root| root.bounds()[0].midpoint().round())
        .collect();
    roots.sort_by(f64::total_cmp);
    assert_eq!(roots, (1..=200).map(f64::from).collect::<Vec<_>>());
}

#[test]
fn another_thread_can_cancel_a_search() {
    let cancel = Cancel::new();
    let mut search = model(ENDLESS).search(&Options::new().cancel(&cancel)).unwrap();
    assert!(search.next().is_some());
    let answer = std::thread::scope(|scope| {
        scope.spawn(|| cancel.cancel());
        search.finish()
    });
    assert!(answer.status() == Status::Cancelled && answer.pending().len() > 0);
}

#[test]
fn a_limit_on_memory_stops_a_paving() {
    let answer = solve(ENDLESS, &Options::new().max_memory(200_000));
    assert!(
        answer.status() == Status::OutOfMemory
            && answer.volume().contains(4.0 / 3.0 * std::f64::consts::PI)
    );
}

#[test]
fn a_setting_that_makes_no_sense_is_refused() {
    for (options, word) in [
        (Options::new().precision(f64::NAN), "precision"),
        (Options::new().gap(-1.0), "gap"),
        (Options::new().threads(0), "threads"),
    ] {
        assert!(model(WAVES).solve_with(&options).unwrap_err().message().contains(word));
    }
}
