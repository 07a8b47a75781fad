//! Statements: declarations, the objective, and `--set`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use solver_core::problem::{Objective, Variable};
use solver_symbolic::notation::{
    Builtin, Declared, Dialect, Domain, Fault, Id, Lexer, Name, Names, Parser, Piece, Span,
    Statement, Syntax, Tree, nearest,
};
use solver_symbolic::relation::{Column, Symbols, Table, wrong_length};

use super::budget::STORED;
use super::evaluate::Bounds;
use super::reader::{Read, Reader};
use super::scope::{Function, Meaning, Value};
use crate::model::bounded;
use crate::model::limits::{DIMENSIONS, VARIABLES};
use crate::model::range::NO_BOUND;
use crate::{Error, Interval, Origin};

/// The most halvings that can still part two floats.
const DEEPEST: i64 = 2100;

/// The values that replace those of `param`s, and the `param`s met so far.
pub(super) struct Overrides {
    waiting: FxHashMap<Name, (Tree, Id)>,
    declared: Vec<Name>,
}

impl Overrides {
    pub fn parse(given: &[(String, String)], names: &mut Names) -> Result<Self, Error> {
        let mut waiting = FxHashMap::default();
        for (name, text) in given {
            let mut lexer = Lexer::new(text);
            let mut parser =
                Parser::new(&mut lexer, std::mem::take(names), Dialect::Text, super::SHALLOW);
            let formula = parser.whole_formula();
            *names = std::mem::take(parser.names());
            let formula = formula.map_err(|fault| Error::new(cannot_set(name, &fault), None))?;
            waiting.insert(names.intern(name.trim()), formula);
        }
        Ok(Self { waiting, declared: Vec::new() })
    }

    pub fn check_used(&self, names: &Names) -> Result<(), Error> {
        let Some(name) = self.waiting.keys().map(|&name| names.text(name)).min() else {
            return Ok(());
        };
        let declared = || self.declared.iter().map(|&name| &**names.text(name));
        let advice = match nearest(name, declared()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if self.declared.is_empty() => "it has none".into(),
            None => format!("it has `{}`", declared().take(10).collect::<Vec<_>>().join("`, `")),
        };
        Err(Error::new(
            format!("cannot set `{name}`: the model has no such `param`; {advice}"),
            None,
        ))
    }
}

fn cannot_set(name: &str, fault: &Fault) -> String {
    format!("cannot set `{name}`: {}", fault.message())
}

/// What the variables of one declaration have in common.
struct Kind {
    variable: Variable,
    symbols: Option<u32>,
    /// The pieces of the domain and where they were written, if its bounds do not say it all.
    membership: Option<(Vec<Bounds>, Origin)>,
}

