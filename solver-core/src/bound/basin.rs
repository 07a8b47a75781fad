//! Proves that no feasible point in a box round a local minimum is much lower. The search then
//! skips that box, where it would otherwise leave a cloud of tiny ones.
//!
//! With multipliers of the right signs, the objective at a feasible point is the Lagrangian plus the
//! priced slacks of the tight constraints. A small slack is at least a multiple of its own square,
//! which adds curvature across that constraint. If the sum is convex on the box, its tangent at the
//! minimum bounds it. For a convex model the box is the whole space.

use crate::compile::{Atom, Compiled, Hessians, Order};
use crate::number::cut::scale_of;
use crate::number::interval::Interval;
use crate::number::matrix::least_eigenvalue;
use crate::tape::{Slot, Values};

/// The matrices are dense, so no more variables than this may move,
const MOST_VARIABLES: usize = 200;
/// and with more than this, only the whole space is tried.
const MOST_FOR_SMALL_BOXES: usize = 60;
/// The other boxes reach these shares of each variable's scale from the minimum.
const RADII: [f64; 6] = [1e-5, 1e-4, 1e-3, 8e-3, 0.04, 0.2];
/// A tight constraint adds at most this many times the Hessian's own size. More would only magnify
/// the width of its slopes.
const STIFFNESS: f64 = 20.0;
/// A constraint is tight if a step of this share of the scales could close its slack.
const TIGHT: f64 = 1e-6;
/// The least eigenvalue is guessed at these shares of the Hessian's size, until floats agree.
const GUESSES: [f64; 7] = [0.3, 0.03, 3e-3, 1e-4, 1e-6, 1e-9, -1e-13];

/// A box of the variables, and a bound on the objective at the feasible points in it.
#[derive(Clone, Debug)]
pub(crate) struct Basin {
    pub(crate) region: Vec<Interval>,
    pub(crate) lower_bound: f64,
}

/// A local minimum, as floats found it.
pub(crate) struct Minimum<'a> {
    pub(crate) point: &'a [f64],
    /// By atom.
    pub(crate) multipliers: &'a [f64],
    /// Holds every solution whose whole variables are those of the point.
    pub(crate) space: &'a [Interval],
}

/// A formula, or a variable, that is tight at `bound`.
struct Tight {
    atom: Option<Atom>,
    /// Its slopes at the minimum, by moving variable, in units of their scales.
    slopes: Vec<(usize, Interval)>,
    bound: f64,
    /// Its multiplier times its distance above the bound is never positive at a feasible point.
    multiplier: f64,
    /// That distance at the minimum.
    distance: Interval,
}

/// The Lagrangian at the minimum. Steps are measured in the scales of the moving variables.
struct Expansion<'a> {
    compiled: &'a Compiled,
    hessians: &'a Hessians,
    objective: Atom,
    minimum: &'a Minimum<'a>,
    /// The input and the scale of each moving variable, and for each input its place among them.
    moving: Vec<(usize, f64)>,
    places: Vec<Option<usize>>,
    tight: Vec<Tight>,
    value: Interval,
    gradient: Vec<Interval>,
    work: u64,
}

impl Basin {
    /// The largest box that was found on which the bound is at least `wanted`, and the work.
    pub(crate) fn round(
        compiled: &Compiled,
        minimum: &Minimum<'_>,
        wanted: f64,
    ) -> (Option<Self>, u64) {
        let Some(mut expansion) = Expansion::new(compiled, minimum) else { return (None, 0) };
        let is_small = expansion.moving.len() <= MOST_FOR_SMALL_BOXES;
        let mut attempt =
            |radius: f64| expansion.basin(radius).filter(|basin| basin.lower_bound >= wanted);
        let basin = attempt(f64::INFINITY).or_else(|| {
            // A larger box is harder, so a bisection finds the largest.
            let (mut radii, mut best) = (if is_small { &RADII[..] } else { &[] }, None);
            while let Some(&radius) = radii.get(radii.len() / 2) {
                let (smaller, larger) = (&radii[..radii.len() / 2], &radii[radii.len() / 2 + 1..]);
                let found = attempt(radius);
                radii = if found.is_some() { larger } else { smaller };
                best = found.or(best);
            }
            best
        });
        (basin, expansion.work)
    }
}

