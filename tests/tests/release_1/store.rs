//! The store and its domains.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Neg, RangeBounds};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use solver::split::{Case, Cases, Cut, Ending, Order, Pick, Strategy};
use solver::{
    Bounds, Cancel, Conditions, Conflict, Constraint, ConstraintId, Domain, Error, Interval, Model,
    Options, Origin, Piece, SolvedForm, Store, Var,
};

implements!(Store: Send + Sync + Unpin + Clone + Debug + Default);
const _: usize = Store::PIECE_CAP;
const _: fn() -> Store = Store::new;
const _: fn(Model) -> Result<Store, Error> = Store::from_model;
const _: fn(Model, usize) -> Result<Store, Error> = Store::with_piece_cap;
const _: fn(&mut Store, Constraint) -> Result<ConstraintId, Error> = Store::add;
const _: fn(&mut Store, &str) -> Result<Vec<ConstraintId>, Error> = Store::parse;
const _: fn(&mut Store, ConstraintId) -> bool = Store::retract;
const _: fn(&mut Store) = Store::push;
const _: fn(&mut Store) -> bool = Store::pop;
const _: fn(&Store, &str) -> Option<Var> = Store::variable;
const _: fn(&Store, Var) -> &Domain = Store::domain;
const _: fn(&Store) -> bool = Store::is_refuted;
const _: fn(&Store) -> bool = Store::is_settled;
const _: fn(&Store) -> Option<Conflict> = Store::conflict;
const _: fn(&Store, &Options) -> Result<Option<Conflict>, Error> = Store::why_with;
const _: fn(&Store) -> Result<Option<Conflict>, Error> = Store::why;
const _: fn(&Store, &[Var]) -> Conditions = Store::conditions;
const _: fn(&mut Store, &[Var], &Strategy) -> Cases = Store::split;
const _: fn(&Store) -> Model = Store::to_model;
const _: () = {
    fn var(this: &mut Store, name: impl Into<String>, range: impl Bounds) -> Result<Var, Error> {
        Store::var(this, name, range)
    }
    fn int(this: &mut Store, name: impl Into<String>, range: impl Bounds) -> Result<Var, Error> {
        Store::int(this, name, range)
    }
    fn set_depth_of(
        this: &mut Store,
        variable: Var,
        depth: impl Into<Option<u32>>,
    ) -> Result<(), Error> {
        Store::set_depth_of(this, variable, depth)
    }
    fn variables(this: &Store) -> impl ExactSizeIterator<Item = (Var, &str)> {
        Store::variables(this)
    }
    fn constraints(this: &Store) -> impl Iterator<Item = (ConstraintId, &Origin)> {
        Store::constraints(this)
    }
};

implements!(ConstraintId: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(ConstraintId: PartialEq + Eq + PartialOrd + Ord + Hash);

implements!(Domain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Debug + Default + PartialEq);
implements!(Domain: Clone + Display);
implements!(&'a Domain: Neg<Output = Domain>);
const _: fn() -> Domain = Domain::empty;
const _: fn(&Domain) -> &[Piece] = Domain::pieces;
const _: fn(&Domain) -> bool = Domain::is_empty;
const _: fn(&Domain, f64) -> bool = Domain::contains;
const _: fn(&Domain) -> Option<f64> = Domain::as_point;
const _: fn(&Domain) -> Interval = Domain::hull;
const _: fn(&Domain, &Domain) -> Domain = Domain::union;
const _: fn(&Domain, &Domain) -> Domain = Domain::intersect;
const _: fn(&Domain) -> Domain = Domain::complement;
const _: fn(&Domain, &Domain) -> bool = Domain::is_subset;
const _: () = {
    fn range(range: impl RangeBounds<f64>) -> Domain {
        Domain::range(range)
    }
};

implements!(Piece: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Piece: PartialEq + Neg<Output = Piece> + Display);
const _: () = {
    const fn lo(this: Piece) -> f64 {
        Piece::lo(this)
    }
    const fn hi(this: Piece) -> f64 {
        Piece::hi(this)
    }
    const fn is_lo_open(this: Piece) -> bool {
        Piece::is_lo_open(this)
    }
    const fn is_hi_open(this: Piece) -> bool {
        Piece::is_hi_open(this)
    }
    const fn closure(this: Piece) -> Interval {
        Piece::closure(this)
    }
};

implements!(Conflict: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
implements!(Conflict: Eq + Display);
const _: fn(&Conflict) -> &[Origin] = Conflict::origins;
const _: fn(&Conflict) -> &[usize] = Conflict::positions;
const _: fn(&Conflict, ConstraintId) -> bool = Conflict::involves;
const _: fn(&Conflict) -> bool = Conflict::is_minimal;

implements!(Conditions: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
implements!(Conditions: PartialEq + Display);
const _: fn(&Conditions) -> &[Origin] = Conditions::undecided;
const _: fn(&Conditions) -> &[SolvedForm] = Conditions::solved;
const _: fn(&Conditions, Var) -> Option<&SolvedForm> = Conditions::solved_for;

implements!(SolvedForm: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
implements!(SolvedForm: PartialEq + Display);
const _: fn(&SolvedForm) -> Var = SolvedForm::variable;
const _: fn(&SolvedForm) -> &[(Var, Interval)] = SolvedForm::terms;
const _: fn(&SolvedForm, Var) -> Interval = SolvedForm::coefficient;
const _: fn(&SolvedForm) -> Interval = SolvedForm::constant;

implements!(Cut: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug + Default);
implements!(Cut: PartialEq + Eq);
const _: &[Cut] = &[Cut::Middle, Cut::Magnitude];

implements!(Ending: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Ending: PartialEq + Eq);
const _: &[Ending] = &[Ending::Complete, Ending::Enough, Ending::Limit];

implements!(Order: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Order: Default + PartialEq + Eq);
const _: &[Order] = &[Order::DepthFirst, Order::BreadthFirst];

implements!(Pick: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Pick: Default + PartialEq + Eq);
const _: &[Pick] = &[Pick::RoundRobin, Pick::InOrder, Pick::Widest, Pick::Narrowest];

implements!(Strategy: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
const _: fn() -> Strategy = Strategy::new;
const _: fn(Strategy, Pick) -> Strategy = Strategy::pick;
const _: fn(Strategy, Cut) -> Strategy = Strategy::cut;
const _: fn(Strategy, Order) -> Strategy = Strategy::order;
const _: fn(Strategy, f64) -> Strategy = Strategy::precision;
const _: fn(Strategy, bool) -> Strategy = Strategy::backjump;
const _: fn(Strategy, usize) -> Strategy = Strategy::max_answers;
const _: fn(Strategy, u64) -> Strategy = Strategy::max_nodes;
const _: fn(Strategy, Duration) -> Strategy = Strategy::timeout;
const _: fn(Strategy, &Cancel) -> Strategy = Strategy::cancel;

implements!(Case: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
const _: fn(&Case) -> &[Domain] = Case::domains;
const _: fn(&Case) -> &[Origin] = Case::undecided;

implements!(Cases: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(&Cases) -> Ending = Cases::ending;
const _: fn(&Cases) -> &[Case] = Cases::answers;
const _: fn(&Cases) -> u64 = Cases::nodes;
const _: fn(&Cases) -> Option<&Conflict> = Cases::conflict;
const _: () = {
    fn pending(this: &Cases) -> impl ExactSizeIterator<Item = &[Domain]> {
        Cases::pending(this)
    }
};
