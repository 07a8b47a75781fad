//! What splitting each variable has gained so far: pseudo-costs (Bénichou and others, 1971).

/// One part of one split.
#[derive(Clone, Copy, Debug)]
pub(in crate::search) struct Observation {
    pub(super) variable: usize,
    pub(super) kind: Kind,
    /// How far the bound rose, for each unit by which the split was expected to matter.
    pub(super) rate: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The part below a fractional value of a whole variable. The unit is the distance to that value.
    Down,
    Up,
    /// Either part of a split that tightens the planes. The unit is the variable's share of the errors.
    Spatial,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    total: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, rate: f64) {
        /// Past this many observations the old ones fade, so that the mean follows the search.
        const MEMORY: f64 = 200.0;
        let kept = if self.count >= MEMORY { 1.0 - 1.0 / MEMORY } else { 1.0 };
        *self = Self { total: kept * self.total + rate, count: kept * self.count + 1.0 };
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::search) struct History {
    /// By variable and kind.
    means: Vec<[Mean; 3]>,
    overall: [Mean; 3],
}

impl History {
    pub(in crate::search) fn record(&mut self, Observation { variable, kind, rate }: Observation) {
        if self.means.len() <= variable {
            self.means.resize(variable + 1, Default::default());
        }
        self.means[variable][kind as usize].add(rate);
        self.overall[kind as usize].add(rate);
    }

    fn mean(&self, variable: usize, kind: Kind) -> Mean {
        self.means.get(variable).map_or(Mean::default(), |means| means[kind as usize])
    }

    pub(super) fn count(&self, variable: usize, kind: Kind) -> f64 {
        self.mean(variable, kind).count
    }

    /// The mean rate, with that of all the variables counted in as `prior` more observations.
    pub(super) fn rate(&self, variable: usize, kind: Kind, prior: f64) -> f64 {
        let (own, all) = (self.mean(variable, kind), self.overall[kind as usize]);
        let usual = if all.total > 0.0 { all.total / all.count } else { 1.0 };
        (own.total + prior * usual) / (own.count + prior)
    }
}
