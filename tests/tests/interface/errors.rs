//! Errors and warnings.

use std::error::Error as _;
use std::io;

use solver::prelude::*;
use solver::saved::{Checkpoint, Run};
use solver::{ErrorKind, Location, Reader};

use crate::model;

#[test]
fn an_error_is_readable_and_has_a_kind_and_a_source() {
    let missing = Model::read("no such folder/a.model").unwrap_err();
    assert_eq!((missing.kind(), format!("{missing:?}")), (ErrorKind::Io, missing.to_string()));
    let source = missing.source().and_then(|source| source.downcast_ref::<io::Error>());
    assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::NotFound));
    let checkpoint = Checkpoint::load("no such folder/a.checkpoint").unwrap_err();
    assert!(checkpoint.source().is_some() && format!("{checkpoint:?}") == checkpoint.to_string());

    let square = model("var x; x^2 = 2;");
    let kinds = [
        Reader::new().read("a.txt", &b""[..]).unwrap_err(),
        square.solve_with(&Options::new().threads(0)).unwrap_err(),
        model("var x in [0, 1];").count(&Options::new()).unwrap_err(),
        square.clone().parse("y = 1").unwrap_err(),
    ];
    use ErrorKind::{Format, Model as InModel, Options as InOptions, Undecided};
    assert_eq!(kinds.map(|error| error.kind()), [Format, InOptions, Undecided, InModel]);
}

#[test]
fn a_repeated_name_gets_one_warning_at_its_line() {
    let mut model = model("var x;");
    model.vars("v", 3, ..);
    assert!(model.warnings().is_empty());
    let line = line!() + 2;
    for _ in 0..3 {
        model.var("x", ..);
    }
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert!(warning.message().contains("two variables are called `x`"));
    assert_eq!(warning.location().map(Location::line), Some(line));
}

#[test]
fn an_element_of_an_array_may_repeat_a_name_or_be_repeated() {
    let warnings = |declare: fn(&mut Model)| {
        let mut model = model("var w[2];");
        model.vars("v", 2, ..);
        model.var("u[1]", ..);
        declare(&mut model);
        model.warnings().len()
    };
    assert_eq!(warnings(|model| drop(model.vars("t", 2, ..))), 0);
    assert_eq!(warnings(|model| drop(model.vars("u", 2, ..))), 1);
    assert_eq!(warnings(|model| drop(model.vars("v", 1, ..))), 1);
    assert_eq!(warnings(|model| drop(model.ints("w", 1, 0..=1))), 1);
    assert_eq!(warnings(|model| _ = model.var("v[1]", ..)), 1);
}

#[test]
fn a_front_end_places_what_it_adds() {
    let (mut model, place) = (Model::new(), |line| Location::new("plan.txt", line, 1));
    let x = model.placed_at(&place(1), |model| model.var("x", 0.0..=1.0));
    model.placed_at(&place(2), |model| model.add(x.at_least(2)));
    assert_eq!(model.why().unwrap().unwrap().origins()[0].location(), &place(2));
    model.placed_at(&place(3), |model| model.symbol_among("s", &["a", "a"]));
    model.placed_at(&place(4), |model| model.add(x.equals(f64::NAN)));
    assert_eq!(model.check().unwrap_err().location(), Some(&place(3)));
}

#[test]
fn a_checkpoint_belongs_to_the_present_values_of_the_parameters() {
    let mut first = model("param a in [0, 9]; var x; x^2 = a;");
    let mut second = first.clone();
    first.set_param("a", 2.0).unwrap();
    let checkpoint = Run::start(&first, &Options::new()).unwrap().checkpoint();
    let resumes = |model: &Model| Run::resume(model, &Options::new(), checkpoint.clone()).is_ok();
    assert!(!resumes(&second));
    second.set_param("a", 3.0).unwrap();
    assert!(!resumes(&second));
    second.set_param("a", 2.0).unwrap();
    assert!(resumes(&second));
}
