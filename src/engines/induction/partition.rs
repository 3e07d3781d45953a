//! Induction's equivalence classes: the slots that no pattern has told apart yet, up to complement.

use rustc_hash::FxHashMap;

use crate::aig::Lit;
use crate::plan::{Plan, read};
use crate::sim::Word;

#[derive(Clone, Debug, Default)]
pub(super) struct Partition {
    /// For each slot, the first slot of its class.
    partners: Vec<Lit>,
    /// The slots that are not the first of their class, ascending.
    members: Vec<u32>,
}

impl Partition {
    /// One class of all slots that may be replaced, each with the polarity that it has in `lane`.
    pub fn coarsest(plan: &Plan, values: &[Word], lane: usize) -> Partition {
        let is_member = |slot: usize| slot > 0 && plan.is_replaceable(slot);
        let partner =
            |slot| if is_member(slot) { Lit::from(values[slot].get(lane)) } else { Lit::new(slot as u32, false) };
        let members = (0..plan.len()).filter(|&slot| is_member(slot)).map(|slot| slot as u32).collect();
        Partition { partners: (0..plan.len()).map(partner).collect(), members }
    }

    pub fn partners(&self) -> &[Lit] {
        &self.partners
    }

    /// The number of equalities.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Each member with its partner, as literals of the circuit.
    pub fn equalities(&self, plan: &Plan) -> Vec<[Lit; 2]> {
        let lit = |slot: Lit| Lit::new(plan.nodes[slot.node() as usize], slot.is_negated());
        self.members.iter().map(|&slot| [lit(Lit::new(slot, false)), lit(self.partners[slot as usize])]).collect()
    }

    /// Whether every equality of `other` follows from these.
    pub fn implies(&self, other: &Partition) -> bool {
        let is_implied = |slot: usize| self.partners[slot] == read(&self.partners, other.partners[slot]);
        other.members.iter().all(|&slot| is_implied(slot as usize))
    }

    /// Splits the classes by the values in `lanes`, and returns the number of slots that left theirs.
    pub fn refine(&mut self, values: &[Word], lanes: Word) -> usize {
        let (mut firsts, mut moved) = (FxHashMap::default(), 0);
        self.members.retain(|&slot| {
            let partner = &mut self.partners[slot as usize];
            let difference = (values[slot as usize] ^ read(values, *partner)) & lanes;
            if difference.is_zero() {
                return true;
            }
            let first = *firsts.entry((partner.node(), difference)).or_insert(Lit::new(slot, partner.is_negated()));
            *partner = first ^ partner.is_negated();
            moved += 1;
            first.node() != slot
        });
        moved
    }

    /// The number of equalities that fail in one of `lanes`.
    pub fn broken_by(&self, values: &[Word], lanes: Word) -> usize {
        let difference = |slot: usize| (values[slot] ^ read(values, self.partners[slot])) & lanes;
        self.members.iter().filter(|&&slot| !difference(slot as usize).is_zero()).count()
    }

    /// Takes a member out of its class.
    pub fn isolate(&mut self, slot: usize) {
        if let Ok(at) = self.members.binary_search(&(slot as u32)) {
            self.members.remove(at);
            self.partners[slot] = Lit::new(slot as u32, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::aig::Aig;

    fn plan_of_inputs(count: usize) -> Plan {
        let mut aig = Aig::new();
        for _ in 0..count {
            aig.input();
        }
        Plan::of_everything(&aig).unwrap()
    }

    #[test]
    fn a_partner_is_the_first_slot_that_no_valid_lane_has_told_apart() {
        let plan = plan_of_inputs(24);
        for seed in 0..50 {
            let mut rng = Rng::with_seed(seed);
            let mut draw = || -> Vec<Word> {
                (0..plan.len()).map(|slot| if slot == 0 { Word::ZERO } else { Word::random(&mut rng) }).collect()
            };
            let first = draw();
            let mut partition = Partition::coarsest(&plan, &first, 7);
            let mut patterns = vec![(first, 7)];
            for lane in [0, 100, 255, 100] {
                let values = draw();
                let before = partition.clone();
                let moved = partition.refine(&values, Word::from_fn(|other| other == lane));
                patterns.push((values, lane));

                for slot in 0..plan.len() {
                    let agrees = |&lit: &Lit| {
                        patterns.iter().all(|(values, lane)| values[slot].get(*lane) == read(values, lit).get(*lane))
                    };
                    let mut lits = (0..=slot as u32).flat_map(|node| [Lit::new(node, false), Lit::new(node, true)]);
                    assert_eq!(Some(partition.partners()[slot]), lits.find(agrees), "seed {seed}");
                }
                let slots = || 0..plan.len();
                assert_eq!(moved, slots().filter(|&slot| partition.partners[slot] != before.partners[slot]).count());
                assert_eq!(
                    partition.len(),
                    slots().filter(|&slot| partition.partners[slot].node() < slot as u32).count()
                );
                assert!(before.implies(&partition));
                assert_eq!(partition.implies(&before), moved == 0);
            }
        }
    }

    #[test]
    fn isolating_a_member_leaves_the_rest_of_its_class() {
        let plan = plan_of_inputs(3);
        let mut partition = Partition::coarsest(&plan, &[Word::ZERO, Word::ONES, Word::ZERO, Word::ONES], 0);
        partition.isolate(2);
        let input = |slot: usize| Lit::new(plan.nodes[slot], false);
        assert_eq!(partition.equalities(&plan), [[input(1), Lit::TRUE], [input(3), Lit::TRUE]]);
        assert_eq!(partition.partners()[2], Lit::new(2, false));
    }
}
