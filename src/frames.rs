//! The unrolled graph, with where each frame starts and what was asserted in it.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::facts::PerFrame;
use crate::graph::{Graph, Lit};
use crate::plan::{Plan, read};

/// What an input of the graph stands for. The indices are the plan's.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Leaf {
    Input { frame: usize, index: usize },
    FreeLatch(usize),
}

#[derive(Debug)]
pub(crate) struct Frames {
    pub plan: Arc<Plan>,
    pub graph: Graph,
    /// The literal of each slot in the newest frame, or [`Lit::NONE`] until it has one.
    pub map: Vec<Lit>,
    /// The same for a few frames before it, newest first.
    pub earlier: VecDeque<Vec<Lit>>,
    /// The constraints, on the raw inputs.
    pub conjuncts: PerFrame,
    /// The same on the wires, which a sweeper may have merged. The conjuncts imply it.
    pub restated: PerFrame,
    /// What a window is told: of each constraint, one of those two forms.
    pub facts: PerFrame,
    /// The plan's index of each latch that starts free. Their nodes follow the inputs of frame 0.
    pub free_latches: Vec<usize>,
    /// The first node of each frame. The frame's inputs come first.
    starts: Vec<u32>,
    maps_kept: usize,
}

impl Frames {
    pub fn new(plan: Arc<Plan>, maps_kept: usize) -> Frames {
        Frames {
            plan,
            graph: Graph::new(),
            map: Vec::new(),
            earlier: VecDeque::new(),
            conjuncts: PerFrame::default(),
            restated: PerFrame::default(),
            facts: PerFrame::default(),
            free_latches: Vec::new(),
            starts: Vec::new(),
            maps_kept: maps_kept.max(1),
        }
    }

    /// The number of frames begun.
    pub fn count(&self) -> usize {
        self.starts.len()
    }

    /// The index of the newest frame.
    pub fn now(&self) -> usize {
        self.count().saturating_sub(1)
    }

    pub fn start(&self, frame: usize) -> u32 {
        self.starts[frame]
    }

    /// The first frame of the window that has `width` frames before the newest.
    pub fn window_start(&self, width: usize) -> usize {
        self.now().saturating_sub(width)
    }

    /// The frame that made a node.
    pub fn birth(&self, node: u32) -> usize {
        self.starts.partition_point(|&start| start <= node).saturating_sub(1)
    }

    /// The raw node of the plan's input number `index`.
    pub fn input(&self, frame: usize, index: usize) -> Lit {
        Lit::new(self.starts[frame] + index as u32, false)
    }

    pub fn leaf(&self, lit: Lit) -> Option<Leaf> {
        let frame = self.birth(lit.node());
        let index = lit.node().checked_sub(self.start(frame))? as usize;
        match index.checked_sub(self.plan.inputs.len()) {
            None => Some(Leaf::Input { frame, index }),
            Some(at) => self.free_latches.get(at).filter(|_| frame == 0).map(|&latch| Leaf::FreeLatch(latch)),
        }
    }

    /// The newest frame's map, then the earlier ones.
    pub fn maps(&self) -> impl Iterator<Item = &[Lit]> {
        [&self.map].into_iter().chain(&self.earlier).map(Vec::as_slice)
    }

    /// The literals of a slot's fanins and of the slot, `age` frames before the newest.
    #[inline]
    pub fn definition(&self, age: usize, slot: usize) -> ([Lit; 2], Lit) {
        let map = age.checked_sub(1).map_or(&self.map, |at| &self.earlier[at]);
        (self.plan.fanins[slot].map(|fanin| read(map, fanin)), map[slot])
    }

    /// Begins a frame with the constant and new inputs. The graph must have room.
    pub fn begin(&mut self) {
        // Or the constraints of the new frame could simplify a gate of the last.
        debug_assert!(self.map.iter().all(|lit| !lit.is_none()), "a frame begins before the last is complete");
        if !self.starts.is_empty() {
            let spare = if self.earlier.len() == self.maps_kept { self.earlier.pop_back() } else { None };
            self.earlier.push_front(std::mem::replace(&mut self.map, spare.unwrap_or_default()));
        }
        self.starts.push(self.graph.end());
        for list in [&mut self.conjuncts, &mut self.restated, &mut self.facts] {
            list.begin_frame();
        }
        self.map.clear();
        self.map.push(Lit::FALSE);
        self.map.extend(self.plan.inputs.clone().map(|_| self.graph.push_input()));
        self.map.resize(self.plan.len(), Lit::NONE);
    }

    pub fn memory(&self) -> usize {
        let maps = (1 + self.earlier.len()) * size_of_val(&self.map[..]);
        let constraints = self.conjuncts.memory() + self.restated.memory() + self.facts.memory();
        self.graph.memory() + maps + constraints + size_of_val(&self.starts[..])
    }
}
