//! The clauses of a solver, in one arena, and their watches.

use crate::sat::Lit;

/// Where a clause starts in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseRef(u32);

/// Why a clause is there, which decides how long it stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Permanent,
    Lemma,
    Learnt,
    /// A learnt clause over few levels, which is kept.
    Glue,
    /// It holds for one query.
    Temporary,
    Deleted,
}

const KINDS: [Kind; 6] = [Kind::Permanent, Kind::Lemma, Kind::Learnt, Kind::Glue, Kind::Temporary, Kind::Deleted];

/// A clause begins with its length, and with its kind above which stands the time of its last use.
const HEADER: usize = 2;
const KIND_BITS: u32 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// Another literal of the clause. While that is true, the clause need not be looked at.
    pub blocker: Lit,
    /// Twice the clause's place, plus one if the blocker is its only other literal.
    tagged: u32,
}

impl Watch {
    #[inline]
    pub fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged >> 1)
    }

    #[inline]
    pub fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }

    #[inline]
    pub fn with_blocker(self, blocker: Lit) -> Watch {
        Watch { blocker, ..self }
    }
}

#[derive(Debug, Default)]
pub(super) struct Arena(Vec<Lit>);

impl Arena {
    #[inline]
    pub fn lits(&self, ClauseRef(at): ClauseRef) -> &[Lit] {
        &self.0[at as usize + HEADER..][..self.0[at as usize].code() as usize]
    }

    #[inline]
    pub fn lits_mut(&mut self, ClauseRef(at): ClauseRef) -> &mut [Lit] {
        let len = self.0[at as usize].code() as usize;
        &mut self.0[at as usize + HEADER..][..len]
    }

    #[inline]
    pub fn stamp(&mut self, clause: ClauseRef, kind: Kind, time: u32) {
        self.0[clause.0 as usize + 1] = Lit::from_code(time << KIND_BITS | kind as u32);
    }

    #[inline]
    pub fn kind(&self, ClauseRef(at): ClauseRef) -> Kind {
        KINDS[(self.0[at as usize + 1].code() % (1 << KIND_BITS)) as usize]
    }

    pub fn last_use(&self, ClauseRef(at): ClauseRef) -> u32 {
        self.0[at as usize + 1].code() >> KIND_BITS
    }

    pub fn all(&self) -> impl Iterator<Item = ClauseRef> {
        let after =
            |&clause: &ClauseRef| Some(ClauseRef(clause.0 + self.0.get(clause.0 as usize)?.code() + HEADER as u32));
        std::iter::successors(Some(ClauseRef(0)), after).take_while(|clause| (clause.0 as usize) < self.0.len())
    }
}

#[derive(Debug)]
pub(super) struct Clauses {
    pub arena: Arena,
    /// Per literal, the clauses to visit when it becomes false.
    pub watches: Vec<Vec<Watch>>,
    temporary: Vec<ClauseRef>,
    pub learnt: usize,
    /// The words of deleted clauses.
    garbage: usize,
}

impl Clauses {
    pub fn new(variables: usize) -> Clauses {
        let watches = vec![Vec::new(); 2 * variables];
        Clauses { arena: Arena::default(), watches, temporary: Vec::new(), learnt: 0, garbage: 0 }
    }

    /// Adds a clause, and watches its first two literals.
    pub fn add(&mut self, lits: &[Lit], kind: Kind, time: u32) -> ClauseRef {
        let clause = ClauseRef(self.arena.0.len() as u32);
        self.arena.0.extend([Lit::from_code(lits.len() as u32); HEADER]);
        self.arena.0.extend(lits);
        self.arena.stamp(clause, kind, time);
        let tagged = clause.0 << 1 | u32::from(lits.len() == 2);
        self.watches[lits[0].code() as usize].push(Watch { blocker: lits[1], tagged });
        self.watches[lits[1].code() as usize].push(Watch { blocker: lits[0], tagged });
        match kind {
            Kind::Temporary => self.temporary.push(clause),
            Kind::Learnt => self.learnt += 1,
            _ => {}
        }
        clause
    }

    pub fn delete_temporary(&mut self) {
        let mut watched = Vec::new();
        for &clause in &self.temporary {
            self.arena.stamp(clause, Kind::Deleted, 0);
            watched.extend(&self.arena.lits(clause)[..2]);
        }
        watched.sort_unstable();
        watched.dedup();
        let Some(&first) = self.temporary.first() else { return };
        for lit in watched {
            let is_kept = |clause: ClauseRef| clause < first || self.arena.kind(clause) != Kind::Deleted;
            self.watches[Lit::code(lit) as usize].retain(|watch| is_kept(watch.clause()));
        }
        // Mostly they are the newest clauses, and leave no hole.
        for clause in self.temporary.drain(..).rev() {
            let size = HEADER + self.arena.lits(clause).len();
            if clause.0 as usize + size == self.arena.0.len() {
                self.arena.0.truncate(clause.0 as usize);
            } else {
                self.garbage += size;
            }
        }
    }

    pub fn is_mostly_garbage(&self) -> bool {
        2 * self.garbage > self.arena.0.len()
    }

    /// Takes all clauses out.
    pub fn take(&mut self) -> Arena {
        self.watches.iter_mut().for_each(Vec::clear);
        self.temporary.clear();
        self.learnt = 0;
        self.garbage = 0;
        std::mem::take(&mut self.arena)
    }

    pub fn words(&self) -> usize {
        self.arena.0.len()
    }
}
