//! Handles to variables.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// A variable of one [`Model`](crate::Model), and of the clones made of that model afterwards.
///
/// It is a small handle, which is `Copy`. Operators and methods on it build an [`Expr`](crate::Expr).
///
/// ```
/// use solver::prelude::*;
///
/// let mut model = Model::new();
/// let x = model.var("x", 0.0..=1.0);
/// model.add(x.cos().equals(x));
/// assert_eq!(format!("{:.4}", model.solve()?.solutions()[0].value(x)), "0.7391");
/// # Ok::<(), solver::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// Packed, it leaves room in an `Expr` for a template beside it.
#[repr(Rust, packed(4))]
pub struct Var {
    /// The run of declarations that it belongs to.
    run: u64,
    index: u32,
}

impl Var {
    /// Its place among the model's variables, in the order declared.
    pub const fn index(self) -> usize {
        self.index as usize
    }

    /// Whether it was declared in one of these runs of a [`Lineage`].
    pub(super) fn is_in(self, runs: &[(u32, u64)]) -> bool {
        run_of(runs, self.index) == Some(self.run)
    }
}

/// A number that no other call gives, in any thread.
pub(super) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Tells a model's variables from those of other models. A clone starts a run of its own, since
/// it and its original may go on to give one index to different variables.
#[derive(Debug, Default)]
pub(super) struct Lineage {
    /// The first index of each run, and the run's unique number.
    runs: Vec<(u32, u64)>,
    owns_last: bool,
}

impl Clone for Lineage {
    fn clone(&self) -> Self {
        Self { runs: self.runs.clone(), owns_last: false }
    }
}

impl Lineage {
    pub fn declare(&mut self, index: u32) {
        if !std::mem::replace(&mut self.owns_last, true) {
            self.runs.push((index, unique()));
        }
    }

    pub fn handle(&self, index: u32) -> Var {
        Var { run: run_of(&self.runs, index).expect("the variable has been declared"), index }
    }

    pub fn runs(&self) -> &[(u32, u64)] {
        &self.runs
    }
}

fn run_of(runs: &[(u32, u64)], index: u32) -> Option<u64> {
    let after = runs.partition_point(|&(first, _)| first <= index);
    Some(runs[after.checked_sub(1)?].1)
}

/// Notices a name that is given to a second variable.
#[derive(Clone, Debug, Default)]
pub(super) struct DeclaredNames {
    /// By the hash of a name: the first variable that has it, or `None` once it has been repeated.
    first: FxHashMap<u64, Option<u32>>,
    /// How many names have been looked at. A text declares its own without coming here.
    seen: usize,
    /// The hash of what stands before the last `[` in each name, and how many names that covers.
    arrays: FxHashSet<u64>,
    seen_for_arrays: usize,
}

impl DeclaredNames {
    /// Whether none of `names` is an element of an array called `array`. Then none of that array's
    /// names is a repeat, and they need not be looked up one by one.
    pub fn is_new_array(&mut self, array: &str, names: &[String]) -> bool {
        let unseen = names.iter().skip(self.seen_for_arrays);
        let stems = unseen.filter_map(|name| Some(name.rsplit_once('[')?.0));
        self.arrays.extend(stems.map(|stem| FxBuildHasher.hash_one(stem)));
        self.seen_for_arrays = names.len();
        self.arrays.insert(FxBuildHasher.hash_one(array))
    }

    /// The last of `names`, if exactly one earlier variable has it.
    pub fn first_repeat<'a>(&mut self, names: &'a [String]) -> Option<&'a str> {
        let mut repeated = None;
        for (index, name) in names.iter().enumerate().skip(self.seen.min(names.len() - 1)) {
            let first =
                self.first.entry(FxBuildHasher.hash_one(name)).or_insert(Some(index as u32));
            let is_earlier = |at: &mut u32| names[..index].get(*at as usize) == Some(name);
            repeated = first.take_if(is_earlier).map(|_| name.as_str());
        }
        self.seen = names.len();
        repeated
    }
}
