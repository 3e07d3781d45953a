//! Finds the two copies of a design by their structure, without names. The result is a guess, and needs no proof.
//!
//! All latches start in one class, which splits until the next states of classmates have the same shape. Where the
//! copies are fed differently, as by a select between two data inputs, that works only with the select held. So the
//! likeliest selects are tried, and those that bring more pairs become *splits*.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::shape::{Shape, Shapes, census};
use crate::aig::{Lit, Reset};
use crate::plan::Plan;
use crate::sat::Stop;
use crate::tuning::DEFAULT;
use crate::{Halt, work};

#[derive(Clone, Debug)]
pub(crate) struct Pairing {
    /// For each latch of the plan, the first of its class.
    pub partners: Vec<usize>,
    /// Inputs and latches, as slots, in the polarity under which classmates have the same next state.
    pub splits: Vec<Lit>,
}

impl Pairing {
    pub fn find(plan: &Plan, stop: &Stop, work: &mut u64) -> Result<Pairing, Halt> {
        let mut shapes = Shapes::new(plan);
        let found = search(plan, &mut shapes, stop);
        *work += shapes.work;
        found
    }

    /// The latches that have an earlier partner.
    pub fn len(&self) -> usize {
        self.partners.iter().enumerate().filter(|&(latch, &partner)| partner != latch).count()
    }
}

/// The latches' classes while some slots are held at 1.
#[derive(Clone)]
struct Classes {
    assumed: Vec<Lit>,
    of_latches: Vec<Shape>,
    /// The classes that can be shared out between two copies, and those that cannot.
    even: usize,
    odd: usize,
}

fn search(plan: &Plan, shapes: &mut Shapes, stop: &Stop) -> Result<Pairing, Halt> {
    let fewest = plan.latches.len() / DEFAULT.least_paired_share;
    let mut best = Classes::under(plan, shapes, Vec::new(), 0, stop)?;
    while best.assumed.len() < DEFAULT.most_case_splits && best.odd > 2 * DEFAULT.pairs_by_chance {
        let (assumed, by_chance) = (best.assumed.clone(), best.score() + 3 * DEFAULT.pairs_by_chance as isize);
        for select in likely_selects(plan, shapes, &assumed) {
            let classes = Classes::under(plan, shapes, [&assumed[..], &[select]].concat(), fewest, stop)?;
            if classes.even > fewest && classes.score() > best.score().max(by_chance) {
                best = classes;
            }
        }
        if best.assumed == assumed {
            break;
        }
    }
    best.split_evenly(plan, shapes, stop)?;
    let mut firsts = FxHashMap::default();
    let partners = best.of_latches.iter().enumerate().map(|(latch, shape)| *firsts.entry(shape).or_insert(latch));
    Ok(Pairing { partners: partners.collect(), splits: best.assumed })
}

impl Classes {
    /// It gives up once no more than `enough` even classes can come of it.
    fn under(plan: &Plan, shapes: &mut Shapes, assumed: Vec<Lit>, enough: usize, stop: &Stop) -> Result<Classes, Halt> {
        let mut of_latches = vec![Shape::of(0); plan.latches.len()];
        for slot in assumed.iter().map(|lit| lit.node() as usize).filter(|slot| plan.latches.contains(slot)) {
            of_latches[slot - plan.latches.start] = Shape::of(slot as u64);
        }
        let mut classes = Classes { assumed, of_latches, even: 0, odd: 0 };
        classes.refine(shapes, enough, stop)?;
        Ok(classes)
    }

    fn refine(&mut self, shapes: &mut Shapes, enough: usize, stop: &Stop) -> Result<(), Halt> {
        let mut count = census(self.of_latches.iter().copied()).len();
        for _ in 0..DEFAULT.pairing_rounds {
            Halt::check(stop)?;
            let next = shapes.of_next_states(&self.of_latches, &self.assumed);
            self.of_latches.iter_mut().zip(next).for_each(|(shape, next)| *shape = shape.with(next));
            let sizes = census(self.of_latches.iter().copied());
            self.even = sizes.values().filter(|&size| size % 2 == 0).count();
            self.odd = sizes.len() - self.even;
            let is_hopeless = sizes.values().map(|size| size / 2).sum::<usize>() <= enough;
            if std::mem::replace(&mut count, sizes.len()) == sizes.len() || is_hopeless {
                break;
            }
        }
        Ok(())
    }

