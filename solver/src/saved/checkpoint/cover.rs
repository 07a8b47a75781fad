//! Finds which parts of a split search make up the whole again.

use super::Checkpoint;
use super::format::{Share, name};

/// What is known of one file.
#[derive(Debug)]
pub struct Part {
    pub lineage: Vec<Share>,
    pub finished: bool,
    pub nodes: u64,
}

impl Part {
    pub fn of(checkpoint: &Checkpoint) -> Self {
        let Checkpoint { header, snapshot, .. } = checkpoint;
        Self { lineage: header.part.clone(), finished: header.finished, nodes: snapshot.nodes }
    }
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
