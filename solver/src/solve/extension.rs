//! A user's own propagators and branching rules.

use std::ops::Index;
use std::sync::Arc;

use solver_core::problem::extension::{Custom, Narrowing};

use crate::{Constraint, Contractor, Error, Interval, Location, Model, Var};

/// The box that a search is at. Index it by a variable for that variable's range.
#[derive(Debug)]
pub struct Ranges<'a> {
    sides: &'a mut [Interval],
}

impl Ranges<'_> {
    /// Keeps only the part of the variable's range that lies in `range`. Returns whether that
    /// changed it. If nothing is left, the box is refuted.
    pub fn narrow(&mut self, variable: Var, range: Interval) -> bool {
        let side = &mut self.sides[variable.index()];
        std::mem::replace(side, side.intersect(range)) != *side
    }
}

impl Index<Var> for Ranges<'_> {
    type Output = Interval;

    fn index(&self, variable: Var) -> &Interval {
        &self.sides[variable.index()]
    }
}

/// A constraint that you narrow yourself.
///
/// The solver trusts it. It must remove only points that break its constraint, so compute with
/// [`Interval`] and not with floats. A box is proved to hold a solution only where it answers
/// [`Narrowing::Entailed`], unless it [is implied](Self::is_implied).
pub trait Propagator: Send + Sync + 'static {
    /// The variables that it reads. It runs again only when one of them has narrowed.
    fn watches(&self) -> Vec<Var>;

    /// Narrows the box, and says what came of that.
    fn narrow(&self, ranges: &mut Ranges<'_>) -> Narrowing;

    /// Roughly the nanoseconds that one run takes. Cheaper propagators run first.
    fn cost(&self) -> u32 {
        100
    }

    /// Whether the model's other constraints imply this one, so that it only speeds the search up.
    fn is_implied(&self) -> bool {
        false
    }
}

/// Chooses where a search splits a box. No choice can lose a solution.
pub trait Branching: Send + Sync + 'static {
    /// A variable, and a point inside its range. With `None`, or a choice that cannot be split,
    /// the built-in rule decides. The lower part is searched first, unless the upper one is over
    /// one and a half times as wide.
    fn choose(&self, ranges: &Ranges<'_>) -> Option<(Var, f64)>;
}

impl Model {
    /// Adds a propagator of your own, for [`solve`](Self::solve) and [`search`](Self::search).
    ///
    /// A checkpoint knows it only by the name of its type and the variables that it watches. Do not
    /// resume one that was saved before its code or its data changed.
    #[track_caller]
    pub fn add_propagator(&mut self, propagator: impl Propagator) {
        let watches = propagator.watches();
        if !watches.iter().all(|&variable| self.builder.owns(variable)) {
            let location = Location::of(std::panic::Location::caller());
            self.fail(Error::new(
                "the propagator watches a variable of another model",
                Some(location),
            ));
            return;
        }
        let type_name = std::any::type_name_of_val(&propagator);
        let custom = Custom {
            watches: watches.into_iter().map(Var::index).collect(),
            cost: propagator.cost(),
            implied: propagator.is_implied(),
            narrow: Arc::new(move |sides| propagator.narrow(&mut Ranges { sides })),
        };
        self.builder.add_propagator(type_name, custom);
    }

    /// As [`add`](Self::add), for a constraint that one kind of consistency is to narrow.
    ///
    /// [`Contractor::Hc3`] and [`Contractor::Box`] leave it alone unless they are the one named. So
    /// with [both listed](crate::Options::contractors), each constraint can have its own. The other
    /// contractors, and all proofs, take it like any constraint.
    #[track_caller]
    pub fn add_for(&mut self, contractor: Contractor, constraint: Constraint) {
        let stated = self.builder.stated();
        self.add(constraint);
        self.builder.reserve(stated, contractor);
    }

    /// Lets `rule` choose where to split, before the built-in rule does.
    pub fn set_branching(&mut self, rule: impl Branching) {
        self.builder.set_branching(Arc::new(move |sides| {
            let (variable, point) = rule.choose(&Ranges { sides: &mut sides.to_vec() })?;
            Some((variable.index(), point))
        }));
    }
}
