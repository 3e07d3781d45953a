//! Adds to the base circuit a *taint* for each signal. Where that is 0, the signal has the value of its base literal.
//!
//! A gate is tainted if a fanin is. Only a *mask*, such as a valid bit or a select, stops a taint while it is 0. So a
//! data path has one taint for all its gates, and latches whose taints always agree share one latch: they are a word.

use rustc_hash::{FxHashMap, FxHashSet};

use super::base::Base;
use super::unions::{Union, Unions};
use crate::aig::{Aig, Lit, Reset};
use crate::plan::{Plan, read};
use crate::sat::Stop;
use crate::{Halt, work};

/// The word whose latches are never tainted.
const CLEAN: usize = 0;

/// Where the taints heed values.
#[derive(Clone, Debug, Default)]
pub(super) struct Precision {
    /// Nodes of the base circuit.
    pub masks: FxHashSet<u32>,
    /// The latches that part from their partner only if their next states really differ.
    pub exact: FxHashSet<usize>,
}

impl Precision {
    pub fn len(&self) -> usize {
        self.masks.len() + self.exact.len()
    }

    pub fn extend(&mut self, more: Precision) {
        self.masks.extend(more.masks);
        self.exact.extend(more.exact);
    }
}

#[derive(Debug)]
pub(super) struct Taint {
    pub precision: Precision,
    /// Per latch. Words only ever split, so a new mask costs few rounds.
    words: Vec<usize>,
    /// Per word, whether it is tainted in step 0.
    starts_tainted: Vec<bool>,
}

/// The base circuit with the taints.
#[derive(Debug)]
pub(super) struct Tainted {
    /// Its one bad state and its constraints hold in every run in which the real ones do.
    pub aig: Aig,
    unions: Unions,
    of_slots: Vec<Union>,
    /// The latch of each word.
    latches: Vec<Lit>,
}

impl Taint {
    pub fn new(base: &Base) -> Taint {
        let words = base.starts_apart.iter().map(|&apart| usize::from(apart)).collect();
        // What is constant in the base circuit, such as the difference of two partners, is always a mask.
        let precision = Precision { masks: [0].into_iter().collect(), ..Precision::default() };
        Taint { precision, words, starts_tainted: vec![false, true] }
    }

    /// The circuit that fails whenever one of the slots in `bads` may be 1.
    pub fn build(
        &mut self,
        plan: &Plan,
        base: &Base,
        bads: &[Lit],
        stop: &Stop,
        work: &mut u64,
    ) -> Result<Tainted, Halt> {
        let mut aig = base.aig.clone();
        *work += work::HASH_GATE * aig.num_nodes() as u64;
        let mut parts = base.parts.clone();
        for latch in (0..parts.len()).filter(|latch| self.precision.exact.contains(latch)) {
            let [own, other] = [latch, base.partners[latch]].map(|latch| read(&base.lits, plan.next[latch]));
            let differ = aig.xor(own, other);
            parts[latch] = aig.and(parts[latch], differ);
        }
        loop {
            Halt::check(stop)?;
            let mut tainted = self.propagate(plan, base, aig);
            let next = tainted.next_taints(plan, &parts);
            *work += tainted.unions.work + work::SHAPE_GATE * plan.len() as u64;
            if !self.split_words(&next) {
                tainted.close(plan, base, &self.words, &next, bads);
                return Ok(tainted);
            }
            aig = tainted.aig;
        }
    }

