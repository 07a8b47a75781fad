//! Relations and their rules.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use solver::{
    BinaryNetwork, Error, Finite, Model, Propagation, Relation, Row, Rule, RuleOptions, Var,
};

implements!(bool: Finite);
implements!(i8: Finite);
implements!(i16: Finite);
implements!(i32: Finite);
implements!(i64: Finite);
implements!(i128: Finite);
implements!(isize: Finite);
implements!(u8: Finite);
implements!(u16: Finite);
implements!(u32: Finite);
implements!(u64: Finite);
implements!(u128: Finite);
implements!(usize: Finite);

implements!(for [T: Finite] [T]: Row);
implements!(for [T: Finite, const N: usize] [T; N]: Row);
implements!(for [T: Finite] Vec<T>: Row);
implements!(for [R: Row + ?Sized] &'a R: Row);
/// The tuple of these types, and each shorter one.
macro_rules! tuples_are_rows {
    () => {};
    ($first:ident $($rest:ident)*) => {
        implements!(for [$first: Finite, $($rest: Finite),*] ($first, $($rest),*): Row);
        tuples_are_rows!($($rest)*);
    };
}
tuples_are_rows!(A B C D E F G H I J K L);

implements!(Relation: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(&str, &str, &[&[&str]]) -> Result<Relation, Error> = Relation::from_csv;
const _: fn(&str, &Model, &[Var]) -> Result<Relation, Error> = Relation::from_solutions;
const _: fn(&Relation) -> &str = Relation::name;
const _: fn(&Relation) -> usize = Relation::arity;
const _: fn(&Relation, usize) -> Option<&[String]> = Relation::symbols;
const _: fn(&Relation, RuleOptions) -> Result<Vec<Rule>, Error> = Relation::rules;
const _: fn(&[Relation], RuleOptions) -> Result<String, Error> = Relation::chr_program;
const _: fn(&Relation, Propagation) -> Result<Relation, Error> = Relation::with_propagation;
const _: fn(&Relation, RuleOptions) -> Result<Relation, Error> = Relation::with_rules;
const _: fn(&Relation, &[usize]) -> Result<Relation, Error> = Relation::project;
const _: fn(&Relation, &[&[usize]]) -> Result<Relation, Error> = Relation::closure;
const _: fn(&Relation, usize) -> Result<Relation, Error> = Relation::cylindrical_closure;
const _: fn(&Relation) -> Result<usize, Error> = Relation::cylindrance;
const _: () = {
    fn read_csv(path: impl AsRef<Path>, enums: &[&[&str]]) -> Result<Relation, Error> {
        Relation::read_csv(path, enums)
    }
    fn new(name: &str, rows: impl IntoIterator<Item: Row>) -> Result<Relation, Error> {
        Relation::new(name, rows)
    }
    fn column_names(this: &Relation) -> impl ExactSizeIterator<Item = String> {
        Relation::column_names(this)
    }
    fn rows(this: &Relation) -> impl ExactSizeIterator<Item = &[i64]> {
        Relation::rows(this)
    }
    fn contains(this: &Relation, row: impl Row) -> bool {
        Relation::contains(this, row)
    }
};

implements!(Propagation: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(Propagation: Default + PartialEq + Eq + Hash);
const _: &[Propagation] =
    &[Propagation::Automatic, Propagation::Rules, Propagation::InclusionRules, Propagation::Table];

implements!(Rule: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Display + Debug);
const _: fn(&Rule) -> &[(usize, Vec<i64>)] = Rule::premise;
const _: fn(&Rule) -> &[(usize, i64)] = Rule::conclusions;

implements!(RuleOptions: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Copy + Debug);
implements!(RuleOptions: PartialEq + Eq);
const _: usize = RuleOptions::DEFAULT_MAX_RULES;
const _: () = {
    const fn equality() -> RuleOptions {
        RuleOptions::equality()
    }
    const fn inclusion() -> RuleOptions {
        RuleOptions::inclusion()
    }
    const fn max_premise(this: RuleOptions, columns: usize) -> RuleOptions {
        RuleOptions::max_premise(this, columns)
    }
    const fn max_rules(this: RuleOptions, count: usize) -> RuleOptions {
        RuleOptions::max_rules(this, count)
    }
};

implements!(BinaryNetwork: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + Clone + Debug);
const _: fn(&[(usize, usize, &Relation)]) -> Result<BinaryNetwork, Error> = BinaryNetwork::new;
const _: fn(&mut BinaryNetwork) -> bool = BinaryNetwork::make_path_consistent;
const _: fn(&BinaryNetwork, usize, usize) -> Option<Relation> = BinaryNetwork::between;
