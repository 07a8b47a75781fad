//! Relations through the public interface: the macro, run-time tables, CSV and mixed models.

use std::time::Duration;

use solver::prelude::*;
use solver::{BinaryNetwork, Options, Proof, Propagation, RuleOptions};

#[derive(Clone, Copy, Debug, PartialEq, Finite)]
enum Metal {
    /// Attributes are allowed on a variant.
    Steel,
    Brass,
    Copper,
}

fn rows(relation: &Relation) -> Vec<Vec<i64>> {
    relation.rows().map(<[i64]>::to_vec).collect()
}

fn rules(relation: &Relation) -> [Vec<String>; 2] {
    [RuleOptions::equality(), RuleOptions::inclusion()]
        .map(|kind| relation.rules(kind).unwrap().iter().map(ToString::to_string).collect())
}

fn count(text: &str) -> u64 {
    let mut model = Model::new();
    model.parse(text).unwrap();
    model.count(&Options::new()).unwrap()
}

#[test]
fn rules_made_at_compile_time_match_those_made_at_run_time() {
    use Metal::*;
    const WIDE: i32 = 40;
    let written = relation!(
        (Copper, WIDE, true),
        (Steel, -3, false),
        (Copper, 0x10, false),
        (Steel, WIDE, true)
    );
    let built = [(Copper, 40, true), (Steel, -3, false), (Copper, 16, false), (Steel, 40, true)];
    let built = Relation::new("built", built).unwrap();
    assert_eq!(rows(&written), rows(&built));
    assert_eq!(rules(&written), rules(&built));
    assert!(written.contains((Steel, -3, false)) && !written.contains((Brass, -3, false)));
}

