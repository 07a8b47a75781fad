//! Random models of the shapes that the outer approximation and the basins treat specially, searched
//! in the witness mode. That checks every row of every program at known feasible points.

use rand::prelude::*;
use solver::{Interval, Options, Status, Technique};

use crate::{cases, reaches, solve_within};

const VARIABLES: usize = 5;
/// This many random points are tried as witnesses.
const SAMPLES: usize = 150;
const NODES: u64 = 60;

type Evaluation = Box<dyn Fn(&[Interval]) -> Interval>;

/// A formula as text, and its enclosure at a point of the variables and the parameter.
struct Formula {
    text: String,
    value: Evaluation,
}

fn number(value: f64) -> Interval {
    Interval::point(value)
}

/// A variable, or a sum of two with a shift.
fn operand(random: &mut SmallRng) -> Formula {
    let [i, j] = [(); 2].map(|()| random.random_range(0..VARIABLES));
    let (by, shift) =
        (f64::from(random.random_range(-4..=4)) / 2.0, f64::from(random.random_range(0..=6)) / 2.0);
    match random.random_range(0..5) {
        0 => Formula {
            text: format!("(x{i} + {by}*x{j} + {shift})"),
            value: Box::new(move |x| x[i] + x[j] * by + shift),
        },
        1 => Formula { text: format!("(x{i} + {shift})"), value: Box::new(move |x| x[i] + shift) },
        _ => Formula { text: format!("x{i}"), value: Box::new(move |x| x[i]) },
    }
}

fn term(random: &mut SmallRng) -> Formula {
    type Value = fn(Interval, Interval, Interval, Interval) -> Interval;
    let shapes: [(&str, Value); 24] = [
        ("A", |a, _, _, _| a),
        ("P*A", |a, _, _, p| p * a),
        ("A*B", |a, b, _, _| a * b),
        ("A*B + A*C", |a, b, c, _| a * b + a * c),
        ("A*B*C", |a, b, c, _| a * b * c),
        ("A^2", |a, _, _, _| a.square()),
        ("A^2 + A*B + B^2 - B*C + C^2", |a, b, c, _| a * a + a * b + b * b - b * c + c * c),
        ("A^2 + 3*A*B - B^2 + A*C", |a, b, c, _| a * a + a * b * 3.0 - b * b + a * c),
        ("A^3", |a, _, _, _| a.powi(3)),
        ("A^5/16", |a, _, _, _| a.powi(5) / 16.0),
        ("A/B", |a, b, _, _| a / b),
        ("A^2/B", |a, b, _, _| a.square() / b),
        ("A^-4 - A^-2", |a, _, _, _| a.powi(-4) - a.powi(-2)),
        ("sqrt(A^2 + 2*B^2 + 1)", |a, b, _, _| (a.square() + b.square() * 2.0 + 1.0).sqrt()),
        ("hypot(A, B)", |a, b, _, _| a.hypot(b)),
        ("ln(exp(A) + 2*exp(B))", |a, b, _, _| (a.exp() + b.exp() * 2.0).ln()),
        ("A*ln(A)", |a, _, _, _| a * a.ln()),
        ("A*ln(A/B)", |a, b, _, _| a * (a / b).ln()),
        ("A^0.25*B^0.5", |a, b, _, _| a.pow(number(0.25)) * b.pow(number(0.5))),
        ("A^1.5*B^-0.25*C^-0.25", |a, b, c, _| {
            a.pow(number(1.5)) * b.pow(number(-0.25)) * c.pow(number(-0.25))
        }),
        ("max(A, B) - min(B, C)", |a, b, c, _| a.max(b) - b.min(c)),
        ("abs(A)*B", |a, b, _, _| a.abs() * b),
        ("2^A + sin(B)", |a, b, _, _| number(2.0).pow(a) + b.sin()),
        ("floor(A) + A^2*P", |a, _, _, p| a.floor() + a.square() * p),
    ];
    let (pattern, value) = *shapes.choose(random).unwrap();
    let [a, b, c] = [(); 3].map(|()| operand(random));
    let text = pattern.replace('A', &a.text).replace('B', &b.text).replace('C', &c.text);
    let value = move |x: &[Interval]| value((a.value)(x), (b.value)(x), (c.value)(x), x[VARIABLES]);
    Formula { text: text.replace('P', "p"), value: Box::new(value) }
}

