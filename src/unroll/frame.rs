//! Builds one frame, batch by batch, so that it can stop anywhere and go on.

use std::ops::Range;
use std::sync::Arc;

use bitvec::prelude::*;

use super::{Guess, Reduction, Unroller};
use crate::Halt;
use crate::aig::Reset;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};
use crate::sat::{SatBackend, Stop};
use crate::sweep::{Fate, Ruling};

/// The slots between two looks at the clock.
const STRIDE: usize = 1 << 13;

impl<B: SatBackend> Unroller<B> {
    /// Works on the next frame until it is complete, which returns true, or about `allowed` work is spent.
    pub(crate) fn advance(&mut self, allowed: u64, stop: &Stop) -> Result<bool, Halt> {
        let plan = Arc::clone(&self.frames.plan);
        if self.cursor.is_none() {
            self.frames.graph.reserve(plan.len() + plan.reset_order.len())?;
            self.begin(&plan);
        }
        let (limit, mut looked) = (self.work().saturating_add(allowed), 0);
        while let Some(index) = self.cursor {
            let Some(batch) = plan.batches.get(index) else { break };
            if batch.end > looked + STRIDE {
                Halt::check(stop)?;
                looked = batch.end;
            }
            if !self.build(&plan, batch.clone(), limit, stop)? {
                return Ok(false);
            }
            self.cursor = Some(index + 1);
            self.reach(&plan, batch.end);
            if allowed < u64::MAX && self.work() > limit && batch.end < plan.len() {
                cov_mark::hit!(frame_paused);
                return Ok(false);
            }
        }
        self.cursor = None;
        self.frames.graph.age();
        if self.frames.start(self.frames.now()) == self.frames.graph.end() {
            cov_mark::hit!(frame_without_nodes);
        }
        Ok(true)
    }

    fn begin(&mut self, plan: &Plan) {
        let frames = &mut self.frames;
        frames.begin();
        self.guesses.clear();
        if let Some(before) = frames.earlier.front() {
            for (latch, &next) in frames.map[plan.latches.clone()].iter_mut().zip(&plan.next) {
                *latch = read(before, next);
            }
        } else {
            let is_free = |latch: &usize| self.recipe.anywhere || plan.resets[*latch] == Reset::Free;
            frames.free_latches = (0..plan.latches.len()).filter(is_free).collect();
            if self.recipe.anywhere {
                frames.map[plan.latches.clone()].fill_with(|| frames.graph.push_input());
            } else {
                plan.reset(&mut frames.map, &mut frames.graph, |graph, _| graph.push_input(), Graph::hashed);
                frames.map[plan.latches.end..].fill(Lit::NONE);
            }
        }
        for slot in plan.inputs.start..plan.latches.end {
            if let Some(partner) = self.partner(slot) {
                self.replace(slot, self.frames.map[slot], partner);
            }
        }
        if let Some(sweeper) = &mut self.sweeper {
            sweeper.begin(&self.frames);
        }
        self.cursor = Some(0);
        self.reach(plan, plan.latches.end);
    }

    /// Asserts the constraints once the slots before `end` complete the prelude, and restates them after the echo.
    fn reach(&mut self, plan: &Plan, end: usize) {
        if plan.conjuncts.is_empty() || end != plan.prelude.end && end != plan.echo.end {
            return;
        }
        let frames = &mut self.frames;
        let mut holders: Vec<_> = plan.conjuncts.iter().map(|conjunct| conjunct.raw).collect();
        if end == plan.prelude.end {
            frames.conjuncts.set(holders.iter().map(|&slot| read(&frames.map, slot)));
            for &lit in frames.conjuncts.of(frames.now()..frames.count()).iter().filter(|_| self.sweeper.is_some()) {
                if let Some([a, b]) = frames.graph.fanins(lit.node()) {
                    frames.graph.record(a, b, Lit::TRUE ^ lit.is_negated());
                }
            }
        } else if self.sweeper.is_some() {
            frames.restated.set(plan.conjuncts.iter().map(|conjunct| read(&frames.map, conjunct.echo)));
            // A conjunct that ties two inputs says nothing more once they have merged, and would only spoil patterns.
            let tainted = reads_merged_input(plan, &frames.map);
            for (holder, conjunct) in holders.iter_mut().zip(&plan.conjuncts) {
                *holder = if tainted[holder.node() as usize] { conjunct.echo } else { *holder };
            }
        }
        frames.facts.set(holders.iter().map(|&slot| read(&frames.map, slot)));
        if let Some(sweeper) = &mut self.sweeper {
            let both = plan
                .conjuncts
                .iter()
                .map(|conjunct| if end == plan.prelude.end { conjunct.raw } else { conjunct.echo });
            sweeper.assume(frames, both.map(|slot| slot.node() as usize));
        }
    }

