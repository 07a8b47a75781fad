use std::collections::HashMap;

use super::*;
use crate::prelude::*;
use crate::{Narrowing, Propagator, Ranges, Reader, Store};

const KEEP_RELEASE_1: &str = "\
    The checkpoints and results that release 1 wrote for this model would no longer open. Its \
    fingerprint hashes the graph that the readers and the builders of `Graph` give, and the floats \
    that enclose each declared range, so those must stay as they are. Put a new simplification \
    where the core compiles a model: `Graph::simplify`, `Factoring`, or a pass of its own through \
    `Graph::rewrite`. Never change the recorded values.";
const KEEP_VERSION_2: &str = "\
    The checkpoints and results that users hold for this model would no longer open. The \
    fingerprint hashes the calls that a front end makes to `Builder`, and the `Spelling` of a \
    macro's arithmetic. Keep those as they were. If a text must change its meaning, raise `VERSION` \
    and go on accepting version 2 where the meaning is the same. Never change the recorded values.";

/// The fingerprint that release 1 printed, that of version 2, and the model, with its text.
fn recorded() -> impl Iterator<Item = (&'static str, &'static str, Model, &'static str)> {
    let entries = include_str!("recorded.txt").split("\n\n").skip(1);
    entries.map(|entry| {
        let (head, text) = entry.split_once('\n').unwrap();
        let [name, first, second] = head.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{head}")
        };
        (first, second, Reader::new().read(name, text.as_bytes()).unwrap(), entry)
    })
}

fn parsed(text: &str) -> Model {
    let mut model = Model::new();
    model.parse(text).unwrap();
    model
}

fn over_x_and_y(text: &str) -> Model {
    parsed(&format!("var x, y in [-2, 2]; {text}"))
}

fn from_rust(constraint: impl FnOnce(Var, Var) -> Constraint) -> Model {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, -2.0..=2.0));
    model.add(constraint(x, y));
    model.check().unwrap();
    model
}

#[track_caller]
fn assert_distinct(models: impl IntoIterator<Item = Model>) {
    let mut seen = HashMap::new();
    for (position, model) in models.into_iter().enumerate() {
        let earlier = seen.insert(fingerprint(&model), position);
        assert_eq!(earlier, None, "model {position} shares a fingerprint: {}", model.explain());
    }
}

#[test]
fn the_fingerprints_of_release_1_are_still_those_of_their_models() {
    for (first, _, model, entry) in recorded() {
        assert!(first == "-" || is_of(first, &model), "\n{entry}\n\n{KEEP_RELEASE_1}");
        assert!(!is_of(first, &over_x_and_y("x = y")));
    }
}

#[test]
fn version_2_stays_as_it_was() {
    for (_, second, model, entry) in recorded() {
        assert_eq!(fingerprint(&model), second, "\n{entry}\n\n{KEEP_VERSION_2}");
    }
}

#[test]
#[rustfmt::skip::macros(constraint, expr)]
fn version_2_stays_as_it_was_for_models_from_rust() {
    let mut model = Model::new();
    let (x, n) = (model.vars("x", 3, 0.1..2.5), model.int("n", 0..9));
    let (p, flag) = (model.param("p", 1..=2), model.symbol::<bool>("flag"));
    model.row_of("r", &relation!(less(a, b) { (0, 1), (0, 2), (1, 2) }));
    let mut by_operators = model.clone();
    model.add(constraint! {
        for i in 1..3 if i != n { -x[i]^2/3 + 0.1*sin(pi*x[i - 1]) <= p; }
        norm(x) in [1, 2] | {3} or not all_different(n, flag) => min(x[0], 1e-300) > 7 % 4;
        1*x[0] = if n > 1 { sum(i in 0..3, x[i]) } else { product(i in 0..3, x[i]) };
    });
    model.maximize(expr!(hypot(x[0], x[1])));
    assert_eq!(fingerprint(&model), "02e94680d6ff364879427f0172c4ab958a", "{KEEP_VERSION_2}");

    let rough = Interval::new(0.5, 0.75);
    let formula = (x[0] * rough - 0.1 / x[1]).pow(&p).exp() + u64::MAX;
    by_operators.add(formula.at_most(n).implies(!x[2].equals(0) & n.differs_from(flag)));
    by_operators.minimize(n.less_than(3).select(x[0], -x[1]));
    assert_eq!(
        fingerprint(&by_operators),
        "027e35976f522173bf6a57569baa7d868e",
        "{KEEP_VERSION_2}"
    );
}

