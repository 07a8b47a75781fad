//! What the expansions of the macros call. In them an `Expr` may be a condition too.

mod loops;

use std::cell::RefCell;
use std::sync::OnceLock;

pub use solver_symbolic::graph::{Binary, Comparison, Quantifier, Unary};
pub use solver_symbolic::notation::Reduction;
use solver_symbolic::notation::{NOTHING_TO_RUN_OVER, unbounded_range};
pub use solver_symbolic::template::{Step, Template};
pub use solver_symbolic::written::Written;

pub use super::operand::{Called, Condition, Constant, Indexed, Listed, Operand, Shaped};
use super::{Constraint, Expr, Form, Lowering, Operands, Operation, operators, vector};
use crate::model::Turn;
use crate::model::builder::{Builder, Checked, Formula, Verdict, position, remainder};
use crate::{Error, Location, Model, Origin, Relation};

/// A constraint or an expression in the source. All that it builds share one copy of its text.
pub struct Site {
    place: (&'static str, u32, u32),
    text: &'static str,
    origin: OnceLock<Origin>,
}

impl Site {
    /// The text at this file, line and column.
    pub const fn new(file: &'static str, line: u32, column: u32, text: &'static str) -> Self {
        Self { place: (file, line, column), text, origin: OnceLock::new() }
    }

    fn origin(&self) -> &Origin {
        let (file, line, column) = self.place;
        self.origin.get_or_init(|| {
            Origin::new(Location { file: Some(file.into()), line, column }, self.text)
        })
    }
}

/// One run of a macro's expansion. After a mistake it goes on with stand-in values and ends its
/// loops, so that the expansion needs no closure and an escape may use `?` or `return`.
pub struct Build(RefCell<State>);

struct State {
    site: &'static Site,
    /// The indices of the loops that are under way.
    turns: Vec<(&'static str, Turn)>,
    fault: Option<Error>,
    /// Works out the constants that whole arithmetic does not.
    scratch: Option<Box<Model>>,
}

impl State {
    fn origin(&self) -> Origin {
        self.site.origin().in_turn(self.turns.iter().copied())
    }
}

impl Expr {
    /// A clone, for expansions, which cannot count on `Clone` being in scope.
    #[doc(hidden)]
    #[inline]
    pub fn share(&self) -> Self {
        self.clone()
    }
}

impl Build {
    /// Starts at `site`.
    pub fn new(site: &'static Site) -> Self {
        Self(RefCell::new(State { site, turns: Vec::new(), fault: None, scratch: None }))
    }

    /// Goes on to another statement of a block.
    pub fn enter(&self, site: &'static Site) {
        self.0.borrow_mut().site = site;
    }

    /// Marks `formula` with the present site.
    pub fn written(&self, formula: Expr) -> Expr {
        match formula.components() {
            Some(components) => {
                Expr::vector(components.iter().map(|one| self.written(one.clone())).collect())
            }
            None => Expr::new(
                Operation::Written(self.0.borrow().origin()),
                Operands::from_iter([formula]),
            ),
        }
    }

    /// The result of `expr!`.
    pub fn expression(&self, formula: Expr) -> Expr {
        match self.0.borrow_mut().fault.take() {
            Some(error) => Expr::new(Operation::Fault(Box::new(error)), Vec::new()),
            None => formula,
        }
    }

    /// The result of `constraint!`.
    pub fn constraint(&self, condition: Expr) -> Constraint {
        Constraint(self.expression(condition))
    }

    /// A condition that a `let` names.
    pub fn named(&self, condition: Expr) -> Constraint {
        Constraint(condition)
    }

    fn check<T: Default>(&self, checked: Checked<T>) -> T {
        checked.unwrap_or_else(|cause| {
            let mut state = self.0.borrow_mut();
            let error = state.origin().error(&cause);
            state.fault.get_or_insert(error);
            T::default()
        })
    }

