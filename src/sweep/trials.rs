//! Proofs on the window that may use the merges of its earlier frames as premises.
//!
//! A merged gate is gone from the graph, and with it the knowledge that it equals its partner. Where
//! that took history to prove, a later window cannot find it out again, and would need ever more frames.
//!
//! A trial starts with no premise. Its solution is laid over one lane of the runs from reset, in which
//! all premises hold, and only those that it breaks are added.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::pace::Pace;
use super::prover::{Claim, Decision, Proof, Prover, Scope};
use super::runs::Runs;
use crate::aig::Lit as Row;
use crate::facts::{FactList, Merge};
use crate::frames::Frames;
use crate::graph::{Graph, Lit};
use crate::plan::read;
use crate::sat::{SatBackend, Stop};
use crate::sim::{Window, Word, evaluate};
use crate::tuning::Tuning;
use crate::{Halt, work};

/// How often premises are added before the trial is given up.
const MAX_STAGES: usize = 32;

#[derive(Clone, Copy, Debug)]
enum Source {
    Constraint { frame: usize },
    Merge(Merge),
}

/// A merge or a constraint: the conjunction of the first two literals equals the third.
#[derive(Clone, Copy, Debug)]
struct Premise {
    lits: [Lit; 3],
    rows: [Row; 3],
    source: Source,
    /// A merge as two true literals, once a trial has needed it.
    facts: Option<[Lit; 2]>,
}

/// Premises that a solver has been given.
#[derive(Clone, Debug, Default)]
struct Given {
    premises: Vec<usize>,
    known: FxHashSet<usize>,
    facts: FactList,
}

#[derive(Debug)]
pub(super) struct Trial {
    pub claim: Claim,
    given: Given,
    pub(super) stages: usize,
    /// What the search has spent on it.
    work: u64,
    /// The lane of its last solution.
    lane: Option<usize>,
}

impl Trial {
    pub fn new(claim: Claim) -> Trial {
        Trial { claim, given: Given::default(), stages: 0, work: 0, lane: None }
    }
}

pub(super) enum Finding {
    Proved(Proof),
    /// It goes on after [`Trials::simulate`].
    Waiting,
    Refuted,
    Open,
}

pub(super) struct Trials<B> {
    pub prover: Prover<B>,
    tuning: Tuning,
    pace: Pace,
    premises: Vec<Premise>,
    seen: FxHashSet<[Lit; 3]>,
    /// The slots of the newest frame before this one are among the premises.
    collected: usize,
    /// What the backend has been given, for all trials together.
    shared: Given,
    /// Per row: the runs from reset, and the same with the solutions laid over them.
    base: Vec<Word>,
    values: Vec<Word>,
    /// The lanes in which no premise is broken, those that wait to be simulated, and those that belong to a trial.
    valid: Word,
    waiting: Word,
    taken: Word,
    /// Per lane: the leaves of its solution, and the premises that this breaks.
    patterns: Vec<Vec<Row>>,
    broken: Vec<Vec<usize>>,
    next_lane: usize,
    /// The valid lanes of the frame before, and its values.
    carried: (Word, Vec<(Lit, Word)>),
    pub is_open: bool,
    pub work: u64,
}

impl<B: SatBackend> Trials<B> {
    pub fn new(backend: B, tuning: Tuning) -> Trials<B> {
        Trials {
            prover: Prover::new(backend, tuning),
            tuning,
            pace: Pace::default(),
            premises: Vec::new(),
            seen: FxHashSet::default(),
            collected: 0,
            shared: Given::default(),
            base: Vec::new(),
            values: Vec::new(),
            valid: Word::ZERO,
            waiting: Word::ZERO,
            taken: Word::ZERO,
            patterns: vec![Vec::new(); Word::LANES],
            broken: vec![Vec::new(); Word::LANES],
            next_lane: 0,
            carried: Default::default(),
            is_open: false,
            work: 0,
        }
    }

