//! What sweeping may still spend. It earns by merging, and by the trouble that the property has.

use super::options::Options;
use crate::tuning::DEFAULT;
use crate::work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Account {
    /// For proofs on the first window.
    Near,
    /// For wider windows and the whole cone. Their merges seldom repeat, so only a hard property pays for them.
    Far,
}

#[derive(Debug)]
pub(super) struct Budget {
    is_unlimited: bool,
    opening: i64,
    frame_cost: i64,
    frame_income: i64,
    /// The balance of each [`Account`].
    near: i64,
    far: i64,
    /// The work that has been charged, and the repeated merges that have been rewarded.
    charged: u64,
    repeated: u64,
    allows_sweeping: bool,
    /// Whether the last frame kept nearly all its gates, and whether the opening is still to be had.
    merges_little: bool,
    has_opening: bool,
}

impl Budget {
    pub fn new(slots: usize, options: &Options) -> Budget {
        let slots = slots as u64;
        let opening = (slots * DEFAULT.sweep_opening_per_slot).max(DEFAULT.sweep_least_opening);
        let opening = opening.min(options.tuning.sweep_opening) as i64;
        Budget {
            is_unlimited: !options.back_off,
            opening,
            frame_cost: (slots * work::WINDOW_SLOT * (options.window as u64 + 1)) as i64,
            frame_income: (slots * work::HASH_GATE / DEFAULT.sweep_hashing_share) as i64,
            near: opening,
            far: if options.thorough { opening } else { 0 },
            charged: 0,
            repeated: 0,
            allows_sweeping: true,
            merges_little: false,
            has_opening: true,
        }
    }

    /// Decides whether a new frame is swept. `repeated` counts the merges so far whose proof repeated.
    pub fn begin_frame(&mut self, repeated: u64) {
        let share = if self.merges_little { DEFAULT.little_merged_share } else { 1 };
        self.earn(Account::Near, (repeated - self.repeated) as i64 * DEFAULT.repeat_reward / share);
        self.repeated = repeated;
        self.earn(Account::Near, self.frame_income);
        self.allows_sweeping = self.is_unlimited || self.near > self.frame_cost;
    }

    /// Takes in whether the last frame kept nearly all its gates.
    pub fn note_yield(&mut self, merges_little: bool) {
        self.merges_little = merges_little;
        if merges_little && std::mem::take(&mut self.has_opening) {
            cov_mark::hit!(sweeping_lost_its_opening);
            self.near = self.near.min(0);
        }
    }

    /// A frame once begun is finished unless that gets out of hand, as one missed merge costs many more.
    pub fn end_frame_if_overdrawn(&mut self) {
        let overdraft = if self.merges_little { DEFAULT.sweep_savings_frames * self.frame_cost } else { self.opening };
        self.allows_sweeping = self.is_unlimited || self.near >= -overdraft;
    }

    /// Whether partners may be sought in the newest frame.
    #[inline]
    pub fn allows_sweeping(&self) -> bool {
        self.allows_sweeping
    }

    pub fn allows_far(&self) -> bool {
        self.is_unlimited || self.far > 0
    }

    /// Charges what sweeping's `total_work` has grown by since the last charge.
    pub fn charge(&mut self, account: Account, total_work: u64) {
        let spent = total_work - self.charged;
        self.charged = total_work;
        let balance = self.balance(account);
        *balance = balance.saturating_sub_unsigned(spent);
    }

    /// Rewards a new proof that `account` has paid for.
    pub fn reward(&mut self, account: Account) {
        let share = if self.merges_little { DEFAULT.little_merged_share } else { 1 };
        self.earn(Account::Near, DEFAULT.merge_reward / share);
        if account == Account::Far {
            self.earn(Account::Far, DEFAULT.far_merge_reward);
        }
    }

    /// Shares out work that was spent on the property.
    pub fn grant(&mut self, work: u64) {
        let share = i64::try_from(work / DEFAULT.sweep_property_share).unwrap_or(i64::MAX);
        self.earn(Account::Near, share);
        self.earn(Account::Far, share);
    }

    fn earn(&mut self, account: Account, amount: i64) {
        let cap = self.opening.max(DEFAULT.sweep_savings_frames * self.frame_cost);
        let balance = self.balance(account);
        *balance = balance.saturating_add(amount).min(cap);
    }

    fn balance(&mut self, account: Account) -> &mut i64 {
        match account {
            Account::Near => &mut self.near,
            Account::Far => &mut self.far,
        }
    }
}
