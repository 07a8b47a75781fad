//! A sparse dual simplex in floats, which starts from any basis. Nothing that it gives is trusted.
//!
//! The columns are the unknowns and then one slack for each row, which equals that row's value. Any
//! basis is dual feasible once each nonbasic column sits at the limit that its cost prefers, so no
//! first phase is needed. Rows and columns should be scaled to about 1: the tolerances are absolute.

mod basis;
mod pivot;
#[cfg(test)]
mod tests;

use super::matrix::{Matrix, fill};
use basis::Basis;
use pivot::shortfall;

/// A basic column may be this far outside its limits,
const PRIMAL_TOLERANCE: f64 = 1e-9;
/// and a reduced cost this far on the wrong side of zero.
const DUAL_TOLERANCE: f64 = 1e-10;
/// A column whose cost prefers an infinite limit sits this far out instead.
const FAR: f64 = 1e6;
/// The basis is factorised afresh after this many pivots, which have slowed each solve.
const MOST_UPDATES: usize = 40;
/// After this many pivots in a row that gain nothing, the costs are perturbed to break the ties,
const MOST_TIES: usize = 25;
/// by up to this much.
const PERTURBATION: f64 = 1e-7;

/// Where a column is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Status {
    Basic,
    #[default]
    AtLower,
    AtUpper,
    /// It has neither a limit nor a cost, and sits at zero.
    Free,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Optimal,
    /// The multipliers show that the objective cannot get below the ceiling.
    AboveCeiling,
    /// The multipliers add the rows up to one that nothing satisfies.
    Infeasible,
    /// The pivots ran out, or rounding took over. The multipliers still bound the objective.
    Stopped,
}

/// What a run changes, so that it can be undone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vertex {
    /// By column.
    pub(crate) statuses: Vec<Status>,
    pub(crate) values: Vec<f64>,
    reduced_costs: Vec<f64>,
    /// By position: the basic column, how far it is from its limits, and a guess at the squared norm
    /// of its row (Devex).
    heads: Vec<u32>,
    shortfalls: Vec<f64>,
    weights: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Simplex {
    /// The caller fills in these four, and calls [`begin`](Self::begin).
    pub(crate) rows: Matrix,
    pub(crate) limits: Vec<[f64; 2]>,
    pub(crate) costs: Vec<f64>,
    pub(crate) vertex: Vertex,
    /// By row, after a run: the objective is their sum of the rows, plus the reduced costs.
    pub(crate) multipliers: Vec<f64>,
    columns: Matrix,
    basis: Basis,
    saved: Vertex,
    saved_pivots: usize,
    scratch: pivot::Scratch,
    work: u64,
}

