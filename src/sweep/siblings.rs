//! Where the slots went that have left their class.
//!
//! Equalities are seldom new: two slots that are equal now were most likely equal a frame ago. So a
//! slot that parts from its former partner looks among the others that did the same.

use rustc_hash::FxHashMap;

use crate::graph::Lit;

#[derive(Debug, Default)]
pub(super) struct Siblings {
    /// By the node that slots held a frame before, and their signature now: what they came to hold, in its polarity, and in which frame.
    heirs: FxHashMap<(u32, u64), Vec<(Lit, u32)>>,
}

impl Siblings {
    pub fn add(&mut self, before: Lit, signature: u64, lit: Lit, frame: usize) {
        self.heirs.entry((before.node(), signature)).or_default().push((lit ^ before.is_negated(), frame as u32));
    }

    /// What the slots that held `before` have come to hold, newest first.
    pub fn of(&self, before: Lit, signature: u64) -> impl Iterator<Item = Lit> {
        self.heirs
            .get(&(before.node(), signature))
            .into_iter()
            .flatten()
            .rev()
            .map(move |&(lit, _)| lit ^ before.is_negated())
    }

    pub fn forget_before(&mut self, frame: usize) {
        self.heirs.retain(|_, heirs| {
            heirs.retain(|&(_, added)| added as usize >= frame);
            !heirs.is_empty()
        });
    }
}