impl Reader<'_> {
    pub fn statement(
        &mut self,
        statement: Statement,
        span: Span,
        tree: Tree,
        overrides: &mut Overrides,
    ) -> Read<()> {
        self.state.kept = Default::default();
        if let Statement::Parameter(name, at, _) | Statement::Uncertain(name, at, ..) = statement {
            overrides.declared.push(name);
            if let Some((tree, id)) = overrides.waiting.remove(&name) {
                let value = self.replacement(
                    name,
                    matches!(statement, Statement::Uncertain(..)),
                    &tree,
                    id,
                );
                let value = value
                    .map_err(|fault| Fault::new(at, cannot_set(self.names.text(name), &fault)))?;
                return self.define(name, at, Meaning::Value(value));
            }
        }
        let (name, at, value) = match statement {
            Statement::Constraint(id) => {
                self.state.origins = FxHashMap::default();
                return self.require(&tree, id);
            }
            Statement::Variables { domain, declared, set, depth } => {
                let mut kind = self.kind(&tree, domain, set, span)?;
                kind.variable.depth =
                    depth.map(|id| self.depth(&tree, id, &kind.variable)).transpose()?;
                return declared
                    .iter()
                    .try_for_each(|declared| self.variables(&tree, declared, &kind));
            }
            Statement::Function(name, at, arguments, body) => {
                return self.function(name, at, Function { arguments, tree, body });
            }
            Statement::Enum(name, at, symbols) => return self.symbols(name, at, &symbols),
            Statement::Relation(name, at, rows) => return self.relation(name, at, &tree, &rows),
            Statement::Objective { value, maximize } => {
                let node = self.evaluate_number(&tree, value)?;
                return match self.model.problem.objective.replace(Objective { node, maximize }) {
                    Some(_) => Err(Fault::new(span, "a model has at most one objective")),
                    None => Ok(()),
                };
            }
            Statement::Let(name, at, value) => (name, at, self.evaluate(&tree, value)?),
            Statement::Parameter(name, at, value) => (name, at, self.known(&tree, value)?),
            Statement::Uncertain(name, at, lo, hi) => {
                (name, at, self.uncertain(name, &tree, lo, hi)?)
            }
        };
        self.define(name, at, Meaning::Value(value))
    }

    fn define(&mut self, name: Name, span: Span, meaning: Meaning) -> Read<()> {
        if let Some(&(_, line)) = self.state.scope.get(name) {
            let earlier = if line == 0 || self.source.dialect != Dialect::File {
                String::new()
            } else {
                format!(", on line {line}")
            };
            let text = self.names.text(name);
            return Err(Fault::new(
                span,
                format!("`{text}` is already declared{earlier}: choose another name"),
            ));
        }
        self.state.scope.insert(name, meaning, span.line);
        self.spend(STORED, span)
    }

    /// The value that `--set` gives. For an uncertain parameter, `[a, b]` is a new range.
    fn replacement(&mut self, name: Name, uncertain: bool, tree: &Tree, id: Id) -> Read {
        match tree.syntax(id) {
            Syntax::Vector(ends) if uncertain && ends.len() == 2 => {
                self.uncertain(name, tree, ends[0], ends[1])
            }
            _ => self.known(tree, id),
        }
    }

    /// The value of a `param`, which may rest on uncertain parameters but not on variables.
    fn known(&mut self, tree: &Tree, id: Id) -> Read {
        let value = self.evaluate(tree, id)?;
        if let Value::Number(node) = value {
            if let Some(whole) = self.graph().as_integer(node) {
                return Ok(Value::Whole(whole));
            }
            let graph = &self.model.problem.graph;
            if !graph.is_constant(node) {
                let parts = graph.reachable(&[node]);
                if parts
                    .iter()
                    .any(|&id| matches!(graph.node(id), solver_symbolic::graph::Node::Variable(_)))
                {
                    return Err(Fault::new(
                        tree.span(id),
                        "a `param` cannot depend on a variable: write `let`",
                    ));
                }
                self.spend(STORED * parts.len(), tree.span(id))?;
            }
        }
        Ok(value)
    }

    fn uncertain(&mut self, name: Name, tree: &Tree, lo: Id, hi: Id) -> Read {
        let span = tree.span(lo).to(tree.span(hi));
        let (lo, hi) = self.bounds(tree, Some(lo), Some(hi))?;
        let range = self.between((lo, hi), false, span)?.outer;
        Ok(Value::Number(match lo {
            Some(only) if lo == hi => only,
            _ if range.is_bounded() => {
                self.model.declare_parameter(Some(self.names.text(name)), range)
            }
            _ => return Err(Fault::new(span, "the range of a parameter must be finite")),
        }))
    }

    fn between(&mut self, (lo, hi): Bounds, whole: bool, span: Span) -> Read<Variable> {
        let algebra = self.algebra();
        bounded(algebra.constants, algebra.graph, lo, hi, whole)
            .map_err(|cause| Fault::new(span, cause))
    }

    fn kind(
        &mut self,
        tree: &Tree,
        domain: Domain,
        set: Option<(Vec<Piece>, Span)>,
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
        if pieces.len() > 1 || (whole && variable.inner != variable.outer) {
            variable.inner = variable.outer;
            membership = Some((
                pieces,
                Origin::new(self.source.location(span), &self.source.text[span.range()]),
            ));
        }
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
            _ if !Interval::is_bounded(variable.outer) => {
                "a depth halves the range, which must be finite".into()
            }
            depth @ 0..=DEEPEST => return Ok(depth as u32),
            _ => format!("a depth runs from 0 to {DEEPEST}"),
        };
        Err(Fault::new(tree.span(id), message))
    }

    fn variables(&mut self, tree: &Tree, declared: &Declared, kind: &Kind) -> Read<()> {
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

    /// A misspelt name in the body is found now, even if nothing calls the function.
    fn function(&mut self, name: Name, at: Span, function: Function) -> Read<()> {
        let function = Arc::new(function);
        self.define(name, at, Meaning::Function(function.clone()))?;
        let inner = function.tree.all().filter_map(|(syntax, _)| match syntax {
            Syntax::Loop(repeated) => Some(repeated.index),
            Syntax::Let(name, ..) => Some(*name),
            _ => None,
        });
        let locals: FxHashSet<Name> = inner.chain(function.arguments.iter().copied()).collect();
        let mark = self.state.bound();
        locals.iter().for_each(|&local| self.state.bind(local, Value::Whole(0)));
        for (syntax, span) in function.tree.all() {
            match *syntax {
                Syntax::Name(name) => drop(self.lookup(name, span)?),
                Syntax::Call(name, at, _)
                    if self.state.scope.get(name).is_none()
                        && Builtin::from_name(self.names.text(name)).is_none() =>
                {
                    return Err(self.no_function(name, at));
                }
                _ => {}
            }
        }
        self.state.unbind(mark);
        Ok(())
    }

    fn symbols(&mut self, name: Name, at: Span, symbols: &[(Name, Span)]) -> Read<()> {
        if symbols.is_empty() {
            return Err(Fault::new(at, "an `enum` needs at least one symbol"));
        }
        let kind = self.state.scope.enums.len() as u32;
        self.define(name, at, Meaning::Enum(kind))?;
        for (position, &(symbol, span)) in symbols.iter().enumerate() {
            let node = self.graph().integer(position as i64);
            self.define(symbol, span, Meaning::Value(Value::Symbol(kind, node)))?;
        }
        let texts: Symbols =
            symbols.iter().map(|&(symbol, _)| self.names.text(symbol).to_string()).collect();
        self.state.scope.enums.push(texts);
        Ok(())
    }

    /// The first row says what each column holds.
    fn relation(
        &mut self,
        name: Name,
        at: Span,
        tree: &Tree,
        rows: &[(Vec<Id>, Span)],
    ) -> Read<()> {
        let arity = rows.first().map_or(0, |row| row.0.len());
        if arity == 0 {
            return Err(Fault::new(
                at,
                "a relation needs at least one row, with at least one value",
            ));
        }
        let (mut kinds, mut cells) = (Vec::new(), Vec::new());
        for (row, span) in rows {
            if row.len() != arity {
                return Err(Fault::new(*span, wrong_length(row.len(), arity)));
            }
            for (column, &id) in row.iter().enumerate() {
                let (kind, value) = match self.evaluate(tree, id)? {
                    Value::Symbol(kind, node) => (Some(kind), Value::Number(node)),
                    other => (None, other),
                };
                if kinds.len() < arity {
                    kinds.push(kind);
                } else if kinds[column] != kind {
                    let message =
                        "this is not of the same kind as the first row's value in its column";
                    return Err(Fault::new(tree.span(id), message));
                }
                cells.push(self.whole(&value, tree.span(id), "a value in a relation")?);
            }
        }
        let enums = &self.state.scope.enums;
        let column = |kind: &Option<u32>| {
            kind.map_or_else(Column::numbers, |kind| Column::symbolic(enums[kind as usize].clone()))
        };
        let table = Table::new(
            &**self.names.text(name),
            kinds.iter().map(column).collect(),
            cells.chunks(arity),
        )
        .map_err(|fault| Fault::new(fault.row.map_or(at, |row| rows[row].1), fault.message))?;
        self.model.problem.tables.push(Arc::new(table));
        self.define(name, at, Meaning::Relation(self.model.problem.tables.len() as u32 - 1))
    }
}
