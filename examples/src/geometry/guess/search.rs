//! Drops guesses until a solid fits, and then takes back those that were not to blame.

use std::collections::{BTreeMap, BTreeSet};

use super::assumed::{Assumed, Relation};
use super::blame;
use super::flat::{self, Flats};
use super::surface::Surface;
use crate::geometry::deadline::{Deadline, OutOfTime};
use crate::geometry::fit::{Fit, fit};
use crate::geometry::layout::Layout;
use crate::geometry::scene::Kind;
use crate::geometry::vector::{Vector, area, dot};

/// A round counts once more for each this many polygons, so that a large mesh is done in fewer.
const POLYGONS_PER_ROUND: usize = 5_000;
/// Dropped guesses are tried again until the fits have had this many polygons in all. It is a count
/// and not a time, so that the solid is the same on any machine.
const POLYGONS_TO_RESTORE: usize = 30_000;
/// If time is short all the same, they get this share of it, and the proof gets the rest.
const TIME_TO_RESTORE: f64 = 0.5;

/// Some guesses, and how they fit.
pub(super) struct Trial {
    pub assumed: Assumed,
    pub layout: Layout,
    pub fit: Fit,
}

pub(super) struct Search<'a> {
    surface: &'a Surface<'a>,
    /// The planes before any guess is dropped. Later ones are parts of these, so the search ends.
    first: Flats,
    /// What is not to be guessed at a hinge, and how doubtful it was.
    dropped: BTreeMap<(Relation, usize), f64>,
    deadline: Deadline,
}

impl<'a> Search<'a> {
    pub fn new(surface: &'a Surface<'a>, deadline: Deadline) -> Result<Self, OutOfTime> {
        let first = flat::merge(surface, |_| true, [].into_iter(), deadline)?;
        Ok(Self { surface, first, dropped: BTreeMap::new(), deadline })
    }

    /// How many guesses conflicted. Refused merges count once for each pair of planes left apart.
    pub fn dropped(&self) -> usize {
        let refused = self.first.refused.iter().map(|&hinge| self.surface.hinges[hinge].faces);
        let pairs = refused.map(|faces| faces.map(|face| self.first.sets.root_of(face)));
        let apart = pairs.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]);
        self.dropped.len() + BTreeSet::from_iter(apart).len()
    }

    /// Ends with a solid, or with no guess left.
    pub fn run(&mut self) -> Result<Trial, OutOfTime> {
        let mut trial = self.try_guesses(self.deadline)?;
        if matches!(trial.fit, Fit::Strained(_)) {
            // No guess is to blame if the polygons conflict on their own.
            let none = flat::merge(self.surface, |_| false, [].into_iter(), self.deadline)?;
            let bare = self.try_flats(&none, |_| true, self.deadline)?;
            if matches!(bare.fit, Fit::Strained(_)) {
                return Ok(bare);
            }
        }
        let polygons = self.surface.scene.polygons.len();
        for round in (0..).step_by(1 + polygons / POLYGONS_PER_ROUND) {
            let Fit::Strained(strains) = &trial.fit else { break };
            let blamed = blame::to_drop(self.surface, &trial.assumed, strains, round);
            if blamed.is_empty() {
                return Ok(trial);
            }
            self.dropped.extend(blamed.iter().map(|own| ((own.relation, own.hinge), own.doubt)));
            trial = self.try_guesses(self.deadline)?;
        }
        Ok(self.restore(trial, POLYGONS_TO_RESTORE / polygons))
    }

    /// Takes back dropped guesses that fit after all, the least doubtful first.
    fn restore(&mut self, mut best: Trial, tries: usize) -> Trial {
        let mut dropped = Vec::from_iter(self.dropped.clone());
        dropped.sort_by(|a, b| a.1.total_cmp(&b.1));
        let deadline = self.deadline.share(TIME_TO_RESTORE);
        for (guess, doubt) in dropped.into_iter().take(tries) {
            self.dropped.remove(&guess);
            match self.try_guesses(deadline) {
                Ok(trial @ Trial { fit: Fit::Found(_), .. }) => best = trial,
                _ => drop(self.dropped.insert(guess, doubt)),
            }
            if deadline.check().is_err() {
                break;
            }
        }
        best
    }

    fn try_guesses(&self, deadline: Deadline) -> Result<Trial, OutOfTime> {
        let is_skew = |hinge: usize| self.dropped.contains_key(&(Relation::Square, hinge));
        let apart = self.dropped.keys().filter(|own| own.0 == Relation::Coplanar).map(|own| own.1);
        if apart.clone().next().is_none() {
            return self.try_flats(&self.first, is_skew, deadline);
        }
        let is_open = |hinge: usize| {
            let [f, g] = self.surface.hinges[hinge].faces;
            self.first.sets.is_joined(f, g)
        };
        self.try_flats(&flat::merge(self.surface, is_open, apart, deadline)?, is_skew, deadline)
    }

    /// A face that may be an accident of the noise becomes a sliver if it collapses, as one that
    /// closes a T-junction should. For any other face, that is a conflict.
    fn try_flats(
        &self,
        flats: &Flats,
        is_skew: impl Fn(usize) -> bool,
        deadline: Deadline,
    ) -> Result<Trial, OutOfTime> {
        let surface = self.surface;
        let mut kinds: Vec<Kind> = surface.scene.polygons.iter().map(|own| own.kind).collect();
        loop {
            let assumed = Assumed::new(surface, flats, &kinds, &is_skew);
            let layout = Layout::new(&assumed.scene);
            let fit = fit(&assumed.scene, &layout, deadline)?;
            let Fit::Found(pose) = &fit else { return Ok(Trial { assumed, layout, fit }) };
            let (slivers, mut spoilt): (Vec<usize>, Vec<usize>) =
                assumed.scene.collapsed(&pose.points).partition(|&own| !surface.is_real(own));
            if !assumed.guesses.is_empty() {
                spoilt.extend(self.turned_over(&pose.points));
            }
            if !spoilt.is_empty() {
                let mut strains = vec![0.0; pose.points.len()];
                spoilt.iter().flat_map(|&own| surface.corners(own)).for_each(|&v| strains[v] = 1.0);
                return Ok(Trial { assumed, layout, fit: Fit::Strained(strains) });
            }
            if slivers.is_empty() {
                return Ok(Trial { assumed, layout, fit });
            }
            slivers.into_iter().for_each(|polygon| kinds[polygon] = Kind::Sliver);
        }
    }

    fn turned_over(&self, points: &[Vector]) -> impl Iterator<Item = usize> {
        let surface = self.surface;
        let real = (0..surface.normals.len()).filter(|&face| surface.is_real(face));
        real.filter(|&face| dot(area(surface.corners(face), points), surface.normals[face]) < 0.0)
    }
}
