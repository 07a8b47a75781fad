//! The notation: one parser, over tokens that come from text or from a macro.

mod builtin;
mod fault;
mod lexer;
mod parser;
mod syntax;
mod token;

pub use builtin::Builtin;
pub use fault::{Fault, NOTHING_TO_RUN_OVER, nearest, undefined_constant};
pub use lexer::{Lexer, number, number_length};
pub use parser::{Dialect, Parser, unbounded_range, varying_range};
pub use syntax::{
    Bound, Declared, Domain, Fineness, Id, Loop, Operator, Over, Piece, Quantified, Reduction,
    Segment, Statement, Syntax, Tree, Within,
};
pub use token::{Kind, Name, Names, Span, Token, Tokens, Word};
