//! Exact algebra in GMP's fractions. None of it is the search's.

mod budget;
mod expand;
mod polynomial;
mod span;
mod square_free;

pub use budget::Budget;
pub use expand::Expander;
pub use polynomial::Polynomial;
pub use span::Span;
pub use square_free::square_free;
