//! Joins the parts of a split search.

use solver_core::problem::Accuracy;
use solver_core::search::Snapshot;

use super::Checkpoint;
use super::cover::{self, Part};
use crate::saved::{Error, ErrorKind, Lacking};
use crate::{Cancel, Model, Options, Search};

/// Gathers the checkpoints of a split search, to make one answer of them.
///
/// Copies of a part count once, and a part that was split again gives way to its own parts.
///
/// ```
/// use solver::saved::{Merge, Run, Split};
/// use solver::{Model, Options};
///
/// let mut model = Model::new();
/// model.parse("var x in [1, 1000]; sin(x) = 0;")?;
/// let options = Options::new();
///
/// let mut merge = Merge::new(&model);
/// for part in Run::start(&model, &options)?.split(3, Split::DEFAULT_BOXES)?.parts {
///     let mut run = Run::resume(&model, &options, part)?;
///     while run.advance().is_none() {}
///     merge.add(run.checkpoint())?;
/// }
/// let (search, lacking) = merge.join(&options)?;
/// assert!(lacking.is_none());
/// assert_eq!(search.finish().solutions().len(), 318);
/// # Ok::<(), solver::saved::Error>(())
/// ```
#[derive(Debug)]
pub struct Merge<'a> {
    model: &'a Model,
    checkpoints: Vec<Checkpoint>,
    /// Of the parts so far. A later part's settings replace an earlier one's.
    accuracy: Accuracy,
}

impl<'a> Merge<'a> {
    /// A merge of no parts yet.
    pub fn new(model: &'a Model) -> Self {
        Self { model, checkpoints: Vec::new(), accuracy: Accuracy::default() }
    }

    /// Takes a part, finished or not.
    ///
    /// # Errors
    /// It is of another model, or of another tolerance than the parts before it.
    pub fn add(&mut self, part: Checkpoint) -> Result<(), Error> {
        let last = self.checkpoints.last().map(|last| &last.header);
        // A fingerprint takes a pass over the model, and there may be thousands of parts.
        if last.is_none_or(|last| last.fingerprint != part.header.fingerprint) {
            part.check_model(self.model)?;
        }
        part.check_boxes(self.model, last.map(|last| last.tolerance.unwrap_or(0.0)))?;
        self.accuracy = part.header.accuracy().or(self.accuracy);
        self.checkpoints.push(part);
        Ok(())
    }

    /// Joins the parts into one search, whose [`finish`](Search::finish) gives the answer, with each
    /// root once.
    ///
    /// If parts are missing or unfinished, they are named. The search then does no more work: it
    /// ends as cancelled, with what they would have covered pending.
    ///
    /// # Errors
    /// As for [`Run::resume`](super::Run::resume), or there are no parts, or two come from different
    /// splits.
    pub fn join(mut self, options: &Options) -> Result<(Search, Option<Lacking>), Error> {
        let chosen = Accuracy::of(options);
        let first = self.checkpoints.first().ok_or(ErrorKind::NoParts)?;
        first.check_boxes(self.model, chosen.tolerance)?;
        let parts: Vec<_> = self.checkpoints.iter().map(Part::of).collect();
        let cover = cover::cover(&parts).map_err(ErrorKind::DifferentSplits)?;

        let mut options = chosen.or(self.accuracy).apply(options.clone());
        let is_whole = cover.missing.is_empty() && cover.unfinished.is_empty();
        if !is_whole {
            // A search that is cancelled from the start only sorts and joins what it is given.
            let cancel = Cancel::new();
            cancel.cancel();
            options = options.cancel(&cancel);
        }
        let mut joined = Snapshot::default();
        if !cover.missing.is_empty() {
            // Where a missing part lay is not known, so the whole domain is pending.
            joined = self.model.search(&options)?.snapshot();
        }
        for &position in &cover.chosen {
            let part = std::mem::take(&mut self.checkpoints[position].snapshot);
            joined.solutions.extend(part.solutions);
            joined.pending.extend(part.pending);
            joined.settled_bounds.extend(part.settled_bounds);
            joined.nodes = joined.nodes.saturating_add(part.nodes);
        }
        let lacking = Lacking { missing: cover.missing, unfinished: cover.unfinished };
        Ok((self.model.search_from(&options, Some(joined))?, (!is_whole).then_some(lacking)))
    }
}