    /// Collects the premises of the frames from `from` on, which `window` covers.
    pub fn open(&mut self, frames: &Frames, from: usize, window: &mut Window, runs: &Runs<B>) {
        let (plan, floor) = (&frames.plan, frames.start(from));
        self.premises.clear();
        self.seen.clear();
        for frame in from..frames.count() {
            for &fact in frames.facts.of(frame..frame + 1) {
                let source = Source::Constraint { frame };
                self.premises.push(Premise::new([fact, fact, Lit::TRUE], source, &frames.graph, window));
            }
        }
        for age in (1..frames.count() - from).rev() {
            self.collect(frames, age, plan.prelude.start..plan.len(), window);
        }
        self.collected = plan.prelude.start;
        self.base.clear();
        self.base.resize(window.rows(), Word::ZERO);
        for (age, map) in frames.maps().enumerate().take(frames.count() - from) {
            for (slot, &lit) in map
                .iter()
                .enumerate()
                .filter(|&(slot, lit)| plan.inputs.contains(&slot) || !lit.is_none() && lit.node() < floor)
            {
                if let Some(row) = window.leaf(lit) {
                    self.base[row.node() as usize] = runs.first_word(age, slot) ^ row.is_negated();
                }
            }
        }
        let (lanes, carried) = std::mem::take(&mut self.carried);
        for (row, value) in
            carried.into_iter().filter_map(|(lit, value)| Some((window.leaf(lit)?.node() as usize, value)))
        {
            self.base[row] = lanes.select(value, self.base[row]);
        }
        evaluate(&mut self.base, window.fanins(), 1..window.rows());
        self.values.clone_from(&self.base);
        self.valid = !self.premises.iter().fold(Word::ZERO, |any, premise| any | premise.breach(&self.base));
        self.patterns.iter_mut().for_each(Vec::clear);
        (self.shared, self.waiting, self.taken, self.is_open) = (Given::default(), Word::ZERO, Word::ZERO, true);
        self.prover.close_cone();
        self.pace.restart(window.rows());
        self.work += work::HASH_GATE * (plan.len() * (frames.count() - from)) as u64;
    }

    /// Ends a frame. Its refutations reach rare states, so their lanes run on into the next one.
    pub fn close(&mut self, window: &Window) {
        self.carried = Default::default();
        if std::mem::take(&mut self.is_open) {
            self.extend(window);
            let lits = (0..window.rows() as u32).map(|row| window.lit(Row::new(row, false)));
            self.carried = (self.valid & !self.waiting, lits.zip(self.values.iter().copied()).collect());
        }
    }

    /// Takes in the merges that the newest frame has gained. Returns the lanes that count, and the value of each row.
    pub fn values(&mut self, frames: &Frames, window: &mut Window) -> (Word, &[Word]) {
        let (known, start) = (self.premises.len(), self.collected);
        self.collected += frames.map[start..].iter().take_while(|lit| !lit.is_none()).count();
        self.collect(frames, 0, start..self.collected, window);
        self.extend(window);
        self.valid =
            self.premises[known..].iter().fold(self.valid, |valid, premise| valid & !premise.breach(&self.values));
        (self.valid & !self.waiting, &self.values)
    }

    /// Takes a trial one stage on. `conflicts` is the backend's budget.
    pub fn advance(
        &mut self,
        trial: &mut Trial,
        frames: &mut Frames,
        window: &Window,
        conflicts: u64,
        stop: &Stop,
    ) -> Result<Finding, Halt> {
        let lane = match trial.lane {
            Some(lane) if self.waiting.get(lane) => return Ok(Finding::Waiting),
            Some(lane) if self.valid.get(lane) => {
                self.pace.note_query(trial.work);
                return Ok(self.end(trial, Finding::Refuted));
            }
            Some(_) if trial.stages >= MAX_STAGES => return Ok(self.end(trial, Finding::Open)),
            Some(lane) => lane,
            // Half of the lanes keep recent refutations, which tell the next candidates apart.
            None if self.taken.count_ones() >= Word::LANES / 2 => return Ok(Finding::Waiting),
            None => (!self.taken).first_from(self.next_lane).unwrap_or(0),
        };
        if trial.lane.is_some() {
            let broken = std::mem::take(&mut self.broken[lane]);
            trial.given.add(&broken, &mut self.premises, frames)?;
        }
        self.extend(window);
        let (mut decision, before) = (Decision::Open, self.prover.work());
        let is_slow = conflicts > 0 && self.pace.prefers_backend(trial.work);
        if trial.stages < self.tuning.search_stages && !(is_slow && trial.stages > 0) {
            let scope = Scope { graph: &frames.graph, floor: window.floor(), facts: trial.given.facts.facts() };
            let usual = if trial.lane.is_some() { &self.values } else { &self.base };
            let guide = |lit| window.find(lit).map(|row| read(usual, row).get(lane));
            let budget = if is_slow { 10 } else { self.tuning.search_conflicts };
            decision = self.prover.by_search(scope, trial.claim, budget, guide);
            trial.work += self.prover.work() - before;
            self.pace.note_search(self.prover.work() - before);
        }
        if matches!(decision, Decision::Open) && conflicts > 0 {
            let (before, is_first) = (self.prover.work(), !self.prover.has_cone());
            let all: Vec<usize> = if is_slow { (0..self.premises.len()).collect() } else { Vec::new() };
            self.shared.add(if is_slow { &all } else { &trial.given.premises }, &mut self.premises, frames)?;
            cov_mark::hit!(premises_given_to_the_backend);
            let scope = Scope { graph: &frames.graph, floor: window.floor(), facts: self.shared.facts.facts() };
            decision = self.prover.on_cone(scope, trial.claim, conflicts, stop)?;
            self.pace.note_backend(self.prover.work() - before, is_first);
            (trial.stages, trial.work) =
                (trial.stages.max(self.tuning.search_stages), trial.work * u64::from(!is_slow));
        }
        trial.stages += 1;
        Ok(match decision {
            Decision::Holds(proof) => self.end(trial, Finding::Proved(proof)),
            Decision::Fails(pattern) => {
                self.lay(lane, trial.lane.is_none(), pattern.into_iter().filter_map(|lit| window.leaf(lit)).collect());
                (trial.lane, self.next_lane) =
                    (Some(lane), if trial.lane.is_none() { lane + 1 } else { self.next_lane });
                Finding::Waiting
            }
            Decision::Open => self.end(trial, Finding::Open),
        })
    }

