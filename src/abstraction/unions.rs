//! Disjunctions as sets of literals, so that all gates of a data path share one, however they combine their inputs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::aig::{Aig, Lit};
use crate::tuning::DEFAULT;
use crate::work;

/// Names a set. Equal sets have the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Union(u32);

impl Union {
    pub const FALSE: Union = Union(0);
}

#[derive(Debug)]
pub(super) struct Unions {
    sets: Vec<Arc<[Lit]>>,
    /// The gate of each set that has been given one.
    lits: Vec<Option<Lit>>,
    names: FxHashMap<Arc<[Lit]>, Union>,
    joined: FxHashMap<[Union; 2], Union>,
    pub work: u64,
}

impl Unions {
    pub fn new() -> Unions {
        let (names, joined) = Default::default();
        Unions { sets: vec![Arc::new([])], lits: vec![Some(Lit::FALSE)], names, joined, work: 0 }
    }

    pub fn of_lit(&mut self, lit: Lit) -> Union {
        if lit == Lit::FALSE { Union::FALSE } else { self.name(&[lit]) }
    }

    #[inline]
    pub fn or(&mut self, aig: &mut Aig, a: Union, b: Union) -> Union {
        match (a.min(b), a.max(b)) {
            (low, high) if low == Union::FALSE || low == high => high,
            (low, high) => self.join(aig, low, high),
        }
    }

    pub fn and(&mut self, aig: &mut Aig, union: Union, mask: Lit) -> Union {
        if union == Union::FALSE || mask == Lit::TRUE {
            return union;
        }
        let lit = self.lit(aig, union);
        self.of_lit(aig.and(lit, mask))
    }

    pub fn lit(&mut self, aig: &mut Aig, Union(at): Union) -> Lit {
        let set = &self.sets[at as usize];
        *self.lits[at as usize].get_or_insert_with(|| {
            self.work += work::BUILD_GATE * set.len() as u64;
            aig.or_all(set.iter().copied())
        })
    }

    fn join(&mut self, aig: &mut Aig, low: Union, high: Union) -> Union {
        self.work += work::HASH_GATE;
        if let Some(&known) = self.joined.get(&[low, high]) {
            return known;
        }
        let mut set = [&self.sets[low.0 as usize][..], &self.sets[high.0 as usize]].concat();
        set.sort();
        set.dedup();
        if set[0] == Lit::TRUE {
            set.truncate(1);
        } else if set.len() > DEFAULT.largest_union {
            let halves = [low, high].map(|half| self.lit(aig, half));
            set = vec![aig.or_all(halves)];
        }
        let union = self.name(&set);
        self.joined.insert([low, high], union);
        union
    }

    fn name(&mut self, set: &[Lit]) -> Union {
        self.work += work::BUILD_GATE + work::SCAN_MEMBER * set.len() as u64;
        if let Some(&known) = self.names.get(set) {
            return known;
        }
        let (union, set) = (Union(self.sets.len() as u32), Arc::<[Lit]>::from(set));
        self.names.insert(Arc::clone(&set), union);
        self.sets.push(set);
        self.lits.push(None);
        union
    }
}
