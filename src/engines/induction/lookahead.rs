//! Gates for what signals will be a few steps later, where no later input has a say in that (van Eijk, 2000).
//!
//! They are the gates that forward retiming would move the latches across. So two designs whose registers stand in
//! different places get equal signals, and neither design changes.

use crate::aig::{Aig, Lit, Node};
use crate::plan::Plan;
use crate::tuning::DEFAULT;

/// Adds such gates to the circuit of `plan`, nearest first and about as many as that has slots, and returns them.
pub(super) fn add_lookahead(model: &mut Aig, plan: &Plan) -> Vec<Lit> {
    let known = model.num_nodes();
    let read = |values: &[Option<Lit>], lit: Lit| Some(values[lit.index()]? ^ lit.is_negated());
    let mut values: Vec<Option<Lit>> = plan.nodes.iter().map(|&node| Some(Lit::new(node, false))).collect();
    for _ in 0..DEFAULT.lookahead_steps {
        let before = model.num_nodes();
        let state: Vec<Option<Lit>> = plan.next.iter().map(|&next| read(&values, next)).collect();
        values[plan.inputs.clone()].fill(None);
        values[plan.latches.clone()].copy_from_slice(&state);
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot].map(|fanin| read(&values, fanin));
            values[slot] = a.zip(b).map(|(a, b)| model.and(a, b));
        }
        if model.num_nodes() == before || model.num_nodes() > known + plan.len() {
            break;
        }
    }
    let is_gate = |&node: &u32| matches!(model.node(node), Some(Node::And(..)));
    (known as u32..model.num_nodes() as u32).filter(is_gate).map(|node| Lit::new(node, false)).collect()
}