#[test]
fn a_precision_of_its_own_counts_in_no_version() {
    let realpaver = |tol: &str| {
        let text = format!("Variables x in [1, 9] {tol}; Constraints x^2 + 0.5*x == 2;");
        Reader::new().read("a.rp", text.as_bytes()).unwrap()
    };
    for (with, without) in [
        (realpaver("tol(1e-3, 0.5)"), realpaver("")),
        (parsed("var x in [1, 9] precision 1e-3; x = 2"), parsed("var x in [1, 9]; x = 2")),
    ] {
        assert!(with.problem().variables[0].precision.is_some());
        assert!(is_of(&fingerprint(&without), &with));
        assert!(is_of(&release_1::fingerprint(&without), &with));
    }
}

#[test]
fn a_change_of_simplification_moves_only_the_hash_of_release_1() {
    type Build = fn(&mut Model);
    let builds: [Build; 3] = [
        |model| model.parse("0*sqrt(x) + y*y^-1 = ln(y)^0").unwrap(),
        |model| {
            let x = model.variable("x").unwrap();
            model.add((Expr::from(0) * x.sqrt() + x * x.powi(-1)).equals(x));
        },
        |model| {
            let x = model.variable("x").unwrap();
            model.add(constraint!(0 * sqrt(x) + x = 1));
        },
    ];
    for build in builds {
        let (mut plain, mut bold) = (over_x_and_y(""), over_x_and_y(""));
        build(&mut plain);
        bold.with_bolder_rules(build);
        assert_ne!(release_1::fingerprint(&plain), release_1::fingerprint(&bold));
        assert_eq!(fingerprint(&plain), fingerprint(&bold));
    }
}

#[test]
#[rustfmt::skip::macros(constraint)]
fn what_simplifies_alike_still_counts_as_it_was_written() {
    let pairs = [
        (over_x_and_y("x + x = y"), over_x_and_y("2*x = y")),
        (over_x_and_y("not x < y"), over_x_and_y("x >= y")),
        (parsed("var x in [0, 1/2]"), parsed("var x in [0, 0.5]")),
        (from_rust(|x, y| (x * x).equals(y)), from_rust(|x, y| x.sqr().equals(y))),
        (from_rust(|x, y| constraint!(x + x = y)), from_rust(|x, y| constraint!(2*x = y))),
        (from_rust(|x, y| constraint!(2*x - x = y)), from_rust(|x, y| constraint!(x = y))),
    ];
    for (one, other) in pairs {
        assert_eq!(release_1::fingerprint(&one), release_1::fingerprint(&other));
        assert_distinct([one, other]);
    }
}

#[test]
fn layout_and_the_names_of_what_is_written_out_do_not_count() {
    let plain = fingerprint(&over_x_and_y("x^2 + 0.5*y = 3; x < y;"));
    for text in [
        "// A comment.\r\n(x²) + (0.5 * y) == 3;\r\n\tx < y",
        "x^2 + 5e-1*y = 3.0; x < y;",
        "param unused = 0.2; let idle = sin(y); fn never(a) = a; x^2 + 0.5*y = 3; x < y;",
        "param n = 2; param half = 0.5; fn f(a) = a^n; let s = f(x) + half*y; s = n + 1; x < y;",
        "for i in 0..2 { if i = 0 { x^2 + 0.5*y = 3; } else { x < y; } }",
    ] {
        assert_eq!(fingerprint(&over_x_and_y(text)), plain, "{text}");
    }
}

