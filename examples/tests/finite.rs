//! The counts and queries of Apt and Monfroy, and Lee's palindromes.

use std::collections::BTreeMap;
use std::process::Command;

use solver::prelude::*;
use solver::{Options, Propagation, RuleOptions};
use solver_examples::finite::allen::{self, Allen};
use solver_examples::finite::waltz::{self, CUBE, Drawing, IMPOSSIBLE, Label};
use solver_examples::finite::{labellings, logic, narrowed, puzzles};

const KINDS: [RuleOptions; 2] = [RuleOptions::equality(), RuleOptions::inclusion()];
const CHOICES: [Propagation; 4] =
    [Propagation::Automatic, Propagation::Rules, Propagation::InclusionRules, Propagation::Table];

fn example_four() -> Relation {
    relation!(swap { (0, 1), (1, 0), (2, 2) })
}

#[test]
fn the_papers_counts_of_rules() {
    let counts = |relation: Relation| KINDS.map(|kind| relation.rules(kind).unwrap().len());
    assert_eq!(counts(logic::and()), [6, 6]);
    assert_eq!(counts(logic::equivalence()), [20, 26]);
    assert_eq!(counts(waltz::fork()), [12, 24]);
    assert_eq!(counts(waltz::tee()), [1, 1]);
    assert_eq!(counts(logic::full_adder().unwrap()), [52, 52]);
    let compose = allen::composition().unwrap();
    assert_eq!(compose.rows().len(), 409);
    assert_eq!(compose.rules(RuleOptions::equality()).unwrap().len(), 498);
}

#[test]
fn the_papers_rules_read_as_printed() {
    let texts = |relation: Relation, kind| -> Vec<_> {
        relation.rules(kind).unwrap().iter().map(ToString::to_string).collect()
    };
    let and = [
        "x = 0 -> z != 1",
        "y = 0 -> z != 1",
        "z = 1 -> x != 0, y != 0",
        "x = 1, y = 1 -> z != 0",
        "x = 1, z = 0 -> y != 1",
        "y = 1, z = 0 -> x != 1",
    ];
    assert_eq!(texts(logic::and(), KINDS[0]), and);
    let tee = "true -> x != Plus, x != Minus, x != Left, y != Plus, y != Minus, y != Right";
    assert_eq!(texts(waltz::tee(), KINDS[1]), [tee]);
    let kleene = "x = True, z in {False, Unknown} -> y != True".to_owned();
    assert!(texts(logic::equivalence(), KINDS[1]).contains(&kleene));
}

/// With three columns, one set of a premise settles the largest that the other can be, so trying all
/// 8,191 sets finds every rule, by a method that shares nothing with the generator.
#[test]
fn allens_inclusion_rules_match_an_exhaustive_search() {
    const ALL: u16 = (1 << 13) - 1;
    let compose = allen::composition().unwrap();
    let mut expected: BTreeMap<[u16; 3], Vec<(usize, i64)>> = BTreeMap::new();
    for (column, first, second) in [(0, 1, 2), (1, 0, 2), (2, 0, 1)] {
        for value in 0..13 {
            let (mut partners, mut forbidden) = ([0_u16; 13], [0_u16; 13]);
            for row in compose.rows() {
                partners[row[first] as usize] |= 1 << row[second];
                forbidden[row[first] as usize] |= u16::from(row[column] == value) << row[second];
            }
            for set in 1..=ALL {
                let union = |of: &[u16; 13]| {
                    (0..13).filter(|a| set >> a & 1 == 1).fold(0, |all, a| all | of[a])
                };
                let other = ALL & !union(&forbidden);
                let largest = (0..13).all(|a| set >> a & 1 == 1 || forbidden[a] & other != 0);
                if largest && union(&partners) & other != 0 {
                    let mut premise = [ALL; 3];
                    (premise[first], premise[second]) = (set, other);
                    expected.entry(premise).or_default().push((column, value));
                }
            }
        }
    }
    let rules = compose.rules(RuleOptions::inclusion()).unwrap();
    assert_eq!((rules.len(), expected.len()), (26_406, 26_406));
    for rule in rules {
        let mut premise = [ALL; 3];
        for (column, values) in rule.premise() {
            premise[*column] = values.iter().map(|value| 1 << value).sum();
        }
        assert_eq!(expected.remove(&premise).as_deref(), Some(rule.conclusions()));
    }
}

