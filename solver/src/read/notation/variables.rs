//! Declarations of variables.

use solver_core::problem::Variable;
use solver_symbolic::notation::{Declared, Domain, Fault, Id, Name, Piece, Span, Tree, nearest};

use super::budget::STORED;
use super::condition::Bounds;
use super::reader::{Read, Reader};
use crate::model::limits::{DIMENSIONS, VARIABLES};
use crate::model::range::NO_BOUND;
use crate::model::scope::{Meaning, Value};
use crate::model::{bounded, needs_stating};
use crate::{Error, Origin};

/// The most halvings that can still part two floats.
const DEEPEST: i64 = 2100;

/// What the variables of one declaration have in common.
pub(super) struct Kind {
    variable: Variable,
    symbols: Option<u32>,
    /// The pieces of the domain and where they were written, if its bounds do not say it all.
    membership: Option<(Vec<Bounds>, Origin)>,
}

impl Reader<'_> {
    pub fn between(&mut self, (lo, hi): Bounds, whole: bool, span: Span) -> Read<Variable> {
        let algebra = self.algebra();
        bounded(algebra.constants, algebra.graph, lo, hi, whole)
            .map_err(|cause| Fault::new(span, cause))
    }

    pub fn kind(
        &mut self,
        tree: &Tree,
        domain: Domain,
        set: Option<(Vec<Piece>, Span)>,
        depth: Option<Id>,
        span: Span,
    ) -> Read<Kind> {
        let symbols = match domain {
            Domain::Symbols(name, at) => Some(self.enumeration(name, at)?),
            _ => None,
        };
        let at = set.as_ref().map_or(span, |set| set.1);
        let pieces = match (set, symbols) {
            (Some((pieces, _)), _) => pieces
                .iter()
                .map(|&piece| self.piece(tree, piece, symbols, at))
                .collect::<Read<_>>()?,
            (None, Some(kind)) => {
                let last = self.state.scope.enums[kind as usize].len() as i64 - 1;
                vec![(Some(self.graph().integer(0)), Some(self.graph().integer(last)))]
            }
            (None, None) => vec![(None, None)],
        };
        let whole = !matches!(domain, Domain::Real);
        if whole && pieces.iter().any(|(lo, hi)| lo.is_none() || hi.is_none()) {
            self.model.warnings.push(Error::new(NO_BOUND, Some(self.source.location(at))));
        }
        let mut variable = self.between(pieces[0], whole, at)?;
        for &piece in &pieces[1..] {
            variable.outer = variable.outer.hull(self.between(piece, whole, at)?.outer);
        }
        let mut membership = None;
        if pieces.len() > 1 || needs_stating(&variable) {
            variable.inner = variable.outer;
            membership = Some((
                pieces,
                Origin::new(self.source.location(span), &self.source.text[span.range()]),
            ));
        }
        variable.depth = depth.map(|id| self.depth(tree, id, &variable)).transpose()?;
        Ok(Kind { variable, symbols, membership })
    }

    fn enumeration(&self, name: Name, span: Span) -> Read<u32> {
        if let Some(&(Meaning::Enum(kind), _)) = self.state.scope.get(name) {
            return Ok(kind);
        }
        let enums = self
            .names
            .all()
            .filter(|&other| matches!(self.state.scope.get(other), Some((Meaning::Enum(_), _))));
        let words = enums
            .map(|name| &**self.names.text(name))
            .chain(["var", "int", "param", "minimize", "maximize"]);
        let text = self.names.text(name);
        let advice = match nearest(text, words) {
            _ if self.lookup(name, span).is_ok() => "is an operator missing after it?".into(),
            Some(near) => format!("did you mean `{near}`?"),
            None => "declare variables with `var`, `int` or the name of an `enum`".into(),
        };
        Err(Fault::new(span, format!("`{text}` is not a kind of variable: {advice}")))
    }

    fn piece(
        &mut self,
        tree: &Tree,
        piece: Piece,
        symbols: Option<u32>,
        span: Span,
    ) -> Read<Bounds> {
        match (piece, symbols) {
            (Piece::Range(lo, hi), None) => return self.bounds(tree, lo, hi),
            (Piece::Point(id), None) => return self.bounds(tree, Some(id), Some(id)),
            (Piece::Point(id), Some(kind)) => match self.evaluate(tree, id)? {
                Value::Symbol(other, node) if other == kind => return Ok((Some(node), Some(node))),
                _ => {}
            },
            _ => {}
        }
        Err(Fault::new(span, "this domain must list symbols of the variables' `enum`"))
    }

    fn depth(&mut self, tree: &Tree, id: Id, variable: &Variable) -> Read<u32> {
        let message = match self.evaluate_whole(tree, id, "a depth")? {
            _ if !variable.outer.is_bounded() => {
                "a depth halves the range, which must be finite".into()
            }
            depth @ 0..=DEEPEST => return Ok(depth as u32),
            _ => format!("a depth runs from 0 to {DEEPEST}"),
        };
        Err(Fault::new(tree.span(id), message))
    }

    pub fn variables(&mut self, tree: &Tree, declared: &Declared, kind: &Kind) -> Read<()> {
        let span = declared.span;
        if declared.sizes.len() > DIMENSIONS {
            return Err(Fault::new(span, format!("the limit is {DIMENSIONS} dimensions")));
        }
        let (mut sizes, mut count) = (Vec::new(), 1_usize);
        for &id in &declared.sizes {
            let size = self.evaluate_whole(tree, id, "the size of an array")?;
            let negative =
                |_| Fault::new(tree.span(id), format!("the size of an array cannot be {size}"));
            let size = usize::try_from(size).map_err(negative)?;
            count = count.saturating_mul(size.max(1));
            sizes.push(size);
        }
        if count > VARIABLES.saturating_sub(self.model.names.len()) {
            return Err(Fault::new(span, format!("too many variables: the limit is {VARIABLES}")));
        }
        self.state.budget.allow_for(self.model.names.len() + count);
        let mut name = self.names.text(declared.name).to_string();
        self.spend(count.saturating_mul(2 * STORED + name.len() / 4), span)?;
        let value = self.array(&mut name, &sizes, kind, span)?;
        self.define(declared.name, span, Meaning::Value(value))
    }

    fn array(&mut self, name: &mut String, sizes: &[usize], kind: &Kind, span: Span) -> Read {
        if let [size, inner @ ..] = sizes {
            let length = name.len();
            let items = (0..*size).map(|index| {
                name.truncate(length);
                // Writing to a string cannot fail.
                let _ = std::fmt::Write::write_fmt(name, format_args!("[{index}]"));
                self.array(name, inner, kind, span)
            });
            return items.collect::<Read<_>>().map(Value::vector);
        }
        let index = self.model.names.len() as u32;
        let node = self.model.declare(name.clone(), kind.variable);
        if let Some((pieces, origin)) = &kind.membership {
            self.spend(STORED * pieces.len(), span)?;
            let pieces: Vec<_> =
                pieces.iter().map(|&(lo, hi)| self.algebra().within(node, lo, hi)).collect();
            let member = self.graph().or(pieces);
            self.state_parts(member, origin, span)?;
        }
        let Some(symbols) = kind.symbols else { return Ok(Value::Number(node)) };
        self.model.symbols.insert(index, self.state.scope.enums[symbols as usize].clone());
        Ok(Value::Symbol(symbols, node))
    }
}
