//! The macros work where `Cargo.toml` gives the crate another name.

#[test]
fn every_macro_finds_the_renamed_crate() {
    use my_maths::prelude::*;

    // `gen` is a keyword in the edition of the macros, but not in this one.
    #[derive(Clone, Copy, Debug, PartialEq, Finite)]
    #[allow(non_camel_case_types)]
    enum Case {
        nom,
        gen,
    }
    let letters = relation!((Case::nom, 5), (Case::gen, 6));
    let mut model = Model::new();
    let (case, length) = (model.symbol::<Case>("case"), model.int("length", 6..=9));
    model.add(constraint!(letters(case, length)));
    let answer = model.solve().unwrap();
    assert_eq!(Case::from_interval(answer.solutions()[0][case]), Some(Case::gen));
}
