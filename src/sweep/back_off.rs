//! Exponential back-off: a slot whose far candidates stay undecided waits ever longer before it tries such again.

use crate::tuning::DEFAULT;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BackOff {
    failures: u8,
    /// The first frame in which it may try again.
    until: u32,
}

impl BackOff {
    pub fn is_waiting(self, frame: usize) -> bool {
        frame < self.until as usize
    }

    pub fn note_failure(&mut self, frame: usize) {
        self.failures = (self.failures + 1).min(DEFAULT.back_off_doublings);
        self.until = (frame as u32).saturating_add(1 << self.failures);
    }
}
