//! The settings that decide what the answer is.

use super::Options;

/// Those of them that were chosen, and not left at their defaults. A checkpoint keeps them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accuracy {
    /// See [`Options::precision`].
    pub precision: Option<f64>,
    /// See [`Options::gap`].
    pub gap: Option<f64>,
    /// See [`Options::absolute_gap`].
    pub absolute_gap: Option<f64>,
    /// See [`Options::tolerance`].
    pub tolerance: Option<f64>,
}

impl Accuracy {
    /// What was chosen in `options`.
    pub fn of(options: &Options) -> Self {
        options.chosen
    }

    /// These settings, and those of `fallback` where these have none.
    #[must_use]
    pub fn or(self, fallback: Self) -> Self {
        Self {
            precision: self.precision.or(fallback.precision),
            gap: self.gap.or(fallback.gap),
            absolute_gap: self.absolute_gap.or(fallback.absolute_gap),
            tolerance: self.tolerance.or(fallback.tolerance),
        }
    }

    /// Sets what was chosen, and leaves the rest of `options` as it is.
    pub fn apply(self, mut options: Options) -> Options {
        options = self.precision.into_iter().fold(options, Options::precision);
        options = self.gap.into_iter().fold(options, Options::gap);
        options = self.absolute_gap.into_iter().fold(options, Options::absolute_gap);
        self.tolerance.into_iter().fold(options, Options::tolerance)
    }
}