#[test]
fn only_inclusion_rules_refute_the_impossible_object_without_labelling() {
    use Label::*;
    let (mut model, ends) = waltz::model(IMPOSSIBLE);
    model.set_propagation(Propagation::InclusionRules).unwrap();
    assert_eq!(narrowed::<Label>(&model, &ends).unwrap(), None);
    model.set_propagation(Propagation::Rules).unwrap();
    let left = narrowed::<Label>(&model, &ends).unwrap().unwrap();
    assert_eq!(left[..3], [vec![Plus, Minus, Left], vec![Plus, Minus, Right], vec![Plus, Minus]]);
    assert_eq!(model.count(&Options::new()), Ok(0));
}

#[test]
fn every_propagator_finds_the_papers_solutions() {
    use Allen::*;
    let compose = allen::composition().unwrap();
    for choice in CHOICES {
        let (mut cube, _) = waltz::model(CUBE);
        cube.set_propagation(choice).unwrap();
        assert_eq!(cube.count(&Options::new()), Ok(4));

        let compose = compose.with_propagation(choice).unwrap();
        assert_eq!(allen::light_switch(&compose, false).0.count(&Options::new()), Ok(20));
        let (model, relations) = allen::light_switch(&compose, true);
        let ways = [
            [OverlappedBy, Before, Overlaps],
            [OverlappedBy, Meets, Overlaps],
            [MetBy, Before, Overlaps],
            [MetBy, Meets, Starts],
        ];
        assert_eq!(labellings::<Allen>(&model, &relations).unwrap(), ways);
    }
}

#[test]
fn plain_rules_fall_short_of_arc_consistency_in_example_four() {
    for choice in CHOICES {
        let (mut model, swap) = (Model::new(), example_four().with_propagation(choice).unwrap());
        let (x, y) = (model.int("x", 0..=1), model.int("y", 0..=2));
        model.add(constraint!(swap(x, y)));
        let expected = if choice == Propagation::Rules { vec![0, 1, 2] } else { vec![0, 1] };
        assert_eq!(narrowed::<i64>(&model, &[y]).unwrap(), Some(vec![expected]));
    }
}

#[test]
fn the_full_adder_fixes_a_carry_that_its_gates_do_not() {
    let mut compound = Model::new();
    let pins = compound.row_of("adder", &logic::full_adder().unwrap());
    for ((mut model, pins), carry) in
        [((compound, pins), vec![1]), (logic::adder_circuit(), vec![0, 1])]
    {
        model.add(constraint!(pins[0] = 1 and pins[4] = 0));
        model.set_propagation(Propagation::Rules).unwrap();
        assert_eq!(narrowed::<u8>(&model, &pins[3..4]).unwrap(), Some(vec![carry]));
    }
}

#[test]
fn palindromes_are_the_join_of_three_small_projections() {
    let rows =
        (0..26).flat_map(|first| (0..26).map(move |second| [first, second, 0, second, first]));
    let palindromes = Relation::new("palindromes", rows).unwrap();
    let closure = palindromes.closure(&[&[0, 4], &[1, 3], &[2]]).unwrap();
    assert!(closure.rows().eq(palindromes.rows()));
    assert_eq!(palindromes.closure(&[&[0, 4], &[2]]).unwrap().rows().len(), 26 * 26 * 26);
    assert_eq!(palindromes.cylindrance(), Ok(2));
}