#[test]
fn a_value_that_is_set_counts_as_if_the_file_had_it() {
    for (name, text) in [
        ("a.model", "param c = @; var x in [0, 9]; x = c;"),
        ("a.bch", "constants c = @; variables x in [0, 9]; constraints x = c; end"),
        ("a.rp", "Constants c = @; Variables x in [0, 9]; Constraints x == c;"),
    ] {
        let read = |reader: Reader, value: &str| {
            fingerprint(&reader.read(name, text.replace('@', value).as_bytes()).unwrap())
        };
        let set = read(Reader::new().set("c", 2.5), "1");
        assert_eq!(set, read(Reader::new(), "2.5"));
        assert_ne!(set, read(Reader::new(), "1"));
    }
}

#[test]
fn different_texts_have_different_fingerprints() {
    let declarations = "\
        var x in [0, 1] @ var y in [0, 1] @ int x in [0, 1] @ var x in [0, 2] @ var x in [0, inf] @ \
        var x in [-inf, 0] @ var x in {0, 1} @ var x in [0, 1] depth 3 @ var x[1] in [0, 1] @ \
        var x, y in [0, 1] @ var y, x in [0, 1] @ var x in [0, 1] | [2, 3] @ var x in [0, 3]";
    let statements = "\
        @ x = y @ x <= y @ x < y @ y < x @ x - y = 1 @ y - x = 1 @ x + y = 1 @ x*y = 1 @ x/y = 1 @ \
        y/x = 1 @ x^y = 1 @ y^x = 1 @ x + x = 1 @ x*x = 1 @ x + x + y = 1 @ x + y + y = 1 @ x = 1 @ \
        -x = 1 @ x = -1 @ x = 0.1 @ x = 1e-300 @ x = 1e-301 @ x = pi @ sin(x) = 1 @ cos(x) = 1 @ \
        sqrt(x) - sqrt(x) = 0 @ sqrt(y) - sqrt(y) = 0 @ (x + y)*x = 1 @ x + y*x = 1 @ x^2 = 1 @ \
        x^-2 = 1 @ x = 1 or y = 1 @ x = 1 and y = 1 @ x = 1 => y = 1 @ y = 1 => x = 1 @ \
        x = 1; x = 1 @ x in [0, 1] @ x in {0, 1} @ x in [0, inf] @ x in [-inf, 0] @ minimize x @ \
        maximize x @ minimize y @ x = if y > 0 { 1 } else { 2 } @ x = if y > 0 { 2 } else { 1 } @ \
        param p in [1, 2]; x = p @ param p in [1, 3]; x = p @ \
        param p in [1, 2]; param q in [1, 2]; x*p = q @ param p in [1, 2]; param q in [1, 2]; x*p = p @ \
        relation r { (0, 1) } r(x, y) @ relation r { (0, 1) } r(y, x) @ relation r { (0, 2) } r(x, y) @ \
        relation r { (0, 1), (1, 1) } r(x, y) @ all_different(x, y)";
    let declared = declarations.split('@').map(parsed);
    assert_distinct(declared.chain(statements.split('@').map(over_x_and_y)));

    // One text, in which the three languages give `^` different bases.
    let files = [
        ("a.model", "var x, y; x^y = 0;"),
        ("a.bch", "variables x, y; constraints x^y = 0; end"),
        ("b.bch", "variables x, y; constraints x^y = 0; integer(x); end"),
        ("a.rp", "Variables x, y; Constraints x^y == 0;"),
    ];
    assert_distinct(files.map(|(name, text)| Reader::new().read(name, text.as_bytes()).unwrap()));
}

