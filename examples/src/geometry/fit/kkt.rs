//! Solves for a step: the least weighted change that nearly meets some linear equations.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

/// A sparse Jacobian, row by row, and the residual of each row.
#[derive(Debug, Default)]
pub(super) struct Rows {
    entries: Vec<(usize, f64)>,
    ends: Vec<usize>,
    pub residuals: Vec<f64>,
    /// The size at which rounding hides each residual.
    pub floors: Vec<f64>,
}

impl Rows {
    /// An unknown may come more than once among `entries`. Zeros are kept, so the pattern never changes.
    pub fn push(&mut self, residual: f64, floor: f64, entries: impl Iterator<Item = (usize, f64)>) {
        let start = self.entries.len();
        for (unknown, slope) in entries {
            match self.entries[start..].iter_mut().find(|own| own.0 == unknown) {
                Some(known) => known.1 += slope,
                None => self.entries.push((unknown, slope)),
            }
        }
        self.entries[start..].sort_unstable_by_key(|entry| entry.0);
        self.ends.push(self.entries.len());
        self.residuals.push(residual);
        self.floors.push(floor);
    }
}

/// The factors of `[W Jᵀ; J -slack]`. That matrix is quasi-definite, so it can be factorised in any
/// order, and redundant equations do it no harm (Vanderbei, 1995).
#[derive(Debug, Default)]
pub(super) struct Kkt {
    factors: Option<QDLDLFactorisation>,
}

impl Kkt {
    /// The step `s` that minimises `½ sᵀ W s + gradient · s + ½ |residuals + J s|² / slack`.
    /// Each call must have rows of the same pattern.
    pub fn step(
        &mut self,
        rows: &Rows,
        weights: &[f64],
        gradient: &[f64],
        slack: f64,
    ) -> Option<Vec<f64>> {
        let (unknowns, size) = (weights.len(), weights.len() + rows.ends.len());
        // The upper triangle has a column for each unknown, and then one for each row.
        let (mut starts, mut places) = (Vec::from_iter(0..=unknowns), Vec::from_iter(0..unknowns));
        let (mut values, mut start) = (weights.to_vec(), 0);
        for (row, &end) in rows.ends.iter().enumerate() {
            for &(place, value) in
                rows.entries[start..end].iter().chain(&[(unknowns + row, -slack)])
            {
                places.push(place);
                values.push(value);
            }
            starts.push(values.len());
            start = end;
        }
        let factors = match &mut self.factors {
            Some(factors) => {
                factors.update_values(&Vec::from_iter(0..values.len()), &values);
                factors.refactor().ok()?;
                factors
            }
            unset => {
                let signs = (0..size).map(|place| if place < unknowns { 1 } else { -1 });
                let settings =
                    QDLDLSettings { Dsigns: Some(signs.collect()), ..Default::default() };
                let matrix = CscMatrix::new(size, size, starts, places, values);
                unset.insert(QDLDLFactorisation::new(&matrix, Some(settings)).ok()?)
            }
        };
        let mut step: Vec<f64> = gradient.iter().chain(&rows.residuals).map(|own| -own).collect();
        factors.solve(&mut step);
        step.truncate(unknowns);
        step.iter().all(|own| own.is_finite()).then_some(step)
    }
}
