//! What a region of uniqueness says of the model.

/// Whose solutions a region of uniqueness accounts for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Subject {
    /// The roots of the proof's own equations, with its held variables at their values.
    #[default]
    Equations,
    /// Every solution of the model in the region is the proof's root. Only `prove/subject.rs` may
    /// conclude this, and the test of the layers fails if another file names it.
    Model,
}

impl Subject {
    pub(crate) fn is_model(self) -> bool {
        self == Self::Model
    }
}
