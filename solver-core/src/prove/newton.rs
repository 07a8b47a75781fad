//! Newton's method on some equations of a system: in floats to find a root, in intervals to prove it.

use super::krawczyk::Krawczyk;
use crate::compile::{Atom, Order, System};
use crate::number::interval::Interval;
use crate::number::matrix::fill;
use crate::number::primitive::Regularity;
use crate::problem::{Doubt, Refuted};
use crate::tape::Values;

/// Beyond this much work, the inverse is only bounded through its factors.
const MOST_WORK_BY_ROWS: u64 = 4_000_000_000;
/// Beyond this much, passes over the rows are kept few, at the price of a slightly wider box.
const COSTLY: u64 = 20_000_000;
/// A proof first tries a region of this relative size, which covers a box of the usual precision.
const ROOMY: f64 = 1e-7;

/// A region on which a proof is tried.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Attempt {
    Roomy,
    /// The same with the middle of the slopes, since at a kink the slope at the centre is one-sided.
    Centred,
    /// This many times the least that rounding allows, which suits variables of unlike sizes.
    Scaled(f64),
    /// Somewhat more than the last attempt's image.
    Inflated,
}

const ATTEMPTS: [Attempt; 9] = {
    use Attempt::{Centred, Inflated, Roomy, Scaled};
    [
        Roomy,
        Centred,
        Scaled(1e5),
        Scaled(300.0),
        Scaled(1.0),
        Inflated,
        Inflated,
        Inflated,
        Inflated,
    ]
};

/// How many roots a box can hold, for each value of the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RootCount {
    Unknown,
    AtMostOne,
}

/// A root of some equations.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// The atoms that had a pivot, in order.
    pub(crate) equations: Vec<u32>,
    /// Holds the root, for each value of the inputs that had no pivot.
    pub(crate) tight: Vec<Interval>,
    /// Holds no other root of these equations.
    pub(crate) region: Vec<Interval>,
}

/// A worker's scratch space for Newton's method.
#[derive(Clone, Debug)]
pub(crate) struct Newton {
    pub(crate) values: Values,
    pub(crate) floats: Vec<f64>,
    /// The atoms that are the rows. The operator's pivots are always of these.
    equations: Vec<u32>,
    /// For each input, whether it may be solved for.
    pub(crate) free: Vec<bool>,
    operator: Krawczyk,
    trial: Vec<Interval>,
    pub(crate) work: u64,
}

/// At least the distance from `centre` to any point of `range`.
fn distance(centre: f64, range: Interval) -> f64 {
    (range - centre).magnitude()
}

