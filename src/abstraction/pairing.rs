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
            let before = count(self);
            self.split_by(shapes.of_next_states(&self.of_latches, &[]));
            self.split_by(plan.resets.iter().map(|&reset| Shape::of(u64::from(reset == Reset::One))).collect());
            if count(self) == before {
                break;
            }
            self.refine(shapes, 0, stop)?;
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

/// The inputs and latches that, held at 1, would switch off the most gates without a twin.
fn likely_selects(plan: &Plan, shapes: &mut Shapes, assumed: &[Lit]) -> Vec<Lit> {
    shapes.of_next_states(&vec![Shape::of(0); plan.latches.len()], assumed);
    let gates = || (plan.latches.end..plan.len()).filter(|&slot| !plan.prelude.contains(&slot));
    let sizes = census(gates().map(|slot| shapes.of_slots[slot]));
    shapes.work += work::SIGN_NODE * plan.len() as u64;

    // Per literal, the gates without a twin that are 0 if it is.
    let mut reach = vec![0u32; 2 * plan.len()];
    for slot in gates().rev() {
        let [a, b] = plan.fanins[slot].map(|fanin| fanin.code() as usize);
        if a == b {
            reach[a] = reach[a].saturating_add(reach[2 * slot]);
            reach[a ^ 1] = reach[a ^ 1].saturating_add(reach[2 * slot + 1]);
        } else {
            let own = reach[2 * slot].saturating_add(sizes[&shapes.of_slots[slot]] as u32 % 2);
            [a, b].into_iter().for_each(|fanin| reach[fanin] = reach[fanin].saturating_add(own));
        }
    }
    let best_of = |slots: std::ops::Range<usize>, count: usize| {
        // The copies may agree under either value of a select.
        let weight = |slot: usize| reach[2 * slot].max(reach[2 * slot + 1]);
        let mut slots: Vec<usize> = slots.filter(|&slot| assumed.iter().all(|known| known.index() != slot)).collect();
        slots.sort_by_key(|&slot| Reverse(weight(slot)));
        let best = slots.into_iter().take(count).filter(|&slot| weight(slot) > 0);
        best.flat_map(|slot| [false, true].map(|negated| Lit::new(slot as u32, negated))).collect::<Vec<_>>()
    };
    let [inputs, latches] = DEFAULT.selects_tried;
    [best_of(plan.inputs.clone(), inputs), best_of(plan.latches.clone(), latches)].concat()
}
