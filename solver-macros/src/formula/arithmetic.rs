//! Arithmetic. It is simplified, differentiated and decomposed here, and written out as a static template.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use solver_symbolic::graph::{Binary, Graph, NodeId, Term};
use solver_symbolic::notation::{
    Builtin, Fault, Id, Name, Operator, Reduction, Span, Syntax, undefined_constant,
};
use solver_symbolic::template::{self, Compiled, Step};

use super::capture::Wanted;
use super::spelling::Spelling;
use super::{Expanded, Expander, local, variant};

/// What a template cannot know at compile time.
enum Input {
    /// A captured value, with a key if another mention of it gives the same.
    Capture(Id, Option<String>, Wanted),
    /// A loop, an `if`, or an operation on vectors.
    Code(TokenStream),
}

/// A formula under way, whose variables are its inputs.
#[derive(Default)]
struct Formula {
    graph: Graph,
    inputs: Vec<Input>,
    spelling: Spelling,
}

impl Formula {
    fn input(&mut self, input: Input) -> NodeId {
        self.inputs.push(input);
        self.mention(self.inputs.len() as u32 - 1)
    }

    fn mention(&mut self, input: u32) -> NodeId {
        self.spelling.input(input);
        self.graph.variable(input)
    }
}

impl Expander<'_> {
    /// Code for a number or, where `wide` allows one, a vector.
    pub(super) fn number(&mut self, id: Id, wide: bool) -> Expanded {
        let mut formula = Formula::default();
        let root = self.node(&mut formula, id, wide)?;
        self.finish(formula, root)
    }

    /// Whether `id` might be a vector, once the types of its names are known.
    pub(super) fn may_be_vector(&self, id: Id) -> bool {
        let may = |id: &Id| self.may_be_vector(*id);
        match self.tree.syntax(id) {
            Syntax::Name(_) | Syntax::Escape | Syntax::Path(..) | Syntax::Vector(_) => true,
            Syntax::Call(name, ..) => {
                Builtin::from_name(self.names.text(*name)) == Some(Builtin::Cross)
            }
            Syntax::Group(inner) | Syntax::Negate(inner) | Syntax::If { then: inner, .. } => {
                may(inner)
            }
            Syntax::Sum(first, rest) => may(first) && rest.iter().all(|term| may(&term.1)),
            Syntax::Product(first, rest) => {
                may(first)
                    || rest.iter().any(|(operator, id)| *operator == Operator::Times && may(id))
            }
            Syntax::Loop(repeated) => repeated.reduction == Reduction::Sum && may(&repeated.body),
            _ => false,
        }
    }

    fn node(&mut self, formula: &mut Formula, id: Id, wide: bool) -> Expanded<NodeId> {
        let node = self.simplified(formula, id, wide)?;
        formula.spelling.operation(self.tree.syntax(id), self.names);
        Ok(node)
    }

    fn simplified(&mut self, formula: &mut Formula, id: Id, wide: bool) -> Expanded<NodeId> {
        let (span, wide) = (self.tree.span(id), wide && self.may_be_vector(id));
        let code = match self.tree.syntax(id) {
            Syntax::Whole(value) => return Ok(formula.graph.integer(*value)),
            Syntax::Decimal(digits) => return Ok(formula.graph.decimal(self.names.text(*digits))),
            Syntax::Pi => return Ok(formula.graph.pi()),
            Syntax::Name(_) | Syntax::Escape | Syntax::Path(..) => {
                return Ok(self.placeholder(formula, id, wide));
            }
            Syntax::Group(inner) => return self.node(formula, *inner, wide),
            Syntax::Negate(operand) => {
                let operand = self.node(formula, *operand, wide)?;
                return Ok(formula.graph.negate(operand));
            }
            Syntax::Sum(first, rest) => {
                let mut terms = Vec::new();
                for &(negated, id) in std::iter::once(&(false, *first)).chain(rest) {
                    let sign = if negated { NodeId::MINUS_ONE } else { NodeId::ONE };
                    terms.push(Term::new(sign, self.node(formula, id, wide)?));
                }
                return Ok(formula.graph.weighted_sum(terms));
            }
            Syntax::Product(first, rest) => return self.factors(formula, *first, rest, wide),
            Syntax::Power(base, exponent) => {
                return self.binary(formula, Binary::Pow, [*base, *exponent], span);
            }
            Syntax::Call(name, at, arguments) => {
                return self.call(formula, *name, *at, arguments, id, wide);
            }
            Syntax::Vector(_) if !wide => return Err(not_one_number(span)),
            Syntax::Vector(items) => {
                let (build, items) = (local("build"), self.numbers(items, true)?);
                quote!(#build.vector(&[#(#items),*]))
            }
            Syntax::Loop(repeated) if repeated.reduction != Reduction::All => {
                self.repeat(repeated, None, |expander| expander.number(repeated.body, wide))?
            }
            Syntax::If { otherwise: None, then, .. } if !self.tree.is_condition(*then) => {
                return Err(Fault::no_else(span));
            }
            Syntax::If { test, then, otherwise: Some(otherwise) } => {
                self.choose(*test, *then, Some(*otherwise), |expander, id| {
                    expander.number(id, wide)
                })?
            }
            _ => return Err(Fault::not_a_number(span)),
        };
        Ok(formula.input(Input::Code(code)))
    }

    pub(super) fn numbers(&mut self, ids: &[Id], wide: bool) -> Expanded<Vec<TokenStream>> {
        ids.iter().map(|&id| self.number(id, wide)).collect()
    }

    /// Two mentions of one value are one input, so that `x*x` is a square already here.
    fn placeholder(&self, formula: &mut Formula, id: Id, wide: bool) -> NodeId {
        let (key, wanted) =
            (self.capture_key(id), if wide { Wanted::NumberOrVector } else { Wanted::Number });
        for (index, input) in (0..).zip(&mut formula.inputs) {
            if let Input::Capture(_, known @ Some(_), earlier) = input
                && *known == key
            {
                *earlier = wanted.max(*earlier);
                return formula.mention(index);
            }
        }
        formula.input(Input::Capture(id, key, wanted))
    }

    fn factors(
        &mut self,
        formula: &mut Formula,
        first: Id,
        rest: &[(Operator, Id)],
        wide: bool,
    ) -> Expanded<NodeId> {
        let (mut gathered, mut after) = (Vec::new(), rest);
        match rest.iter().rposition(|factor| factor.0 == Operator::Remainder) {
            Some(place) => {
                let mut inner = Formula::default();
                let left = self.factors(&mut inner, first, &rest[..place], false)?;
                inner.spelling.product(&rest[..place]);
                let (left, right) = (self.finish(inner, left)?, self.number(rest[place].1, false)?);
                let build = local("build");
                gathered
                    .push(formula.input(Input::Code(quote!(#build.remainder(&#left, &#right)))));
                after = &rest[place + 1..];
            }
            None => gathered.push(self.node(formula, first, wide)?),
        }
        for &(operator, id) in after {
            let mut factor = self.node(formula, id, wide && operator == Operator::Times)?;
            if operator == Operator::Over {
                if factor == NodeId::ZERO && self.branches == 0 {
                    return Err(Fault::new(
                        self.tree.span(first).to(self.tree.span(id)),
                        undefined_constant("/"),
                    ));
                }
                let above = formula.graph.product(gathered.drain(..));
                factor = formula.graph.divide(above, factor);
            }
            gathered.push(factor);
        }
        Ok(formula.graph.product(gathered))
    }

    fn binary(
        &mut self,
        formula: &mut Formula,
        function: Binary,
        [a, b]: [Id; 2],
        span: Span,
    ) -> Expanded<NodeId> {
        let (a, b) = (self.node(formula, a, false)?, self.node(formula, b, false)?);
        let node = formula.graph.binary(function, a, b);
        self.defined(formula, node, function.name(), span)
    }

    fn defined(
        &self,
        formula: &Formula,
        node: NodeId,
        function: &str,
        span: Span,
    ) -> Expanded<NodeId> {
        if self.branches == 0 && formula.graph.is_plainly_undefined(node) {
            return Err(Fault::new(span, undefined_constant(function)));
        }
        Ok(node)
    }

    fn call(
        &mut self,
        formula: &mut Formula,
        name: Name,
        at: Span,
        arguments: &[Id],
        id: Id,
        wide: bool,
    ) -> Expanded<NodeId> {
        let (text, span, build) = (self.names.text(name), self.tree.span(id), local("build"));
        let builtin = Builtin::from_name(text).ok_or_else(|| unknown_function(at, text))?;
        builtin.check_count(text, arguments.len(), span)?;
        let code = match (builtin, arguments) {
            (Builtin::Unary(function), _) => {
                let operand = self.node(formula, arguments[0], false)?;
                let node = formula.graph.unary(function, operand);
                return self.defined(formula, node, text, span);
            }
            (Builtin::Square, _) => {
                let operand = self.node(formula, arguments[0], false)?;
                return Ok(formula.graph.power(operand, 2));
            }
            (Builtin::Binary(function), _) => {
                return self.binary(formula, function, [arguments[0], arguments[1]], span);
            }
            (Builtin::Extreme(function), [first, rest @ ..]) if !rest.is_empty() => {
                let mut best = self.node(formula, *first, false)?;
                for &id in rest {
                    let next = self.node(formula, id, false)?;
                    best = formula.graph.binary(function, best, next);
                }
                return Ok(best);
            }
            (Builtin::Extreme(function), _) => {
                let (function, vector) = (variant("Binary", function), self.vector(arguments[0])?);
                quote!(#build.extreme(#function, &#vector))
            }
            (Builtin::Reduce(_), _) if !self.may_be_vector(arguments[0]) => {
                return Err(Fault::nothing_to_reduce(self.tree.span(arguments[0]), text));
            }
            (Builtin::Reduce(reduction), _) => {
                let (reduction, array) =
                    (variant("Reduction", reduction), self.vector(arguments[0])?);
                quote!(#build.reduce_array(#reduction, &#array))
            }
            (Builtin::AllDifferent, _) => return Err(Fault::not_a_number(span)),
            (Builtin::Cross, _) if !wide => return Err(not_one_number(span)),
            (Builtin::Dot | Builtin::Cross | Builtin::Norm, _) => {
                let vectors =
                    arguments.iter().map(|&id| self.vector(id)).collect::<Expanded<Vec<_>>>()?;
                let method = proc_macro2::Ident::new(text, proc_macro2::Span::call_site());
                quote!(#build.#method(#(&#vectors),*))
            }
        };
        Ok(formula.input(Input::Code(code)))
    }

    fn vector(&mut self, id: Id) -> Expanded {
        if !self.may_be_vector(id) {
            return Err(Fault::no_vector(self.tree.span(id)));
        }
        self.number(id, true)
    }

    fn finish(&mut self, formula: Formula, root: NodeId) -> Expanded {
        let Formula { mut graph, inputs, spelling } = formula;
        let build = local("build");
        if let Some(value) = graph.as_integer(root).filter(|_| inputs.is_empty()) {
            return Ok(quote!(#build.integer(#value)));
        }
        let code = |input| match input {
            Input::Capture(id, _, wanted) => self.capture(id, wanted),
            Input::Code(code) => Ok(code),
        };
        let mut inputs = inputs.into_iter().map(code).collect::<Expanded<Vec<_>>>()?;
        if spelling.is_lone_input() {
            return Ok(inputs.remove(0));
        }
        let compiled = template::compile(&mut graph, root, inputs.len() as u32);
        let template = write_template(&compiled, spelling.to_bits());
        Ok(quote!(#build.apply(#template, &[#(#inputs),*])))
    }
}

fn not_one_number(span: Span) -> Fault {
    Fault::new(span, "this is a vector, but one number is needed: give it an index, such as `[0]`")
}

fn unknown_function(at: Span, name: &str) -> Fault {
    let fault = Fault::unknown_function(at, name, std::iter::empty());
    if fault.message().contains(':') {
        return fault;
    }
    let advice = format!("write `{name}*(…)` for a product, or `{{ {name}(…) }}` to call Rust");
    Fault::new(at, format!("{}: {advice}", fault.message()))
}

fn write_template(compiled: &Compiled, written: u64) -> TokenStream {
    let Compiled {
        steps,
        value,
        derivative_steps,
        derivatives,
        primitives,
        last_primitive,
        dropped,
    } = compiled;
    let [steps, derivative_steps, primitives] =
        [steps, derivative_steps, primitives].map(|steps| steps.iter().map(write_step));
    let (derivatives, dropped) = (write_slots(derivatives), write_slots(dropped));
    quote!({
        static TEMPLATE: __solver::Template = __solver::Template {
            steps: &[#(#steps),*],
            value: #value,
            derivative_steps: &[#(#derivative_steps),*],
            derivatives: #derivatives,
            primitives: &[#(#primitives),*],
            last_primitive: #last_primitive,
            dropped: #dropped,
            written: __solver::Written::from_bits(#written),
        };
        &TEMPLATE
    })
}

fn write_slots(slots: &[u32]) -> TokenStream {
    let slots = slots.iter().copied().map(Literal::u32_unsuffixed);
    quote!(&[#(#slots),*])
}

fn write_step(step: &Step<Vec<u32>, Box<str>>) -> TokenStream {
    let step = match step {
        Step::Rational(above, below) => quote!(Rational(#above, #below)),
        Step::Decimal(digits) => quote!(Decimal(#digits)),
        Step::Pi => quote!(Pi),
        Step::Sum(slots) => {
            let slots = write_slots(slots);
            quote!(Sum(#slots))
        }
        Step::Product(slots) => {
            let slots = write_slots(slots);
            quote!(Product(#slots))
        }
        Step::Power(base, exponent) => quote!(Power(#base, #exponent)),
        Step::Unary(function, operand) => {
            let function = variant("Unary", function);
            quote!(Unary(#function, #operand))
        }
        Step::Binary(function, left, right) => {
            let function = variant("Binary", function);
            quote!(Binary(#function, #left, #right))
        }
    };
    quote!(__solver::Step::#step)
}
