//! The ITF1788 test vectors, read from the folder that `IEEE1788_VECTORS` names, or else from
//! `../shared/ieee1788` beside the project.

use std::path::{Path, PathBuf};

use solver_core::interval::Interval;
use solver_core::primitive::*;
use solver_symbolic::graph::{Binary, Unary};

use crate::excess;

/// The reverse vectors that we do not enclose, because they are wider than the truth.
const WIDER_THAN_THE_TRUTH: &[(&str, &[usize], &str)] = &[(
    "pow_rev.itl",
    &[609, 642],
    "a base in [0.25, 1] reaches 2 only with an exponent of at most -0.5, but the vector has more",
)];

/// One way of running the operations.
trait Kernel {
    fn unary(&self, f: Unary, x: Interval) -> Interval;
    fn binary(&self, f: Binary, a: Interval, b: Interval) -> Interval;
    fn power(&self, exponent: i64, x: Interval) -> Interval;
    fn unary_project(&self, f: Unary, result: Interval, x: Interval) -> Interval;
    fn binary_project(
        &self,
        f: Binary,
        result: Interval,
        a: Interval,
        b: Interval,
    ) -> (Interval, Interval);
    fn power_project(&self, exponent: i64, result: Interval, x: Interval) -> Interval;
}

struct Scalar;

impl Kernel for Scalar {
    fn unary(&self, f: Unary, x: Interval) -> Interval {
        unary_value(f, x)
    }
    fn binary(&self, f: Binary, a: Interval, b: Interval) -> Interval {
        binary_value(f, a, b)
    }
    fn power(&self, exponent: i64, x: Interval) -> Interval {
        x.powi(exponent)
    }
    fn unary_project(&self, f: Unary, result: Interval, x: Interval) -> Interval {
        unary_project(f, result, x)
    }
    fn binary_project(
        &self,
        f: Binary,
        result: Interval,
        a: Interval,
        b: Interval,
    ) -> (Interval, Interval) {
        binary_project(f, result, a, b)
    }
    fn power_project(&self, exponent: i64, result: Interval, x: Interval) -> Interval {
        power_project(exponent, result, x)
    }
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

fn load() -> Option<Vec<Vector>> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/ieee1788");
    let folder = std::env::var_os("IEEE1788_VECTORS").map_or(beside, PathBuf::from);
    let mut paths: Vec<_> = folder.read_dir().ok()?.map(|entry| entry.unwrap().path()).collect();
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
    Some(vectors)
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
    Reverse,
}

/// Our result for a vector that gives an interval, if we offer its operation.
fn run(kernel: &dyn Kernel, vector: &Vector) -> Option<(Interval, Demand)> {
    let is_interval = |text: &&String| text.starts_with('[');
    let intervals: Vec<_> =
        vector.operands.iter().filter(is_interval).map(|t| interval(t)).collect();
    let x = |index: usize| intervals.get(index).copied().unwrap_or(Interval::ENTIRE);
    let exponent = || vector.operands.last().unwrap().parse().unwrap();
    let name = vector.operation.as_str();
    if let Some((function, variant)) = name.split_once("rev") {
        let narrowed = match (function, variant) {
            ("sqr", _) => kernel.power_project(2, x(0), x(1)),
            ("pown", _) => kernel.power_project(exponent(), x(0), x(1)),
            ("mul", _) => kernel.binary_project(Binary::Multiply, x(1), x(2), x(0)).0,
            ("pow", "1") => kernel.binary_project(Binary::Pow, x(1), x(2), x(0)).0,
            ("pow", _) => kernel.binary_project(Binary::Pow, x(1), x(0), x(2)).1,
            _ => kernel.unary_project(Unary::from_name(function)?, x(0), x(1)),
        };
        return Some((narrowed, Demand::Reverse));
    }
    let arithmetic = |value| Some((value, Demand::Arithmetic));
    let value = match name {
        "pos" => return arithmetic(x(0)),
        "neg" => return arithmetic(-x(0)),
        "add" => return arithmetic(kernel.binary(Binary::Add, x(0), x(1))),
        "sub" => return arithmetic(kernel.binary(Binary::Add, x(0), -x(1))),
        "mul" => return arithmetic(kernel.binary(Binary::Multiply, x(0), x(1))),
        "div" => return arithmetic(kernel.binary(Binary::Divide, x(0), x(1))),
        "recip" => return arithmetic(kernel.power(-1, x(0))),
        "sqr" => return arithmetic(kernel.power(2, x(0))),
        "sqrt" => return arithmetic(kernel.unary(Unary::Sqrt, x(0))),
        "intersection" => return arithmetic(x(0).intersect(x(1))),
        "convexhull" => return arithmetic(x(0).hull(x(1))),
        "pown" => kernel.power(exponent(), x(0)),
        "pow" => kernel.binary(Binary::Pow, x(0), x(1)),
        "exp2" => kernel.binary(Binary::Pow, 2.0.into(), x(0)),
        "exp10" => kernel.binary(Binary::Pow, 10.0.into(), x(0)),
        "log" => kernel.unary(Unary::Ln, x(0)),
        _ => match Binary::from_name(name) {
            Some(f) => kernel.binary(f, x(0), x(1)),
            None => kernel.unary(Unary::from_name(name)?, x(0)),
        },
    };
    Some((value, Demand::Function))
}

/// Whether we meet a vector, and our result. `None` if it is skipped.
fn judge(kernel: &dyn Kernel, vector: &Vector) -> Option<(bool, String)> {
    // We have no decorations.
    if vector.operands.iter().any(|text| text.contains("]_") || text == "[nai]") {
        return None;
    }
    let first = interval(&vector.operands[0]);
    let numbers = match vector.operation.as_str() {
        "mulrevtopair" => {
            let pieces = divide_extended(interval(&vector.operands[1]), first);
            let expected = [0, 1].map(|index| interval(&vector.results[index]));
            return Some((pieces == expected, format!("{pieces:?}")));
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
            let met = excess(ours, expected).is_some_and(|excess| match demand {
                Demand::Arithmetic => excess <= u64::from(!expected.is_point()),
                Demand::Function => excess <= 4,
                Demand::Reverse => excess <= 2048,
            });
            return Some((met, format!("{ours:?}, not {expected:?}")));
        }
    };
    let same =
        |(ours, text): (&f64, &String)| *ours == number(text) || (ours.is_nan() && text == "nan");
    Some((numbers.iter().zip(&vector.results).all(same), format!("{numbers:?}")))
}

fn check(name: &str, kernel: &dyn Kernel, vectors: &[Vector]) {
    let (mut ran, mut faults) = (0, Vec::new());
    for vector in vectors {
        let Some((met, ours)) = judge(kernel, vector) else { continue };
        let Vector { file, line, operation, operands, .. } = vector;
        ran += 1;
        let known = |entry: &&(&str, &[usize], &str)| entry.0 == file && entry.1.contains(line);
        match WIDER_THAN_THE_TRUTH.iter().find(known) {
            _ if met => {}
            Some((.., reason)) => println!("{name}: not enclosed: {file}:{line}: {reason}"),
            None => faults.push(format!("{file}:{line}: {operation} {operands:?} gave {ours}")),
        }
    }
    println!("{name}: {ran} vectors ran, {} skipped", vectors.len() - ran);
    assert!(ran > 0 && faults.is_empty(), "{name}:\n{}", faults.join("\n"));
}

#[test]
fn ieee1788() {
    let Some(vectors) = load() else { return println!("no vectors found: all skipped") };
    check("scalar", &Scalar, &vectors);
}