impl<'a> Expansion<'a> {
    fn new(compiled: &'a Compiled, minimum: &'a Minimum<'a>) -> Option<Self> {
        let (system, Minimum { point, space, .. }) = (&compiled.system, minimum);
        let is_inside = point.iter().zip(*space).all(|(&value, side)| side.contains(value));
        let is_fixed = |input: usize| compiled.real[input] || space[input].is_point();
        (is_inside && !compiled.has_parameters() && (0..point.len()).all(is_fixed)).then_some(())?;
        let scaled = |input: usize| (input, scale_of(space[input], point[input]));
        let moving: Vec<_> =
            (0..point.len()).filter(|&input| !space[input].is_point()).map(scaled).collect();
        (1..=MOST_VARIABLES).contains(&moving.len()).then_some(())?;
        let mut places = vec![None; point.len()];
        moving.iter().enumerate().for_each(|(place, &(input, _))| places[input] = Some(place));
        let mut this = Self {
            hessians: compiled.hessians()?,
            objective: system.objective?,
            gradient: vec![Interval::ZERO; moving.len()],
            value: Interval::ZERO,
            tight: Vec::new(),
            work: 0,
            compiled,
            minimum,
            moving,
            places,
        };
        let values =
            this.evaluate(&point.iter().map(|&value| Interval::point(value)).collect::<Vec<_>>());
        this.value = values.ranges[this.objective.slot as usize];
        this.slopes(&this.objective, &values)
            .into_iter()
            .for_each(|(at, slope)| this.gradient[at] += slope);
        this.add_constraints(&values);
        this.add_bounds();
        Some(this)
    }

    fn evaluate(&mut self, inputs: &[Interval]) -> Values {
        let mut values = Values::new(&self.compiled.system.tape);
        self.work += self.compiled.system.evaluate(&mut values, inputs, Order::Derivatives);
        values
    }

    /// The slots of an atom's derivatives by the moving variables.
    fn partials(&self, atom: &Atom) -> impl Iterator<Item = (usize, Slot)> {
        let entries = self.compiled.system.entries_of(atom).iter();
        entries.filter_map(|&(input, slot)| Some((self.places[input as usize]?, slot)))
    }

    fn slopes(&self, atom: &Atom, values: &Values) -> Vec<(usize, Interval)> {
        self.partials(atom)
            .map(|(at, slot)| (at, values.ranges[slot as usize] * self.moving[at].1))
            .collect()
    }

    fn add(&mut self, tight: Tight) {
        let reach: f64 = tight.slopes.iter().map(|slope| slope.1.magnitude()).sum();
        if tight.distance.magnitude() <= TIGHT * reach
            && reach > 0.0
            && tight.multiplier.is_finite()
        {
            self.value += tight.distance * tight.multiplier;
            tight
                .slopes
                .iter()
                .for_each(|&(at, slope)| self.gradient[at] += slope * tight.multiplier);
            self.tight.push(tight);
        }
    }

    /// Only those that every solution satisfies.
    fn add_constraints(&mut self, values: &Values) {
        let atoms = self.compiled.system.atoms.iter().zip(self.minimum.multipliers);
        for (atom, &multiplier) in atoms.filter(|pair| pair.0.required) {
            let bound = if multiplier > 0.0 { atom.target.hi } else { atom.target.lo };
            if bound.is_finite() {
                let (slopes, distance) =
                    (self.slopes(atom, values), values.ranges[atom.slot as usize] - bound);
                self.add(Tight { atom: Some(*atom), slopes, bound, multiplier, distance });
            }
        }
    }

    /// A variable on a bound gets the multiplier that cancels what is left of its slope.
    fn add_bounds(&mut self) {
        for at in 0..self.moving.len() {
            let (input, scale) = self.moving[at];
            let (side, multiplier) =
                (self.minimum.space[input], -self.gradient[at].midpoint() / scale);
            let bound = if multiplier > 0.0 { side.hi } else { side.lo };
            if bound.is_finite() {
                let distance = Interval::point(self.minimum.point[input]) - bound;
                self.add(Tight {
                    atom: None,
                    slopes: vec![(at, Interval::point(scale))],
                    bound,
                    multiplier,
                    distance,
                });
            }
        }
    }

