//! Whether the golden design could have passed a failing run, by taking other arms.
//!
//! A branch on an undefined value takes one of its arms, and `branches` guesses which one synthesis has chosen. A proof
//! holds for any guess, but a failure may only show that the guess was wrong. For one run that can be decided: the golden
//! design is unrolled on the run's inputs, with its undefined values free, and asked for the revised design's outputs.

use rustc_hash::FxHashSet;

use super::Miter;
use super::lanes::{self, Stimuli};
use crate::aig::{Aig, Lit, Node};
use crate::trace::Trace;

impl Miter {
    /// The question whether a failure of [`Miter::sec_with`] is only due to the arms that were guessed for branches on `x`.
    ///
    /// It is a circuit without latches. Its bad state holds for those undefined values with which the golden design agrees
    /// with the revised one all through the trace. If there are any, the trace shows no real difference. There is no
    /// question if the failure rests on no such branch, or the trace is of another circuit.
    pub fn other_arms(&self, trace: &Trace) -> Option<Aig> {
        let run = (self.pairs.is_some() && self.fits(trace)).then(|| Stimuli::of(trace))?;
        (!self.branches_behind(&run).is_empty()).then(|| self.agreement(&run))
    }

    fn agreement(&self, run: &Stimuli) -> Aig {
        let golden = &self.copies[0];
        let (design, open) = (golden.design.aig(), golden.design.left_open().map(Lit::node).collect::<FxHashSet<_>>());
        let (mut aig, mut agrees, mut state) = (Aig::new(), Vec::new(), Vec::<Lit>::new());
        let mut outputs_so_far: Vec<Vec<Lit>> = Vec::new();
        let watch = |step: usize, lanes: &lanes::Lanes| {
            let in_run = |lit: Lit| Lit::from(lanes.holds(lit));
            let mut values = vec![Lit::FALSE; design.num_nodes()];
            let get = |values: &[Lit], lit: Lit| values[lit.index()] ^ lit.is_negated();
            for (index, node) in design.nodes().enumerate() {
                let own = Lit::new(index as u32, false);
                values[index] = match node {
                    Node::False => Lit::FALSE,
                    Node::Input(_) if open.contains(&own.node()) => aig.input(),
                    Node::Latch(position) if step > 0 => state[position as usize],
                    Node::Input(_) | Node::Latch(_) => in_run(golden.get(own)),
                    Node::And(a, b) => aig.and(get(&values, a), get(&values, b)),
                };
            }
            state = design.latches().iter().map(|latch| get(&values, latch.next())).collect();
            outputs_so_far.push(self.comparisons.iter().map(|comparison| get(&values, comparison.signal)).collect());
            let Some(outputs) = step.checked_sub(self.latency).map(|asked| &outputs_so_far[asked]) else { return };
            for (comparison, &output) in self.comparisons.iter().zip(outputs).filter(|(own, _)| lanes.holds(own.counts))
            {
                agrees.push(output ^ !lanes.holds(comparison.values[1]));
            }
        };
        lanes::replay(&self.aig, run, |_, _, _| None, watch);
        let all_agree = aig.and_all(agrees);
        aig.add_bad(all_agree);
        aig
    }
}