    /// Asks `question` of `formula`, which is lowered into a model of its own.
    fn inspect<T: Default>(
        &self,
        formula: &Expr,
        question: impl FnOnce(&mut Builder, Formula) -> Checked<T>,
    ) -> T {
        let mut state = self.0.borrow_mut();
        let origin = state.origin();
        let model = state.scratch.get_or_insert_default();
        let lowered = Lowering::scratch(model).lower(formula, Some(&origin));
        let answer = lowered.and_then(|lowered| {
            question(&mut model.builder, lowered).map_err(|cause| origin.error(&cause))
        });
        answer.unwrap_or_else(|error| {
            state.fault.get_or_insert(error);
            T::default()
        })
    }

    #[inline]
    fn whole(&self, formula: &Expr, what: &str) -> i64 {
        formula.as_whole().unwrap_or_else(|| {
            self.inspect(formula, |builder, formula| builder.whole_for(formula, what))
        })
    }

    /// `condition`, as a plain truth if it is one before solving.
    #[inline]
    pub fn decide(&self, condition: Expr) -> Expr {
        match condition.compound() {
            Some(compound) if compound.constant => self.work_out(condition),
            _ => condition,
        }
    }

    fn work_out(&self, condition: Expr) -> Expr {
        match self.inspect(&condition, |builder, condition| Ok(builder.decide(condition))) {
            Verdict::Holds => Expr(Form::Truth(true)),
            Verdict::Fails => Expr(Form::Truth(false)),
            Verdict::Open => condition,
        }
    }

    /// Whether a decided condition may have this truth value.
    #[inline]
    pub fn may_be(&self, condition: &Expr, truth: bool) -> bool {
        !matches!(condition.0, Form::Truth(known) if known != truth)
    }

    /// `array[index]`.
    pub fn item<'a, A: Indexed + ?Sized>(&self, array: &'a A, index: &Expr) -> Option<&'a A::Item> {
        let position = position(self.whole(index, "an index"), array.length());
        self.check(position.map(|position| Some(array.item(position))))
    }

