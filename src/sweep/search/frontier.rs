//! The justification frontier: the gates that are 0 without a fanin at 0. All decisions come from it.

use std::collections::BinaryHeap;

use super::assignment::{Assignment, Local, UNSET, Variable};

/// Gates are given as their positive literals.
#[derive(Debug, Default)]
pub(super) struct Frontier {
    /// The gates that may be unjustified, by [`priority`].
    open: BinaryHeap<(u64, Local)>,
    /// Those that have been taken from `open`, and go back when their level is undone.
    closed: Vec<Local>,
    /// Per decision, the length of `closed` before it.
    levels: Vec<usize>,
}

impl Frontier {
    pub fn clear(&mut self) {
        self.open.clear();
        self.closed.clear();
        self.levels.clear();
    }

    /// Adds a gate that has got its value, unless a fanin has one too.
    #[inline]
    pub fn offer(&mut self, assignment: &Assignment, gate: Local) {
        if has_free_fanins(assignment, gate) {
            self.open.push((priority(assignment, gate), gate));
        }
    }

    /// The decision that justifies the most urgent gate, which must then be made. There is none if all are justified.
    #[inline]
    pub fn next_decision(&mut self, assignment: &Assignment) -> Option<Local> {
        while let Some((_, gate)) = self.open.pop() {
            if assignment.value(gate) != 0 {
                continue;
            }
            self.closed.push(gate);
            if has_free_fanins(assignment, gate) {
                self.levels.push(self.closed.len() - 1);
                return Some(justify(assignment, gate));
            }
        }
        None
    }

    /// Follows an assignment that has gone back to `level`.
    pub fn backtrack(&mut self, assignment: &Assignment, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for gate in self.closed.drain(kept..) {
            if assignment.value(gate) == 0 {
                self.open.push((priority(assignment, gate), gate));
            }
        }
    }
}

#[inline]
fn has_free_fanins(assignment: &Assignment, gate: Local) -> bool {
    let [a, b] = assignment.variable(gate).fanins;
    assignment.value(a) == UNSET && assignment.value(b) == UNSET
}

/// The most active gates come first, then those that the guide has at 1, then the newest.
#[inline]
fn priority(assignment: &Assignment, gate: Local) -> u64 {
    let Variable { fanins: [a, b], node, is_unusual_zero, .. } = *assignment.variable(gate);
    let active = u64::from(assignment.variable(a).active.max(assignment.variable(b).active));
    active << 33 | u64::from(is_unusual_zero) << 32 | u64::from(node)
}

/// A value for one fanin, after which one of the two is 0.
#[inline]
fn justify(assignment: &Assignment, gate: Local) -> Local {
    let Variable { fanins: [a, b], usually_zero, .. } = *assignment.variable(gate);
    let rank = |local: Local, side: usize| {
        let Variable { active, node, .. } = *assignment.variable(local);
        (active, usually_zero[side], !node)
    };
    let choice = if rank(a, 0) > rank(b, 1) { a } else { b };
    // A fanin that was 1 before is set to 1 again, which leaves the 0 to the other.
    let was_one = assignment.variable(choice).last_value == (choice & 1) as u8 ^ 1;
    choice ^ u32::from(!was_one)
}
