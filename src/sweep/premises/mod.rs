//! Proofs on the window that may use the merges of its earlier frames as premises.
//!
//! A merged gate is gone from the graph, and with it the knowledge that it equals its partner. Where
//! that took history to prove, a later window cannot find it out again, and would need ever more frames.
//!
//! Each proof is a [`StagedQuery`], whose solutions are laid over the runs from reset, where all premises hold.

mod lanes;
mod list;

use self::lanes::{Lanes, Snapshot, Solution};
use self::list::{PremiseList, Selection};
use super::prover::{Claim, Decision, Proof, Scope};
use super::random_simulation::RandomSimulation;
use super::staged_query::{Effort, FirstStage, LazyPremises, Load, StagedProver, StagedQuery};
use crate::cnf::Usage;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::plan::read;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Window, Word};
use crate::tuning::{DEFAULT, Tuning};
use crate::{Halt, work};

#[derive(Debug)]
pub(super) struct PremiseQuery {
    staged: StagedQuery,
    needed: Selection,
    /// The lane of its solutions, once it has had one.
    lane: Option<usize>,
}

impl PremiseQuery {
    pub fn new(claim: Claim) -> PremiseQuery {
        PremiseQuery { staged: StagedQuery::new(claim), needed: Selection::default(), lane: None }
    }

    pub fn claim(&self) -> Claim {
        self.staged.claim()
    }
}

pub(super) enum PremiseResult {
    Proved(Proof),
    Refuted,
    Undecided,
    /// The query goes on after [`PremiseProver::simulate`].
    Waiting,
}

enum State {
    /// The premises are not collected. This is what the last frame left, if they were collected there.
    Closed(Snapshot),
    Open,
}

pub(super) struct PremiseProver<B> {
    prover: StagedProver<B>,
    tuning: Tuning,
    state: State,
    list: PremiseList,
    /// What the backend has been given, for all queries together.
    loaded: Selection,
    lanes: Lanes,
    work: u64,
}

impl<B: SatBackend> PremiseProver<B> {
    pub fn new(backend: B, tuning: Tuning) -> PremiseProver<B> {
        PremiseProver {
            prover: StagedProver::new(backend, tuning),
            tuning,
            state: State::Closed(Snapshot::default()),
            list: PremiseList::default(),
            loaded: Selection::default(),
            lanes: Lanes::new(),
            work: 0,
        }
    }

    /// Brings the premises up to date with the frames from `from` on, which `window` covers.
    pub fn collect(&mut self, frames: &Frames, from: usize, window: &mut Window, runs: &RandomSimulation<B>) {
        if let State::Closed(last_frame) = std::mem::replace(&mut self.state, State::Open) {
            self.open(frames, from, window, runs, last_frame);
        }
        let new = self.list.catch_up(frames, window);
        self.lanes.extend(window);
        self.lanes.require(new);
    }

    /// Has the premises collected anew, as the constraints have changed.
    pub fn invalidate(&mut self) {
        if matches!(self.state, State::Open) {
            self.state = State::Closed(Snapshot::default());
        }
    }

    pub fn end_frame(&mut self, window: &Window) {
        self.state = State::Closed(match self.state {
            State::Open => self.lanes.snapshot(window),
            State::Closed(_) => Snapshot::default(),
        });
    }

    /// The lanes of [`PremiseProver::values`] in which all premises hold.
    pub fn valid_lanes(&self) -> Word {
        self.lanes.valid()
    }

    /// The value of each row of the window, in runs that include the recent counterexamples.
    pub fn values(&self) -> &[Word] {
        self.lanes.values()
    }

    /// Takes a query one stage on. `conflicts` is the backend's budget.
    pub fn advance(
        &mut self,
        query: &mut PremiseQuery,
        frames: &mut Frames,
        window: &Window,
        conflicts: u64,
        stop: &Stop,
    ) -> Result<PremiseResult, Halt> {
        assert!(matches!(self.state, State::Open), "the premises are those of another frame");
        if let Some(lane) = query.lane {
            match self.lanes.solution(lane) {
                Solution::NotSimulated => return Ok(PremiseResult::Waiting),
                Solution::Counterexample => {
                    self.prover.note_refuted(&query.staged);
                    return Ok(self.end(query, PremiseResult::Refuted));
                }
                Solution::BreaksPremises if query.staged.stages() >= DEFAULT.premise_stages => {
                    return Ok(self.end(query, PremiseResult::Undecided));
                }
                Solution::BreaksPremises => query.needed.add(&self.lanes.take_broken(lane), &mut self.list, frames)?,
            }
        }
        let Some(lane) = query.lane.or_else(|| self.lanes.vacant()) else { return Ok(PremiseResult::Waiting) };
        Ok(match self.decide(query, lane, frames, window, conflicts, stop)? {
            Decision::Holds(proof) => self.end(query, PremiseResult::Proved(proof)),
            Decision::Open => self.end(query, PremiseResult::Undecided),
            Decision::Fails(pattern) => {
                if query.lane.is_none() {
                    self.lanes.occupy(lane);
                    query.lane = Some(lane);
                }
                self.lanes.lay(lane, pattern.into_iter().filter_map(|lit| window.leaf(lit)));
                PremiseResult::Waiting
            }
        })
    }

