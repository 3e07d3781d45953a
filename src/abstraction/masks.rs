//! Chooses what the taints must heed so that a spurious run passes: a few masks, or else a latch's exact difference.

use rustc_hash::FxHashMap;

use super::base::Base;
use super::cone_sizes;
use super::justification::{Explanation, NEVER, Prices, explain};
use super::taint::Precision;
use crate::aig::{Aig, Lit, Node};
use crate::plan::{Plan, read};
use crate::sat::Stop;
use crate::sim::{Stimulus, Word};
use crate::tuning::DEFAULT;
use crate::{Halt, work};

/// How a signal sits in the base circuit. The lines of one decoder have the same profile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Profile {
    readers: u16,
    /// The latches whose next state it feeds, up to 256.
    breadth: u16,
    cone: u16,
    level: u32,
}

impl Profile {
    /// The cheap masks are control signals: they steer many gates or latches, and they depend on little.
    fn price(self) -> u16 {
        1 + self.cone / 4 + DEFAULT.price_of_a_narrow_mask / self.readers.max(self.breadth).max(1)
    }
}

#[derive(Debug)]
pub(super) struct MaskFinder {
    /// Per node of the base circuit.
    profiles: Vec<Profile>,
    siblings: FxHashMap<Profile, Vec<u32>>,
}

impl MaskFinder {
    pub fn new(plan: &Plan, base: &Base, work: &mut u64) -> MaskFinder {
        let mut profiles = vec![Profile::default(); base.aig.num_nodes()];
        for (node, kind) in base.aig.nodes().enumerate() {
            let Node::And(a, b) = kind else { continue };
            profiles[node].level = 1 + profiles[a.index()].level.max(profiles[b.index()].level);
            for fanin in [a, b] {
                profiles[fanin.index()].readers = profiles[fanin.index()].readers.saturating_add(1);
            }
        }
        for (lit, cone) in base.lits.iter().zip(cone_sizes::estimate(plan, work)).rev() {
            profiles[lit.index()].cone = cone;
        }
        profiles.iter_mut().zip(breadths(&base.aig)).for_each(|(profile, breadth)| profile.breadth = breadth);
        let mut siblings: FxHashMap<Profile, Vec<u32>> = FxHashMap::default();
        for (node, &profile) in profiles.iter().enumerate().filter(|(_, profile)| profile.level > 0) {
            siblings.entry(profile).or_default().push(node as u32);
        }
        siblings.retain(|profile, nodes| nodes.len() <= DEFAULT.most_siblings && profile.cone <= DEFAULT.small_cone);
        *work += work::BUILD_GATE * profiles.len() as u64;
        MaskFinder { profiles, siblings }
    }

    /// What `known` lacks to keep the taint from the `bads` in this run. It is empty if nothing would.
    pub fn find(
        &self,
        (plan, base): (&Plan, &Base),
        known: &Precision,
        (run, bads): (&Stimulus, &[Lit]),
        stop: &Stop,
        work: &mut u64,
    ) -> Result<Precision, Halt> {
        let mut prices = MaskPrices::new(plan, base, known, &self.profiles);
        let mut best: Option<Precision> = None;
        // An explanation is as dear as its dearest part, so it may take hundreds of data bits that are 0 by chance in
        // place of one valid bit. Each try therefore raises the prices in the last one by its size.
        for _ in 0..DEFAULT.explanations {
            *work += work::EXPLAIN_GATE * (run.steps() * plan.len()) as u64;
            let Explanation::Passes(reasons) = explain(plan, run, bads, &prices, stop)? else { break };
            let masks = reasons.controls.iter_ones().map(|slot| base.lits[slot].node());
            let exact = reasons.latches.iter_ones().filter(|latch| !known.exact.contains(latch));
            let found =
                Precision { masks: masks.filter(|node| !known.masks.contains(node)).collect(), exact: exact.collect() };
            prices.raise(&found);
            if best.as_ref().is_none_or(|best| found.len() < best.len()) {
                best = Some(found);
            }
            if best.as_ref().is_some_and(|best| best.len() <= DEFAULT.small_explanation) {
                break;
            }
        }
        let mut best = best.unwrap_or_default();
        let siblings = best.masks.iter().filter_map(|&mask| self.siblings.get(&self.profiles[mask as usize]));
        best.masks.extend(siblings.flatten().copied().collect::<Vec<_>>());
        Ok(best)
    }
}

