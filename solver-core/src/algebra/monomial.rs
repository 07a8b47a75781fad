//! Products of whole powers of atoms. An *atom* is a node that is not looked into.

use smallvec::SmallVec;
use solver_symbolic::graph::NodeId;

/// Distinct atoms in order, each with an exponent that is not zero. The default is the number 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(SmallVec<[(NodeId, i32); 3]>);

impl Monomial {
    pub(crate) fn of(atom: NodeId, exponent: i32) -> Self {
        Self((exponent != 0).then_some((atom, exponent)).into_iter().collect())
    }

    pub(crate) fn factors(&self) -> &[(NodeId, i32)] {
        &self.0
    }

    pub(crate) fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn degree(&self) -> i32 {
        self.0.iter().map(|factor| factor.1).sum()
    }

    /// The size of its largest exponent.
    pub(crate) fn height(&self) -> i32 {
        self.0.iter().map(|factor| factor.1.abs()).max().unwrap_or(0)
    }

    pub(crate) fn exponent(&self, atom: NodeId) -> i32 {
        self.0.binary_search_by_key(&atom, |factor| factor.0).map_or(0, |place| self.0[place].1)
    }

    /// Joins the exponents that each atom has in the two.
    fn zip(&self, other: &Self, join: impl Fn(i32, i32) -> i32) -> Self {
        let mut factors: SmallVec<[(NodeId, i32); 3]> =
            self.0.iter().chain(&other.0).copied().collect();
        factors.sort_unstable();
        factors.dedup_by_key(|factor| factor.0);
        for (atom, exponent) in &mut factors {
            *exponent = join(self.exponent(*atom), other.exponent(*atom));
        }
        factors.retain(|factor| factor.1 != 0);
        Self(factors)
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }

    pub(crate) fn over(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    /// The same atoms with other exponents.
    pub(crate) fn map(&self, change: impl Fn(i32) -> i32) -> Self {
        self.zip(self, |exponent, _| change(exponent))
    }

    /// The least exponent of each atom. Dividing by it leaves no exponent negative.
    pub(crate) fn common<'a>(all: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = all.into_iter();
        let first = all.next().cloned().unwrap_or_default();
        all.fold(first, |common, next| common.zip(next, i32::min))
    }
}
