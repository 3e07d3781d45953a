//! Implications through the gates of the graph.

use super::assignment::{Assignment, Conflict, Local, NIL, Reason, UNSET};
use crate::graph::Lit;

/// Makes a gate, given as its positive literal, one of the readers of its `fanins`.
#[inline]
pub(super) fn join(assignment: &mut Assignment, gate: Local, fanins: [Lit; 2], guide: &impl Fn(Lit) -> Option<bool>) {
    let usual = fanins.map(guide);
    let variable = assignment.variable_mut(gate);
    variable.usually_zero = usual.map(|value| value == Some(false));
    variable.is_unusual_zero = usual == [Some(true); 2];
    for (side, fanin) in fanins.into_iter().enumerate() {
        let fanin = assignment.local(fanin);
        let head = std::mem::replace(&mut assignment.variable_mut(fanin).readers, gate + side as u32);
        let variable = assignment.variable_mut(gate);
        variable.fanins[side] = fanin;
        variable.next_reader[side] = head;
    }
}

/// Draws the consequences of one gate, given as its positive literal.
#[inline]
pub(super) fn propagate(assignment: &mut Assignment, gate: Local) -> Result<(), Conflict> {
    let [a, b] = assignment.variable(gate).fanins;
    match (assignment.value(gate), assignment.value(a), assignment.value(b)) {
        (1, ..) => {
            imply(assignment, a, [gate ^ 1; 2])?;
            imply(assignment, b, [gate ^ 1; 2])
        }
        (_, 0, _) => imply(assignment, gate ^ 1, [a; 2]),
        (_, _, 0) => imply(assignment, gate ^ 1, [b; 2]),
        (_, 1, 1) => imply(assignment, gate, [a ^ 1, b ^ 1]),
        (0, 1, _) => imply(assignment, b ^ 1, [gate, a ^ 1]),
        (0, _, 1) => imply(assignment, a ^ 1, [gate, b ^ 1]),
        _ => Ok(()),
    }
}

/// The same for each joined gate that reads `local`.
#[inline]
pub(super) fn propagate_readers(assignment: &mut Assignment, local: Local) -> Result<(), Conflict> {
    let mut reader = assignment.variable(local).readers;
    while reader != NIL {
        propagate(assignment, reader & !1)?;
        reader = assignment.variable(reader).next_reader[reader as usize & 1];
    }
    Ok(())
}

/// Makes `local` true, as the `others` of its clause are false.
#[inline]
fn imply(assignment: &mut Assignment, local: Local, others: [Local; 2]) -> Result<(), Conflict> {
    match assignment.value(local) {
        UNSET => assignment.assign(local, Reason::Gate(others)),
        0 => return Err(Conflict::Gate([local, others[0], others[1]])),
        _ => {}
    }
    Ok(())
}
