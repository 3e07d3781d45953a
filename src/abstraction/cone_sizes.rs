//! Estimates how much of a circuit each signal depends on, through any number of steps. Control depends on little.

use crate::plan::Plan;
use crate::sim::Word;
use crate::tuning::DEFAULT;
use crate::work;

/// Per slot, how many of [`Word::LANES`] evenly spread slots lie in its cone.
pub(super) fn estimate(plan: &Plan, work: &mut u64) -> Vec<u16> {
    let mut samples = vec![Word::ZERO; plan.len()];
    for lane in 0..Word::LANES {
        samples[lane * plan.len() / Word::LANES].set(lane, true);
    }
    for _ in 0..DEFAULT.pairing_rounds {
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot].map(|fanin| samples[fanin.node() as usize]);
            samples[slot] = samples[slot] | a | b;
        }
        *work += work::SIMULATE_AND_KEEP * plan.len() as u64;
        let mut has_grown = false;
        for (slot, next) in plan.latches.clone().zip(&plan.next) {
            let cone = samples[slot] | samples[next.node() as usize];
            has_grown |= std::mem::replace(&mut samples[slot], cone) != cone;
        }
        if !has_grown {
            break;
        }
    }
    samples.iter().map(|cone| cone.count_ones() as u16).collect()
}