    /// Simulates the solutions that wait, and notes which premises each breaks.
    pub fn simulate(&mut self, window: &Window) {
        let mut wanting = std::mem::take(&mut self.waiting);
        self.taken = wanting;
        if !self.is_open || wanting.is_zero() {
            return;
        }
        self.extend(window);
        evaluate(&mut self.values, window.fanins(), 1..window.rows());
        wanting.ones().for_each(|lane| self.broken[lane].clear());
        self.valid = Word::ONES;
        for (at, premise) in self.premises.iter().enumerate() {
            let breach = premise.breach(&self.values);
            if breach.is_zero() {
                continue;
            }
            self.valid = self.valid & !breach;
            for lane in (breach & wanting).ones() {
                self.broken[lane].push(at);
                wanting.set(lane, self.broken[lane].len() < self.tuning.premises_per_stage);
            }
        }
        self.work += work::SIMULATE_GATE * (window.rows() + 2 * self.premises.len()) as u64;
    }

    pub fn memory(&self) -> usize {
        self.prover.memory() + 2 * size_of_val(&self.base[..]) + size_of_val(&self.premises[..])
    }

    /// Takes each slot as a premise that the window does not define as the conjunction of its fanins.
    fn collect(&mut self, frames: &Frames, age: usize, slots: Range<usize>, window: &mut Window) {
        for slot in slots {
            let ([a, b], lit) = frames.definition(age, slot);
            let own = frames.graph.fanins(lit.node()).filter(|_| !lit.is_negated() && lit.node() >= window.floor());
            if own != Some([a, b])
                && own != Some([b, a])
                && Graph::trivial(a, b) != Some(lit)
                && self.seen.insert([a.min(b), a.max(b), lit])
            {
                let merge = Merge { age: age as u32, slot: slot as u32 };
                self.premises.push(Premise::new([a, b, lit], Source::Merge(merge), &frames.graph, window));
            }
        }
    }

    fn end(&mut self, trial: &Trial, finding: Finding) -> Finding {
        trial.lane.into_iter().for_each(|lane| self.taken.set(lane, false));
        finding
    }

    /// A trial's later solutions are laid over its earlier ones, which they are guided by.
    fn lay(&mut self, lane: usize, is_first: bool, pattern: Vec<Row>) {
        for row in if is_first { std::mem::take(&mut self.patterns[lane]) } else { Vec::new() } {
            self.values[row.node() as usize].set(lane, self.base[row.node() as usize].get(lane));
        }
        for row in &pattern {
            self.values[row.node() as usize].set(lane, !row.is_negated());
        }
        self.patterns[lane].extend(pattern);
        self.waiting.set(lane, true);
        self.taken.set(lane, true);
    }

    /// Gives values to the rows that the window has gained.
    fn extend(&mut self, window: &Window) {
        for values in [&mut self.base, &mut self.values] {
            let known = values.len();
            if known < window.rows() {
                values.resize(window.rows(), Word::ZERO);
                evaluate(values, window.fanins(), known..window.rows());
            }
        }
    }
}

impl Premise {
    fn new(lits: [Lit; 3], source: Source, graph: &Graph, window: &mut Window) -> Premise {
        Premise { lits, rows: lits.map(|lit| window.row(graph, lit)), source, facts: None }
    }

    #[inline]
    fn breach(&self, values: &[Word]) -> Word {
        let [a, b, lit] = self.rows;
        read(values, a) & read(values, b) ^ read(values, lit)
    }
}

impl Given {
    fn add(&mut self, chosen: &[usize], premises: &mut [Premise], frames: &mut Frames) -> Result<(), Halt> {
        frames.graph.reserve(3 * chosen.len() + frames.plan.len())?;
        for &at in chosen {
            if !self.known.insert(at) {
                continue;
            }
            self.premises.push(at);
            let Premise { lits: [a, b, other], source, ref mut facts, .. } = premises[at];
            match source {
                Source::Constraint { frame } => self.facts.add_constraint(a, frame),
                Source::Merge(merge) => {
                    let lits = *facts.get_or_insert_with(|| Claim { fanins: [a, b], other }.state(&mut frames.graph));
                    self.facts.add_merge(lits, merge, frames.now());
                }
            }
        }
        Ok(())
    }
}
