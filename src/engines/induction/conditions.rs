//! Candidates that hold under a condition, as plain equalities of new gates.
//!
//! If `x` equals `y` while `c` holds, then `c & x` always equals `c & y`. An implication has a constant for `y`.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::partition::Partition;
use crate::aig::{Aig, Lit};
use crate::plan::Plan;
use crate::sim::Word;
use crate::tuning::DEFAULT;
use crate::work;

/// The values of some latches in some steps.
pub(super) struct Samples {
    /// Their slots, which begin with that of the constant.
    slots: Vec<usize>,
    /// Per step, a word for each of them, and the lanes that count.
    steps: Vec<(Vec<Word>, Word)>,
}

/// That a latch equals an earlier one or the constant. All three literals are slots.
struct Conditional {
    condition: Lit,
    pair: [Lit; 2],
}

/// Adds the gates for what seems to hold under the latches that steer the most, and returns them.
pub(super) fn add_conditionals(model: &mut Aig, plan: &Plan, samples: &Samples, work: &mut u64) -> Vec<Lit> {
    let mut found: Vec<Vec<Conditional>> = samples.slots.iter().map(|_| Vec::new()).collect();
    for (condition, lanes) in conditions(plan, samples) {
        *work += work::SIGN_NODE / 4 * (samples.slots.len() * lanes.len()) as u64;
        for (index, pair) in samples.equal_in(&lanes).filter(|(_, [own, _])| own.node() != condition.node()) {
            if found[index].len() < DEFAULT.conditions_per_latch {
                found[index].push(Conditional { condition, pair });
            }
        }
    }
    let lit = |slot: Lit| Lit::new(plan.nodes[slot.index()], slot.is_negated());
    let sides = found.iter().flatten().flat_map(|own| own.pair.map(|side| [own.condition, side]));
    sides.map(|[condition, side]| model.and(lit(condition), lit(side))).collect()
}

/// Each with the lanes in which it holds, per step. The weakest go first.
fn conditions(plan: &Plan, samples: &Samples) -> Vec<(Lit, Vec<Word>)> {
    let mut readers = vec![0usize; plan.len()];
    plan.fanins[plan.latches.end..].iter().flatten().for_each(|fanin| readers[fanin.index()] += 1);
    let mut indices: Vec<usize> = (1..samples.slots.len()).collect();
    indices.sort_by_key(|&index| Reverse(readers[samples.slots[index]]));
    let literals = indices.into_iter().take(DEFAULT.conditions_tried).flat_map(|index| [(index, false), (index, true)]);
    let with_lanes = |(index, negated): (usize, bool)| {
        let lanes = samples.steps.iter().map(|(values, alive)| (values[index] ^ negated) & *alive);
        (Lit::new(samples.slots[index] as u32, negated), lanes.collect::<Vec<Word>>())
    };
    let count = |lanes: &[Word]| lanes.iter().map(|lanes| lanes.count_ones()).sum::<usize>();
    let is_seen = |(_, lanes): &(Lit, Vec<Word>)| count(lanes) >= DEFAULT.least_samples_of_a_condition;
    let mut conditions: Vec<_> = literals.map(with_lanes).filter(is_seen).collect();
    conditions.sort_by_cached_key(|(_, lanes)| Reverse(count(lanes)));
    conditions
}

impl Samples {
    /// Keeps the first latch of each class. Per step, `steps` has the values of all latches, and the lanes that count.
    pub fn of_distinct(plan: &Plan, classes: &Partition, steps: Vec<(Vec<Word>, Word)>) -> Samples {
        let last_slot = |slot: usize| plan.find(Lit::new(plan.nodes[slot], false)).map_or(slot, Lit::index);
        let is_first = |&slot: &usize| {
            let first = classes.partners()[last_slot(slot)].index();
            first == last_slot(slot) || first >= plan.latches.end && !plan.wires.contains(&first)
        };
        let slots: Vec<usize> = [0].into_iter().chain(plan.latches.clone().filter(is_first)).collect();
        let value =
            |latches: &[Word], slot: usize| slot.checked_sub(plan.latches.start).map_or(Word::ZERO, |at| latches[at]);
        let keep =
            |(latches, alive): (Vec<Word>, Word)| (slots.iter().map(|&slot| value(&latches, slot)).collect(), alive);
        Samples { steps: steps.into_iter().map(keep).collect(), slots }
    }

    /// The index of each latch that agrees with an earlier one in these lanes, with the slots of the two.
    fn equal_in<'a>(&'a self, lanes: &'a [Word]) -> impl Iterator<Item = (usize, [Lit; 2])> + 'a {
        let first_sample = lanes.iter().enumerate().find_map(|(step, lanes)| Some((step, lanes.first_from(0)?)));
        let mut firsts = FxHashMap::default();
        (0..self.slots.len()).filter_map(move |index| {
            let negated = first_sample.is_some_and(|(step, lane)| self.steps[step].0[index].get(lane));
            let masked = self.steps.iter().zip(lanes).map(|((values, _), &lanes)| (values[index] ^ negated) & lanes);
            let signature = masked.fold(0, |hash: u64, word| FxBuildHasher.hash_one((hash, word)));
            let own = Lit::new(self.slots[index] as u32, negated);
            let first = *firsts.entry(signature).or_insert(own);
            (first != own).then_some((index, [own, first]))
        })
    }
}
