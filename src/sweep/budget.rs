//! What sweeping may still spend. It earns by merging, and by the trouble that the property has.

use super::Options;
use crate::work;

/// The opening credit for each slot of a frame, and the least for all.
const OPENING_PER_SLOT: u64 = 100_000;
const LEAST_OPENING: u64 = 2_000_000;
/// What one proved merge earns.
const REWARD: i64 = 300_000;
/// What one that is proved the long way earns for more of its kind.
const SMALL_REWARD: i64 = 30_000;
const REPEAT_REWARD: i64 = 10_000;
/// What laying a window over one slot of one frame costs, roughly.
const WINDOW_COST: u64 = 10 * work::CLASSIFY_NODE;

#[derive(Debug)]
pub(super) struct Budget {
    unlimited: bool,
    opening: i64,
    frame_cost: i64,
    frame_income: i64,
    repeated: u64,
    /// For proofs on the first window.
    near: i64,
    /// For wider windows and the whole cone. Their merges seldom repeat, so only a hard property pays for them.
    far: i64,
}

impl Budget {
    pub fn new(slots: usize, options: &Options) -> Budget {
        let slots = slots as u64;
        let opening = (slots * OPENING_PER_SLOT).max(LEAST_OPENING).min(options.tuning.sweep_opening) as i64;
        Budget {
            unlimited: !options.back_off,
            opening,
            frame_cost: (slots * WINDOW_COST * (options.window as u64 + 1)) as i64,
            frame_income: (slots * work::HASH_GATE / 4) as i64,
            repeated: 0,
            near: opening,
            far: if options.thorough { opening } else { 0 },
        }
    }

    /// Begins a frame, and says whether it may be swept. `repeated` counts the merges so far that repeated.
    pub fn begin_frame(&mut self, repeated: u64) -> bool {
        self.earn((repeated - self.repeated) as i64 * REPEAT_REWARD, 0);
        self.repeated = repeated;
        self.earn(self.frame_income, 0);
        self.unlimited || self.near > self.frame_cost
    }

    /// A frame once begun is finished unless that gets out of hand, as one missed merge costs many more.
    pub fn is_overdrawn(&self) -> bool {
        !self.unlimited && self.near < -self.opening
    }

    pub fn allows_far(&self) -> bool {
        self.unlimited || self.far > 0
    }

    pub fn spend(&mut self, near: u64, far: u64) {
        self.near = self.near.saturating_sub_unsigned(near);
        self.far = self.far.saturating_sub_unsigned(far);
    }

    pub fn reward(&mut self, far: bool) {
        self.earn(REWARD, if far { SMALL_REWARD } else { 0 });
    }

    /// Shares out work that was spent on the property.
    pub fn grant(&mut self, work: u64) {
        let share = i64::try_from(work / 4).unwrap_or(i64::MAX);
        self.earn(share, share);
    }

    fn earn(&mut self, near: i64, far: i64) {
        let cap = self.opening.max(4 * self.frame_cost);
        self.near = self.near.saturating_add(near).min(cap);
        self.far = self.far.saturating_add(far).min(cap);
    }
}