#[test]
fn puzzles_have_their_known_solutions() {
    let (model, cells) = puzzles::sudoku(puzzles::HARD_SUDOKU).unwrap();
    let grids = labellings::<u8>(&model, &cells[..9]).unwrap();
    assert_eq!(grids, [[8, 1, 2, 7, 5, 3, 6, 4, 9]]);
    let counts = (1..=9).map(|n| puzzles::queens(n).count(&Options::new()).unwrap());
    assert!(counts.eq([1, 0, 0, 2, 10, 4, 40, 92, 352]));
}

/// The goal that posts a drawing, and the list of its variables.
fn prolog_drawing(drawing: &Drawing) -> (String, String) {
    let (mut goals, mut all) = (Vec::new(), Vec::new());
    for &(kind, here, others) in drawing {
        let ends: Vec<_> = others.chars().map(|there| format!("{here}{there}")).collect();
        goals.push(format!("{}({})", kind().name(), ends.join(", ")));
        let onward = others.chars().filter(|&there| there > here);
        goals.extend(onward.map(|there| format!("line({here}{there}, {there}{here})")));
        all.extend(ends);
    }
    (goals.join(", "), format!("[{}]", all.join(", ")))
}

/// Loads the rules, and prints each value of `Answer`, or `refuted`, for each goal.
fn ask_prolog(
    name: &str,
    relations: &[Relation],
    kind: RuleOptions,
    goals: &[String],
) -> Vec<String> {
    let path = format!("{}/{name}.pl", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, Relation::chr_program(relations, kind).unwrap()).unwrap();
    let mut prolog = Command::new("swipl");
    prolog.args(["--on-warning=status", "--on-error=status", "-t", "halt"]);
    for goal in goals {
        prolog.args(["-g", &format!("\\+ \\+ (({goal}) -> print(Answer) ; print(refuted)), nl")]);
    }
    let output = prolog.arg(path).output().expect("SWI-Prolog is installed");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert!(output.status.success());
    String::from_utf8_lossy(&output.stdout).lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn the_chr_programs_give_the_same_answers() {
    let count = |(goal, variables): (String, String)| {
        format!("aggregate_all(count, ({goal}, labeling({variables})), Answer)")
    };
    let impossible = prolog_drawing(IMPOSSIBLE);
    let goals = [
        format!("{}, domain(AF, Answer)", impossible.0),
        count(impossible),
        count(prolog_drawing(CUBE)),
        "X :: [0, 1], swap(X, Y), domain(Y, Answer)".into(),
        "full_adder(1, _, _, Z, 0), domain(Z, Answer)".into(),
        "xor(1, X, A), and(1, X, B), xor(A, Y, 0), and(Y, A, C), or(B, C, Z), domain(Z, Answer)"
            .into(),
    ];
    let mut relations =
        vec![waltz::fork(), waltz::tee(), waltz::ell(), waltz::arrow(), waltz::line()];
    relations.extend([example_four(), logic::full_adder().unwrap()]);
    relations.extend(logic::adder_circuit().0.relations());
    let plain = ["['Plus','Minus','Left']", "0", "4", "[0,1,2]", "[1]", "[0,1]"];
    assert_eq!(ask_prolog("plain", &relations, KINDS[0], &goals), plain);
    let inclusion = ["refuted", "0", "4", "[0,1]", "[1]", "[0,1]"];
    assert_eq!(ask_prolog("inclusion", &relations, KINDS[1], &goals), inclusion);
    // Bounded rules narrow less, and must still count right.
    assert_eq!(
        ask_prolog("bounded", &relations, KINDS[1].max_premise(1), &goals[1..3]),
        ["0", "4"]
    );

    let query = "A :: ['OverlappedBy', 'MetBy'], B :: ['Before', 'Meets', 'After', 'MetBy'], compose(A, B, C)";
    let later = format!("{query}, C :: ['Overlaps', 'Starts', 'During']");
    let goals = [query.to_owned(), later].map(|goal| count((goal, "[A, B, C]".into())));
    assert_eq!(
        ask_prolog("allen", &[allen::composition().unwrap()], KINDS[0], &goals),
        ["20", "4"]
    );
}