fn breadths(aig: &Aig) -> impl Iterator<Item = u16> {
    let mut fed = vec![Word::ZERO; aig.num_nodes()];
    for (lane, latch) in aig.latches().iter().enumerate() {
        fed[latch.next().index()].set(lane, true);
    }
    for (node, kind) in aig.nodes().enumerate().rev() {
        if let Node::And(a, b) = kind {
            [a, b].into_iter().for_each(|fanin| fed[fanin.index()] = fed[fanin.index()] | fed[node]);
        }
    }
    fed.into_iter().map(|latches| latches.count_ones() as u16)
}

struct MaskPrices<'a> {
    plan: &'a Plan,
    base: &'a Base,
    /// Per node of the base circuit, its price as a mask.
    of_masks: Vec<u16>,
    /// Per latch, the price of its exact difference.
    of_differences: Vec<u16>,
    /// For each input and latch of the base circuit, a slot that has its value.
    leaves: Vec<usize>,
}

impl<'a> MaskPrices<'a> {
    fn new(plan: &'a Plan, base: &'a Base, known: &Precision, profiles: &[Profile]) -> MaskPrices<'a> {
        let mut of_masks: Vec<u16> = profiles.iter().map(|profile| profile.price()).collect();
        known.masks.iter().for_each(|&mask| of_masks[mask as usize] = 0);
        let difference = |&next: &Lit| DEFAULT.price_of_a_difference + profiles[read(&base.lits, next).index()].cone;
        let mut of_differences: Vec<u16> = plan.next.iter().map(difference).collect();
        known.exact.iter().for_each(|&latch| of_differences[latch] = 0);
        let mut leaves = vec![0; plan.latches.end];
        (0..plan.latches.end).for_each(|slot| leaves[base.lits[slot].index()] = slot);
        MaskPrices { plan, base, of_masks, of_differences, leaves }
    }

    fn raise(&mut self, found: &Precision) {
        let more = found.len().saturating_mul(DEFAULT.price_of_each_reason);
        let raise =
            |price: &mut u16| *price = usize::from(*price).saturating_add(more).min(usize::from(NEVER - 1)) as u16;
        found.masks.iter().for_each(|&mask| raise(&mut self.of_masks[mask as usize]));
        found.exact.iter().for_each(|&latch| raise(&mut self.of_differences[latch]));
    }

    /// The value of a condition on the splits. It has a few gates at most.
    fn holds(&self, condition: Lit, values: &[bool]) -> bool {
        match self.base.aig.node(condition.node()) {
            Some(Node::And(a, b)) => (self.holds(a, values) && self.holds(b, values)) != condition.is_negated(),
            _ => read(values, Lit::new(self.leaves[condition.index()] as u32, condition.is_negated())),
        }
    }
}

impl Prices for MaskPrices<'_> {
    fn source(&self, latch: usize) -> usize {
        self.base.partners[latch]
    }

    fn of_latch(&self, latch: usize, before: Option<&[bool]>) -> u16 {
        let Some(values) = before else { return if self.base.starts_apart[latch] { NEVER } else { 0 } };
        if !self.holds(self.base.parts[latch], values) {
            0
        } else if read(values, self.plan.next[latch]) == read(values, self.plan.next[self.source(latch)]) {
            self.of_differences[latch]
        } else {
            NEVER
        }
    }

    #[inline]
    fn of_control(&self, fanin: Lit) -> u16 {
        self.of_masks[self.base.lits[fanin.index()].index()]
    }
}