impl Simplex {
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.basis.work)
    }

    /// Takes up new rows, with the statuses as a guess at a basis.
    pub(crate) fn begin(&mut self) {
        self.rows.transpose_into(&mut self.columns);
        self.work += 4 * self.rows.entries.len() as u64;
        self.vertex.values.resize(self.limits.len(), 0.0);
        self.factorize();
    }

    fn factorize(&mut self) {
        self.basis.factorize(&self.rows, &mut self.vertex.statuses, &mut self.vertex.heads);
        fill(&mut self.vertex.weights, self.rows.rows(), 1.0);
    }

    /// Minimises the costs, from the basis at hand.
    pub(crate) fn minimize(
        &mut self,
        ceiling: f64,
        most_pivots: usize,
        interrupted: &dyn Fn() -> bool,
    ) -> Outcome {
        self.refresh();
        let (mut ties, mut is_perturbed, mut may_perturb) = (0, false, true);
        let mut outcome = Outcome::Stopped;
        for _ in 0..most_pivots {
            if self.basis.pivots() >= MOST_UPDATES {
                if interrupted() {
                    break;
                }
                self.factorize();
                self.refresh();
                if is_perturbed {
                    self.perturb();
                }
            }
            match self.iterate(ceiling) {
                Ok(gain) => ties = if gain > 0.0 { 0 } else { ties + 1 },
                // The true costs may prefer other limits, and so take a few pivots more.
                Err(Outcome::Optimal) if is_perturbed => {
                    (is_perturbed, may_perturb) = (false, false);
                    self.refresh();
                }
                Err(Outcome::Stopped) if self.basis.pivots() > 0 && !interrupted() => {
                    self.factorize();
                    self.refresh();
                }
                Err(Outcome::Infeasible) => return Outcome::Infeasible,
                Err(ended) => {
                    outcome = ended;
                    break;
                }
            }
            if ties > MOST_TIES && may_perturb && !is_perturbed {
                is_perturbed = true;
                self.perturb();
            }
        }
        self.find_multipliers();
        outcome
    }

    /// The objective at the current vertex, which no feasible point is below.
    pub(crate) fn objective(&self) -> f64 {
        self.costs.iter().zip(&self.vertex.values).map(|(cost, value)| cost * value).sum()
    }

    /// Remembers the current vertex, which must have had fresh values, for [`probe`](Self::probe).
    pub(crate) fn save(&mut self) {
        if self.basis.pivots() >= MOST_UPDATES / 2 {
            self.factorize();
            self.refresh();
        }
        self.saved.clone_from(&self.vertex);
        self.saved_pivots = self.basis.pivots();
    }

    /// Makes a few pivots with other limits on one basic column, and goes back to the saved vertex.
    /// Returns how that ended, and the objective there. The multipliers are left as they were there.
    pub(crate) fn probe(
        &mut self,
        column: usize,
        limits: [f64; 2],
        ceiling: f64,
        most_pivots: usize,
    ) -> (Outcome, f64) {
        let own = std::mem::replace(&mut self.limits[column], limits);
        if let Some(position) = self.vertex.heads.iter().position(|&head| head as usize == column) {
            self.vertex.shortfalls[position] = shortfall(self.vertex.values[column], limits);
        }
        let outcome = (0..most_pivots).find_map(|_| self.iterate(ceiling).err());
        let (outcome, objective) = (outcome.unwrap_or(Outcome::Stopped), self.objective());
        if outcome != Outcome::Infeasible && objective > ceiling {
            self.find_multipliers();
        }
        self.limits[column] = own;
        self.vertex.clone_from(&self.saved);
        self.basis.truncate(self.saved_pivots);
        (outcome, objective)
    }

    /// Sets the multipliers to those that add the rows up to one with no other basic column.
    pub(crate) fn isolate(&mut self, column: usize) {
        let heads = self.vertex.heads.iter();
        self.multipliers.clear();
        self.multipliers.extend(heads.map(|&head| f64::from(head as usize == column)));
        self.basis.solve_transposed(&self.rows, &mut self.multipliers);
    }

    fn find_multipliers(&mut self) {
        let cost = |&column: &u32| self.costs.get(column as usize).copied().unwrap_or(0.0);
        self.multipliers.clear();
        self.multipliers.extend(self.vertex.heads.iter().map(cost));
        self.basis.solve_transposed(&self.rows, &mut self.multipliers);
    }

    /// Works out the reduced costs afresh, seats each nonbasic column, and solves for the others.
    fn refresh(&mut self) {
        self.find_multipliers();
        let Vertex { statuses, values, reduced_costs, heads, shortfalls, .. } = &mut self.vertex;
        reduced_costs.clone_from(&self.costs);
        for (row, &multiplier) in self.multipliers.iter().enumerate().filter(|pair| *pair.1 != 0.0)
        {
            for &(unknown, entry) in self.rows.row(row) {
                reduced_costs[unknown as usize] -= multiplier * entry;
            }
        }
        reduced_costs.extend_from_slice(&self.multipliers);
        let (right, unknowns) = (&mut self.scratch.dense, self.rows.columns);
        fill(right, heads.len(), 0.0);
        for (column, status) in statuses.iter_mut().enumerate() {
            if *status == Status::Basic {
                reduced_costs[column] = 0.0;
                continue;
            }
            (*status, values[column]) = seat(*status, reduced_costs[column], self.limits[column]);
            subtract_column(&self.columns, unknowns, column, values[column], right);
        }
        self.basis.solve(&self.columns, right);
        heads.iter().zip(&*right).for_each(|(&column, &value)| values[column as usize] = value);
        shortfalls.clear();
        shortfalls.extend(
            heads.iter().map(|&at| shortfall(values[at as usize], self.limits[at as usize])),
        );
        self.work += (4 * statuses.len() + 2 * self.rows.entries.len()) as u64;
    }

    /// Moves each reduced cost away from zero, by an amount that looks random.
    fn perturb(&mut self) {
        /// Its multiples are spread evenly over the fractions.
        const GOLDEN: f64 = 0.618_033_988_749_895;
        let Vertex { statuses, reduced_costs, .. } = &mut self.vertex;
        for (column, (status, cost)) in statuses.iter().zip(reduced_costs).enumerate() {
            let amount = PERTURBATION * (0.1 + (column as f64 * GOLDEN).fract());
            match status {
                Status::AtLower => *cost += amount,
                Status::AtUpper => *cost -= amount,
                Status::Basic | Status::Free => {}
            }
        }
    }
}

/// Where a nonbasic column with this reduced cost belongs, and its value there.
fn seat(status: Status, cost: f64, [lo, hi]: [f64; 2]) -> (Status, f64) {
    let status = match status {
        _ if cost > DUAL_TOLERANCE => Status::AtLower,
        _ if cost < -DUAL_TOLERANCE => Status::AtUpper,
        Status::AtUpper if hi.is_finite() => Status::AtUpper,
        _ if lo.is_finite() => Status::AtLower,
        _ if hi.is_finite() => Status::AtUpper,
        _ => Status::Free,
    };
    let value = match status {
        Status::AtLower if lo.is_finite() => lo,
        Status::AtLower => hi.min(0.0) - FAR,
        Status::AtUpper if hi.is_finite() => hi,
        Status::AtUpper => lo.max(0.0) + FAR,
        Status::Basic | Status::Free => 0.0,
    };
    (status, value)
}

/// Subtracts a multiple of a column from `total`. A slack's column is -1 in its row.
#[inline]
fn subtract_column(columns: &Matrix, unknowns: usize, column: usize, by: f64, total: &mut [f64]) {
    if column >= unknowns {
        total[column - unknowns] += by;
    } else if by != 0.0 {
        columns.row(column).iter().for_each(|&(row, entry)| total[row as usize] -= entry * by);
    }
}
