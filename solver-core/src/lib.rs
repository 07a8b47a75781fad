//! The numbers of the `solver` crate: intervals, domains, propagation, proofs and search.
//!
//! This is an internal part of `solver`, with no stable interface. The modules are listed from the
//! lowest layer up.

pub mod constant;
pub mod interval;
pub mod primitive;

pub mod batch;
mod matrix;

pub mod extension;
pub mod problem;
mod tape;

pub mod domain;
pub mod finite;
pub mod layer;

mod compile;
mod propagate;
mod relax;

mod local;
mod prove;

pub mod conflict;
pub mod search;

#[inline(always)]
fn tune_value(cell: &std::sync::OnceLock<f64>, name: &str, default: f64) -> f64 {
    *cell.get_or_init(|| {
        std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default)
    })
}
macro_rules! tune {
    ($name:expr, $default:expr) => {{
        static CELL: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        crate::tune_value(&CELL, $name, $default)
    }};
}
pub(crate) use tune;
