//! Where the slots went that have left their class.
//!
//! Equalities are seldom new: two slots that are equal now were most likely *classmates*, which held the same node a
//! frame ago. So a slot that parts from its former partner looks among the others that did the same.

use rustc_hash::FxHashMap;

use crate::graph::Lit;

/// The slots that held one node a frame before, and that the runs from reset still do not tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct FormerClass {
    node: u32,
    class_key: u64,
}

/// What one of them has come to hold, in the polarity of the former node.
#[derive(Clone, Copy, Debug)]
struct Classmate {
    lit: Lit,
    frame: u32,
}

#[derive(Debug, Default)]
pub(super) struct FormerClasses {
    classes: FxHashMap<FormerClass, Vec<Classmate>>,
}

impl FormerClasses {
    /// Records that a slot which held `before` holds `lit` in `frame`.
    pub fn add(&mut self, before: Lit, class_key: u64, lit: Lit, frame: usize) {
        let classmates = self.classes.entry(FormerClass { node: before.node(), class_key }).or_default();
        classmates.push(Classmate { lit: lit ^ before.is_negated(), frame: frame as u32 });
    }

    /// What the slots that held `before` have come to hold, newest first.
    pub fn classmates(&self, before: Lit, class_key: u64) -> impl Iterator<Item = Lit> {
        let classmates = self.classes.get(&FormerClass { node: before.node(), class_key });
        classmates.into_iter().flatten().rev().map(move |classmate| classmate.lit ^ before.is_negated())
    }

    pub fn forget_before(&mut self, frame: usize) {
        self.classes.retain(|_, classmates| {
            classmates.retain(|classmate| classmate.frame as usize >= frame);
            !classmates.is_empty()
        });
    }
}
