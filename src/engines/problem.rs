//! The chosen properties as bad states of one circuit, and the way back to a trace of the original.

use std::sync::Arc;

use bitvec::prelude::*;

use crate::Error;
use crate::aig::{Aig, Lit, Property};
use crate::plan::{Plan, read};
use crate::sim::{Simulator, Stimulus, Word};
use crate::trace::{Replayer, Trace};

#[derive(Debug)]
pub(crate) struct Problem {
    pub aig: Arc<Aig>,
    pub properties: Vec<Property>,
    /// The circuit with one bad state per property.
    pub view: Aig,
    /// What gets a verdict: each of those bad states, or their disjunction.
    pub targets: Vec<Lit>,
    pub plan: Arc<Plan>,
    pub each: bool,
    replayer: Replayer,
}

impl Problem {
    /// With `each`, every property is a target of its own.
    pub fn new(aig: &Arc<Aig>, chosen: Option<&[Property]>, each: bool) -> Result<Problem, Error> {
        let replayer = Replayer::new(aig)?;
        let by_default = || if each { aig.properties().collect() } else { aig.default_properties() };
        let properties = chosen.map_or_else(by_default, <[Property]>::to_vec);
        if properties.is_empty() {
            return Err(Error::NoProperty { file: aig.source().map(str::to_owned) });
        }
        let mut view = aig.safety_view(&properties)?;
        let bads = view.bads().to_vec();
        let targets = if each { bads.clone() } else { vec![view.or_all(bads.iter().copied())] };
        let plan = Arc::new(Plan::new(&view, &targets, bads)?);
        Ok(Problem { aig: Arc::clone(aig), properties, view, targets, plan, each, replayer })
    }

    pub fn has_constraints(&self) -> bool {
        !self.plan.conjuncts.is_empty()
    }

    /// An estimate for the circuit, its view and the plan.
    pub fn memory(&self) -> usize {
        24 * self.view.num_nodes() + 12 * self.plan.len()
    }

    /// Replays a run in whose last step `target` fails.
    pub fn replay(&self, run: &Stimulus, target: usize) -> Result<Trace, Error> {
        let spread = |bits: &BitSlice, positions: &[usize], length: usize| {
            let mut all = bitvec![0; length];
            bits.iter_ones().for_each(|index| all.set(positions[index], true));
            all
        };
        let mut initial = spread(&run.initial, &self.plan.latch_positions, self.view.latches().len());
        let of_step = |step| spread(run.inputs(step), &self.plan.input_positions, self.view.inputs().len());
        let mut inputs: Vec<BitVec> = (0..run.steps()).map(of_step).collect();
        let index =
            if self.each || self.properties.len() == 1 { target } else { self.first_failing(&initial, &inputs) };
        initial.truncate(self.aig.latches().len());
        inputs.iter_mut().for_each(|step| step.truncate(self.aig.inputs().len()));
        let trace = self.replayer.complete(self.properties[index], initial, inputs);
        trace.map_err(|error| Error::Inconsistent(format!("a counterexample did not replay: {error}")))
    }

    fn first_failing(&self, initial: &BitSlice, inputs: &[BitVec]) -> usize {
        let mut simulator = Simulator::of_plan(Arc::clone(&self.plan), 0);
        for (slot, &position) in self.plan.latches.clone().zip(&self.plan.latch_positions) {
            simulator.values[slot] = Word::ZERO ^ initial[position];
        }
        for step in inputs {
            simulator.step_with(|position| Word::ZERO ^ step[position]);
        }
        self.view.bads().iter().position(|&bad| simulator.value(bad) == Some(Word::ONES)).unwrap_or(0)
    }

    /// For each slot, the first slot that `equalities` make it equal to. Each pair names the first of its class last.
    pub fn partners(&self, equalities: &[[Lit; 2]]) -> Arc<[Lit]> {
        let mut partners: Vec<Lit> = (0..self.plan.len() as u32).map(|slot| Lit::new(slot, false)).collect();
        let classes = equalities.iter().flat_map(|&[member, first]| [(first, first), (first, member)]);
        let slots =
            classes.filter_map(|(first, member)| Some((first.node(), self.plan.find(member ^ first.is_negated())?)));
        let mut slots: Vec<(u32, Lit)> = slots.collect();
        slots.sort_unstable();
        for class in slots.chunk_by(|a, b| a.0 == b.0) {
            for &(_, slot) in class {
                partners[slot.node() as usize] = class[0].1 ^ slot.is_negated();
            }
        }
        partners.into()
    }

    /// The classes of `equalities`, joined by `more` pairs in any order. Each pair names the first of its class last.
    pub fn joined(&self, equalities: &[[Lit; 2]], more: &[[Lit; 2]]) -> Vec<[Lit; 2]> {
        let mut partners = self.partners(equalities).to_vec();
        let first = |partners: &[Lit], mut slot: Lit| {
            while read(partners, slot) != slot {
                slot = read(partners, slot);
            }
            slot
        };
        for [a, b] in more.iter().filter_map(|&[a, b]| Some([self.plan.find(a)?, self.plan.find(b)?])) {
            let [a, b] = [a, b].map(|slot| first(&partners, slot));
            if a.node() != b.node() {
                partners[a.max(b).index()] = a.min(b) ^ a.max(b).is_negated();
            }
        }
        let lit = |slot: Lit| Lit::new(self.plan.nodes[slot.index()], slot.is_negated());
        let slots = (0..partners.len() as u32).map(|slot| Lit::new(slot, false));
        slots
            .map(|slot| [slot, first(&partners, slot)])
            .filter(|[own, first]| own != first)
            .map(|pair| pair.map(lit))
            .collect()
    }
}
