//! The part of a circuit that matters, laid out in the order in which one frame is evaluated.
//!
//! Each value of a frame has a *slot*:
//!
//! | slots | hold |
//! |---|---|
//! | 0 | the constant |
//! | `inputs`, `latches` | the raw values |
//! | `prelude` | the cone of the constraints, on the raw values |
//! | `wires` | a copy of each input and latch that the constraints read |
//! | `restated` | the cone of the constraints again, on the wires |
//! | the rest | all other gates |
//!
//! The constraints are asserted on the prelude, and only later slots may be simplified under them.
//! So no constraint is ever simplified under itself, and no input loses its node.

use std::ops::{BitXor, Not, Range};

use bitvec::prelude::*;

use crate::aig::{self, Aig, Lit, Node, Reset};
use crate::tuning::DEFAULT;

/// The state in which a run begins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Start {
    #[default]
    Reset,
    AnyState,
}

/// The value of a slot, given the values of all slots of its frame.
#[inline]
pub(crate) fn read<T: Copy + BitXor<bool, Output = T>>(values: &[T], lit: Lit) -> T {
    values[lit.node() as usize] ^ lit.is_negated()
}

/// One of the literals whose conjunction is the constraints.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conjunct {
    /// Its slot in the prelude.
    pub raw: Lit,
    /// Its slot in the cone on the wires.
    pub restated: Lit,
}

/// A circuit's cone of influence. All its literals name slots.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub inputs: Range<usize>,
    pub latches: Range<usize>,
    pub prelude: Range<usize>,
    pub wires: Range<usize>,
    pub restated: Range<usize>,
    /// The fanins of each slot. A wire has its source twice.
    pub fanins: Vec<[Lit; 2]>,
    /// Runs of slots that do not read each other, from the prelude to the end.
    pub batches: Vec<Range<usize>>,
    pub next: Vec<Lit>,
    pub resets: Vec<Reset>,
    /// The latches with a reset function and the slots that those read, fanins first.
    pub reset_order: Vec<u32>,
    pub conjuncts: Vec<Conjunct>,
    pub bads: Vec<Lit>,
    /// The circuit's node for each slot.
    pub nodes: Vec<u32>,
    /// The position in the circuit of each input, and of each latch.
    pub input_positions: Vec<usize>,
    pub latch_positions: Vec<usize>,
    /// The last slot of each of the circuit's nodes, or 0 outside the cone.
    slots: Vec<u32>,
}

impl Plan {
    /// The whole circuit, as far as an output, a latch or a property can see it.
    pub fn of_everything(aig: &Aig) -> Result<Plan, aig::Error> {
        let latches = aig.latches().iter().map(|latch| latch.lit());
        let listed = [aig.inputs(), aig.outputs(), aig.fairness()].into_iter();
        let listed = listed.chain(aig.justice().iter().map(Vec::as_slice)).flatten().copied();
        Plan::new(aig, aig.safety(), listed.chain(latches))
    }

    /// The cone of `bads`, `others` and the constraints.
    pub fn new(aig: &Aig, bads: &[Lit], others: impl IntoIterator<Item = Lit>) -> Result<Plan, aig::Error> {
        aig.validate()?;
        let conjuncts = aig.conjuncts(aig.constraints());
        let cone = aig.cone(bads.iter().chain(&conjuncts).copied().chain(others));
        let constrained = combinational_cone(aig, &conjuncts);
        let gates = by_level(aig, &cone);
        let inner = || gates.iter().filter(|gate| constrained[gate.node as usize]);

        let mut plan = Plan { slots: vec![0; aig.num_nodes()], ..Plan::default() };
        plan.add(0, [Lit::FALSE; 2]);
        plan.input_positions = plan.add_leaves(aig.inputs().iter().copied(), &cone);
        plan.inputs = 1..plan.len();
        plan.latch_positions = plan.add_leaves(aig.latches().iter().map(|latch| latch.lit()), &cone);
        plan.latches = plan.inputs.end..plan.len();
        plan.prelude = plan.add_gates(aig, inner());
        let raw: Vec<Lit> = conjuncts.iter().map(|&lit| plan.slot(lit)).collect();
        plan.wires = plan.add_wires(&constrained);
        plan.restated = plan.add_gates(aig, inner());
        plan.add_gates(aig, gates.iter().filter(|gate| !constrained[gate.node as usize]));

        plan.conjuncts =
            raw.iter().zip(&conjuncts).map(|(&raw, &lit)| Conjunct { raw, restated: plan.slot(lit) }).collect();
        plan.bads = bads.iter().map(|&lit| plan.slot(lit)).collect();
        let latches = || plan.latch_positions.iter().map(|&position| &aig.latches()[position]);
        let next = latches().map(|latch| plan.slot(latch.next())).collect();
        let resets = latches().map(|latch| match latch.reset() {
            Reset::Function(lit) => Reset::Function(plan.slot(lit)),
            plain => plain,
        });
        plan.resets = resets.collect();
        plan.next = next;
        plan.order_resets();
        Ok(plan)
    }

    /// The number of slots.
    pub fn len(&self) -> usize {
        self.fanins.len()
    }

