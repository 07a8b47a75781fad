//! Lets a contractor that works piece by piece go on only while its gains pay for its work.

use super::Effort;

/// A call starts with a credit of work that this much gain is worth,
const OPENING_CREDIT: f64 = 0.1;
/// earns this share of what its gains are worth,
const EARNED_SHARE: f64 = 0.5;
/// and saves up no more than this many opening credits, so that one good side does not pay for all.
const MOST_CREDITS: f64 = 3.0;

/// The work that a call may still spend.
pub(super) struct Credit {
    left: f64,
    most: f64,
    worth_of_gain: f64,
}

impl Credit {
    pub(super) fn new(effort: Effort) -> Self {
        let (left, worth_of_gain) = match effort {
            Effort::Full => (f64::INFINITY, 0.0),
            Effort::WhilePaying { worth_of_gain } => {
                (OPENING_CREDIT * worth_of_gain, worth_of_gain)
            }
        };
        Self { left, most: MOST_CREDITS * left, worth_of_gain }
    }

    pub(super) fn settle(&mut self, gain: f64, work: u64) {
        let earned = EARNED_SHARE * gain * self.worth_of_gain;
        self.left = (self.left + earned - work as f64).min(self.most);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.left < 0.0
    }
}
