//! Deals a search out in parts, and finds which parts make up the whole again.

use solver::Snapshot;
use xxhash_rust::xxh3::xxh3_64;

use super::checkpoint::Share;

/// `7` for the seventh part, and `7.2` for the second part of that.
pub fn name(part: &[Share]) -> String {
    part.iter().map(|share| share.number.to_string()).collect::<Vec<_>>().join(".")
}

/// Gives each part the same number of boxes. What was found so far goes to the first part; with
/// an objective it goes to all, since a good point prunes everywhere.
pub fn deal(mut whole: Snapshot, count: usize, optimising: bool) -> Vec<Snapshot> {
    let pending = std::mem::take(&mut whole.pending);
    let shared = if optimising { whole.solutions.clone() } else { Vec::new() };
    let mut parts = vec![whole];
    parts.resize(count, Snapshot { solutions: shared, ..Snapshot::default() });
    // Neighbours are alike, so each run of `count` boxes is spread over all parts. Its order is
    // shuffled, or a part would get the same corner of every subtree.
    let mut order: Vec<usize> = (0..count).collect();
    for (position, entry) in pending.into_iter().enumerate() {
        if position % count == 0 {
            order.sort_by_cached_key(|part| xxh3_64(&((position + part) as u64).to_le_bytes()));
        }
        parts[order[position % count]].pending.push(entry);
    }
    parts
}

/// What is known of one file.
#[derive(Debug)]
pub struct Part {
    pub lineage: Vec<Share>,
    pub finished: bool,
    pub nodes: u64,
}

/// A choice of files that covers each place at most once.
#[derive(Debug, Default, PartialEq)]
pub struct Cover {
    /// Positions in the list of parts.
    pub chosen: Vec<usize>,
    pub missing: Vec<String>,
    pub unfinished: Vec<String>,
}

/// Of copies of one part, it takes the most advanced. A part that was split again gives way to
/// its own parts, unless it was finished all the same, or some of those are missing.
///
/// # Errors
/// Two positions whose files come from different splits of one search.
pub fn cover(parts: &[Part]) -> Result<Cover, [usize; 2]> {
    let mut order: Vec<usize> = (0..parts.len()).collect();
    order.sort_by_key(|&position| {
        (&parts[position].lineage, parts[position].finished, parts[position].nodes)
    });
    cover_below(parts, &order, 0)
}

/// `group` is sorted, and its members agree on their first `depth` shares.
fn cover_below(parts: &[Part], group: &[usize], depth: usize) -> Result<Cover, [usize; 2]> {
    let (own, deeper) =
        group.split_at(group.partition_point(|&position| parts[position].lineage.len() == depth));
    let whole = own.last().map(|&best| {
        let unfinished = (!parts[best].finished).then(|| name(&parts[best].lineage));
        Cover {
            chosen: vec![best],
            missing: Vec::new(),
            unfinished: unfinished.into_iter().collect(),
        }
    });
    let (Some(&first), false) =
        (deeper.first(), whole.as_ref().is_some_and(|whole| whole.unfinished.is_empty()))
    else {
        return Ok(whole.unwrap_or_default());
    };
    let share = |position: usize| parts[position].lineage[depth];
    let Share { split, count, .. } = share(first);
    if let Some(&other) =
        deeper.iter().find(|&&other| (share(other).split, share(other).count) != (split, count))
    {
        return Err([first, other]);
    }
    let (mut joined, mut rest) = (Cover::default(), deeper);
    for number in 1..=count {
        let members;
        (members, rest) =
            rest.split_at(rest.partition_point(|&position| share(position).number == number));
        if members.is_empty() {
            joined.missing.push(name(
                &[&parts[first].lineage[..depth], &[Share { split, count, number }]].concat(),
            ));
        }
        let below = cover_below(parts, members, depth + 1)?;
        joined.chosen.extend(below.chosen);
        joined.missing.extend(below.missing);
        joined.unfinished.extend(below.unfinished);
    }
    Ok(whole.filter(|_| !joined.missing.is_empty()).unwrap_or(joined))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn part(numbers: &[u32], finished: bool) -> Part {
        let lineage = numbers.iter().map(|&number| Share { split: 1, count: 2, number }).collect();
        Part { lineage, finished, nodes: 0 }
    }

    #[test]
    fn a_part_gives_way_to_its_own_parts() {
        let parts =
            [part(&[2, 2], false), part(&[2], false), part(&[1], true), part(&[2, 1], true)];
        let wanted =
            Cover { chosen: vec![2, 3, 0], missing: vec![], unfinished: vec!["2.2".into()] };
        assert_eq!(cover(&parts), Ok(wanted));
    }

    #[test]
    fn a_part_stands_in_for_missing_parts_of_its_own() {
        let parts = [part(&[2], false), part(&[2, 1], true)];
        let wanted =
            Cover { chosen: vec![0], missing: vec!["1".into()], unfinished: vec!["2".into()] };
        assert_eq!(cover(&parts), Ok(wanted));
    }

    #[test]
    fn copies_count_once_and_other_splits_are_refused() {
        let mut parts = [part(&[1], true), part(&[1], false), part(&[2], true)];
        assert_eq!(cover(&parts), Ok(Cover { chosen: vec![0, 2], ..Cover::default() }));
        parts[2].lineage[0].split = 9;
        assert_eq!(cover(&parts), Err([1, 2]));
    }
}