    /// Returns false if the work passed `limit` first.
    fn build(&mut self, plan: &Plan, batch: Range<usize>, limit: u64, stop: &Stop) -> Result<bool, Halt> {
        self.waiting.clear();
        for slot in batch.clone() {
            if self.frames.map[slot].is_none() && self.has_no_partner(slot) && !self.offer(plan, slot, stop)? {
                self.waiting.push(slot);
            }
        }
        while !self.waiting.is_empty() {
            if let Some(sweeper) = &mut self.sweeper {
                sweeper.refine(&self.frames, stop)?;
            }
            if self.work() > limit {
                return Ok(false);
            }
            for slot in std::mem::take(&mut self.waiting) {
                if !self.offer(plan, slot, stop)? {
                    self.waiting.push(slot);
                }
            }
        }
        if !self.recipe.partners.is_empty() {
            self.apply_partners(plan, batch);
        }
        Ok(true)
    }

    /// Gives a slot its literal, unless the sweeper defers it.
    #[inline(always)]
    fn offer(&mut self, plan: &Plan, slot: usize, stop: &Stop) -> Result<bool, Halt> {
        let frames = &mut self.frames;
        let [a, b] = plan.fanins[slot].map(|fanin| read(&frames.map, fanin));
        let is_wire = plan.wires.contains(&slot);
        let trivial = Graph::trivial(a, b);
        let plain = if is_wire {
            Some(a).filter(|_| plan.fanins[slot][0].node() as usize >= plan.inputs.end || self.sweeper.is_none())
        } else if self.recipe.reduction == Reduction::None {
            frames.map[slot] = frames.graph.push(a, b);
            return Ok(true);
        } else {
            trivial.or_else(|| frames.graph.lookup(a, b))
        };
        let mut count = || {
            *if trivial.is_some() { &mut self.merged.trivial } else { &mut self.merged.structural } +=
                u64::from(!is_wire)
        };
        let Some(sweeper) = &mut self.sweeper else {
            frames.map[slot] = plain.inspect(|_| count()).unwrap_or_else(|| frames.graph.insert(a, b));
            return Ok(true);
        };
        match sweeper.rule(frames, slot, [a, b], plain, stop)? {
            Ruling::Merge(lit, fate) => {
                if fate == Fate::Plain {
                    count();
                } else {
                    self.merged.functional += 1;
                }
                if plain.is_none() && !is_wire {
                    frames.graph.record(a, b, lit);
                }
                frames.map[slot] = lit;
                sweeper.shift.settle(frames, slot, fate);
            }
            Ruling::Unique(filing) => {
                frames.map[slot] = if is_wire { a } else { frames.graph.insert(a, b) };
                sweeper.file(frames, slot, &filing);
            }
            Ruling::Deferred => return Ok(false),
        }
        Ok(true)
    }

    fn apply_partners(&mut self, plan: &Plan, batch: Range<usize>) {
        for slot in batch {
            let Some(partner) = self.partner(slot) else { continue };
            let [a, b] = plan.fanins[slot].map(|fanin| read(&self.frames.map, fanin));
            let actual = if self.recipe.guessing { self.frames.graph.hashed(a, b) } else { Lit::NONE };
            self.replace(slot, actual, partner);
            if actual != partner && Graph::trivial(a, b).is_none() {
                self.frames.graph.record(a, b, partner);
            }
            if let Some(sweeper) = &mut self.sweeper {
                sweeper.shift.settle(&self.frames, slot, Fate::Plain);
            }
        }
    }

    fn replace(&mut self, slot: usize, actual: Lit, assumed: Lit) {
        self.frames.map[slot] = assumed;
        if actual != assumed {
            self.merged.functional += 1;
            if self.recipe.guessing {
                self.guesses.push(Guess { slot, actual, assumed });
            }
        }
    }

    #[inline]
    fn has_no_partner(&self, slot: usize) -> bool {
        self.recipe.partners.get(slot).is_none_or(|partner| partner.node() as usize == slot)
    }

    fn partner(&self, slot: usize) -> Option<Lit> {
        (!self.has_no_partner(slot)).then(|| read(&self.frames.map, self.recipe.partners[slot]))
    }
}

/// The slots of the prelude that read an input whose wire has merged.
fn reads_merged_input(plan: &Plan, map: &[Lit]) -> BitVec {
    let mut tainted = bitvec![0; plan.prelude.end];
    for wire in plan.wires.clone() {
        let source = plan.fanins[wire][0].node() as usize;
        tainted.set(source, plan.inputs.contains(&source) && map[wire] != map[source]);
    }
    for slot in plan.prelude.clone() {
        let reads = plan.fanins[slot].iter().any(|fanin| tainted[fanin.node() as usize]);
        tainted.set(slot, reads);
    }
    tainted
}