    fn score(&self) -> isize {
        self.even as isize - self.odd as isize
    }

    /// With a select held, different registers of one copy can look alike. This tells them apart again by their whole
    /// next state and their reset, wherever that leaves them in pairs.
    fn split_evenly(&mut self, plan: &Plan, shapes: &mut Shapes, stop: &Stop) -> Result<(), Halt> {
        let count = |classes: &Classes| census(classes.of_latches.iter().copied()).len();
        for _ in 0..DEFAULT.pairing_rounds {
            let mut finer = self.clone();
            finer.split_by(shapes.of_next_states(&self.of_latches, &[]));
            finer.split_by(plan.resets.iter().map(|&reset| Shape::of(u64::from(reset == Reset::One))).collect());
            if count(&finer) == count(self) {
                break;
            }
            // An even part may also be all that one copy has in the class. Then the logic behind it comes apart.
            finer.refine(shapes, 0, stop)?;
            if finer.score() < self.score() {
                break;
            }
            *self = finer;
        }
        Ok(())
    }

    fn split_by(&mut self, marks: Vec<Shape>) {
        let finer: Vec<Shape> = self.of_latches.iter().zip(marks).map(|(shape, mark)| shape.with(mark)).collect();
        let sizes = census(finer.iter().copied());
        for (shape, finer) in self.of_latches.iter_mut().zip(finer).filter(|(_, finer)| sizes[finer] % 2 == 0) {
            *shape = finer;
        }
    }
}

/// The inputs and latches that would switch off the most gates: of those without a twin, and of all.
fn likely_selects(plan: &Plan, shapes: &mut Shapes, assumed: &[Lit]) -> Vec<Lit> {
    shapes.of_next_states(&vec![Shape::of(0); plan.latches.len()], assumed);
    let sizes = census((plan.prelude.end..plan.len()).map(|slot| shapes.of_slots[slot]));
    shapes.work += work::SIGN_NODE * plan.len() as u64;
    let of_lone_gates = reach(plan, |slot| sizes[&shapes.of_slots[slot]] % 2 == 1);
    let of_all_gates = reach(plan, |_| true);

    let mut selects: Vec<usize> = Vec::new();
    let rankings = [(&plan.inputs, &of_lone_gates), (&plan.inputs, &of_all_gates), (&plan.latches, &of_lone_gates)];
    for ((slots, reach), count) in rankings.into_iter().zip(DEFAULT.selects_tried) {
        let is_new = |slot: &usize| !selects.contains(slot) && assumed.iter().all(|known| known.index() != *slot);
        let mut slots: Vec<usize> = slots.clone().filter(|slot| reach[*slot] > 0 && is_new(slot)).collect();
        slots.sort_by_key(|&slot| Reverse(reach[slot]));
        selects.extend(slots.into_iter().take(count));
    }
    // The copies may agree under either value of a select.
    selects.into_iter().flat_map(|slot| [false, true].map(|negated| Lit::new(slot as u32, negated))).collect()
}

/// Per slot, roughly how many of the gates that `count` one of its values forces to 0.
fn reach(plan: &Plan, counts: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut of_lits = vec![0u32; 2 * plan.len()];
    for slot in (plan.prelude.end..plan.len()).rev() {
        let [a, b] = plan.fanins[slot].map(|fanin| fanin.code() as usize);
        let own = of_lits[2 * slot].saturating_add(u32::from(counts(slot)));
        let passed =
            if a == b { [(a, of_lits[2 * slot]), (a ^ 1, of_lits[2 * slot + 1])] } else { [(a, own), (b, own)] };
        passed.into_iter().for_each(|(fanin, more)| of_lits[fanin] = of_lits[fanin].saturating_add(more));
    }
    of_lits.chunks(2).map(|values| values[0].max(values[1])).collect()
}
