//! Lays the solution of each query over one lane of the runs from reset, to see which premises it breaks.

use super::list::Premise;
use crate::aig::Lit as Row;
use crate::graph::Lit;
use crate::sim::{Window, Word, evaluate};
use crate::tuning::DEFAULT;
use crate::work;

/// What has become of the last solution in a lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Solution {
    NotSimulated,
    BreaksPremises,
    Counterexample,
}

/// The values in which a frame ended.
#[derive(Debug, Default)]
pub(super) struct Snapshot {
    /// The lanes that broke no premise.
    lanes: Word,
    values: Vec<(Lit, Word)>,
}

#[derive(Debug)]
pub(super) struct Lanes {
    /// Per row: the runs from reset, and the same with the solutions laid over them.
    base: Vec<Word>,
    values: Vec<Word>,
    /// The lanes in which no premise is broken, those that wait to be simulated, and those that belong to a query.
    valid: Word,
    waiting: Word,
    taken: Word,
    /// Per lane: the leaves of its solutions, and the places of the premises that they break.
    patterns: Vec<Vec<Row>>,
    broken: Vec<Vec<usize>>,
    next_lane: usize,
    pub work: u64,
}

impl Lanes {
    pub fn new() -> Lanes {
        Lanes {
            base: Vec::new(),
            values: Vec::new(),
            valid: Word::ZERO,
            waiting: Word::ZERO,
            taken: Word::ZERO,
            patterns: vec![Vec::new(); Word::LANES],
            broken: vec![Vec::new(); Word::LANES],
            next_lane: 0,
            work: 0,
        }
    }

    /// Starts again from the values of the leaves in the runs from reset.
    ///
    /// The counterexamples of the `last_frame` reach rare states, so their lanes run on.
    pub fn restart(
        &mut self,
        window: &Window,
        from_reset: impl Iterator<Item = (Row, Word)>,
        last_frame: Snapshot,
        premises: &[Premise],
    ) {
        self.base.clear();
        self.base.resize(window.rows(), Word::ZERO);
        for (row, value) in from_reset {
            self.base[row.node() as usize] = value ^ row.is_negated();
        }
        for (lit, value) in last_frame.values {
            if let Some(row) = window.leaf(lit) {
                let base = &mut self.base[row.node() as usize];
                *base = last_frame.lanes.select(value, *base);
            }
        }
        evaluate(&mut self.base, window.fanins(), 1..window.rows());
        self.values.clone_from(&self.base);
        self.valid = Word::ONES;
        self.require(premises);
        self.patterns.iter_mut().for_each(Vec::clear);
        self.waiting = Word::ZERO;
        self.taken = Word::ZERO;
    }

    pub fn snapshot(&mut self, window: &Window) -> Snapshot {
        self.extend(window);
        let lits = (0..window.rows() as u32).map(|row| window.lit(Row::new(row, false)));
        Snapshot { lanes: self.valid(), values: lits.zip(self.values.iter().copied()).collect() }
    }

    /// Gives values to the rows that the window has gained.
    pub fn extend(&mut self, window: &Window) {
        for values in [&mut self.base, &mut self.values] {
            let known = values.len();
            if known < window.rows() {
                values.resize(window.rows(), Word::ZERO);
                evaluate(values, window.fanins(), known..window.rows());
            }
        }
    }

    /// Stops counting the lanes that break one of these premises.
    pub fn require(&mut self, premises: &[Premise]) {
        self.valid = premises.iter().fold(self.valid, |valid, premise| valid & !premise.broken_in(&self.values));
    }

    /// The lanes that are simulated and break no premise.
    pub fn valid(&self) -> Word {
        self.valid & !self.waiting
    }

    /// The value of each row.
    pub fn values(&self) -> &[Word] {
        &self.values
    }

    /// The same without any solution laid over the runs.
    pub fn base(&self) -> &[Word] {
        &self.base
    }

    /// A lane for a new query, unless too many are taken.
    pub fn vacant(&self) -> Option<usize> {
        (!self.taken).first_from(self.next_lane).filter(|_| self.taken.count_ones() < DEFAULT.premise_lanes)
    }

    /// Clears a vacant lane for a query's first solution.
    pub fn occupy(&mut self, lane: usize) {
        for row in std::mem::take(&mut self.patterns[lane]) {
            let row = row.node() as usize;
            self.values[row].set(lane, self.base[row].get(lane));
        }
        self.next_lane = lane + 1;
    }

    /// Frees a lane. Its values stay until another query occupies it.
    pub fn release(&mut self, lane: usize) {
        self.taken.set(lane, false);
    }

    /// Lays a solution over the earlier ones of its query, which guided it.
    pub fn lay(&mut self, lane: usize, pattern: impl Iterator<Item = Row>) {
        for row in pattern {
            self.values[row.node() as usize].set(lane, !row.is_negated());
            self.patterns[lane].push(row);
        }
        self.waiting.set(lane, true);
        self.taken.set(lane, true);
    }

    pub fn solution(&self, lane: usize) -> Solution {
        if self.waiting.get(lane) {
            Solution::NotSimulated
        } else if self.valid.get(lane) {
            Solution::Counterexample
        } else {
            Solution::BreaksPremises
        }
    }

    /// The places of the premises that a lane broke in the last simulation.
    pub fn take_broken(&mut self, lane: usize) -> Vec<usize> {
        std::mem::take(&mut self.broken[lane])
    }

    /// Simulates the solutions that wait, and notes up to `most` premises that each breaks.
    pub fn simulate(&mut self, window: &Window, premises: &[Premise], most: usize) {
        let mut wanting = std::mem::take(&mut self.waiting);
        self.taken = wanting;
        if wanting.is_zero() {
            return;
        }
        self.extend(window);
        evaluate(&mut self.values, window.fanins(), 1..window.rows());
        wanting.ones().for_each(|lane| self.broken[lane].clear());
        self.valid = Word::ONES;
        for (place, premise) in premises.iter().enumerate() {
            let broken = premise.broken_in(&self.values);
            if broken.is_zero() {
                continue;
            }
            self.valid = self.valid & !broken;
            for lane in (broken & wanting).ones() {
                self.broken[lane].push(place);
                wanting.set(lane, self.broken[lane].len() < most);
            }
        }
        self.work += work::SIMULATE_GATE * window.rows() as u64 + work::CHECK_PREMISE * premises.len() as u64;
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.base[..]) + size_of_val(&self.values[..])
    }
}