    /// The slot of one of the circuit's literals, if it lies in the cone.
    pub fn find(&self, lit: Lit) -> Option<Lit> {
        let slot = *self.slots.get(lit.node() as usize)?;
        (slot != 0 || lit.is_const()).then(|| Lit::new(slot, lit.is_negated()))
    }

    /// Whether a slot may be replaced by what it equals under the constraints.
    pub fn is_replaceable(&self, slot: usize) -> bool {
        self.slots[self.nodes[slot] as usize] as usize == slot
    }

    /// The reset function of a latch's slot, or the fanins of a gate's.
    pub fn reset_fanins(&self, slot: usize) -> Option<[Lit; 2]> {
        if !self.latches.contains(&slot) {
            return (slot >= self.prelude.start).then(|| self.fanins[slot]);
        }
        match self.resets[slot - self.latches.start] {
            Reset::Function(lit) => Some([lit; 2]),
            _ => None,
        }
    }

    /// Gives the latches in `values` their first value. The inputs must have theirs.
    pub fn reset<T: Copy + BitXor<bool, Output = T> + Not<Output = T>, C>(
        &self,
        values: &mut [T],
        context: &mut C,
        mut free: impl FnMut(&mut C, usize) -> T,
        mut and: impl FnMut(&mut C, T, T) -> T,
    ) {
        for (latch, reset) in self.resets.iter().enumerate() {
            values[self.latches.start + latch] = match reset {
                Reset::Free => free(context, latch),
                Reset::One => !values[0],
                _ => values[0],
            };
        }
        for &slot in &self.reset_order {
            if let Some([a, b]) = self.reset_fanins(slot as usize) {
                values[slot as usize] = and(context, read(values, a), read(values, b));
            }
        }
    }

    fn slot(&self, lit: Lit) -> Lit {
        Lit::new(self.slots[lit.node() as usize], lit.is_negated())
    }

    fn add(&mut self, node: u32, fanins: [Lit; 2]) {
        self.slots[node as usize] = self.len() as u32;
        self.nodes.push(node);
        self.fanins.push(fanins);
    }

    /// Adds those of `leaves` that lie in the cone, and returns their positions.
    fn add_leaves(&mut self, leaves: impl Iterator<Item = Lit>, cone: &BitSlice) -> Vec<usize> {
        let mut positions = Vec::new();
        for (position, lit) in leaves.enumerate().filter(|(_, lit)| cone[lit.node() as usize]) {
            self.add(lit.node(), [Lit::FALSE; 2]);
            positions.push(position);
        }
        positions
    }

    fn add_wires(&mut self, constrained: &BitSlice) -> Range<usize> {
        let start = self.len();
        for slot in self.inputs.start..self.latches.end {
            if constrained[self.nodes[slot] as usize] {
                self.add(self.nodes[slot], [Lit::new(slot as u32, false); 2]);
            }
        }
        let end = self.len();
        let batch_from = |at: usize| at..end.min(at + DEFAULT.gates_per_batch);
        self.batches.extend((start..end).step_by(DEFAULT.gates_per_batch).map(batch_from));
        start..end
    }

    fn add_gates<'a>(&mut self, aig: &Aig, gates: impl Iterator<Item = &'a LevelledGate>) -> Range<usize> {
        let (start, mut last_level) = (self.len(), 0);
        for &LevelledGate { level, node } in gates {
            let Some(Node::And(a, b)) = aig.node(node) else { continue };
            let at = self.len();
            match self.batches.last_mut() {
                Some(batch) if level == last_level && batch.len() < DEFAULT.gates_per_batch => batch.end += 1,
                _ => self.batches.push(at..at + 1),
            }
            last_level = level;
            self.add(node, [self.slot(a), self.slot(b)]);
        }
        start..self.len()
    }

    fn order_resets(&mut self) {
        let mut seen = bitvec![0; self.len()];
        let mut stack: Vec<(usize, bool)> = self.latches.clone().map(|slot| (slot, false)).collect();
        while let Some((slot, expanded)) = stack.pop() {
            let Some(fanins) = self.reset_fanins(slot) else { continue };
            if expanded {
                self.reset_order.push(slot as u32);
            } else if !seen.replace(slot, true) {
                stack.push((slot, true));
                stack.extend(fanins.map(|lit| (lit.node() as usize, false)));
            }
        }
    }
}

fn combinational_cone(aig: &Aig, roots: &[Lit]) -> BitVec {
    let mut cone = bitvec![0; aig.num_nodes()];
    let mut stack = roots.to_vec();
    while let Some(lit) = stack.pop() {
        if !cone.replace(lit.node() as usize, true)
            && let Some(Node::And(a, b)) = aig.node(lit.node())
        {
            stack.extend([a, b]);
        }
    }
    cone
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LevelledGate {
    level: u32,
    node: u32,
}

/// The gates of `cone`, lowest level first.
fn by_level(aig: &Aig, cone: &BitSlice) -> Vec<LevelledGate> {
    let (mut levels, mut gates) = (vec![0u32; aig.num_nodes()], Vec::new());
    for node in cone.iter_ones() {
        if let Some(Node::And(a, b)) = aig.node(node as u32) {
            levels[node] = 1 + levels[a.node() as usize].max(levels[b.node() as usize]);
            gates.push(LevelledGate { level: levels[node], node: node as u32 });
        }
    }
    gates.sort_unstable();
    gates
}
