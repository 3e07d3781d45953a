//! IC3's frames. Frame `k` has every state that a run can be in at a step up to `k`.
//!
//! A lemma excludes a cube from all frames up to its level, and is stored at that level alone. Each frame that is
//! asked about has a solver of its own, which gets new lemmas only then.

use std::sync::Arc;

use super::cube::{Cube, negated};
use super::solver::{Answer, Query, Solver};
use super::system::System;
use crate::sat::{Lit, Stop};
use crate::tuning::DEFAULT;
use crate::{Halt, work};

#[derive(Clone, Debug)]
pub(super) struct Lemma {
    pub cube: Cube,
    /// A state of its frame that leads into the cube. Until a new lemma excludes that, this one cannot be pushed.
    pub obstacle: Option<Cube>,
}

#[derive(Debug, Default)]
struct Frame {
    lemmas: Vec<Lemma>,
    solver: Option<Solver>,
    /// The lemmas that the solver has been given, and those that it has yet to get.
    loaded: usize,
    pending: Vec<Cube>,
    last_use: u64,
}

#[derive(Debug)]
pub(super) struct Frames {
    pub system: Arc<System>,
    frames: Vec<Frame>,
    /// Cubes that no run ever enters.
    pub unreachable: Vec<Cube>,

    /// The constraints that take part.
    pub constraints: Vec<Lit>,
    pub queries: u64,
    /// All work but that of the solvers that it holds.
    work: u64,
}

impl Frames {
    /// Frame 0 alone, which is the first states.
    pub fn new(system: &Arc<System>, unreachable: Vec<Cube>) -> Frames {
        Frames {
            system: Arc::clone(system),
            frames: vec![Frame::default()],
            constraints: Vec::new(),
            unreachable,
            queries: 0,
            work: 0,
        }
    }

    pub fn top(&self) -> usize {
        self.frames.len() - 1
    }

    pub fn extend(&mut self) {
        self.frames.push(Frame::default());
    }

    pub fn lemmas(&self, level: usize) -> &[Lemma] {
        &self.frames[level].lemmas
    }

    pub fn lemmas_mut(&mut self, level: usize) -> &mut Vec<Lemma> {
        &mut self.frames[level].lemmas
    }

    /// All cubes that frame `level` excludes.
    fn cubes_from(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.frames[level..].iter().flat_map(|frame| &frame.lemmas).map(|lemma| &lemma.cube).chain(&self.unreachable)
    }

    /// The highest level from `lowest` on at which one lemma excludes `cube`.
    pub fn level_excluding(&mut self, cube: &Cube, lowest: usize) -> Option<usize> {
        self.work += work::SCAN_LEMMA * self.unreachable.len() as u64;
        if self.unreachable.iter().any(|known| known.covers(cube)) {
            return Some(self.top());
        }
        (lowest..self.frames.len()).rev().find(|&level| {
            self.work += work::SCAN_LEMMA * (1 + self.frames[level].lemmas.len() as u64);
            self.frames[level].lemmas.iter().any(|lemma| lemma.cube.covers(cube))
        })
    }

    /// Excludes a cube from the frames up to `level`. Those below `lowest` exclude it already.
    pub fn add(&mut self, cube: Cube, lowest: usize, level: usize) {
        assert!(!self.system.has_first_state(&cube), "a lemma excludes a first state");
        for frame in &mut self.frames[lowest..=level] {
            self.work += work::SCAN_LEMMA * (8 + 2 * frame.lemmas.len() as u64);
            frame.lemmas.retain_mut(|lemma| {
                lemma.obstacle.take_if(|state| !cube.iter().any(|&lit| state.has(!lit)));
                !cube.covers(&lemma.cube)
            });
            if frame.solver.is_some() {
                self.work += work::COPY_CUBE;
                frame.pending.push(cube.clone());
            }
        }
        self.frames[level].lemmas.push(Lemma { cube, obstacle: None });
    }

    /// Whether a state of frame `level` meets the constraints and `lit`.
    pub fn reaches(&mut self, level: usize, lit: Lit, conflicts: u64, stop: &Stop) -> Result<Answer, Halt> {
        self.unfocus(level);
        self.solve(level, Query { assumptions: &[lit], clause: None, conflicts }, stop)
    }

    /// Whether a state of frame `level` that lies outside `cube` leads into it. If not, the literals that come first
    /// are the likeliest to be in the [core](Frames::core).
    pub fn enters(&mut self, level: usize, cube: &[Lit], conflicts: u64, stop: &Stop) -> Result<Answer, Halt> {
        let assumptions: Vec<Lit> = cube.iter().map(|&lit| self.system.next(lit)).collect();
        self.solve(level, Query { assumptions: &assumptions, clause: Some(&negated(cube)), conflicts }, stop)
    }

