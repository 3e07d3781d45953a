//! Classes of slots that no pattern has told apart yet, up to complement.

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

    /// Takes a member out of its class.
    pub fn isolate(&mut self, slot: usize) {
        if let Ok(at) = self.members.binary_search(&(slot as u32)) {
            self.members.remove(at);
            self.partners[slot] = Lit::new(slot as u32, false);
        }
    }
}