    /// Simulates the solutions that queries wait for.
    pub fn simulate(&mut self, window: &Window) {
        if matches!(self.state, State::Open) {
            self.lanes.simulate(window, self.list.all(), self.tuning.premises_per_stage);
        }
    }

    pub fn usage(&self) -> Usage {
        self.prover.usage()
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.work + self.lanes.work + self.prover.work()
    }

    pub fn memory(&self) -> usize {
        self.prover.memory() + self.lanes.memory() + size_of_val(self.list.all())
    }

    fn open(&mut self, frames: &Frames, from: usize, window: &mut Window, runs: &RandomSimulation<B>, last: Snapshot) {
        self.list.restart(frames, from, window);
        let (window, floor, width) = (&*window, frames.start(from), frames.count() - from);
        let is_leaf = |slot, lit: Lit| frames.plan.inputs.contains(&slot) || !lit.is_none() && lit.node() < floor;
        let from_reset = frames.maps().take(width).enumerate().flat_map(|(age, map)| {
            let leaves = map.iter().enumerate().filter(move |&(slot, &lit)| is_leaf(slot, lit));
            leaves.filter_map(move |(slot, &lit)| Some((window.leaf(lit)?, runs.first_word(age, slot))))
        });
        self.lanes.restart(window, from_reset, last, self.list.all());
        self.loaded = Selection::default();
        self.prover.restart(window.rows());
        self.work += work::HASH_GATE * (frames.plan.len() * width) as u64;
    }

    fn decide(
        &mut self,
        query: &mut PremiseQuery,
        lane: usize,
        frames: &mut Frames,
        window: &Window,
        conflicts: u64,
        stop: &Stop,
    ) -> Result<Decision, Halt> {
        self.lanes.extend(window);
        let effort = Effort {
            first_stage: FirstStage::Search,
            search_stages: self.tuning.search_stages,
            search_conflicts: self.tuning.search_conflicts,
            backend_conflicts: conflicts,
        };
        let mut premises = WindowPremises {
            frames,
            window,
            list: &mut self.list,
            needed: &query.needed,
            loaded: &mut self.loaded,
            run: if query.lane.is_some() { self.lanes.values() } else { self.lanes.base() },
            lane,
        };
        self.prover.advance(&mut query.staged, &mut premises, effort, stop)
    }

    fn end(&mut self, query: &PremiseQuery, result: PremiseResult) -> PremiseResult {
        if let Some(lane) = query.lane {
            self.lanes.release(lane);
        }
        result
    }
}

/// The premises as one query sees them.
struct WindowPremises<'a> {
    frames: &'a mut Frames,
    window: &'a Window,
    list: &'a mut PremiseList,
    needed: &'a Selection,
    loaded: &'a mut Selection,
    /// The values of the rows, of which `lane` guides the search.
    run: &'a [Word],
    lane: usize,
}

impl LazyPremises for WindowPremises<'_> {
    fn is_empty(&self) -> bool {
        self.list.all().is_empty()
    }

    fn needed(&self) -> Scope<'_> {
        Scope { graph: &self.frames.graph, floor: self.window.floor(), facts: self.needed.facts() }
    }

    #[inline]
    fn guide(&self, lit: Lit) -> Option<bool> {
        self.window.find(lit).map(|row| read(self.run, row).get(self.lane))
    }

    fn for_backend(&mut self, load: Load) -> Result<Scope<'_>, Halt> {
        match load {
            Load::Needed => self.loaded.add(self.needed.places(), self.list, self.frames)?,
            Load::All => self.loaded.add(&Vec::from_iter(0..self.list.all().len()), self.list, self.frames)?,
        }
        cov_mark::hit!(premises_given_to_the_backend);
        Ok(Scope { graph: &self.frames.graph, floor: self.window.floor(), facts: self.loaded.facts() })
    }
}
