//! Mistakes in the notation. Those that both the macros and the reader find are worded here.

use super::{Builtin, Span};
use crate::graph::{Binary, requirement};

/// Why a loop cannot run over one number. A macro may find that only when it runs.
pub const NOTHING_TO_RUN_OVER: &str =
    "a loop runs over a range, such as `0..n` or `1..=n`, or over an array";

/// A mistake and its place. It is boxed, since every step of a reader may return one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<(Span, String)>);

impl Fault {
    /// A mistake at `span`. The message names the cause, and the fix if there is one.
    #[cold]
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self(Box::new((span, message.into())))
    }

    /// Where it is.
    pub fn span(&self) -> Span {
        self.0.0
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.1
    }

    /// A number stands where a constraint must.
    pub fn no_relation(span: Span) -> Self {
        Self::new(
            span,
            "this is an expression, not a constraint: compare it with something, \
             using `=`, `!=`, `<`, `<=`, `>` or `>=`",
        )
    }

    /// A constraint stands where a number must.
    pub fn not_a_number(span: Span) -> Self {
        Self::new(
            span,
            "this is a condition, but a number is needed: \
             `if condition { 1 } else { 0 }` turns one into the other",
        )
    }

    /// Something else stands where a vector must.
    pub fn no_vector(span: Span) -> Self {
        Self::new(span, "a vector is needed here, such as an array or `[x, y, z]`")
    }

    /// What follows the `in` of a loop is neither a range nor an array.
    pub fn nothing_to_run_over(span: Span) -> Self {
        Self::new(span, NOTHING_TO_RUN_OVER)
    }

    /// A `sum` or a `product`, called `name`, is given neither one array nor a loop.
    pub fn nothing_to_reduce(span: Span, name: &str) -> Self {
        let forms =
            format!("one array, as in `{name}(x)`, or a loop, as in `{name}(i in 0..n, x[i])`");
        Self::new(span, format!("`{name}` takes {forms}"))
    }

    /// An `if` that gives a number has no `else`.
    pub fn no_else(span: Span) -> Self {
        Self::new(span, "an `if` that gives a number needs an `else`")
    }

    /// A call of something that is neither built in nor among `declared`.
    pub fn unknown_function<'a>(
        span: Span,
        name: &str,
        declared: impl Iterator<Item = &'a str>,
    ) -> Self {
        let known = Builtin::names().map(|name| -> &'a str { name });
        let advice = match (Builtin::advice(name), nearest(name, known.chain(declared))) {
            (Some(advice), _) => format!(": {advice}"),
            (_, Some(near)) => format!(": did you mean `{near}`?"),
            _ => String::new(),
        };
        Self::new(span, format!("unknown function `{name}`{advice}"))
    }

    /// A call with `found` arguments of something that takes `wanted`.
    pub fn wrong_count(span: Span, name: &str, wanted: usize, found: usize) -> Self {
        let plural = if wanted == 1 { "" } else { "s" };
        Self::new(span, format!("`{name}` takes {wanted} argument{plural}, but is given {found}"))
    }
}

/// Why a function of constants, named as the graph names it, has no value.
pub fn undefined_constant(function: &str) -> String {
    if function == Binary::Divide.name() {
        return "this divides by zero".into();
    }
    let rule = requirement(function).unwrap_or("has no value here");
    format!("this constant is undefined: `{function}` {rule}")
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // The cost of a distance grows with the product of the lengths.
    const LONGEST: usize = 64;
    const MOST_COMPARED: usize = 100_000;
    let (word, length) = (word.to_lowercase(), word.chars().count());
    let allowed = length.div_ceil(3).min(3);
    candidates
        .into_iter()
        .filter(|other| length <= LONGEST && other.len().abs_diff(word.len()) <= 2 * allowed)
        .take(MOST_COMPARED)
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= allowed && distance < length)
        .min_by_key(|&(distance, other)| (distance, other.len().abs_diff(word.len())))
        .map(|(_, other)| other)
}
