//! Proves a singular root by a change of sign.
//!
//! One equation is left out, and one variable runs over a range. If the other equations have exactly
//! one root in a box for each of its values, those roots form a continuous path: their graph is
//! closed and bounded. If the last equation is continuous in that box, and has opposite signs at the
//! ends of the path, it is zero between them. In one variable, the path is the range itself.

use std::cmp::Ordering;

use inari::Interval;

use crate::equations::Equation;
use crate::evaluate::{Formulas, Sharpness};
use crate::krawczyk::{prove_at_most_one, prove_root};
use crate::operation::{ZERO, between, point};
use crate::place::Place;

/// Each equation is left out in turn, at a cost of many dense inverses, so larger systems are not tried.
const MOST_EQUATIONS: usize = 48;
/// The path must not be level in the variable that runs. That is likeliest on the widest sides.
const MOST_RUNNING: usize = 4;
/// Into how many steps a range is cut. An odd number keeps the cuts off a root in the middle.
const STEPS: u32 = 5;
/// How often a range is cut again, to bring the path well inside the box. That shortens it 10^8 times.
const ZOOMS: usize = 12;

struct Path<'a> {
    formulas: &'a Formulas<'a>,
    solved: Vec<Equation>,
    left_out: Equation,
    running: usize,
    /// The variables that are solved for, sorted.
    following: Vec<usize>,
    start: &'a Place,
}

/// A root of the solved equations, at which the last one has a known sign.
struct Station {
    value: f64,
    root: Place,
    sign: Ordering,
}

/// Looks along the sorted `variables` of `piece`, from its point `start`, for a place that holds a
/// root of all the `equations`, and that `accept` takes.
pub fn prove_crossing<T>(
    formulas: &Formulas<'_>,
    equations: &[Equation],
    variables: &[usize],
    (piece, start): (&Place, &Place),
    accept: impl Fn(&Place) -> Option<T>,
) -> Option<T> {
    if equations.len() > MOST_EQUATIONS.min(variables.len()) {
        return None;
    }
    let mut widest = variables.to_vec();
    widest.sort_by(|&a, &b| piece.sides[b].wid().total_cmp(&piece.sides[a].wid()));
    widest.into_iter().take(MOST_RUNNING).find_map(|running| {
        (0..equations.len()).find_map(|row| {
            let mut solved = equations.to_vec();
            let left_out = solved.remove(row);
            let following = variables.iter().copied().filter(|&one| one != running).collect();
            let path = Path { formulas, solved, left_out, running, following, start };
            path.cross(piece.sides[running], &accept)
        })
    })
}

impl Path<'_> {
    fn cross<T>(&self, mut range: Interval, accept: impl Fn(&Place) -> Option<T>) -> Option<T> {
        for _ in 0..ZOOMS {
            let stations: Vec<_> =
                (0..=STEPS).filter_map(|step| self.station(range, step)).collect();
            let ends = stations.array_windows().find(|[a, b]| a.sign != b.sign)?;
            range = between(ends[0].value, ends[1].value);
            if let Some(found) = self.enclose(range, ends).and_then(|root| accept(&root)) {
                return Some(found);
            }
        }
        None
    }

    fn station(&self, range: Interval, step: u32) -> Option<Station> {
        let share = f64::from(step) / f64::from(STEPS);
        let value = range.inf() * (1.0 - share) + range.sup() * share;
        let value = Some(value).filter(|value| value.is_finite())?.clamp(range.inf(), range.sup());
        let mut start = self.start.clone();
        start.set(self.running, value, ZERO);
        let root = prove_root(self.formulas, &self.solved, &self.following, &start)?;
        let values = self.formulas.evaluate(&root, Sharpness::Sharp);
        let residual = values.difference(self.left_out.left, self.left_out.right);
        let sign = if residual.inf() > 0.0 { Ordering::Greater } else { Ordering::Less };
        (!residual.is_empty() && !residual.contains(0.0)).then_some(Station { value, root, sign })
    }

    /// A box in which a path joins the `ends`, and the last equation is continuous.
    fn enclose(&self, range: Interval, ends: &[Station; 2]) -> Option<Place> {
        if !range.is_common_interval() {
            return None;
        }
        let mut start = self.start.clone();
        start.set(self.running, range.mid(), range - point(range.mid()));
        start.sides[self.running] = range;
        // Intervals enclose each value of the running variable, so there is a root for each.
        let mut sides = prove_root(self.formulas, &self.solved, &self.following, &start)?.sides;
        for end in ends {
            sides
                .iter_mut()
                .zip(&end.root.sides)
                .for_each(|(all, &one)| *all = all.convex_hull(one));
        }
        // With at most one root for each value, the ends lie on the path and not on another branch.
        let moving: Vec<_> =
            self.following.iter().copied().filter(|&one| !sides[one].is_singleton()).collect();
        let tube = Place::new(&sides, &start.parameters);
        let values = self.formulas.evaluate(&tube, Sharpness::Plain);
        let is_continuous = self.solved.iter().chain([&self.left_out]).all(|equation| {
            values.is_continuous(equation.left) && values.is_continuous(equation.right)
        });
        (is_continuous && prove_at_most_one(self.formulas, &self.solved, &moving, &tube))
            .then_some(tube)
    }
}
