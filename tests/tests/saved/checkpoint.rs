//! Saving a search, and going on from there.

use std::time::Duration;

use solver::saved::{Autosave, Checkpoint, ErrorKind, Run};
use solver::{Cancel, Model, Options};
use tempfile::TempDir;

use crate::{DISC, WAVES, assert_all_roots, model};

/// The checkpoint of a search that was cancelled before its first step.
fn unstarted(model: &Model, options: Options) -> Checkpoint {
    let cancel = Cancel::new();
    cancel.cancel();
    let mut run = Run::start(model, &options.cancel(&cancel)).unwrap();
    assert!(run.advance().is_some());
    run.checkpoint()
}

#[test]
fn a_search_that_is_resumed_after_every_step_loses_nothing() {
    let (model, options) = (model(WAVES), Options::new());
    let (mut run, mut steps) = (Run::start(&model, &options).unwrap(), 0);
    while run.advance().is_none() {
        let mut bytes = Vec::new();
        run.checkpoint().write(&mut bytes).unwrap();
        let checkpoint = Checkpoint::read(&bytes[..]).unwrap();
        assert!(!checkpoint.is_finished());
        run = Run::resume(&model, &options, checkpoint).unwrap();
        steps += 1;
    }
    assert!(steps > 1 && run.checkpoint().is_finished());
    assert_all_roots(&model, &run.finish());
}

#[test]
fn a_checkpoint_keeps_the_precision_unless_the_options_set_it() {
    let model = model(DISC);
    let checkpoint = unstarted(&model, Options::new().precision(0.5));
    let count = |precision| {
        model.solve_with(&Options::new().precision(precision)).unwrap().solutions().len()
    };
    let resumed = |options| {
        Run::resume(&model, &options, checkpoint.clone()).unwrap().finish().solutions().len()
    };
    assert_ne!(count(0.5), count(0.1));
    assert_eq!(resumed(Options::new()), count(0.5));
    assert_eq!(resumed(Options::new().precision(0.1)), count(0.1));
}

#[test]
fn the_tolerance_of_a_checkpoint_cannot_change() {
    let model = model("var x in [0, 2]; x = 1;");
    let loose = unstarted(&model, Options::new().tolerance(0.25));
    let answer = Run::resume(&model, &Options::new(), loose.clone()).unwrap().finish();
    assert_eq!(answer.tolerance(), 0.25);
    let exact = unstarted(&model, Options::new());
    for (checkpoint, asked, kept) in [(loose, 0.0, 0.25), (exact, 0.25, 0.0)] {
        let error = Run::resume(&model, &Options::new().tolerance(asked), checkpoint).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::OtherTolerance(stored) if *stored == kept));
    }
}

#[test]
fn an_error_names_the_file_and_the_cause() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.checkpoint");
    assert!(matches!(Checkpoint::load(&path).unwrap_err().kind(), ErrorKind::Io(_)));

    unstarted(&model(DISC), Options::new()).save(&path).unwrap();
    let load = || Checkpoint::load(&path);
    let error = Run::resume(&model(WAVES), &Options::new(), load().unwrap()).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::OtherModel { writer: None, .. }));
    assert_eq!(error.to_string(), format!("{}: it belongs to another model", path.display()));

    let error = Run::resume(&model(DISC), &Options::new().threads(0), load().unwrap()).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Model(_)));

    let bytes = std::fs::read(&path).unwrap();
    std::fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
    let error = load().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Damaged) && error.path() == Some(&path));
}

#[test]
fn what_is_no_checkpoint_is_refused_unread() {
    let endless = Checkpoint::read(std::io::repeat(b's')).unwrap_err();
    assert!(matches!(endless.kind(), ErrorKind::NotCheckpoint));
    let later = Checkpoint::read(&b"solver checkpoint 999\n"[..]).unwrap_err();
    assert!(matches!(later.kind(), ErrorKind::CheckpointVersion));
}

#[test]
fn an_autosave_writes_only_when_it_is_due() {
    let (folder, model) = (TempDir::new().unwrap(), model(WAVES));
    let mut run = Run::start(&model, &Options::new()).unwrap();
    run.advance();
    for (name, interval) in [("never", Duration::MAX), ("always", Duration::ZERO)] {
        Autosave::new(folder.path().join(name), interval).unwrap().save_if_due(&run).unwrap();
    }
    let names: Vec<_> =
        folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(names, ["always"]);
    let saved = Checkpoint::load(folder.path().join("always")).unwrap();
    assert_all_roots(&model, &Run::resume(&model, &Options::new(), saved).unwrap().finish());
    assert!(Autosave::new(folder.path().join("missing/a"), Duration::ZERO).is_err());
}
