//! Localization: the latches that no explanation has needed become inputs, and all logic behind them goes.

use bitvec::prelude::*;

use super::cone_sizes;
use super::justification::Prices;
use crate::aig::{Aig, Lit};
use crate::plan::{Plan, read};
use crate::tuning::DEFAULT;
use crate::work;

/// Which latches of a plan are kept.
#[derive(Debug)]
pub(super) struct Localization {
    pub kept: BitVec,
    /// Per latch, an estimate of its cone.
    cones: Vec<u16>,
}

/// The circuit that is left.
#[derive(Debug)]
pub(super) struct Localized {
    pub aig: Aig,
    /// The plan's slot for each input, which may be that of a latch, and for each latch.
    pub inputs: Vec<usize>,
    pub latches: Vec<usize>,
}

impl Localization {
    /// Keeps the latches that `is_known` to matter, and those whose cone is small beside a circuit of `whole` slots.
    pub fn new(plan: &Plan, whole: usize, is_known: impl Fn(usize) -> bool, work: &mut u64) -> Localization {
        let cones = cone_sizes::estimate(plan, work)[plan.latches.clone()].to_vec();
        let is_small = |cone: u16| usize::from(cone) * plan.len() <= usize::from(DEFAULT.small_cone) * whole;
        let kept = cones.iter().enumerate().map(|(latch, &cone)| is_known(latch) || is_small(cone)).collect();
        Localization { kept, cones }
    }

    /// The plan's latches must have no reset function.
    pub fn build(&self, plan: &Plan, work: &mut u64) -> Localized {
        let mut localized = Localized { aig: Aig::new(), inputs: Vec::new(), latches: Vec::new() };
        let (aig, mut lits) = (&mut localized.aig, vec![Lit::FALSE; plan.len()]);
        for slot in self.cone(plan).iter_ones().filter(|&slot| slot > 0) {
            lits[slot] = match self.kept_latch(plan, slot) {
                Some(latch) => {
                    localized.latches.push(slot);
                    aig.latch(plan.resets[latch])
                }
                None if slot < plan.latches.end => {
                    localized.inputs.push(slot);
                    aig.input()
                }
                None => aig.and(read(&lits, plan.fanins[slot][0]), read(&lits, plan.fanins[slot][1])),
            };
        }
        for &slot in &localized.latches {
            aig.set_next(lits[slot], read(&lits, plan.next[slot - plan.latches.start]));
        }
        plan.conjuncts.iter().for_each(|conjunct| _ = aig.add_constraint(read(&lits, conjunct.raw)));
        plan.bads.iter().for_each(|&bad| _ = aig.add_bad(read(&lits, bad)));
        *work += work::BUILD_GATE * aig.num_nodes() as u64;
        localized
    }

    fn kept_latch(&self, plan: &Plan, slot: usize) -> Option<usize> {
        plan.latches.contains(&slot).then(|| slot - plan.latches.start).filter(|&latch| self.kept[latch])
    }

    fn cone(&self, plan: &Plan) -> BitVec {
        let mut cone = bitvec![0; plan.len()];
        let mut stack: Vec<Lit> = plan.conjuncts.iter().map(|conjunct| conjunct.raw).chain(plan.bads.clone()).collect();
        while let Some(slot) = stack.pop().map(Lit::index) {
            if cone.replace(slot, true) {
                continue;
            }
            match self.kept_latch(plan, slot) {
                Some(latch) => stack.push(plan.next[latch]),
                None if slot < plan.latches.end => {}
                None => stack.extend(plan.fanins[slot]),
            }
        }
        cone
    }
}

impl Prices for Localization {
    fn of_latch(&self, latch: usize, _: Option<&[bool]>) -> u16 {
        if self.kept[latch] { 0 } else { 1 + self.cones[latch] }
    }

    fn of_control(&self, _: Lit) -> u16 {
        0
    }
}