    /// The box that reaches this share of each scale from the minimum, and its bound.
    fn basin(&mut self, radius: f64) -> Option<Basin> {
        let Minimum { point, space, .. } = *self.minimum;
        let mut inputs = space[..point.len()].to_vec();
        for &(input, scale) in &self.moving {
            inputs[input] =
                inputs[input].intersect(Interval::new(-radius, radius) * scale + point[input]);
        }
        let values = self.evaluate(&inputs);
        let mut matrix = self.half_hessian(&inputs, &values)?;
        let size =
            matrix.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.magnitude()));
        let size = size.max(f64::EPSILON * self.value.magnitude()).max(f64::MIN_POSITIVE.sqrt());
        size.is_finite().then_some(())?;
        let mut least = self.value;
        for tight in &self.tight {
            least -= self.stiffen(tight, &inputs, &values, size, &mut matrix);
        }
        let curvature = GUESSES.iter().find_map(|share| least_eigenvalue(&matrix, share * size));
        self.work += (matrix.len() as u64).pow(3) * if curvature.is_some() { 3 } else { 1 };
        let curvature = Interval::point(curvature.filter(|curvature| curvature.is_finite())?);
        for (&(input, scale), &slope) in self.moving.iter().zip(&self.gradient) {
            let step = (inputs[input] - point[input]) / scale;
            let on_box = slope * step + curvature * step.square();
            // A parabola that opens upward is nowhere below its vertex.
            let vertex =
                if curvature.lo > 0.0 { -slope.square() / (curvature * 4.0) } else { on_box };
            least += Interval::new(on_box.lo.max(vertex.lo), f64::INFINITY);
        }
        // Beyond the space there is no solution with these whole values.
        let widened = |(input, side): (usize, &Interval)| {
            let is_real = self.compiled.real[input];
            let lo =
                if is_real && side.lo <= space[input].lo { f64::NEG_INFINITY } else { side.lo };
            Interval::new(
                lo,
                if is_real && side.hi >= space[input].hi { f64::INFINITY } else { side.hi },
            )
        };
        let region = inputs.iter().enumerate().map(widened).collect();
        (!least.is_empty()).then_some(Basin { region, lower_bound: least.lo })
    }

    /// Half the Hessian of the Lagrangian over a box, on and below the diagonal. `None` unless each
    /// formula and its slopes are Lipschitz there, as Taylor's theorem needs.
    fn half_hessian(&mut self, inputs: &[Interval], values: &Values) -> Option<Vec<Vec<Interval>>> {
        let constraints =
            self.tight.iter().filter_map(|tight| Some((tight.atom?, tight.multiplier)));
        let formulas: Vec<(Atom, f64)> = constraints.chain([(self.objective, 1.0)]).collect();
        let is_smooth = |(atom, _): &(Atom, f64)| {
            let mut slots = self.partials(atom).map(|partial| partial.1).chain([atom.slot]);
            slots.all(|slot| values.is_lipschitz(slot as usize))
        };
        formulas.iter().all(is_smooth).then_some(())?;
        let second = self.hessians.evaluate(inputs);
        self.work += self.hessians.work();
        let mut matrix: Vec<_> =
            (1..=self.moving.len()).map(|length| vec![Interval::ZERO; length]).collect();
        for (atom, multiplier) in &formulas {
            for entry in self.hessians.of(atom) {
                if let [Some(row), Some(column)] =
                    entry.inputs.map(|input| self.places[input as usize])
                {
                    second.is_defined(entry.slot as usize).then_some(())?;
                    let scaled = second.ranges[entry.slot as usize]
                        * self.moving[row].1
                        * self.moving[column].1;
                    matrix[row][column] += scaled * *multiplier * 0.5;
                }
            }
        }
        Some(matrix)
    }

    /// Adds the curvature that a tight constraint gives, and returns what that takes off the bound.
    ///
    /// Let `e` be its distance from its bound, at most `m` in size at the feasible points of the box.
    /// For any `w`, its priced slack is at least `w e^2 - max(0, w m^2 - |multiplier| m)`. Along a
    /// step `u`, `e` is `e0 + g u + d u`, where `g` is a fixed slope and `d` is within the slopes'
    /// width. So `e^2 >= (g u)^2 / 3 - e0^2 - |d|^2 |u|^2`.
    fn stiffen(
        &self,
        tight: &Tight,
        inputs: &[Interval],
        values: &Values,
        size: f64,
        matrix: &mut [Vec<Interval>],
    ) -> Interval {
        let (range, slopes) = match &tight.atom {
            Some(atom) => (
                values.ranges[atom.slot as usize].intersect(atom.target),
                self.slopes(atom, values),
            ),
            None => (inputs[self.moving[tight.slopes[0].0].0], tight.slopes.clone()),
        };
        let most = (range - tight.bound).magnitude();
        let length: f64 = slopes.iter().map(|slope| slope.1.magnitude().powi(2)).sum();
        let spread =
            Interval::sum_of(slopes.iter().map(|&(_, slope)| (slope - slope.midpoint()).square()));
        let is_equation = most * most <= TIGHT * TIGHT * length;
        let weight = (STIFFNESS * size / length).min(if is_equation {
            f64::INFINITY
        } else {
            tight.multiplier.abs() / most
        });
        // Slopes that vary much over the box would take away more than they add.
        if !(weight > 0.0 && weight.is_finite() && most.is_finite() && spread.hi < 0.1 * length) {
            return Interval::ZERO;
        }
        let weight = Interval::point(weight);
        for &(row, a) in &slopes {
            matrix[row][row] -= weight * spread.hi;
            for &(column, b) in slopes.iter().filter(|slope| slope.0 <= row) {
                matrix[row][column] += weight * a.midpoint() * b.midpoint() / 3.0;
            }
        }
        let overpriced = ((weight * most - tight.multiplier.abs()) * most).max(Interval::ZERO);
        overpriced + weight * tight.distance.square()
    }
}