    /// The part of `cube` that [`Frames::enters`] has just needed, and that still has no first state.
    pub fn core(&self, level: usize, cube: &[Lit]) -> Vec<Lit> {
        let is_needed = |lit: Lit| self.last_solver(level).is_in_core(self.system.next(lit));
        let excludes_reset = |lit: &Lit| self.system.excludes_reset(*lit);
        let has_first_state = !cube.iter().any(|lit| is_needed(*lit) && excludes_reset(lit));
        let anchor = cube.iter().copied().find(excludes_reset).filter(|_| has_first_state);
        cube.iter().copied().filter(|&lit| is_needed(lit) || Some(lit) == anchor).collect()
    }

    /// The solver that has just answered for `level`.
    pub fn last_solver(&self, level: usize) -> &Solver {
        self.frames[level].solver.as_ref().expect("the last solver is never dropped")
    }

    /// Announces queries on another cube.
    pub fn unfocus(&mut self, level: usize) {
        if let Some(solver) = &mut self.frames[level].solver {
            solver.unfocus();
        }
    }

    pub fn constrained_solver(&self) -> Solver {
        let mut solver = self.system.solver();
        self.constraints.iter().for_each(|&lit| solver.assert(&[lit]));
        solver
    }

    pub fn constrain(&mut self, lit: Lit) {
        self.constraints.push(lit);
        for frame in &mut self.frames {
            frame.solver.iter_mut().for_each(|solver| solver.assert(&[lit]));
            frame.lemmas.iter_mut().for_each(|lemma| lemma.obstacle = None);
        }
    }

    /// Takes these lemmas of the top frame, in order, as holding in all frames.
    pub fn exclude_for_good(&mut self, cubes: Vec<Cube>) {
        let (top, mut rest) = (self.top(), cubes.iter().peekable());
        self.frames[top].lemmas.retain(|lemma| rest.next_if_eq(&&lemma.cube).is_none());
        self.unreachable.extend(cubes);
    }

    /// Takes the lemmas from `level` on as holding in all frames.
    pub fn exclude_all_for_good(&mut self, level: usize) {
        let lemmas = self.frames[level..].iter_mut().flat_map(|frame| frame.lemmas.drain(..));
        self.unreachable.extend(lemmas.map(|lemma| lemma.cube));
    }

    pub fn charge(&mut self, work: u64) {
        self.work += work;
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn memory(&self) -> usize {
        const BYTES_PER_LEMMA: usize = 400;
        let of_frame = |frame: &Frame| {
            frame.solver.as_ref().map_or(0, Solver::memory)
                + BYTES_PER_LEMMA * (frame.lemmas.len() + frame.pending.len())
        };
        self.frames.iter().map(of_frame).sum()
    }

    fn solve(&mut self, level: usize, query: Query, stop: &Stop) -> Result<Answer, Halt> {
        self.queries += 1;
        if self.queries.is_multiple_of(DEFAULT.ic3_queries_per_clock_check) {
            Halt::check(stop)?;
        }
        let mut solver = self.take_solver(level);
        let answer = solver.solve(query, stop);
        self.work += std::mem::take(&mut solver.work);
        self.frames[level].solver = Some(solver);
        self.frames[level].last_use = self.queries;
        answer
    }

    /// The solver of a frame, with all its lemmas.
    fn take_solver(&mut self, level: usize) -> Solver {
        let frame = &mut self.frames[level];
        let (known, pending) = (frame.solver.take(), std::mem::take(&mut frame.pending));
        let Some(mut solver) = known else {
            self.make_room();
            let mut solver = self.constrained_solver();
            self.load(level, &mut solver);
            return solver;
        };
        if pending.is_empty() {
            return solver;
        }
        frame.loaded += pending.len();
        let standing = self.frames[level..].iter().map(|frame| frame.lemmas.len()).sum::<usize>();
        let standing = standing + self.unreachable.len();
        if self.frames[level].loaded > standing + standing / 2 + self.system.tuning.ic3_stale_lemmas {
            cov_mark::hit!(ic3_lemmas_loaded_again);
            solver.forget_lemmas();
            self.load(level, &mut solver);
        } else {
            pending.iter().for_each(|cube| solver.add_lemma(&negated(cube)));
        }
        solver
    }

    fn load(&mut self, level: usize, solver: &mut Solver) {
        if level == 0 {
            let lits = self.system.latches().flat_map(|lit| [lit, !lit]);
            lits.filter(|&lit| self.system.excludes_reset(lit)).for_each(|lit| solver.assert(&[!lit]));
        } else {
            let loaded = self.cubes_from(level).map(|cube| solver.add_lemma(&negated(cube))).count();
            self.frames[level].loaded = loaded;
        }
    }

    /// Drops the solver that has rested longest, if the solvers are too large together.
    fn make_room(&mut self) {
        let held: usize = self.frames.iter().filter_map(|frame| frame.solver.as_ref()).map(Solver::memory).sum();
        let oldest = self.frames.iter_mut().filter(|frame| frame.solver.is_some()).min_by_key(|frame| frame.last_use);
        if let Some(frame) = oldest.filter(|_| held > self.system.tuning.ic3_solver_memory) {
            cov_mark::hit!(ic3_solver_dropped);
            frame.solver = None;
            frame.pending = Vec::new();
        }
    }
}