impl Newton {
    pub(crate) fn new(system: &System) -> Self {
        Self {
            values: Values::new(&system.tape),
            floats: vec![0.0; system.tape.steps.len()],
            equations: Vec::new(),
            free: vec![false; system.tape.inputs],
            operator: Krawczyk::default(),
            trial: Vec::new(),
            work: 0,
        }
    }

    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.operator.lu.work)
    }

    pub(crate) fn evaluate(&mut self, system: &System, inputs: &[Interval], order: Order) {
        self.work += system.evaluate(&mut self.values, inputs, order);
    }

    /// Takes these atoms as the rows, and forgets the factorisation of the old ones.
    pub(crate) fn set_equations(&mut self, atoms: &[u32]) {
        self.operator.lu.pivots.clear();
        self.equations.clear();
        self.equations.extend_from_slice(atoms);
    }

    /// Keeps only the rows that had a pivot in the last factorisation.
    pub(crate) fn drop_unsolved_equations(&mut self) {
        self.set_equations(&self.solved());
    }

    /// How many rows had a pivot in the last factorisation.
    pub(crate) fn rank(&self) -> usize {
        self.operator.lu.pivots.len()
    }

    fn solved(&self) -> Vec<u32> {
        self.operator.lu.pivots.iter().map(|pivot| self.equations[pivot.row as usize]).collect()
    }

    fn atom<'a>(&self, system: &'a System, row: usize) -> &'a Atom {
        &system.atoms[self.equations[row] as usize]
    }

    fn factorize(
        &mut self,
        system: &System,
        entry: impl Fn(&Self, usize) -> f64,
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let mut matrix = std::mem::take(&mut self.operator.matrix);
        matrix.clear(system.tape.inputs);
        for row in 0..self.equations.len() {
            let free = system
                .entries_of(self.atom(system, row))
                .iter()
                .filter(|entry| self.free[entry.0 as usize]);
            matrix.entries.extend(free.map(|&(input, slot)| (input, entry(self, slot as usize))));
            matrix.end_row();
        }
        self.operator.matrix = matrix;
        self.operator.lu.factorize(&self.operator.matrix, tolerance, interrupted)
    }

    /// Moves `point` to a root nearby, without leaving `within`. Rows that cancel to `tolerance`
    /// count as redundant. It leaves the Jacobian there factorised.
    pub(crate) fn converge(
        &mut self,
        system: &System,
        point: &mut [f64],
        within: &[Interval],
        tolerance: f64,
        interrupted: &dyn Fn() -> bool,
    ) -> bool {
        let (inputs, mut last) = (system.tape.inputs, f64::INFINITY);
        for iteration in 0..30 {
            self.floats[..inputs].copy_from_slice(point);
            system.tape.evaluate_floats(&mut self.floats, inputs..system.tape.steps.len());
            self.work += system.float_work(Order::Derivatives);
            if !self.factorize(system, |newton, slot| newton.floats[slot], tolerance, interrupted)
                || interrupted()
            {
                return false;
            }
            let residuals = self
                .equations
                .iter()
                .map(|&atom| (self.floats[system.atoms[atom as usize].slot as usize], 0.0));
            self.operator.residuals.clear();
            self.operator.residuals.extend(residuals);
            let mut size = 0.0_f64;
            for ((value, step), side) in
                point.iter_mut().zip(self.operator.newton_step()).zip(within)
            {
                *value -= step;
                if !side.contains(*value) {
                    return false;
                }
                size = size.max(step.abs() / (value.abs() + 1e-7));
            }
            // Near a regular root the error is squared, until rounding stops it.
            if size < 1e-9 || (size < 1e-4 && size > 0.9 * last) {
                return true;
            }
            if iteration >= 8 && size > 0.4 * last {
                return false;
            }
            last = size;
        }
        false
    }

    /// Encloses the residuals where each input with a pivot is at its centre and the rest are `held`.
    fn load_residuals(&mut self, system: &System, centre: &[f64], held: &[Interval]) -> bool {
        self.trial.clear();
        self.trial.extend_from_slice(&held[..system.tape.inputs]);
        for pivot in &self.operator.lu.pivots {
            self.trial[pivot.column as usize] = Interval::point(centre[pivot.column as usize]);
        }
        self.work += system.evaluate(&mut self.values, &self.trial, Order::Values);
        fill(&mut self.operator.residuals, self.equations.len(), (0.0, 0.0));
        (0..self.operator.lu.pivots.len()).all(|index| {
            let row = self.operator.lu.pivots[index].row as usize;
            let range = self.values.ranges[self.atom(system, row).slot as usize];
            self.operator.residuals[row] = (range.midpoint(), range.radius());
            !range.is_empty() && range.is_bounded()
        })
    }

    /// Compares the evaluated Jacobian with the matrix. The mean value theorem needs each equation
    /// to be defined and Lipschitz on the whole box, so this fails where one may not be.
    fn load_distances(&mut self, system: &System) -> bool {
        fill(&mut self.operator.distances, self.operator.matrix.entries.len(), 0.0);
        (0..self.operator.lu.pivots.len()).all(|index| {
            let row = self.operator.lu.pivots[index].row as usize;
            let atom = self.atom(system, row);
            let free = system.entries_of(atom).iter().filter(|entry| self.free[entry.0 as usize]);
            self.values.regularity[atom.slot as usize] == Regularity::Lipschitz
                && free.zip(self.operator.matrix.span(row)).all(|(&(_, slot), place)| {
                    let range = self.values.ranges[slot as usize];
                    self.operator.distances[place] =
                        distance(self.operator.matrix.entries[place].1, range);
                    self.values.regularity[slot as usize] > Regularity::Partial
                        && range.is_bounded()
                })
        })
    }

    /// Applies the operator on the box with the present radii, which it leaves in `trial`.
    fn apply_on_radii(
        &mut self,
        system: &System,
        centre: &[f64],
        by_rows: bool,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<(), Doubt> {
        for pivot in &self.operator.lu.pivots {
            let column = pivot.column as usize;
            let radius = &mut self.operator.radii[column];
            if !(centre[column].abs() + *radius).is_finite() {
                return Err(Doubt::Singular);
            }
            // The claim is about `centre ± radius` exactly, which rounding outward covers.
            self.trial[column] = Interval::new(-*radius, *radius) + centre[column];
        }
        self.work += system.evaluate(&mut self.values, &self.trial, Order::Derivatives);
        if !self.load_distances(system) {
            return Err(Doubt::NotSmooth);
        }
        self.apply(by_rows, interrupted).then_some(()).ok_or(Doubt::Singular)
    }

    fn apply(&mut self, by_rows: bool, interrupted: &dyn Fn() -> bool) -> bool {
        if by_rows {
            return self.operator.apply_by_rows(interrupted);
        }
        self.operator.apply_through_factors();
        true
    }

    /// Proves a root beside `centre`, where the Jacobian has just been factorised. Inputs without a
    /// pivot keep their ranges in `held`.
    pub(crate) fn certify(
        &mut self,
        system: &System,
        centre: &[f64],
        held: &[Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Certificate, Doubt> {
        if !self.load_residuals(system, centre, held) {
            return Err(Doubt::NotSmooth);
        }
        let (inputs, cost) = (system.tape.inputs, self.operator.cost_by_rows());
        fill(&mut self.operator.radii, inputs, 0.0);
        fill(&mut self.operator.distances, self.operator.matrix.entries.len(), 0.0);
        self.operator.apply_through_factors();
        let is_small = |(image, centre): (&super::krawczyk::Image, &f64)| {
            image.reach() < 1e-12 * (1.0 + centre.abs())
        };
        let by_rows = cost < 1_000
            || (cost < MOST_WORK_BY_ROWS && !self.operator.images.iter().zip(centre).all(is_small));
        let needed: Vec<f64> = if by_rows && cost > COSTLY {
            self.operator.guess_noise()
        } else if !by_rows || self.operator.apply_by_rows(interrupted) {
            self.operator.images.iter().map(|image| image.reach()).collect()
        } else {
            return Err(Doubt::Singular);
        };
        let mut doubt = Doubt::Singular;
        let is_square = self.operator.lu.pivots.len() == self.equations.len()
            && self.equations.len() == self.free.iter().filter(|&&free| free).count();
        for attempt in ATTEMPTS
            .into_iter()
            .filter(|&attempt| attempt != Attempt::Centred || (is_square && system.has_kinks))
        {
            if attempt == Attempt::Centred {
                let middle = |newton: &Self, slot: usize| newton.values.ranges[slot].midpoint();
                if doubt == Doubt::NotSmooth {
                    continue;
                } else if !self.factorize(system, middle, 0.0, interrupted)
                    || self.operator.lu.pivots.len() < self.equations.len()
                {
                    break;
                }
            }
            for pivot in &self.operator.lu.pivots {
                let column = pivot.column as usize;
                let (size, reach) = (centre[column].abs(), self.operator.images[column].reach());
                let is_blurred = needed[column] > ROOMY * (1.0 + size);
                let snug = needed[column] * if is_blurred { 1.5 } else { 8.0 }
                    + 8.0 * f64::EPSILON * size
                    + 1e-200;
                let roomy = snug.max(ROOMY * (size + 0.2));
                self.operator.radii[column] = match attempt {
                    Attempt::Roomy | Attempt::Centred => roomy,
                    Attempt::Scaled(factor) => roomy.min(factor * snug),
                    Attempt::Inflated => snug.max(1.5 * reach),
                };
            }
            match self.apply_on_radii(system, centre, by_rows, interrupted) {
                Ok(()) if self.operator.maps_inside() => {
                    return Ok(self.tighten(system, centre, &needed, by_rows, interrupted));
                }
                Err(reason) if matches!(attempt, Attempt::Scaled(1.0) | Attempt::Inflated) => {
                    return Err(reason);
                }
                outcome => doubt = outcome.err().unwrap_or(Doubt::Singular),
            }
        }
        Err(doubt)
    }

    /// Builds the certificate after a successful test, and narrows it while that pays.
    fn tighten(
        &mut self,
        system: &System,
        centre: &[f64],
        needed: &[f64],
        by_rows: bool,
        interrupted: &dyn Fn() -> bool,
    ) -> Certificate {
        let mut certificate = Certificate {
            equations: self.solved(),
            tight: self.trial.clone(),
            region: self.trial.clone(),
        };
        certificate.equations.sort_unstable();
        for pivot in &self.operator.lu.pivots {
            // Rounded inward, as uniqueness was shown on `centre ± radius` and no further.
            let (column, side) = (pivot.column as usize, self.trial[pivot.column as usize]);
            certificate.region[column] = Interval::new(side.lo.next_up(), side.hi.next_down());
        }
        let enough = if self.operator.cost_by_rows() > COSTLY { 1e-11 } else { 1e-22 };
        for round in 0..4 {
            let mut loose = false;
            for pivot in &self.operator.lu.pivots {
                let column = pivot.column as usize;
                let image = self.operator.images[column];
                certificate.tight[column] =
                    certificate.tight[column].intersect(image.about(centre[column]));
                loose |=
                    image.spread > needed[column] + f64::EPSILON * centre[column].abs() + enough;
                self.operator.radii[column] =
                    distance(centre[column], certificate.tight[column]).max(1e-200);
            }
            // The root is still in the box, so it is in the next image too.
            if !loose
                || round == 3
                || self.apply_on_radii(system, centre, by_rows, interrupted).is_err()
            {
                break;
            }
        }
        certificate
    }

    /// One interval Newton step on a box, over which the Jacobian has just been evaluated. It does
    /// nothing unless every free input gets a pivot.
    pub(crate) fn narrow(
        &mut self,
        system: &System,
        bounds: &mut [Interval],
        interrupted: &dyn Fn() -> bool,
    ) -> Result<RootCount, Refuted> {
        let unknowns = self.free.iter().filter(|&&free| free).count();
        let centre: Vec<f64> = bounds.iter().map(|side| side.midpoint()).collect();
        let ready = self.factorize(
            system,
            |newton, slot| newton.values.ranges[slot].midpoint(),
            0.0,
            interrupted,
        ) && self.operator.lu.pivots.len() == unknowns
            && self.load_distances(system)
            && self.load_residuals(system, &centre, bounds);
        if !ready {
            return Ok(RootCount::Unknown);
        }
        // The Jacobian is known on `bounds` alone. That is enough here, as only points of `bounds`
        // are compared, and no root is claimed to exist.
        let radii = bounds
            .iter()
            .zip(&self.free)
            .map(|(side, &free)| if free { side.radius().max(1e-200) } else { 0.0 });
        self.operator.radii.clear();
        self.operator.radii.extend(radii);
        if !self.apply(self.operator.cost_by_rows() < MOST_WORK_BY_ROWS / 100, interrupted) {
            return Ok(RootCount::Unknown);
        }
        for pivot in &self.operator.lu.pivots {
            let column = pivot.column as usize;
            bounds[column] =
                bounds[column].intersect(self.operator.images[column].about(centre[column]));
        }
        Refuted::if_empty(bounds)?;
        Ok(if self.operator.is_regular() { RootCount::AtMostOne } else { RootCount::Unknown })
    }
}