#[test]
fn a_derived_variant_stands_for_its_position_among_those_that_are_compiled() {
    /// Text that holds the word enum.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Finite)]
    #[allow(non_camel_case_types)]
    #[non_exhaustive]
    #[repr(u8)]
    pub(crate) enum r#enum {
        #[default]
        r#type = 1 << 4,
        #[cfg(any())]
        Absent(u8),
        #[cfg(test)]
        #[doc = concat!("Made ", "up.")]
        Plain = if size_of::<Result<u8, u8>>() > 1 { 3 } else { 4 },
        Last,
    }
    let all = [r#enum::r#type, r#enum::Plain, r#enum::Last];
    assert_eq!(r#enum::SYMBOLS, ["type", "Plain", "Last"]);
    assert_eq!(all.map(Finite::to_whole), [0, 1, 2]);
    assert_eq!([0, 1, 2].map(r#enum::from_whole), all.map(Some));
    assert_eq!([-1, 3, 16].map(r#enum::from_whole), [None; 3]);
}

#[test]
fn two_spellings_of_one_value_are_one_value() {
    use Metal::Steel;
    const ONE: i32 = 1;
    let written = relation!((Steel, 1), (Metal::Steel, 2), (Metal::Brass, ONE), (Metal::Copper, 3));
    let built = [(Steel, 1), (Steel, 2), (Metal::Brass, 1), (Metal::Copper, 3)];
    assert_eq!(rules(&written), rules(&Relation::new("built", built).unwrap()));
}

#[test]
fn a_table_built_at_run_time_names_its_wrong_row() {
    let message = |rows: Vec<Vec<u64>>| Relation::new("t", rows).unwrap_err().to_string();
    assert!(message(vec![vec![1, 2], vec![3]]).contains("index 1: this row has 1 value,"));
    assert!(message(vec![vec![u64::MAX]]).contains("index 0: a value is beyond 2^53"));
    assert!(message(vec![]).contains("no row"));
}

#[test]
fn csv_is_read_however_it_was_saved() {
    let expected = [[0, -5, 1], [2, 12, 0]];
    for text in [
        "metal,size,stock\nSteel,-5,true\nCopper,12,false\n",
        "\u{feff}metal;size;stock\r\nsteel;−5;TRUE\r\n\r\n\"Copper\";12,0;FALSE",
        "metal,,size,stock\nSteel,,-5,true\nCopper,,1.2E+01,false\n",
        "sep=;\nmetal;size;stock;\nSteel;-5;true;\n;;;\nCopper;12;false;\n",
        "Our parts, by metal\n\nmetal\tsize\tstock\n Steel \t-5\ttrue\nCopper\t+12.0\tfalse\n",
    ] {
        let parts = Relation::from_csv("parts", text, &[Metal::SYMBOLS]).unwrap();
        assert_eq!(rows(&parts), expected, "{text:?}");
        assert!(parts.column_names().eq(["metal", "size", "stock"]), "{text:?}");
    }
    assert_eq!(rows(&Relation::from_csv("bare", "1,2\n3,4", &[]).unwrap()), [[1, 2], [3, 4]]);
    let own = Relation::from_csv("own", "part\nM8\nM6\nM8", &[]).unwrap();
    assert_eq!(own.symbols(0).unwrap(), ["M8", "M6"]);
}

#[test]
fn a_fault_in_csv_has_its_line() {
    for (text, line, cause) in [
        ("a,b\n1,2\n\n3\n", 4, "1 value"),
        ("a,b\n1,2\n3,4.5\n", 3, "`4.5` is not a whole number"),
        ("a;b\n1;2.000\n", 2, "`2.000` is not a whole number"),
        ("a,b\n1,2\n,4\n", 3, "empty"),
        ("a,b\nSteel,2\nStele,4\n", 3, "`Stele` is not one of Steel, Brass, Copper"),
        ("M6,2\nM8,4\n", 1, "column names"),
        ("a\n9007199254740993\n", 2, "2^53"),
        ("a,b\n1,\"x\n2,y\n", 2, "quoted"),
        ("a,b\nM6,2\nM8,4\nTotal,6\n", 4, "totals"),
        ("\n", 1, "no rows"),
    ] {
        let error = Relation::from_csv("t", text, &[Metal::SYMBOLS]).unwrap_err();
        assert!(error.message().contains(cause), "{text:?}: {error}");
        assert_eq!(error.location().unwrap().line(), line, "{text:?}: {error}");
    }
}

#[test]
fn a_catalogue_mixes_with_real_equations() {
    let plates = relation!(plates(metal, area) { (Metal::Steel, 2), (Metal::Brass, 9), (Metal::Copper, 5000) });
    for propagation in [Propagation::Automatic, Propagation::Rules, Propagation::Table] {
        let mut model = Model::new();
        let [metal, area] = model.row_of("plate", &plates)[..] else { panic!("two columns") };
        let side = model.var("side", 0.0..=100.0);
        model.add(constraint!(side^2 = area and metal != Metal::Brass));
        model.set_propagation(propagation).unwrap();
        let answer = model.solve().unwrap();
        let [steel, copper] = answer.solutions() else { panic!("{answer:?}") };
        assert_eq!(Metal::from_interval(copper[metal]), Some(Metal::Copper));
        assert!(steel[side].contains(2_f64.sqrt()) && copper[side].contains(5000_f64.sqrt()));
        assert_eq!([steel.proof(), copper.proof()], [Proof::Unique; 2]);
    }
}

#[test]
fn puzzles_of_many_kinds_have_their_known_counts() {
    let magic = "int m[3][3] in [1, 9]; all_different(m);
        for i in 0..3 { sum(j in 0..3, m[i][j]) = 15; sum(j in 0..3, m[j][i]) = 15; }
        sum(i in 0..3, m[i][i]) = 15; sum(i in 0..3, m[i][2 - i]) = 15;";
    assert_eq!(count(magic), 8);
    let ruler = "int a, b, c in [1, 6]; a < b < c; all_different(a, b, c, b - a, c - a, c - b);";
    assert_eq!(count(ruler), 2);
    assert_eq!(count("int a, b, c, d in [0, 25]; a + 5*b + 10*c + 25*d = 25;"), 13);
    // Too wide for the labelling search, and not exact: both go to the general one.
    assert_eq!(count("int a, b in [0, 1000000]; all_different(a, b); a + b = 4;"), 4);
    assert_eq!(count("int a, b in [1, 6]; all_different(a, b); sin(a) < 0;"), 15);
    let table = "relation r { (1, 5), (2, 700000), (3, 5) }; int a, b in [0, 1000000];";
    assert_eq!(count(&format!("{table} r(a, b);")), 3);
    assert_eq!(count(&format!("{table} a < 3; b = 5; not r(a, b);")), 2);
}

#[test]
fn long_sums_of_far_values_are_counted_exactly() {
    let digits = |code: i32| [1, 7, 49, 343].map(|place| code / place % 7);
    let differences = || (0..2401).map(digits).map(|[a, b, c, d]| 2 * (a - b) + 3 * (c - d));
    for range in ["[2^53 - 6, 2^53]", "[-2^53, 6 - 2^53]"] {
        let declared = format!("int a, b, c, d in {range};");
        let sixths = count(&format!("{declared} a/3 - b/3 + c/2 - d/2 < 1/6;"));
        assert_eq!(sixths, differences().filter(|&sum| sum < 1).count() as u64);
        // These terms are beyond 64 bits.
        let scaled = count(&format!("{declared} 2048*(a - b) + 3072*(c - d) = 1024;"));
        assert_eq!(scaled, differences().filter(|&sum| sum == 1).count() as u64);
    }
}

#[test]
fn counting_refuses_what_it_cannot_count() {
    let mut model = Model::new();
    model.ints("digit", 30, 0..=9);
    assert_eq!(model.count(&Options::new().max_solutions(7)), Ok(7));
    let late = model.count(&Options::new().timeout(Duration::from_millis(1)));
    assert!(late.unwrap_err().message().contains("out of time"));

    let mut model = Model::new();
    model.parse("var x in [0, 1]; x >= 0.5").unwrap();
    assert!(model.count(&Options::new()).is_err());
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn a_relation_is_made_from_the_solutions_of_a_mixed_model() {
    let mut model = Model::new();
    let (k, x) = (model.int("k", -3..=3), model.var("x", -9.0..=9.0));
    model.add(constraint!(x^2 = k + 0.5));
    assert_eq!(
        rows(&Relation::from_solutions("has_root", &model, &[k]).unwrap()),
        [[0], [1], [2], [3]]
    );
    assert!(Relation::from_solutions("real", &model, &[x]).is_err());
}

#[test]
fn path_consistency_finds_the_relation_between_two_ends() {
    let less = Relation::new("less", (0..4).flat_map(|a| (a + 1..4).map(move |b| [a, b]))).unwrap();
    let mut chain = BinaryNetwork::new(&[(0, 1, &less), (1, 2, &less)]).unwrap();
    assert!(chain.make_path_consistent());
    assert_eq!(rows(&chain.between(0, 2).unwrap()), [[0, 2], [0, 3], [1, 3]]);
    assert!(BinaryNetwork::new(&[(0, 2, &less)]).is_err());
}
