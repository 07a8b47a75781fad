//! How the arithmetic of a template was written, for the fingerprints of models.
//!
//! Stored files depend on every word and number that is hashed here.

use solver_symbolic::notation::{Id, Names, Operator, Syntax};
use solver_symbolic::written::Written;

/// The hash of a formula in postfix order, in which an input counts only by its number.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Spelling(Written);

impl Spelling {
    pub fn input(&mut self, index: u32) {
        self.add("input", index.into());
    }

    /// Adds the operation of `syntax`, whose operands have been added.
    pub fn operation(&mut self, syntax: &Syntax, names: &Names) {
        match syntax {
            Syntax::Whole(value) => self.add("whole", *value as u64),
            Syntax::Decimal(digits) => {
                self.add("decimal", Written::of(names.text(*digits)).to_bits());
            }
            Syntax::Pi => self.add("pi", 0),
            Syntax::Negate(_) => self.add("negation", 1),
            Syntax::Sum(_, rest) => {
                self.add("sum", rest.len() as u64);
                rest.iter().for_each(|&(subtracted, _)| self.add("sign", subtracted.into()));
            }
            Syntax::Product(_, rest) => self.product(rest),
            Syntax::Power(..) => self.add("power", 2),
            Syntax::Call(name, _, arguments) => {
                self.add("call", Written::of(names.text(*name)).to_bits());
                self.add("arguments", arguments.len() as u64);
            }
            // Brackets show in the order.
            Syntax::Group(_) => {}
            // Each of these is an input, which is hashed when the program runs.
            Syntax::Name(_)
            | Syntax::Escape
            | Syntax::Path(..)
            | Syntax::Vector(_)
            | Syntax::Loop(_)
            | Syntax::If { .. } => {}
            // These are no arithmetic.
            Syntax::Compare(..)
            | Syntax::Member(..)
            | Syntax::Not(_)
            | Syntax::And(_)
            | Syntax::Or(_)
            | Syntax::Implies(..)
            | Syntax::Quantified(_)
            | Syntax::Block(_)
            | Syntax::Let(..) => {}
        }
    }

    /// Adds the operators that follow the first factor of a product.
    pub fn product(&mut self, rest: &[(Operator, Id)]) {
        if !rest.is_empty() {
            self.add("product", rest.len() as u64);
        }
        for (operator, _) in rest {
            let symbol = match operator {
                Operator::Times => b'*',
                Operator::Over => b'/',
                Operator::Remainder => b'%',
            };
            self.add("operator", symbol.into());
        }
    }

    /// Whether the whole formula is one mention of one input.
    pub fn is_lone_input(self) -> bool {
        let mut lone = Self::default();
        lone.input(0);
        self == lone
    }

    pub fn to_bits(self) -> u64 {
        self.0.to_bits()
    }

    fn add(&mut self, word: &str, number: u64) {
        self.0 = self.0.then(Written::of(word)).with(number);
    }
}
