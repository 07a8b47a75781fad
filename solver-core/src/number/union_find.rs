//! Sorts numbered members into parts: a union-find with path halving.

/// The member that stands for the part of `member`.
pub(crate) fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
