//! Encloses a solution of a linear system whose coefficients are only enclosed.

use super::krawczyk::{Krawczyk, Method};
use crate::number::interval::Interval;
use crate::number::matrix::fill;

/// An equation that cancels to this share of itself is left unsolved.
const DEPENDENT: f64 = 1e-8;
/// The box that is tried is this many times as wide as the last image,
const INFLATION: f64 = 8.0;
/// and no more boxes than this are tried.
const MOST_TRIES: usize = 4;

/// Some equations `sum of entries = right side`, of which there may be more or fewer than unknowns.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinearSystem {
    krawczyk: Krawczyk,
}

impl LinearSystem {
    pub(crate) fn clear(&mut self, unknowns: usize) {
        self.krawczyk.matrix.clear(unknowns);
        self.krawczyk.distances.clear();
        self.krawczyk.residuals.clear();
    }

    pub(crate) fn push(&mut self, entries: impl Iterator<Item = (u32, Interval)>, right: Interval) {
        let Krawczyk { matrix, distances, residuals, .. } = &mut self.krawczyk;
        for (unknown, entry) in entries {
            matrix.entries.push((unknown, entry.midpoint()));
            distances.push((entry - entry.midpoint()).magnitude());
        }
        matrix.end_row();
        residuals.push((-right.midpoint(), (right - right.midpoint()).magnitude()));
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.krawczyk.lu.work)
    }

    /// Picks as many independent equations as it can, and returns those and a box. Whatever the true
    /// coefficients are, some point of that box satisfies those equations exactly.
    pub(crate) fn solve(&mut self) -> Option<(Vec<usize>, Vec<Interval>)> {
        let krawczyk = &mut self.krawczyk;
        krawczyk.lu.factorize(&krawczyk.matrix, DEPENDENT, &|| false).then_some(())?;
        fill(&mut krawczyk.radii, krawczyk.matrix.columns, 0.0);
        let pivots = krawczyk.lu.pivots.clone();
        let unknowns = || pivots.iter().map(|pivot| pivot.column as usize);
        for _ in 0..MOST_TRIES {
            krawczyk.apply(Method::ThroughFactors, &|| false).ok()?;
            // The operator maps the box about zero into its own inside, so that holds a solution.
            if unknowns().all(|at| krawczyk.images[at].reach() < krawczyk.radii[at]) {
                let mut solution = vec![Interval::ZERO; krawczyk.matrix.columns];
                unknowns().for_each(|at| solution[at] = krawczyk.images[at].about(0.0));
                return Some((pivots.iter().map(|pivot| pivot.row as usize).collect(), solution));
            }
            unknowns().for_each(|at| krawczyk.radii[at] = INFLATION * krawczyk.images[at].reach());
        }
        None
    }
}
