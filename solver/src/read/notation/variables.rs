//! Declarations of variables.

use std::ops::Bound::{Excluded, Included, Unbounded};

use solver_symbolic::graph::Comparison;
use solver_symbolic::notation::{
    self, Declared, Fault, Fineness, Name, Piece, Span, Tree, Within, nearest,
};

use super::budget::STORED;
use super::reader::{Read, Reader};
use crate::model::builder::{Domain, Formula, Range, Values};
use crate::model::limits::{DIMENSIONS, VARIABLES};
use crate::model::scope::{Meaning, Value};
use crate::{Error, Origin};

/// What the variables of one declaration have in common.
pub(super) struct Kind {
    domain: Domain,
    /// The place of their `enum` in the scope.
    symbols: Option<u32>,
    /// The steps that the constraints on each variable count for.
    steps: usize,
    origin: Origin,
}

impl Reader<'_> {
    pub fn kind(
        &mut self,
        tree: &Tree,
        declared: notation::Domain,
        set: Option<(Within, Span)>,
        fineness: Fineness,
        span: Span,
    ) -> Read<Kind> {
        let symbols = match declared {
            notation::Domain::Symbols(name, at) => Some(self.enumeration(name, at)?),
            _ => None,
        };
        let at = set.as_ref().map_or(span, |set| set.1);
        let mut side = None;
        let pieces = match (set, symbols) {
            (Some((Within::Side(comparison, bound), _)), _) => {
                let bound = self.evaluate_number(tree, bound)?;
                side = Some(match comparison {
                    Comparison::Greater => [Excluded(bound), Unbounded],
                    Comparison::GreaterEqual => [Included(bound), Unbounded],
                    Comparison::Less => [Unbounded, Excluded(bound)],
                    _ => [Unbounded, Included(bound)],
                });
                Vec::new()
            }
            (Some((Within::Set(pieces), _)), _) => pieces
                .iter()
                .map(|&piece| self.piece(tree, piece, symbols, at))
                .collect::<Read<_>>()?,
            (None, Some(kind)) => {
                let last = self.state.scope.enums[kind as usize].len() as i64 - 1;
                vec![Range { lo: Some(Formula::ZERO), hi: Some(self.builder.integer(last)) }]
            }
            (None, None) => vec![Range::ENTIRE],
        };
        let values =
            if matches!(declared, notation::Domain::Real) { Values::Real } else { Values::Whole };
        let domain = match side {
            Some(ends) => self.builder.domain_between(ends, values),
            None => self.builder.domain(&pieces, values),
        };
        let mut domain = self.at(at, domain)?;
        if let Some(warning) = domain.warning() {
            self.builder.warn(Error::new(warning, Some(self.source.location(at))));
        }
        if let Some(kind) = symbols {
            domain = domain.over(self.state.scope.enums[kind as usize].clone());
        }
        self.refine(tree, &mut domain, fineness)?;
        let steps = if domain.needs_constraints() { STORED * (pieces.len() + 2) } else { 0 };
        let origin = Origin::new(self.source.location(span), &self.source.text[span.range()]);
        Ok(Kind { domain, symbols, steps, origin })
    }

    /// Gives `domain` the depth and the precision that its declaration states.
    fn refine(&mut self, tree: &Tree, domain: &mut Domain, fineness: Fineness) -> Read<()> {
        if let Some(id) = fineness.depth {
            let (depth, at) = (self.evaluate_whole(tree, id, "a depth")?, tree.span(id));
            self.at(at, domain.set_depth(depth))?;
            // It is no error, since release 1 took it.
            if domain.is_whole() {
                let warning = "a depth has no effect on a whole variable, which is kept exactly";
                self.builder.warn(Error::new(warning, Some(self.source.location(at))));
            }
        }
        if let Some(id) = fineness.precision {
            let precision = self.evaluate_number(tree, id)?;
            let width = self.builder.width(precision);
            self.at(tree.span(id), width.and_then(|width| domain.set_precision(width)))?;
        }
        Ok(())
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
    ) -> Read<Range> {
        match (piece, symbols) {
            (Piece::Range(lo, hi), None) => return self.range(tree, lo, hi),
            (Piece::Point(id), None) => return self.range(tree, Some(id), Some(id)),
            (Piece::Point(id), Some(kind)) => match self.evaluate(tree, id)? {
                Value::Symbol(other, symbol) if other == kind => return Ok(Range::only(symbol)),
                _ => {}
            },
            _ => {}
        }
        Err(Fault::new(span, "this domain must list symbols of the variables' `enum`"))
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
        if count > VARIABLES.saturating_sub(self.builder.names().len()) {
            return Err(Fault::new(span, format!("too many variables: the limit is {VARIABLES}")));
        }
        self.state.budget.allow_for(self.builder.names().len() + count);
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
        let variable = self.builder.declare(name.clone(), &kind.domain, |_, _| kind.origin.clone());
        if kind.steps > 0 {
            self.spend(kind.steps, span)?;
        }
        Ok(kind.symbols.map_or(Value::Number(variable), |symbols| Value::Symbol(symbols, variable)))
    }
}
