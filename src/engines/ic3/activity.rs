//! How often each latch has been in a recent lemma. Those that were are kept in cubes, and the others dropped first.

use crate::sat::Lit;
use crate::tuning::DEFAULT;

#[derive(Debug)]
pub(super) struct Activity {
    scores: Vec<f64>,
    increment: f64,
}

impl Activity {
    pub fn new(latches: usize) -> Activity {
        Activity { scores: vec![0.0; latches], increment: 1.0 }
    }

    pub fn bump(&mut self, cube: &[Lit]) {
        const LARGEST: f64 = 1e100;
        cube.iter().for_each(|lit| self.scores[lit.var() as usize] += self.increment);
        self.increment *= DEFAULT.ic3_activity_growth;
        if self.increment > LARGEST {
            self.scores.iter_mut().chain([&mut self.increment]).for_each(|score| *score /= LARGEST);
        }
    }

    /// Puts the most active first.
    pub fn sort(&self, lits: &mut [Lit]) {
        lits.sort_by(|a, b| self.scores[b.var() as usize].total_cmp(&self.scores[a.var() as usize]));
    }
}
