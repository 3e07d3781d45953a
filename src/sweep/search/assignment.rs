//! The variables of one query, their values, and the trail on which they got them.

use rustc_hash::FxHashMap;

use crate::graph::Lit;
use crate::tuning::DEFAULT;

/// A literal of the current query: twice the variable, plus one for the complement.
pub(super) type Local = u32;

pub(super) const NIL: u32 = u32::MAX;
/// The value beside 0 and 1.
pub(super) const UNSET: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    Decision,
    /// The other literals of a gate's clause, the same one twice if there is only one.
    Gate([Local; 2]),
    Learnt(u32),
}

/// A clause whose literals are all 0.
#[derive(Clone, Copy, Debug)]
pub(super) enum Conflict {
    Gate([Local; 3]),
    Learnt(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub node: u32,
    /// The fanins, once this is a gate that has joined.
    pub fanins: [Local; 2],
    /// Heads the list of joined gates that read this variable. An entry is twice the gate plus the fanin's side.
    pub readers: u32,
    pub next_reader: [u32; 2],
    /// Per polarity, heads the list of learnt clauses that watch it.
    pub watches: [u32; 2],
    pub level: u32,
    pub reason: Reason,
    /// The last conflict in which it took part.
    pub active: u32,
    /// Whether its node has been looked up in the graph.
    pub visited: bool,
    /// The mark of conflict analysis.
    pub seen: bool,
    pub last_value: u8,
    /// Per fanin, whether the guide has it at 0.
    pub usually_zero: [bool; 2],
    /// Whether the guide has this gate at 1.
    pub is_unusual_zero: bool,
}

impl Variable {
    fn of_node(node: u32) -> Variable {
        Variable {
            node,
            fanins: [NIL; 2],
            readers: NIL,
            next_reader: [NIL; 2],
            watches: [NIL; 2],
            level: 0,
            reason: Reason::Decision,
            active: 0,
            visited: false,
            seen: false,
            last_value: UNSET,
            usually_zero: [false; 2],
            is_unusual_zero: false,
        }
    }

    #[inline]
    pub fn is_gate(&self) -> bool {
        self.fanins[0] != NIL
    }
}

#[derive(Debug, Default)]
pub(super) struct Assignment {
    /// The variable of each node that has one.
    index: FxHashMap<u32, u32>,
    variables: Vec<Variable>,
    /// Per literal: 0, 1 or [`UNSET`].
    values: Vec<u8>,
    trail: Vec<Local>,
    propagated: usize,
    /// Per decision, the length of the trail before it.
    levels: Vec<usize>,
}

impl Assignment {
    pub fn clear(&mut self) {
        // Clearing costs a table's capacity, which one large query would leave high for good.
        if self.index.capacity() > DEFAULT.search_index_slack * self.variables.len() + DEFAULT.search_index_spare {
            self.index = FxHashMap::default();
        }
        self.index.clear();
        self.variables.clear();
        self.values.clear();
        self.trail.clear();
        self.levels.clear();
        self.propagated = 0;
    }

    /// The query's literal for one of the graph. Its node gets a variable if it has none.
    #[inline]
    pub fn local(&mut self, lit: Lit) -> Local {
        let variable = *self.index.entry(lit.node()).or_insert_with(|| {
            self.variables.push(Variable::of_node(lit.node()));
            self.values.extend([UNSET; 2]);
            self.variables.len() as u32 - 1
        });
        2 * variable + u32::from(lit.is_negated())
    }

    pub fn lit(&self, local: Local) -> Lit {
        Lit::new(self.variable(local).node, local & 1 == 1)
    }

    #[inline]
    pub fn variable(&self, local: Local) -> &Variable {
        &self.variables[local as usize / 2]
    }

    #[inline]
    pub fn variable_mut(&mut self, local: Local) -> &mut Variable {
        &mut self.variables[local as usize / 2]
    }

    #[inline]
    pub fn value(&self, local: Local) -> u8 {
        self.values[local as usize]
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn trail(&self) -> &[Local] {
        &self.trail
    }

    /// The number of decisions.
    #[inline]
    pub fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub fn assign(&mut self, local: Local, reason: Reason) {
        self.values[local as usize] = 1;
        self.values[local as usize ^ 1] = 0;
        let variable = &mut self.variables[local as usize / 2];
        variable.level = self.levels.len() as u32;
        variable.reason = reason;
        self.trail.push(local);
    }

    #[inline]
    pub fn decide(&mut self, local: Local) {
        self.levels.push(self.trail.len());
        self.assign(local, Reason::Decision);
    }

    /// The next true literal whose consequences have not been drawn.
    #[inline]
    pub fn next_to_propagate(&mut self) -> Option<Local> {
        let local = *self.trail.get(self.propagated)?;
        self.propagated += 1;
        Some(local)
    }

    /// Undoes all but the first `level` decisions.
    pub fn backtrack(&mut self, level: usize) {
        let Some(&kept) = self.levels.get(level) else { return };
        for local in self.trail.drain(kept..) {
            self.variables[local as usize / 2].last_value = (local & 1) as u8 ^ 1;
            self.values[local as usize] = UNSET;
            self.values[local as usize ^ 1] = UNSET;
        }
        self.levels.truncate(level);
        self.propagated = kept;
    }
}
