//! Splitting a search, and merging its parts.

use solver::saved::{Checkpoint, ErrorKind, Lacking, Merge, Report, Run, Split};
use solver::{Answer, Model, Options, Status};

use crate::{DISC, WAVES, assert_all_roots, model};

fn split(model: &Model, options: &Options, parts: u32) -> Vec<Checkpoint> {
    Run::start(model, options).unwrap().split(parts, 4).unwrap().parts
}

fn finished(model: &Model, part: Checkpoint) -> Checkpoint {
    let mut run = Run::resume(model, &Options::new(), part).unwrap();
    while run.advance().is_none() {}
    run.checkpoint()
}

fn merged(
    model: &Model,
    parts: impl IntoIterator<Item = Checkpoint>,
) -> Result<(Answer, Option<Lacking>), solver::saved::Error> {
    let mut merge = Merge::new(model);
    parts.into_iter().try_for_each(|part| merge.add(part))?;
    merge.join(&Options::new()).map(|(search, lacking)| (search.finish(), lacking))
}

#[test]
fn parts_and_parts_of_parts_join_into_the_whole_answer() {
    let model = model(WAVES);
    let mut parts = split(&model, &Options::new(), 3);
    let again = Run::resume(&model, &Options::new(), parts.remove(1)).unwrap();
    parts.extend(again.split(2, 4).unwrap().parts);
    let names: Vec<_> = parts.iter().filter_map(Checkpoint::part).collect();
    assert_eq!(names, ["1", "3", "2.1", "2.2"]);

    // The copies from before the parts were run count for nothing.
    let done: Vec<_> = parts.iter().map(|part| finished(&model, part.clone())).collect();
    let (answer, lacking) = merged(&model, done.into_iter().chain(parts)).unwrap();
    assert_eq!((lacking, answer.part()), (None, None));
    assert_all_roots(&model, &answer);
}

#[test]
fn the_answer_and_the_result_of_one_part_say_that_they_are_not_the_whole() {
    let model = model(WAVES);
    let part = split(&model, &Options::new(), 3).remove(1);
    let answer = Run::resume(&model, &Options::new(), part).unwrap().finish();
    assert_eq!(answer.part(), Some("2"));
    assert_eq!(serde_json::to_value(Report::new(&model, &answer)).unwrap()["part"], "2");
    assert_eq!(model.solve().unwrap().part(), None);
}

#[test]
fn what_is_lacking_is_named_and_stays_pending() {
    let model = model(WAVES);
    let [first, _, third] = split(&model, &Options::new(), 3).try_into().unwrap();
    let (answer, lacking) = merged(&model, [finished(&model, first), third]).unwrap();
    let lacking = lacking.unwrap();
    assert_eq!([lacking.missing, lacking.unfinished], [["2"], ["3"]]);
    assert_eq!(answer.status(), Status::Cancelled);
    let whole = |sides: &[solver::Interval]| sides.iter().all(|side| side.width() >= 14.0);
    assert!(answer.pending().any(whole));
}

#[test]
fn an_optimum_survives_a_split() {
    let model = model("var x, y in [-9, 9]; maximize sin(x*y/9) + cos(x + y) - (x^2 + y^2)/900;");
    let parts = split(&model, &Options::new(), 3).into_iter().map(|part| finished(&model, part));
    let joined = merged(&model, parts).unwrap().0.optimum().bounds().unwrap();
    let unbroken = model.solve().unwrap().optimum().bounds().unwrap();
    assert!(!joined.intersect(unbroken).is_empty() && joined.width() < 1e-5, "{joined}");
}

#[test]
fn parts_that_do_not_belong_together_are_refused() {
    let (waves, options) = (model(WAVES), Options::new());
    let beside = |other: Vec<Checkpoint>| {
        merged(&waves, split(&waves, &options, 2).into_iter().take(1).chain(other)).unwrap_err()
    };
    assert!(matches!(beside(split(&waves, &options, 3)).kind(), ErrorKind::DifferentSplits(_)));
    assert!(matches!(
        beside(split(&model(DISC), &options, 2)).kind(),
        ErrorKind::OtherModel { .. }
    ));
    let loosened = split(&waves, &Options::new().tolerance(0.1), 2);
    assert!(matches!(beside(loosened).kind(), ErrorKind::OtherTolerance(0.1)));
    assert!(matches!(merged(&waves, []).unwrap_err().kind(), ErrorKind::NoParts));
}

#[test]
fn a_split_has_limits() {
    let (model, options) = (model("var x in [0, 1]; x = 1;"), Options::new());
    for parts in [0, Split::MOST_PARTS + 1] {
        let error = Run::start(&model, &options).unwrap().split(parts, 1).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::PartCount(_)));
    }
    let split_again = |part| Run::resume(&model, &options, part).unwrap().split(1, 1);
    let mut part = Run::start(&model, &options).unwrap().checkpoint();
    for _ in 0..64 {
        part = split_again(part).unwrap().parts.remove(0);
    }
    assert!(matches!(split_again(part).unwrap_err().kind(), ErrorKind::TooManySplits(64)));
}
