//! The ITF1788 test vectors, read from the folder that `IEEE1788_VECTORS` names, or else from
//! `../shared/ieee1788` beside the project. They are not part of it, so the test runs only on request.

use std::path::{Path, PathBuf};

use solver_core::number::batch::{self, Operation};
use solver_core::number::interval::Interval;
use solver_core::number::primitive::*;
use solver_symbolic::graph::{Binary, Unary};

use crate::{excess, scalar};

/// How many vectors apply to us. With fewer, a file is missing or is misread.
const APPLICABLE: usize = 4313;

/// The reverse vectors that we do not enclose, because they are wider than the truth.
const WIDER_THAN_THE_TRUTH: &[(&str, &[usize], &str)] = &[(
    "pow_rev.itl",
    &[609, 642],
    "a base in [0.25, 1] reaches 2 only with an exponent of at most -0.5, but the vector has more",
)];

/// One way of running an operation on its three operands.
type Kernel<'a> = &'a dyn Fn(Operation, [Interval; 3]) -> Interval;

/// Runs the operands in a lane of a full batch, between lanes that hold something else.
fn in_lanes(path: batch::Path, operation: Operation, operands: [Interval; 3]) -> Interval {
    let lists = operands.map(|operand| [Interval::ONE, operand, Interval::ENTIRE]);
    let mut results = [Interval::EMPTY; 3];
    batch::apply(path, operation, [&lists[0], &lists[1], &lists[2]], &mut results);
    results[1]
}

/// A line such as `pown [1.0, 2.0] 3 = [1.0, 8.0];`.
struct Vector {
    file: String,
    line: usize,
    operation: String,
    operands: Vec<String>,
    results: Vec<String>,
}

fn words(text: &str) -> Vec<String> {
    let mut inside = false;
    let joined = text.chars().filter(|&c| {
        inside = (inside || c == '[') && c != ']';
        !(inside && c == ' ')
    });
    joined.collect::<String>().split_whitespace().map(str::to_lowercase).collect()
}

fn load() -> Vec<Vector> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/ieee1788");
    let folder = std::env::var_os("IEEE1788_VECTORS").map_or(beside, PathBuf::from);
    let entries = folder
        .read_dir()
        .unwrap_or_else(|error| panic!("no vectors in {}: {error}", folder.display()));
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut vectors = Vec::new();
    for path in paths {
        for (index, line) in std::fs::read_to_string(&path).unwrap().lines().enumerate() {
            let statement = line.split("//").next().and_then(|code| code.split_once(';'));
            if let Some((left, right)) = statement.and_then(|(code, _)| code.split_once('=')) {
                let mut operands = words(left);
                vectors.push(Vector {
                    file: path.file_name().unwrap().to_string_lossy().into(),
                    line: index + 1,
                    operation: operands.remove(0),
                    operands,
                    results: words(right),
                });
            }
        }
    }
    vectors
}

/// The vectors' results were worked out from the floats nearest to their decimals.
fn number(text: &str) -> f64 {
    let Some((sign, hex)) = text.split_once("0x") else { return text.parse().unwrap() };
    let (mantissa, exponent) = hex.split_once('p').unwrap();
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = u128::from_str_radix(&[whole, fraction].concat(), 16).unwrap() as f64;
    let shift = exponent.parse::<i32>().unwrap() - 4 * fraction.len() as i32;
    let size = digits * 2.0_f64.powi(shift / 2) * 2.0_f64.powi(shift - shift / 2);
    if sign == "-" { -size } else { size }
}

fn interval(text: &str) -> Interval {
    match text.trim_matches(['[', ']']) {
        "empty" => Interval::EMPTY,
        "entire" => Interval::ENTIRE,
        bounds => {
            let (lo, hi) = bounds.split_once(',').unwrap_or((bounds, bounds));
            Interval::new(number(lo), number(hi))
        }
    }
}

/// What a result must meet, besides enclosing the vector's.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// Within one float, and exact where the vector's result is a single number.
    Arithmetic,
    /// Within four floats.
    Function,
    /// Near enough to show that no branch is kept needlessly.
    Reverse,
}