    /// `name in array`. It is not with the other loops, as the compiler's errors would show that path.
    pub fn elements<'a, A: Listed + ?Sized>(
        &'a self,
        name: &'static str,
        array: &'a A,
    ) -> impl Iterator<Item = &'a A::Item> {
        self.check(if array.is_array() { Ok(()) } else { Err(NOTHING_TO_RUN_OVER.into()) });
        self.run(name, (0..array.length()).map(|at| (array.item(at), Turn::Element(at))))
    }

    /// A formula of these inputs.
    #[inline]
    pub fn apply(&self, template: &'static Template, inputs: &[Expr]) -> Expr {
        match inputs {
            [Expr(Form::Variable(only))] => Expr(Form::Applied(*only, template)),
            _ => self.apply_to_any(template, inputs),
        }
    }

    fn apply_to_any(&self, template: &'static Template, inputs: &[Expr]) -> Expr {
        // An infinity stays one in `1*end`, so that it can still stand for no bound.
        if let ([], [number @ Expr(Form::Float(_))]) = (template.steps, inputs) {
            return number.clone();
        }
        match template.whole_value(inputs.iter().map(Expr::as_whole)) {
            Some(value) => self.integer(value),
            None => self.check(vector::apply(template, inputs)),
        }
    }

    /// A whole number up to 2^53.
    #[inline]
    pub fn integer(&self, value: i64) -> Expr {
        Expr(Form::Whole(value))
    }

    /// `left % right`.
    pub fn remainder(&self, left: &Expr, right: &Expr) -> Expr {
        let [left, right] = [left, right].map(|operand| self.whole(operand, "an operand of `%`"));
        self.integer(self.check(remainder(left, right)))
    }

    /// `if test { then } else { otherwise }`.
    pub fn select(&self, test: Expr, then: Expr, otherwise: Expr) -> Expr {
        self.check(vector::select(test, then, otherwise))
    }

    /// One comparison.
    #[inline]
    pub fn compare(&self, left: Expr, comparison: Comparison, right: Expr) -> Expr {
        match left.compare_wholes(comparison, &right) {
            Some(truth) => truth,
            None => self.compare_any(left, comparison, right),
        }
    }

    fn compare_any(&self, left: Expr, comparison: Comparison, right: Expr) -> Expr {
        self.check(vector::compare(comparison, left, right))
    }

    /// A chain of comparisons.
    pub fn chain(&self, sides: &[Expr], comparisons: &[Comparison]) -> Expr {
        let links = sides.windows(2).zip(comparisons);
        let links = links
            .map(|(pair, &comparison)| self.compare(pair[0].clone(), comparison, pair[1].clone()));
        Expr::new(Operation::And, links.collect::<Vec<_>>())
    }

    /// `element in [lo, hi]`, where `None` is infinite.
    pub fn within(&self, element: &Expr, lo: Option<Expr>, hi: Option<Expr>) -> Expr {
        let above = lo.filter(|lo| !lo.is_float(f64::NEG_INFINITY)).map(|lo| element.at_least(lo));
        let below = hi.filter(|hi| !hi.is_float(f64::INFINITY)).map(|hi| element.at_most(hi));
        match (above, below) {
            // With no bound at all, the element must still be defined.
            (None, None) => element.equals(element).0,
            (above, below) => Constraint::all(above.into_iter().chain(below)).0,
        }
    }

    /// `not condition`.
    pub fn not(&self, condition: Expr) -> Expr {
        (!Constraint(condition)).0
    }

    /// `a and b`.
    pub fn all(&self, conditions: &[Expr]) -> Expr {
        Expr::new(Operation::And, conditions.to_vec())
    }

    /// `a or b`.
    pub fn any(&self, conditions: &[Expr]) -> Expr {
        Expr::new(Operation::Or, conditions.to_vec())
    }

    /// A name for a quantifier to bind.
    pub fn bound_name(&self, name: &str) -> Expr {
        Expr::bound_name(name)
    }

    /// `forall` or `exists`. Each of `names` is a bound name and the two ends of its range.
    pub fn quantified<const COUNT: usize>(
        &self,
        quantifier: Quantifier,
        names: [[Expr; 3]; COUNT],
        body: Expr,
    ) -> Expr {
        let is_endless = names.iter().flatten().any(Expr::is_infinite);
        self.check(if is_endless { Err(unbounded_range(quantifier)) } else { Ok(()) });
        Expr::quantified(quantifier, names, body)
    }

    /// `all_different(a, b)`.
    pub fn all_different(&self, arguments: &[Expr]) -> Expr {
        Constraint::all_different(opened(arguments)).0
    }

    /// `relation(a, b)`.
    pub fn row(&self, relation: &Relation, arguments: &[Expr]) -> Expr {
        Constraint::row(relation, opened(arguments)).0
    }

    /// `min` or `max` of a vector.
    pub fn extreme(&self, function: Binary, vector: &Expr) -> Expr {
        let extreme = opened(std::slice::from_ref(vector))
            .into_iter()
            .reduce(|a, b| operators::binary(function, a, b));
        self.check(extreme.ok_or_else(|| "a vector is empty".into()))
    }

    /// `[a, b]`.
    pub fn vector(&self, components: &[Expr]) -> Expr {
        Expr::vector(components.to_vec())
    }

    /// `dot(a, b)`.
    pub fn dot(&self, left: &Expr, right: &Expr) -> Expr {
        self.check(vector::dot(left, right))
    }

    /// `cross(a, b)`.
    pub fn cross(&self, left: &Expr, right: &Expr) -> Expr {
        self.check(vector::cross(left, right))
    }

    /// `norm(a)`.
    pub fn norm(&self, vector: &Expr) -> Expr {
        self.dot(vector, vector).sqrt()
    }
}

fn opened(arguments: &[Expr]) -> Vec<Expr> {
    let mut numbers = Vec::with_capacity(arguments.len());
    arguments.iter().for_each(|argument| argument.open(&mut numbers));
    numbers
}
