//! Formulas whose algebra was done at compile time, waiting to be bound to variables.
