//! A small formula that makes a solver search, for trying backends.

use super::Lit;

/// Says that `holes + 1` pigeons each have a hole of their own, which is false, and exponentially hard to refute.
pub(super) fn pigeonhole(holes: u32) -> Vec<Vec<Lit>> {
    let sits = |pigeon, hole| Lit::new(pigeon * holes + hole, false);
    let mut clauses = Vec::new();
    for pigeon in 0..=holes {
        clauses.push((0..holes).map(|hole| sits(pigeon, hole)).collect());
        for other in 0..pigeon {
            clauses.extend((0..holes).map(|hole| vec![!sits(pigeon, hole), !sits(other, hole)]));
        }
    }
    clauses
}
