//! Models, and reading them.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::Read;
use std::ops::{Bound, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use solver::{
    Answer, Bounds, Branching, Conditions, Conflict, Constraint, Error, Expr, Finite, Format,
    Interval, Location, Model, Operand, Options, Origin, Propagation, Propagator, Reader, Relation,
    Search, Solution, Var,
};

implements!(Error: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
implements!(Error: Eq + Display + std::error::Error);
const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Option<&Location> = Error::location;

implements!(Location: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
implements!(Location: PartialEq + Eq + Display);
const _: fn(&Location) -> Option<&str> = Location::file;
const _: fn(&Location) -> u32 = Location::line;
const _: fn(&Location) -> u32 = Location::column;

implements!(Model: Send + Sync + Unpin + Clone + Debug + Default);
const _: fn(&mut Model, &str, &Relation) -> Vec<Var> = Model::row_of;
const _: fn(&mut Model, Propagation) -> Result<(), Error> = Model::set_propagation;
const _: fn(&Model, &Options) -> Result<u64, Error> = Model::count;
const _: fn(&Model, &str) -> Option<Var> = Model::variable;
const _: fn(&mut Model, Constraint) = Model::add;
const _: fn(&Model) -> Result<(), Error> = Model::check;
const _: fn(&Model, &Constraint) -> Result<String, Error> = Model::describe;
const _: fn(&mut Model, &str) -> Result<(), Error> = Model::parse;
const _: fn() -> Model = Model::new;
const _: fn(&Model, usize) -> Option<&[String]> = Model::symbols;
const _: fn(&Model) -> &[Error] = Model::warnings;
const _: fn(&Model) -> Result<Answer, Error> = Model::solve;
const _: fn(&Model, &Options) -> Result<Answer, Error> = Model::solve_with;
const _: fn(&Model, &Options) -> Result<Search, Error> = Model::search;
const _: fn(&Model, &Solution, &[Var]) -> Conditions = Model::conditions;
const _: fn(&Model) -> Result<Option<Conflict>, Error> = Model::why;
const _: fn(&Model, &Options) -> Result<Option<Conflict>, Error> = Model::why_with;
const _: () = {
    fn symbol<T: Finite>(this: &mut Model, name: impl Into<String>) -> Var {
        Model::symbol::<T>(this, name)
    }
    fn relations(this: &Model) -> impl ExactSizeIterator<Item = Relation> {
        Model::relations(this)
    }
    fn var(this: &mut Model, name: impl Into<String>, range: impl Bounds) -> Var {
        Model::var(this, name, range)
    }
    fn int(this: &mut Model, name: impl Into<String>, range: impl Bounds) -> Var {
        Model::int(this, name, range)
    }
    fn vars(this: &mut Model, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        Model::vars(this, name, count, range)
    }
    fn ints(this: &mut Model, name: impl AsRef<str>, count: usize, range: impl Bounds) -> Vec<Var> {
        Model::ints(this, name, count, range)
    }
    fn param(this: &mut Model, name: impl AsRef<str>, range: impl Bounds) -> Expr {
        Model::param(this, name, range)
    }
    fn minimize(this: &mut Model, objective: impl Operand) {
        Model::minimize(this, objective)
    }
    fn maximize(this: &mut Model, objective: impl Operand) {
        Model::maximize(this, objective)
    }
    fn explain(this: &Model) -> impl Display {
        Model::explain(this)
    }
    fn names(this: &Model) -> impl ExactSizeIterator<Item = &str> {
        Model::names(this)
    }
    fn read(path: impl AsRef<Path>) -> Result<Model, Error> {
        Model::read(path)
    }
    fn add_propagator(this: &mut Model, propagator: impl Propagator) {
        Model::add_propagator(this, propagator)
    }
    fn set_branching(this: &mut Model, rule: impl Branching) {
        Model::set_branching(this, rule)
    }
    fn set_depth_of(this: &mut Model, variable: Var, depth: impl Into<Option<u32>>) {
        Model::set_depth_of(this, variable, depth)
    }
};

implements!(Origin: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + PartialEq);
implements!(Origin: Eq + Display);
const _: fn(&Origin) -> &Location = Origin::location;
const _: fn(&Origin) -> &str = Origin::text;

implements!(Format: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Format: PartialEq + Eq + Hash);
const _: &[Format] = &[Format::Model, Format::Minibex, Format::RealPaver];
const _: () = {
    fn of_path(path: impl AsRef<Path>) -> Option<Format> {
        Format::of_path(path)
    }
};

implements!(Reader: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug + Default);
const _: fn() -> Reader = Reader::new;
const _: fn(Reader, Format) -> Reader = Reader::format;
const _: () = {
    fn set(this: Reader, name: impl Into<String>, value: impl ToString) -> Reader {
        Reader::set(this, name, value)
    }
    fn read_file(this: &Reader, path: impl AsRef<Path>) -> Result<Model, Error> {
        Reader::read_file(this, path)
    }
    fn read(this: &Reader, name: &str, source: impl Read) -> Result<Model, Error> {
        Reader::read(this, name, source)
    }
};

implements!(for [T: Operand] Range<T>: Bounds);
implements!(for [T: Operand] RangeInclusive<T>: Bounds);
implements!(for [T: Operand] RangeFrom<T>: Bounds);
implements!(for [T: Operand] RangeTo<T>: Bounds);
implements!(for [T: Operand] RangeToInclusive<T>: Bounds);
implements!(for [T: Operand] (Bound<T>, Bound<T>): Bounds);
implements!(RangeFull: Bounds);
implements!(Interval: Bounds);
