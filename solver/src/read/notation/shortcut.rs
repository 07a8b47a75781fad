//! What makes long loops quick to read: plain arithmetic on indices, and terms that are kept.

use rustc_hash::FxHashMap;
use solver_symbolic::graph::Binary;
use solver_symbolic::notation::{Builtin, Id, Loop, Operator, Over, Syntax, Tree};

use super::reader::{Read, Reader};
use crate::model::Turn;
use crate::model::builder::{Reach, Verdict};
use crate::model::scope::Value;

/// Index arithmetic that is deeper or longer than this takes the general way.
const SMALL: usize = 4;

/// The terms of the inner loops of one statement that depend on their own index alone, as in
/// `for i … sum(j in i - 5..i, f(x[j]))`. Each is worked out once.
#[derive(Default)]
pub(super) struct KeptTerms {
    /// By the address of a loop, and its reach, since in a branch its constants go unchecked:
    /// its place in `runs`, if its terms can be kept.
    places: FxHashMap<(usize, Reach), Option<usize>>,
    /// An index, and the terms from that index on.
    runs: Vec<(i64, Vec<Option<Value>>)>,
}

impl Reader<'_> {
    /// The value of small whole arithmetic. `None` leaves the rest, and every mistake, to the
    /// general way.
    #[inline]
    pub fn plain_whole(&self, tree: &Tree, id: Id, depth: usize) -> Option<i64> {
        match *tree.syntax(id) {
            Syntax::Whole(value) => Some(value),
            Syntax::Name(name) => match self.state.value(name)? {
                Value::Whole(value) => Some(*value),
                _ => None,
            },
            _ if depth == SMALL => None,
            ref syntax => self.plain_operation(tree, syntax, depth + 1),
        }
    }

    fn plain_operation(&self, tree: &Tree, syntax: &Syntax, depth: usize) -> Option<i64> {
        let of = |id: &Id| self.plain_whole(tree, *id, depth);
        let value = match syntax {
            Syntax::Group(inner) => of(inner),
            Syntax::Sum(first, rest) if rest.len() < SMALL => {
                let add = |sum, (negated, id): &(bool, Id)| {
                    Some(if *negated { sum - of(id)? } else { sum + of(id)? })
                };
                rest.iter().try_fold(of(first)?, add)
            }
            Syntax::Product(first, rest) => match &rest[..] {
                [(Operator::Times, id)] => of(first)?.checked_mul(of(id)?),
                [(Operator::Remainder, id)] => of(first)?.checked_rem_euclid(of(id)?),
                _ => None,
            },
            Syntax::Call(name, _, arguments) if self.state.scope.get(*name).is_none() => {
                match (Builtin::from_name(self.names.text(*name))?, &arguments[..]) {
                    (Builtin::Extreme(Binary::Min), [a, b]) => Some(of(a)?.min(of(b)?)),
                    (Builtin::Extreme(Binary::Max), [a, b]) => Some(of(a)?.max(of(b)?)),
                    _ => None,
                }
            }
            _ => None,
        };
        value.filter(|value| value.unsigned_abs() <= 1 << 53)
    }

    /// The truth of one comparison of plain whole numbers.
    #[inline]
    pub fn plain_truth(&self, tree: &Tree, id: Id) -> Verdict {
        let Syntax::Compare(left, links) = tree.syntax(id) else { return Verdict::Open };
        let [(comparison, right)] = links[..] else { return Verdict::Open };
        match (self.plain_whole(tree, *left, 0), self.plain_whole(tree, right, 0)) {
            (Some(left), Some(right)) => comparison.accepts(left.cmp(&right)).into(),
            _ => Verdict::Open,
        }
    }

    /// Where the terms of `repeated` are kept, if another loop runs it and they can be.
    pub fn keeping(&mut self, tree: &Tree, repeated: &Loop) -> Option<usize> {
        self.state.turns.last()?;
        // Terms are kept by the value of the index, and an element has none to go by.
        let Over::Range { .. } = repeated.over else { return None };
        let key = (std::ptr::from_ref(repeated).addr(), self.state.reach);
        if let Some(&place) = self.state.kept.places.get(&key) {
            return place;
        }
        let body = tree.between(repeated.end_of_head(), repeated.body);
        self.state.budget.steps += body.len();
        let is_outer = |syntax: &Syntax| matches!(*syntax, Syntax::Name(name) if name != repeated.index && self.state.local(name).is_some());
        let place = (!body.into_iter().any(is_outer)).then_some(self.state.kept.runs.len());
        self.state.kept.runs.extend(place.map(|_| (0, Vec::new())));
        self.state.kept.places.insert(key, place);
        place
    }

    /// The body of the innermost loop in its present turn. `place` is what `keeping` gave.
    pub fn term(&mut self, tree: &Tree, body: Id, place: Option<usize>) -> Read {
        let (Some(place), Some(&(_, Turn::Index(index)))) = (place, self.state.turns.last()) else {
            return self.evaluate(tree, body);
        };
        let (first, terms) = &mut self.state.kept.runs[place];
        if terms.is_empty() {
            // A filter may have passed over the first few indices.
            *first = index - SMALL as i64;
        }
        // A run has no long gaps, so that its memory is in proportion to the work.
        let Some(offset) =
            usize::try_from(index - *first).ok().filter(|&at| at <= terms.len() + SMALL)
        else {
            return self.evaluate(tree, body);
        };
        if let Some(Some(term)) = terms.get(offset) {
            return Ok(term.clone());
        }
        terms.resize(terms.len().max(offset + 1), None);
        let term = self.evaluate(tree, body)?;
        self.state.budget.steps += SMALL;
        self.state.kept.runs[place].1[offset] = Some(term.clone());
        Ok(term)
    }
}