/// A weighted sum of parts that are all defined at `planted`.
fn sum(random: &mut SmallRng, planted: &[Interval], part: fn(&mut SmallRng) -> Formula) -> Formula {
    let mut parts = Vec::new();
    for _ in 0..random.random_range(1..=4) {
        let defined =
            std::iter::repeat_with(|| part(random)).find(|part| is_sharp((part.value)(planted)));
        parts.push((*[-3.0, -1.0, 0.5, 1.0, 1.0, 2.0].choose(random).unwrap(), defined.unwrap()));
    }
    let texts: Vec<String> =
        parts.iter().map(|(by, part)| format!("{by}*({})", part.text)).collect();
    let value = move |x: &[Interval]| {
        parts.iter().fold(number(0.0), |total, (by, part)| total + (part.value)(x) * *by)
    };
    Formula { text: texts.join(" + "), value: Box::new(value) }
}

/// Whether a formula is surely defined at the point that gave this value.
fn is_sharp(value: Interval) -> bool {
    !value.is_empty() && value.width() < 1e-9
}

/// A model, and some of its feasible points.
fn draw(random: &mut SmallRng) -> (String, Vec<Vec<Interval>>) {
    let wholes = random.random_range(0..=VARIABLES);
    let has_parameter = random.random_bool(0.15);
    let mut text = format!("param p {};\n", if has_parameter { "in [1, 1.5]" } else { "= 1.25" });
    let mut ranges = Vec::new();
    for index in 0..VARIABLES {
        let (lo, hi) = *[(0, 1), (0, 1), (0, 4), (1, 6), (-3, 3), (-4, -1)].choose(random).unwrap();
        let declared = match random.random_range(0..12) {
            _ if index < wholes => format!("int x{index} in [{lo}, {hi}]"),
            0 => format!("var x{index}"),
            1 => format!("var x{index} in [{lo}, inf]"),
            _ => format!("var x{index} in [{lo}, {hi}]"),
        };
        text += &format!("{declared};\n");
        ranges.push((lo, hi, if index < wholes { 1 } else { 4 }));
    }
    let point = |random: &mut SmallRng| {
        let value = |&(lo, hi, parts): &(i32, i32, i32)| {
            number(f64::from(random.random_range(lo * parts..=hi * parts)) / f64::from(parts))
        };
        ranges.iter().map(value).chain([number(1.25)]).collect::<Vec<_>>()
    };
    let planted = point(random);
    let mut points: Vec<_> = (0..SAMPLES).map(|_| point(random)).chain([planted.clone()]).collect();
    for _ in 0..random.random_range(0..=4) {
        let is_linear = random.random_bool(0.5);
        let row = sum(random, &planted, if is_linear { operand } else { term });
        let at_planted = (row.value)(&planted);
        let (most, is_equation) =
            (at_planted.hi().ceil() + 0.25, is_linear && random.random_bool(0.3));
        let other = if random.random_bool(0.15) { " or x0 + x1 >= 3" } else { "" };
        text += &match is_equation {
            true => format!("{} = {}{other};\n", row.text, at_planted.lo()),
            false => format!("{} <= {most}{other};\n", row.text),
        };
        let holds =
            |value: Interval| if is_equation { value == at_planted } else { value.hi() <= most };
        points.retain(|point| is_sharp((row.value)(point)) && holds((row.value)(point)));
    }
    let objective = sum(random, &planted, term);
    points.retain(|point| is_sharp((objective.value)(point)));
    points.iter_mut().for_each(|point| point.truncate(VARIABLES + usize::from(has_parameter)));
    let goal = if random.random_bool(0.7) { "minimize" } else { "maximize" };
    (text + &format!("{goal} {};", objective.text), points)
}

#[test]
fn no_cut_bound_or_basin_loses_a_feasible_point() {
    let mut complete = 0;
    for seed in cases(400) {
        let (text, points) = draw(&mut SmallRng::seed_from_u64(seed));
        let watched = |options: Options| {
            let options = points.iter().fold(options, |options, point| options.witness(point));
            std::panic::catch_unwind(|| solve_within(&text, options, NODES))
                .unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))
        };
        // Without the local solver the cutoff stays high, and so more witnesses are followed.
        let answers = [
            watched(Options::new()),
            watched(Options::new().without(Technique::LocalSolver).without(Technique::Backoff)),
            watched(Options::new().without(Technique::Relaxation).without(Technique::EarlyProofs)),
            solve_within(&text, Options::new(), NODES),
        ];
        let optima = answers.iter().map(|answer| answer.optimum().bounds().unwrap());
        assert!(!optima.reduce(Interval::intersect).unwrap().is_empty(), "seed {seed}:\n{text}");
        complete += usize::from(answers[0].status() == Status::Complete);
    }
    assert!(reaches(complete, 55, cases(400).count()), "only {complete} searches were complete");
}
