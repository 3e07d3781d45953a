//! How much work the provers may take without costing the bounded run half its frames.
//!
//! If each frame costs more than the last, a small part of the work clears most of them. The run so far tells how small.

use crate::tuning::DEFAULT;

#[derive(Clone, Copy, Debug)]
struct Milestone {
    frames: usize,
    work: u64,
}

#[derive(Debug, Default)]
pub(super) struct Leeway {
    /// Ascending, and further apart the deeper they lie.
    milestones: Vec<Milestone>,
    frames: usize,
    work: u64,
}

impl Leeway {
    /// Notes that the engines other than provers have cleared `frames` with `work`.
    pub fn note(&mut self, frames: usize, work: u64) {
        const SPACING: usize = 32;
        if self.milestones.last().is_none_or(|last| frames > last.frames + last.frames / SPACING) {
            self.milestones.push(Milestone { frames, work });
        }
        (self.frames, self.work) = (frames, work);
    }

    /// The provers' work for each hundred of the others'.
    pub fn percent(&self) -> u64 {
        let most = self.frames * DEFAULT.frames_left_percent / 100;
        let at = self.milestones.partition_point(|milestone| milestone.frames < most);
        let enough = self.milestones.get(at).map_or(0, |milestone| milestone.work).max(1);
        let if_linear = 100 * 100 / DEFAULT.frames_left_percent as u64 - 100;
        (self.work.saturating_sub(enough).saturating_mul(100) / enough).clamp(if_linear, DEFAULT.most_provers_percent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn percent_with(cost: impl Fn(u64) -> u64) -> u64 {
        let mut leeway = Leeway::default();
        (0..=50).for_each(|frames| leeway.note(frames as usize, 1_000 * cost(frames)));
        leeway.percent()
    }

    #[test]
    fn the_dearer_the_last_frames_the_more_the_provers_get() {
        assert_eq!(percent_with(|frames| frames), 61);
        assert_eq!(percent_with(|frames| frames * frames), 160);
        assert_eq!(percent_with(|frames| 1 << (frames / 2)), DEFAULT.most_provers_percent);
        assert_eq!(percent_with(|frames| 1_000 + frames), 61);
    }
}
