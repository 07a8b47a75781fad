//! Deals a search out in parts.

use solver_core::search::Snapshot;
use xxhash_rust::xxh3::xxh3_64;

use super::format::{self, Header, MOST_PARTS, MOST_SPLITS, Share};
use super::{Checkpoint, Run};
use crate::Status;
use crate::saved::{Error, ErrorKind};

/// The parts of a search, which can be run anywhere and then given to a [`Merge`](super::Merge).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// Together they are the whole search.
    pub parts: Vec<Checkpoint>,
    /// How many boxes were visited before the split.
    pub nodes: u64,
    /// How many pending boxes were dealt out.
    pub pending: usize,
    /// Why the search stopped before there were enough boxes, if it did. That only makes the parts
    /// less even.
    pub stopped: Option<Status>,
}

impl Split {
    /// The most parts of one split.
    pub const MOST_PARTS: u32 = MOST_PARTS;
    /// Enough boxes for each part to make their work similar, and few enough for a quick split.
    pub const DEFAULT_BOXES: u32 = 64;
}

impl Run {
    /// Searches breadth first until there are `boxes` pending boxes for each part, and deals them
    /// out. A part can be resumed and split again. See [`Merge`](super::Merge) for an example.
    ///
    /// # Errors
    /// `parts` is 0 or more than [`Split::MOST_PARTS`], or this is a part that was split again too
    /// often.
    pub fn split(self, parts: u32, boxes: u32) -> Result<Split, Error> {
        let Self { mut search, header, .. } = self;
        if !(1..=MOST_PARTS).contains(&parts) {
            return Err(ErrorKind::PartCount(MOST_PARTS).into());
        } else if header.part.len() == MOST_SPLITS {
            return Err(ErrorKind::TooManySplits(MOST_SPLITS).into());
        }
        let stopped = search.widen((parts as usize).saturating_mul(boxes as usize));
        let whole = search.snapshot();
        let (nodes, pending) = (whole.nodes, whole.pending.len());
        // The checksum of what is dealt tells these parts from those of any other split.
        let split = format::write(std::io::sink(), &header, &whole)? as u64;
        // With an objective, what was found goes to all parts, since a good point prunes everywhere.
        let optimises = search.progress().objective.is_some();
        let shared = if optimises { whole.solutions.clone() } else { Vec::new() };
        let checkpoint = |(snapshot, number): (Snapshot, u32)| {
            let part = [&header.part[..], &[Share { split, count: parts, number }]].concat();
            let header = Header { part, finished: snapshot.pending.is_empty(), ..header.clone() };
            Checkpoint { header, snapshot, path: None }
        };
        let mut dealt = vec![whole];
        dealt.resize(parts as usize, Snapshot { solutions: shared, ..Snapshot::default() });
        spread_pending(&mut dealt);
        Ok(Split {
            parts: dealt.into_iter().zip(1..).map(checkpoint).collect(),
            nodes,
            pending,
            stopped: stopped.filter(|_| pending > 0),
        })
    }
}

/// Gives each part the same number of the first part's pending boxes.
fn spread_pending(parts: &mut [Snapshot]) {
    let (pending, count) = (std::mem::take(&mut parts[0].pending), parts.len());
    // Neighbours are alike, so each run of `count` boxes is spread over all parts. Its order is
    // shuffled, or a part would get the same corner of every subtree.
    let mut order: Vec<usize> = (0..count).collect();
    for (position, entry) in pending.into_iter().enumerate() {
        if position % count == 0 {
            order.sort_by_cached_key(|part| xxh3_64(&((position + part) as u64).to_le_bytes()));
        }
        parts[order[position % count]].pending.push(entry);
    }
}
