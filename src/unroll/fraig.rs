//! The paper's algorithm. Each gate goes through "Trivial Logic Simplification", "Structural Hashing" and
//! "Functional Redundancy Removal", and becomes a node only if it is still unique.

use super::reduction::{Merged, Reduction};
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{SatBackend, Stop};
use crate::sweep::{Gate, SweepResult, Sweeper};
use crate::{Halt, work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Batch {
    Complete,
    /// The work passed its limit while gates were deferred.
    Paused,
}

/// The steps that merge a gate without a proof.
#[derive(Clone, Copy, Debug)]
enum Rule {
    Trivial,
    Structural,
}

pub(super) struct Fraig<B> {
    reduction: Reduction,
    sweeper: Option<Box<Sweeper<B>>>,
    /// The slots of the current batch that wait for counterexamples to be simulated.
    deferred: Vec<usize>,
    pub merged: Merged,
    /// The counts when the last frame ended.
    merged_before: Merged,
}

impl<B: SatBackend> Fraig<B> {
    pub fn new(reduction: Reduction, sweeper: Option<Box<Sweeper<B>>>) -> Fraig<B> {
        Fraig { reduction, sweeper, deferred: Vec::new(), merged: Merged::default(), merged_before: Merged::default() }
    }

    /// Gives literals to slots that do not read each other. So their counterexamples can be simulated together.
    pub fn reduce_batch(
        &mut self,
        plan: &Plan,
        frames: &mut Frames,
        slots: impl Iterator<Item = usize>,
        work_limit: u64,
        stop: &Stop,
    ) -> Result<Batch, Halt> {
        self.deferred.clear();
        for slot in slots {
            if frames.map[slot].is_none() {
                self.reduce_slot(plan, frames, slot, stop)?;
            }
        }
        while !self.deferred.is_empty() {
            if let Some(sweeper) = &mut self.sweeper {
                sweeper.refine(frames, stop)?;
            }
            if self.work(frames) > work_limit {
                return Ok(Batch::Paused);
            }
            for slot in std::mem::take(&mut self.deferred) {
                self.reduce_slot(plan, frames, slot, stop)?;
            }
        }
        Ok(Batch::Complete)
    }

    #[inline(always)]
    fn reduce_gate(&mut self, frames: &mut Frames, gate: Gate, stop: &Stop) -> Result<(), Halt> {
        let Gate { slot, fanins: [a, b] } = gate;

        // 1. Trivial logic simplification.
        if let Some(lit) = Graph::trivial(a, b) {
            return self.simplify(frames, gate, lit, Rule::Trivial, stop);
        }

        // 2. Structural hashing.
        if let Some(lit) = frames.graph.lookup(a, b) {
            return self.simplify(frames, gate, lit, Rule::Structural, stop);
        }

        // 3. Functional reduction.
        let Some(sweeper) = &mut self.sweeper else {
            frames.map[slot] = frames.graph.insert(a, b);
            return Ok(());
        };
        match sweeper.sweep(frames, gate, stop)? {
            SweepResult::Equivalent(equivalence) => {
                frames.graph.record(a, b, equivalence.partner);
                sweeper.merge(frames, slot, equivalence);
                self.merged.functional += 1;
            }
            SweepResult::Unique(uniqueness) => {
                frames.map[slot] = frames.graph.insert(a, b);
                sweeper.note_unique(frames, slot, &uniqueness);
            }
            SweepResult::Deferred => self.deferred.push(slot),
        }
        Ok(())
    }

    /// Merges a gate into `lit`, unless that would take it out of a class to which it provably still belongs.
    #[inline(always)]
    fn simplify(&mut self, frames: &mut Frames, gate: Gate, lit: Lit, rule: Rule, stop: &Stop) -> Result<(), Halt> {
        if let Some(sweeper) = &mut self.sweeper
            && sweeper.shift().leaves_class(frames, gate.slot, lit)
        {
            match sweeper.keep_in_class(frames, gate, lit, stop)? {
                SweepResult::Equivalent(equivalence) => {
                    sweeper.merge(frames, gate.slot, equivalence);
                    self.merged.functional += 1;
                    return Ok(());
                }
                SweepResult::Deferred => {
                    self.deferred.push(gate.slot);
                    return Ok(());
                }
                SweepResult::Unique(_) => {}
            }
        }
        match rule {
            Rule::Trivial => self.merged.trivial += 1,
            Rule::Structural => self.merged.structural += 1,
        }
        self.copy(frames, gate.slot, lit);
        Ok(())
    }

    /// A wire is a copy of its source. That of an input may merge with another that the constraints tie it to.
    fn reduce_wire(&mut self, frames: &mut Frames, wire: Gate, stop: &Stop) -> Result<(), Halt> {
        let Gate { slot, fanins: [source, _] } = wire;
        let is_input = frames.plan.inputs.contains(&(frames.plan.fanins[slot][0].node() as usize));
        let Some(sweeper) = self.sweeper.as_mut().filter(|_| is_input) else {
            self.copy(frames, slot, source);
            return Ok(());
        };
        match sweeper.sweep(frames, wire, stop)? {
            SweepResult::Equivalent(equivalence) => {
                sweeper.merge(frames, slot, equivalence);
                self.merged.functional += 1;
            }
            SweepResult::Unique(uniqueness) => {
                frames.map[slot] = source;
                sweeper.note_unique(frames, slot, &uniqueness);
            }
            SweepResult::Deferred => self.deferred.push(slot),
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce_slot(&mut self, plan: &Plan, frames: &mut Frames, slot: usize, stop: &Stop) -> Result<(), Halt> {
        let [a, b] = plan.fanins[slot].map(|fanin| read(&frames.map, fanin));
        debug_assert!(!a.is_none() && !b.is_none(), "a gate comes before its fanins");
        let gate = Gate { slot, fanins: [a, b] };
        if plan.wires.contains(&slot) {
            self.reduce_wire(frames, gate, stop)
        } else if self.reduction == Reduction::None {
            frames.map[slot] = frames.graph.push(a, b);
            Ok(())
        } else {
            self.reduce_gate(frames, gate, stop)
        }
    }

    /// Gives a slot a literal that it equals without a proof.
    #[inline(always)]
    fn copy(&mut self, frames: &mut Frames, slot: usize, lit: Lit) {
        frames.map[slot] = lit;
        if let Some(sweeper) = &mut self.sweeper {
            sweeper.note_simplified(frames, slot);
        }
    }

    /// Tells the sweeper how much of the frame has merged.
    pub fn end_frame(&mut self, frames: &Frames) {
        let Some(sweeper) = &mut self.sweeper else { return };
        let (plan, now, before) = (&frames.plan, self.merged, std::mem::replace(&mut self.merged_before, self.merged));
        let gates =
            ((plan.len() - plan.latches.end - plan.wires.len()) as u64).saturating_sub(now.trivial - before.trivial);
        let unique = gates.saturating_sub(now.structural - before.structural + now.functional - before.functional);
        // The second copy of the constraints' cone merges without any sweeping.
        sweeper.end_frame(frames, unique, gates.saturating_sub(plan.restated.len() as u64));
    }

    pub fn sweeper(&self) -> Option<&Sweeper<B>> {
        self.sweeper.as_deref()
    }

    pub fn sweeper_mut(&mut self) -> Option<&mut Sweeper<B>> {
        self.sweeper.as_deref_mut()
    }

    /// The work on all frames that have begun.
    pub fn work(&self, frames: &Frames) -> u64 {
        let per_frame = work::FRAME + work::HASH_GATE * frames.plan.len() as u64;
        per_frame * frames.count() as u64 + self.sweeper().map_or(0, Sweeper::work)
    }
}