/// Our result for a vector that gives an interval, if we offer its operation.
fn run(kernel: Kernel, vector: &Vector) -> Option<(Interval, Demand)> {
    let is_interval = |text: &&String| text.starts_with('[');
    let intervals: Vec<_> =
        vector.operands.iter().filter(is_interval).map(|t| interval(t)).collect();
    let x = |index: usize| intervals.get(index).copied().unwrap_or(Interval::ENTIRE);
    let exponent = || vector.operands.last().unwrap().parse().unwrap();
    let name = vector.operation.as_str();
    let on = |operation| kernel(operation, [x(0), x(1), x(2)]);
    if let Some((function, variant)) = name.split_once("rev") {
        let narrowed = match (function, variant) {
            ("sqr", _) => on(Operation::PowerProject(2)),
            ("pown", _) => on(Operation::PowerProject(exponent())),
            ("mul", _) => kernel(Operation::MultiplyProject, [x(1), x(0), x(2)]),
            // Every path projects a real power one lane at a time.
            ("pow", "1") => binary_project(Binary::Pow, x(1), x(2), x(0)).0,
            ("pow", _) => binary_project(Binary::Pow, x(1), x(0), x(2)).1,
            _ => on(Operation::UnaryProject(Unary::from_name(function)?)),
        };
        return Some((narrowed, Demand::Reverse));
    }
    let raise = |base: f64| kernel(Operation::Binary(Binary::Pow), [base.into(), x(0), x(2)]);
    Some(match name {
        "pos" => (x(0), Demand::Arithmetic),
        "neg" => (-x(0), Demand::Arithmetic),
        "add" => (on(Operation::Add), Demand::Arithmetic),
        "sub" => (on(Operation::Subtract), Demand::Arithmetic),
        "mul" => (on(Operation::Multiply), Demand::Arithmetic),
        "div" => (on(Operation::Divide), Demand::Arithmetic),
        "recip" => (on(Operation::Power(-1)), Demand::Arithmetic),
        "sqr" => (on(Operation::Power(2)), Demand::Arithmetic),
        "sqrt" => (on(Operation::Unary(Unary::Sqrt)), Demand::Arithmetic),
        "intersection" => (x(0).intersect(x(1)), Demand::Arithmetic),
        "convexhull" => (x(0).hull(x(1)), Demand::Arithmetic),
        "pown" => (on(Operation::Power(exponent())), Demand::Function),
        "pow" => (on(Operation::Binary(Binary::Pow)), Demand::Function),
        "exp2" => (raise(2.0), Demand::Function),
        "exp10" => (raise(10.0), Demand::Function),
        "log" => (on(Operation::Unary(Unary::Ln)), Demand::Function),
        _ => {
            let unary = Unary::from_name(name).map(Operation::Unary);
            (on(unary.or(Binary::from_name(name).map(Operation::Binary))?), Demand::Function)
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Met,
    /// It encloses the vector's result, but is wider than is demanded.
    Wide,
    Missed,
}

fn verdict(same: bool) -> Verdict {
    if same { Verdict::Met } else { Verdict::Missed }
}

/// The verdict on a vector, and our result. `None` if it is skipped.
fn judge(kernel: Kernel, vector: &Vector) -> Option<(Verdict, String)> {
    // We have no decorations.
    if vector.operands.iter().any(|text| text.contains("]_") || text == "[nai]") {
        return None;
    }
    let first = interval(&vector.operands[0]);
    let numbers = match vector.operation.as_str() {
        "mulrevtopair" => {
            let pieces = divide_extended(interval(&vector.operands[1]), first);
            let expected = [0, 1].map(|index| interval(&vector.results[index]));
            return Some((verdict(pieces == expected), format!("{pieces:?}")));
        }
        // The standard's sizes of the empty interval are NaN; ours are numbers.
        "wid" | "rad" | "midrad" | "mag" | "mig" if first.is_empty() => return None,
        "inf" => vec![first.lo()],
        "sup" => vec![first.hi()],
        "mid" => vec![first.midpoint()],
        "rad" => vec![first.radius()],
        "midrad" => vec![first.midpoint(), first.radius()],
        "wid" => vec![first.width()],
        "mag" => vec![first.magnitude()],
        "mig" => vec![first.mignitude()],
        _ => {
            let ((ours, demand), expected) = (run(kernel, vector)?, interval(&vector.results[0]));
            let near = excess(ours, expected).map(|excess| match demand {
                Demand::Arithmetic => excess <= u64::from(!expected.is_point()),
                Demand::Function => excess <= 4,
                Demand::Reverse => excess <= 2048,
            });
            let met = near
                .map_or(Verdict::Missed, |near| if near { Verdict::Met } else { Verdict::Wide });
            return Some((met, format!("{ours:?}, not {expected:?}")));
        }
    };
    let same =
        |(ours, text): (&f64, &String)| *ours == number(text) || (ours.is_nan() && text == "nan");
    Some((verdict(numbers.iter().zip(&vector.results).all(same)), format!("{numbers:?}")))
}

fn is_high_root(vector: &Vector) -> bool {
    let exponent = vector.operands.last().and_then(|text| text.parse::<i64>().ok());
    vector.operation.starts_with("pownrev") && exponent.is_some_and(|exponent| exponent > 2)
}

fn check(name: &str, kernel: Kernel, vectors: &[Vector]) -> Vec<String> {
    let (mut ran, mut wide_roots, mut faults) = (0, 0, Vec::new());
    for vector in vectors {
        let Some((met, ours)) = judge(kernel, vector) else { continue };
        let Vector { file, line, operation, operands, .. } = vector;
        ran += 1;
        let known = |entry: &&(&str, &[usize], &str)| entry.0 == file && entry.1.contains(line);
        match WIDER_THAN_THE_TRUTH.iter().find(known) {
            _ if met == Verdict::Met => {}
            // The lanes trade the tightness of roots beyond the square for speed.
            _ if met == Verdict::Wide && name != "scalar" && is_high_root(vector) => {
                wide_roots += 1
            }
            Some((.., reason)) => println!("{name}: not enclosed: {file}:{line}: {reason}"),
            None => {
                faults.push(format!("{name}: {file}:{line}: {operation} {operands:?} gave {ours}"))
            }
        }
    }
    println!("{name}: {ran} vectors ran, {} skipped", vectors.len() - ran);
    println!("{name}: {wide_roots} higher roots are enclosed, but not tightly");
    assert!(ran >= APPLICABLE, "{name}: only {ran} of {APPLICABLE} vectors ran");
    faults
}

#[test]
#[ignore = "needs the ITF1788 vectors"]
fn ieee1788() {
    let vectors = load();
    let mut faults = check("scalar", &scalar, &vectors);
    for path in batch::Path::available() {
        let kernel = |operation, operands| in_lanes(path, operation, operands);
        faults.extend(check(path.name(), &kernel, &vectors));
        let kernel = |operation, operands| batch::apply_singly(path, operation, operands);
        faults.extend(check(&format!("{}, one lane", path.name()), &kernel, &vectors));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
