//! The state of a reading: local names, and the types of values.

use rustc_hash::{FxHashMap, FxHashSet};
use solver_symbolic::notation::{Fault, Name, Names, Span, nearest};

use super::Source;
use super::budget::Budget;
use super::shortcut::KeptTerms;
use crate::Origin;
use crate::model::builder::{Builder, Checked, Formula, Reach, outside_its_block};
use crate::model::limits::NESTING;
use crate::model::scope::{Meaning, Scope, Value};
use crate::model::{Turn, describe_turn};

pub(super) type Read<T = Value> = Result<T, Fault>;

/// One level of brackets holds a few levels of syntax: a sum, a product, a power, the brackets.
const SYNTAX_PER_LEVEL: usize = 4;

/// A local name's value, and the call that it belongs to.
type Local = Option<(usize, Value)>;

/// What lasts from one statement to the next.
pub(super) struct State {
    pub scope: Scope,
    /// By name. A loop, a call or a `let` hides an entry for a while.
    locals: Vec<Local>,
    hidden: Vec<(Name, Local)>,
    /// The names that a quantifier has bound, to explain a use of one after its block.
    pub once_bound: FxHashSet<Name>,
    /// How many calls are under way.
    pub calls: usize,
    /// The indices of the loops that are under way.
    pub turns: Vec<(Name, Turn)>,
    /// The constraints of the present statement, by where they start.
    pub origins: FxHashMap<u32, Origin>,
    pub reach: Reach,
    pub budget: Budget,
    pub kept: KeptTerms,
    depth: usize,
    deepest: usize,
}

impl State {
    pub fn new(scope: Scope, nesting: usize, text_bytes: usize, builder: &Builder) -> Self {
        let mut budget = Budget::new(text_bytes, builder.problem().graph.node_count());
        budget.allow_for(builder.names().len());
        Self {
            scope,
            locals: Vec::new(),
            hidden: Vec::new(),
            once_bound: FxHashSet::default(),
            calls: 0,
            turns: Vec::new(),
            origins: FxHashMap::default(),
            reach: Reach::Always,
            budget,
            kept: KeptTerms::default(),
            depth: 0,
            deepest: nesting * SYNTAX_PER_LEVEL,
        }
    }

    pub fn went_too_deep(&self) -> bool {
        self.depth > self.deepest
    }

    /// A mark to [`unbind`](Self::unbind) back to.
    pub fn bound(&self) -> usize {
        self.hidden.len()
    }

    #[inline]
    pub fn bind(&mut self, name: Name, value: Value) {
        if self.locals.len() <= name.index() {
            self.locals.resize(name.index() + 1, None);
        }
        self.hidden.push((name, self.locals[name.index()].replace((self.calls, value))));
    }

    /// Gives the index of a loop, which is bound already, its next value.
    #[inline]
    pub fn advance(&mut self, index: Name, value: Value) {
        self.locals[index.index()] = Some((self.calls, value));
    }

    #[inline]
    pub fn unbind(&mut self, mark: usize) {
        for (name, local) in self.hidden.drain(mark..).rev() {
            self.locals[name.index()] = local;
        }
    }

    /// A function's body does not see the local names of its caller.
    #[inline]
    pub fn local(&self, name: Name) -> Option<&Value> {
        let (call, value) = self.locals.get(name.index())?.as_ref()?;
        (*call == self.calls).then_some(value)
    }

    #[inline]
    pub fn value(&self, name: Name) -> Option<&Value> {
        self.local(name).or_else(|| match self.scope.get(name)? {
            (Meaning::Value(value), _) => Some(value),
            _ => None,
        })
    }
}

/// Turns the syntax of one statement into parts of a model.
pub(super) struct Reader<'a> {
    pub builder: &'a mut Builder,
    pub state: &'a mut State,
    pub names: &'a Names,
    pub source: &'a Source<'a>,
}

impl Reader<'_> {
    /// Runs `read` one level deeper.
    #[inline]
    pub fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.state.depth += 1;
        if self.state.went_too_deep() {
            return Err(too_deep(span));
        }
        self.spend(2, span)?;
        let read = read(self)?;
        self.state.depth -= 1;
        Ok(read)
    }

    /// Places a mistake that may depend on the indices of the loops around it.
    #[inline]
    pub fn at<T>(&self, span: Span, checked: Checked<T>) -> Read<T> {
        checked.map_err(|cause| Fault::new(span, cause + &describe_turn(self.indices())))
    }

    pub fn indices(&self) -> impl Iterator<Item = (&str, Turn)> {
        self.state.turns.iter().map(|&(name, value)| (&**self.names.text(name), value))
    }

    #[inline]
    pub fn lookup(&self, name: Name, span: Span) -> Read<&Value> {
        self.state.value(name).ok_or_else(|| self.no_value(name, span))
    }

    #[cold]
    pub fn no_value(&self, name: Name, span: Span) -> Fault {
        let text = self.names.text(name);
        let builtin = solver_symbolic::notation::Builtin::from_name(text)
            .is_some_and(|builtin| !builtin.is_recent());
        let message = match self.state.scope.get(name).map(|entry| &entry.0) {
            Some(Meaning::Ambiguous) => {
                format!("`{text}` names several variables, so a text cannot use it")
            }
            Some(Meaning::Enum(_)) => format!("`{text}` is an `enum`: name one of its symbols"),
            Some(_) => format!("`{text}` needs arguments: write `{text}(…)`"),
            None if self.state.once_bound.contains(&name) => outside_its_block(text),
            None if builtin => format!("`{text}` needs arguments: write `{text}(…)`"),
            None => {
                let known = self.names.all().filter(|&other| self.state.value(other).is_some());
                match nearest(text, known.map(|other| &**self.names.text(other)).chain(["pi"])) {
                    Some(near) => format!("unknown name `{text}`: did you mean `{near}`?"),
                    None if &**text == "e" => {
                        "unknown name `e`: write `exp(1)` for Euler's number".into()
                    }
                    None => format!(
                        "unknown name `{text}`: declare it first, as in `var {text} in [0, 1];`"
                    ),
                }
            }
        };
        Fault::new(span, message)
    }

    #[inline]
    pub fn number(&mut self, value: &Value, span: Span) -> Read<Formula> {
        match *value {
            Value::Number(number) => Ok(number),
            Value::Whole(1) => Ok(Formula::ONE),
            Value::Whole(value) => Ok(self.builder.integer(value)),
            Value::Condition(_) => Err(Fault::not_a_number(span)),
            Value::Symbol(..) => Err(Fault::new(
                span,
                "this is a symbol, not a number: symbols go with `=`, `!=`, `in { … }` and relations",
            )),
            Value::Vector(_) => Err(Fault::new(
                span,
                "this is an array, but one number is needed: give it an index, such as `[0]`",
            )),
        }
    }

    /// A whole constant. `what` says what it is for, such as "an index".
    #[inline]
    pub fn whole(&mut self, value: &Value, span: Span, what: &str) -> Read<i64> {
        if let Value::Whole(value) = *value {
            return Ok(value);
        }
        let number = self.number(value, span)?;
        let whole = self.builder.whole_for(number, what);
        self.at(span, whole)
    }
}

#[cold]
fn too_deep(span: Span) -> Fault {
    let cause = format!("formulas and calls are nested too deeply: the limit is {NESTING} levels");
    Fault::new(span, format!("{cause}; does a function call itself without end?"))
}
