//! Explains why a spurious run passes, at the least price in what the abstraction must take in.
//!
//! Both refinements ask this. A signal is *settled* in a step if the abstraction knows its value there. A gate is
//! settled by both fanins, or by one that is 0. The price of an explanation is that of its dearest part.

use bitvec::prelude::*;

use crate::Halt;
use crate::aig::Lit;
use crate::plan::{Plan, read};
use crate::sat::Stop;
use crate::sim::Stimulus;

/// The price of what cannot be had.
pub(super) const NEVER: u16 = u16::MAX;

/// What an abstraction charges.
pub(super) trait Prices {
    /// The latch whose value this one takes in the run.
    fn source(&self, latch: usize) -> usize {
        latch
    }

    /// Settling a latch in step 0 or, given its next state, after a step with these `values`.
    fn of_latch(&self, latch: usize, before: Option<&[bool]>) -> u16;

    /// Letting a fanin at 0 settle its gate alone.
    fn of_control(&self, fanin: Lit) -> u16;
}

/// The slots that an explanation uses.
#[derive(Debug, Default)]
pub(super) struct Reasons {
    /// Latches that have a price of their own.
    pub latches: BitVec,
    /// Fanins that settle a gate alone.
    pub controls: BitVec,
}

/// The value and the price of each slot in one step.
struct Step {
    values: Vec<bool>,
    prices: Vec<u16>,
}

pub(super) enum Explanation {
    /// The run breaks a constraint, or its last step passes, for these reasons.
    Passes(Reasons),
    /// It fails, or no price buys a reason why not.
    None,
}

/// Explains why `run` does not reach any of the `bads` in its last step.
pub(super) fn explain(
    plan: &Plan,
    run: &Stimulus,
    bads: &[Lit],
    prices: &impl Prices,
    stop: &Stop,
) -> Result<Explanation, Halt> {
    let mut steps: Vec<Step> = Vec::with_capacity(run.steps());
    for at in 0..run.steps() {
        Halt::check(stop)?;
        steps.push(Step::new(plan, run, at, steps.last(), prices));
    }
    let price = |(at, slots): &(usize, Vec<Lit>)| slots.iter().map(|&slot| steps[*at].price_of_zero(slot)).max();
    let constraints = (0..steps.len()).flat_map(|at| plan.conjuncts.iter().map(move |conjunct| (at, conjunct.raw)));
    let broken = constraints.filter(|&(at, slot)| !read(&steps[at].values, slot)).map(|(at, slot)| (at, vec![slot]));
    let goal = [(steps.len() - 1, bads.to_vec())].into_iter().chain(broken).min_by_key(price);
    Ok(match goal.filter(|goal| price(goal) != Some(NEVER)) {
        Some((at, slots)) => Explanation::Passes(trace_back(plan, &steps[..=at], &slots, prices)),
        None => Explanation::None,
    })
}

impl Step {
    fn new(plan: &Plan, run: &Stimulus, at: usize, before: Option<&Step>, prices: &impl Prices) -> Step {
        let mut step = Step { values: vec![false; plan.len()], prices: vec![0; plan.len()] };
        plan.inputs.clone().zip(run.inputs(at)).for_each(|(slot, bit)| step.values[slot] = *bit);
        if before.is_none() {
            plan.reset(&mut step.values, &mut (), |(), latch| run.initial[latch], |(), a, b| a & b);
        }
        for (latch, slot) in plan.latches.clone().enumerate() {
            let source = prices.source(latch);
            let own = prices.of_latch(latch, before.map(|before| &before.values[..]));
            (step.values[slot], step.prices[slot]) = match before {
                Some(before) => (read(&before.values, plan.next[source]), own.max(before.price(plan.next[latch]))),
                None => (step.values[plan.latches.start + source], own),
            };
        }
        for slot in plan.latches.end..plan.len() {
            let [a, b] = plan.fanins[slot];
            step.values[slot] = read(&step.values, a) & read(&step.values, b);
            step.prices[slot] = step.cheapest([a, b], prices).0;
        }
        step
    }

    #[inline]
    fn price(&self, lit: Lit) -> u16 {
        self.prices[lit.node() as usize]
    }

    fn price_of_zero(&self, lit: Lit) -> u16 {
        if read(&self.values, lit) { NEVER } else { self.price(lit) }
    }

    /// The price of settling a gate, and the fanin that does it alone. A tie goes to that, as it needs less.
    #[inline]
    fn cheapest(&self, fanins: [Lit; 2], prices: &impl Prices) -> (u16, Option<Lit>) {
        let mut best = (self.price(fanins[0]).max(self.price(fanins[1])), None);
        if best.0 == 0 {
            return best;
        }
        for fanin in fanins.into_iter().filter(|&fanin| fanins[0] != fanins[1] && !read(&self.values, fanin)) {
            let price = self.price(fanin).max(prices.of_control(fanin));
            if price <= best.0 {
                best = (price, Some(fanin));
            }
        }
        best
    }
}

/// Follows the cheapest explanation of `goals` in the last step, as far as it costs anything.
fn trace_back(plan: &Plan, steps: &[Step], goals: &[Lit], prices: &impl Prices) -> Reasons {
    let mut reasons = Reasons { latches: bitvec![0; plan.latches.len()], controls: bitvec![0; plan.len()] };
    let mut roots = goals.to_vec();
    for (at, step) in steps.iter().enumerate().rev() {
        let before = at.checked_sub(1).map(|before| &steps[before].values[..]);
        let mut is_needed = vec![false; plan.len()];
        roots.drain(..).for_each(|root| is_needed[root.node() as usize] = true);
        for slot in (plan.latches.start..plan.len()).rev() {
            if !is_needed[slot] || step.prices[slot] == 0 {
                continue;
            }
            if plan.latches.contains(&slot) {
                let latch = slot - plan.latches.start;
                if prices.of_latch(latch, before) > 0 {
                    reasons.latches.set(latch, true);
                }
                roots.push(plan.next[latch]);
            } else if let (_, Some(control)) = step.cheapest(plan.fanins[slot], prices) {
                reasons.controls.set(control.node() as usize, true);
                is_needed[control.node() as usize] = true;
            } else {
                plan.fanins[slot].iter().for_each(|fanin| is_needed[fanin.node() as usize] = true);
            }
        }
    }
    reasons
}