#[test]
#[rustfmt::skip::macros(constraint)]
fn what_a_program_gives_at_run_time_counts() {
    let mut models = Vec::new();
    for value in [1.0, 1.5, 0.1] {
        models.push(from_rust(|x, y| constraint!(x*value = y)));
        models.push(from_rust(|x, y| constraint!(y*value = x)));
        models.push(from_rust(|x, y| constraint!(x/value = y)));
        models.push(from_rust(|x, y| constraint!(x*{ Interval::new(0.0, value) } = y)));
    }
    models.extend([2, 3].map(|n| from_rust(|x, y| constraint!(sum(i in 0..n, x^i) = y))));
    models.push(from_rust(|x, y| constraint!(x*y - x = 1)));
    models.push(from_rust(|x, y| constraint!(x*y - y = 1)));
    models.push(from_rust(|x, y| constraint!(x*(y - x) = 1)));
    models.push(from_rust(|x, y| constraint!(x*y + x = 1)));
    use std::ops::Bound::{Excluded, Included, Unbounded};
    for ends in [
        (Included(0), Included(1)),
        (Included(0), Excluded(1)),
        (Included(0), Unbounded),
        (Unbounded, Included(0)),
    ] {
        let mut model = Model::new();
        model.var("x", ends);
        models.push(model);
    }
    assert_distinct(models);
}

#[test]
fn what_is_taken_back_leaves_no_trace_and_what_is_retracted_does() {
    let mut model = over_x_and_y("x < y; x in [0, 1];");
    let before = fingerprint(&model);
    model.parse("var z; param p in [1, 2]; z = p; minimize z; z = nothing;").unwrap_err();
    assert_eq!(fingerprint(&model), before);

    let mut store = Store::from_model(model).unwrap();
    store.push();
    store.parse("x = 1").unwrap();
    assert_ne!(fingerprint(&store.to_model()), before);
    store.pop();
    assert_eq!(fingerprint(&store.to_model()), before);

    let without = store.constraints().map(|(id, _)| {
        let mut store = store.clone();
        store.retract(id);
        store.to_model()
    });
    assert_distinct(without.chain([store.to_model()]));
}

#[test]
fn the_same_positions_kept_of_other_constraints_are_another_model() {
    let retracting_the_second = |text: &str| {
        let mut store = Store::from_model(parsed(text)).unwrap();
        let (second, _) = store.constraints().nth(1).unwrap();
        store.retract(second);
        store.to_model()
    };
    assert_distinct([
        retracting_the_second("var y; var x in [0, 1] | [2, 3]; y > 0; y < 1;"),
        retracting_the_second("var y; y > 0; y < 1; var x in [0, 1] | [2, 3];"),
    ]);
}

#[test]
fn the_order_of_terms_counts_since_it_can_decide_the_domain_of_a_power() {
    assert_distinct([
        over_x_and_y("x^(1e10*y + 1e-10*y - 1e10*y - 1e-10*y + 2) = 1"),
        over_x_and_y("x^(1e10*y - 1e10*y + 1e-10*y - 1e-10*y + 2) = 1"),
    ]);
}

#[test]
fn a_propagator_counts_unless_it_is_implied() {
    struct Watch<const IMPLIED: bool>(Var);

    impl<const IMPLIED: bool> Propagator for Watch<IMPLIED> {
        fn watches(&self) -> Vec<Var> {
            vec![self.0]
        }

        fn narrow(&self, _: &mut Ranges<'_>) -> Narrowing {
            Narrowing::Entailed
        }

        fn is_implied(&self) -> bool {
            IMPLIED
        }
    }

    let plain = over_x_and_y("x < y");
    let [x, y] = ["x", "y"].map(|name| plain.variable(name).unwrap());
    let [mut implied, mut on_x, mut on_y] = [(); 3].map(|()| plain.clone());
    implied.add_propagator(Watch::<true>(x));
    on_x.add_propagator(Watch::<false>(x));
    on_y.add_propagator(Watch::<false>(y));
    for found in [fingerprint(&plain), release_1::fingerprint(&plain)] {
        assert!(is_of(&found, &implied) && !is_of(&found, &on_x));
    }
    assert_distinct([on_x, on_y]);
}

#[test]
fn only_a_later_version_is_refused_as_one() {
    let model = over_x_and_y("x < y");
    let own = fingerprint(&model);
    for known in
        [&own, &release_1::fingerprint(&model), &"f".repeat(HASH_DIGITS), &"€".repeat(12), ""]
    {
        assert!(check_version(known).is_ok(), "{known}");
    }
    let later = check_version(&format!("03{}", &own[2..]));
    assert!(matches!(later, Err(ErrorKind::FingerprintVersion(3))));
}
