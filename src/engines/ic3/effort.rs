//! How hard a cube is generalized.

use crate::tuning::{DEFAULT, Tuning};

/// What is done about counterexamples to generalization.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    /// How many are blocked in a row for one literal.
    pub counterexamples: usize,
    /// The states that may be visited to block one of them, itself included.
    pub states: usize,
}

impl Effort {
    /// It grows with the visits of the obligations that wait for the lemma (Su et al., 2025).
    pub fn after(visits: f32, tuning: &Tuning) -> Effort {
        let ([low, high], most) = (tuning.ic3_visits_for_effort.map(f32::from), DEFAULT.ic3_most_counterexamples);
        if visits < low {
            Effort::default()
        } else if visits < high {
            Effort { counterexamples: 2 + ((visits - low) / (high - low) * (most - 1) as f32) as usize, states: 1 }
        } else {
            Effort { counterexamples: most, states: most + (2.0 * (visits - high).cbrt()) as usize }
        }
    }
}
