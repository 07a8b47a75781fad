//! Finite relations.