    fn propagate(&self, plan: &Plan, base: &Base, mut aig: Aig) -> Tainted {
        let (mut unions, mut of_slots) = (Unions::new(), vec![Union::FALSE; plan.len()]);
        let mut latch = |(word, &starts_tainted): (usize, &bool)| match word {
            CLEAN => Lit::FALSE,
            _ => aig.latch(if starts_tainted { Reset::One } else { Reset::Zero }),
        };
        let latches: Vec<Lit> = self.starts_tainted.iter().enumerate().map(&mut latch).collect();
        let of_words: Vec<Union> = latches.iter().map(|&latch| unions.of_lit(latch)).collect();
        of_slots[plan.latches.clone()].iter_mut().zip(&self.words).for_each(|(taint, &word)| *taint = of_words[word]);

        for slot in plan.latches.end..plan.len() {
            let fanins = plan.fanins[slot];
            let taints = fanins.map(|fanin| of_slots[fanin.node() as usize]);
            if taints == [Union::FALSE; 2] {
                continue;
            }
            let values = fanins.map(|fanin| read(&base.lits, fanin));
            let is_mask = values.map(|value| self.is_mask(value) && fanins[0] != fanins[1]);
            let [a, b] = [(0, 1), (1, 0)].map(|(own, other)| {
                if !is_mask[other] || taints[own] == Union::FALSE {
                    return taints[own];
                }
                // A mask that is tainted stops nothing. Unless this side is masked too, its own taint says so.
                let doubt = if is_mask[own] { unions.lit(&mut aig, taints[other]) } else { Lit::FALSE };
                let is_open = aig.or(values[other], doubt);
                unions.and(&mut aig, taints[own], is_open)
            });
            of_slots[slot] = unions.or(&mut aig, a, b);
        }
        Tainted { aig, unions, of_slots, latches }
    }

    fn is_mask(&self, lit: Lit) -> bool {
        self.precision.masks.contains(&lit.node())
    }

    /// Makes sure that all latches of a word have the same `next` taint. Returns whether that took a split.
    fn split_words(&mut self, next: &[Union]) -> bool {
        let mut heirs = FxHashMap::from_iter([((CLEAN, Union::FALSE), CLEAN)]);
        let mut has_heir: Vec<bool> = (0..self.starts_tainted.len()).map(|word| word == CLEAN).collect();
        for (word, &next) in self.words.iter_mut().zip(next) {
            *word = *heirs.entry((*word, next)).or_insert_with(|| {
                if !std::mem::replace(&mut has_heir[*word], true) {
                    return *word;
                }
                self.starts_tainted.push(self.starts_tainted[*word]);
                self.starts_tainted.len() - 1
            });
        }
        self.starts_tainted.len() > has_heir.len()
    }
}

impl Tainted {
    /// The literal that is 1 while a slot is tainted.
    pub fn taint(&mut self, slot: usize) -> Lit {
        self.unions.lit(&mut self.aig, self.of_slots[slot])
    }

    fn next_taints(&mut self, plan: &Plan, parts: &[Lit]) -> Vec<Union> {
        let next_taint = |(next, &parts): (&Lit, &Lit)| {
            let parts = self.unions.of_lit(parts);
            self.unions.or(&mut self.aig, self.of_slots[next.node() as usize], parts)
        };
        plan.next.iter().zip(parts).map(next_taint).collect()
    }

    /// Gives the words their next state, and adds the constraints and the bad state.
    fn close(&mut self, plan: &Plan, base: &Base, words: &[usize], next: &[Union], bads: &[Lit]) {
        for (&word, &next) in words.iter().zip(next).filter(|&(&word, _)| word != CLEAN) {
            let next = self.unions.lit(&mut self.aig, next);
            self.aig.set_next(self.latches[word], next);
        }
        for conjunct in &plan.conjuncts {
            let may_hold = self.may_be_true(base, conjunct.raw);
            self.aig.add_constraint(may_hold);
        }
        let bads: Vec<Lit> = bads.iter().map(|&bad| self.may_be_true(base, bad)).collect();
        let bad = self.aig.or_all(bads);
        self.aig.add_bad(bad);
    }

    fn may_be_true(&mut self, base: &Base, slot: Lit) -> Lit {
        let taint = self.taint(slot.node() as usize);
        self.aig.or(read(&base.lits, slot), taint)
    }
}
