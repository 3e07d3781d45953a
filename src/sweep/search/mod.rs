//! The second rung: a conflict-driven search on the graph itself, for the many tiny queries.
//!
//! A gate joins the search when it first gets a value, and the search ends as soon as every gate at
//! 0 has a fanin at 0. So a query costs what it touches, nothing is loaded beforehand, and a
//! solution names only the leaves that matter. Nothing is kept from one query to the next.

mod analyze;
mod assignment;
mod clauses;
mod frontier;
mod gates;

use self::analyze::Analysis;
use self::assignment::{Assignment, Conflict, Local, Reason, UNSET};
use self::clauses::Clauses;
use self::frontier::Frontier;
use crate::graph::{Graph, Lit};
use crate::tuning::DEFAULT;
use crate::work;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    Solution,
    Contradiction,
    OutOfBudget,
}

#[derive(Debug, Default)]
pub(crate) struct Search {
    floor: u32,
    assignment: Assignment,
    frontier: Frontier,
    clauses: Clauses,
    analysis: Analysis,
    conflicts: u32,
    is_contradicted: bool,
    lowest_gate: u32,
    pub work: u64,
}

impl Search {
    /// Starts a query in which the nodes below `floor` are free.
    pub fn start(&mut self, floor: u32) {
        self.floor = floor;
        self.assignment.clear();
        self.frontier.clear();
        self.clauses.clear();
        self.conflicts = 0;
        self.is_contradicted = false;
        self.lowest_gate = u32::MAX;
        self.require(&[Lit::TRUE]);
    }

    /// Adds literals that must be true. This may also follow a solution.
    pub fn require(&mut self, lits: &[Lit]) {
        self.assignment.backtrack(0);
        self.frontier.backtrack(&self.assignment, 0);
        for &lit in lits {
            let local = self.assignment.local(lit);
            match self.assignment.value(local) {
                UNSET => self.assignment.assign(local, Reason::Decision),
                value => self.is_contradicted |= value == 0,
            }
        }
    }

    /// Searches until the query has had `conflicts` conflicts, or this call has taken `steps` assignments.
    /// `guide` may say whether a literal had better be true.
    pub fn solve(&mut self, graph: &Graph, conflicts: u32, steps: u64, guide: impl Fn(Lit) -> Option<bool>) -> Found {
        let allowed = self.work.saturating_add(steps.saturating_mul(work::SEARCH_STEP));
        while !self.is_contradicted {
            match self.propagate(graph, &guide) {
                Err(_) if self.assignment.level() == 0 => self.is_contradicted = true,
                Err(conflict) => self.learn(conflict),
                Ok(()) if self.conflicts > conflicts || self.work > allowed => return Found::OutOfBudget,
                Ok(()) => match self.frontier.next_decision(&self.assignment) {
                    Some(decision) => self.assignment.decide(decision),
                    None => return Found::Solution,
                },
            }
        }
        Found::Contradiction
    }

    /// The lowest gate whose definition this query has read.
    pub fn lowest_gate(&self) -> u32 {
        self.lowest_gate
    }

    /// After a solution: true literals of leaves, which force all that was required.
    pub fn pattern(&self) -> Vec<Lit> {
        let leaves = self.assignment.trail().iter().filter(|&&local| !self.assignment.variable(local).is_gate());
        leaves.map(|&local| self.assignment.lit(local)).filter(|lit| !lit.is_const()).collect()
    }

    /// Draws all consequences.
    fn propagate(&mut self, graph: &Graph, guide: &impl Fn(Lit) -> Option<bool>) -> Result<(), Conflict> {
        while let Some(local) = self.assignment.next_to_propagate() {
            self.work += work::SEARCH_STEP;
            let positive = local & !1;
            if !self.assignment.variable(local).visited {
                self.visit(graph, positive, guide);
            }
            if self.assignment.variable(local).is_gate() {
                gates::propagate(&mut self.assignment, positive)?;
                self.frontier.offer(&self.assignment, positive);
            }
            gates::propagate_readers(&mut self.assignment, local)?;
            self.clauses.propagate(&mut self.assignment, local ^ 1, &mut self.work)?;
        }
        Ok(())
    }

    /// Reads the definition of a variable's node, unless that is a leaf.
    #[inline]
    fn visit(&mut self, graph: &Graph, positive: Local, guide: &impl Fn(Lit) -> Option<bool>) {
        let variable = self.assignment.variable_mut(positive);
        variable.visited = true;
        let node = variable.node;
        if let Some(fanins) = graph.fanins(node).filter(|_| node >= self.floor) {
            self.lowest_gate = self.lowest_gate.min(node);
            gates::join(&mut self.assignment, positive, fanins, guide);
        }
    }

    /// Learns a clause from a conflict, and goes back to where it is unit.
    fn learn(&mut self, conflict: Conflict) {
        self.conflicts += 1;
        self.work += work::SEARCH_CONFLICT;
        let Search { assignment, frontier, clauses, analysis, .. } = self;
        let learnt = analysis.analyze(assignment, clauses, conflict, self.conflicts);
        let level = backjump_level(assignment, learnt);
        assignment.backtrack(level);
        frontier.backtrack(assignment, level);
        let reason = if learnt.len() == 1 { Reason::Decision } else { Reason::Learnt(clauses.add(assignment, learnt)) };
        assignment.assign(learnt[0], reason);
    }
}

/// The level to go back to. The literal that became false last is moved to the second place, to be watched.
fn backjump_level(assignment: &Assignment, learnt: &mut [Local]) -> usize {
    let Some(second) = (1..learnt.len()).max_by_key(|&at| assignment.variable(learnt[at]).level) else { return 0 };
    learnt.swap(1, second);
    let level = assignment.variable(learnt[1]).level as usize;
    // A long jump would undo much that had nothing to do with the conflict, and that would be done again.
    if assignment.level() - level > DEFAULT.search_longest_jump { assignment.level() - 1 } else { level }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::graph::testing::{is_satisfiable, random_graph, random_lit};

    fn random_cube(rng: &mut Rng, graph: &Graph, size: usize) -> Vec<Lit> {
        (0..size).map(|_| random_lit(rng, graph)).collect()
    }

    /// Two chains of exclusive ors over the same inputs in opposite order, and the cube that says that they differ.
    fn parity_miter(inputs: usize) -> (Graph, [Lit; 2]) {
        let mut graph = Graph::new();
        let inputs: Vec<Lit> = (0..inputs).map(|_| graph.push_input()).collect();
        let mut xor = |a: Lit, b: Lit| {
            let (both, neither) = (graph.push(a, b), graph.push(!a, !b));
            graph.push(!both, !neither)
        };
        let forwards = inputs.iter().copied().reduce(&mut xor).unwrap();
        let backwards = inputs.iter().rev().copied().reduce(&mut xor).unwrap();
        (graph, [forwards, !backwards])
    }

    #[test]
    fn it_agrees_with_truth_tables_and_its_patterns_force_all_that_is_required() {
        let mut search = Search::default();
        let (mut solutions, mut contradictions, mut conflicts) = (0, 0, 0);
        for seed in 0..1_000 {
            let mut rng = Rng::with_seed(seed);
            let graph = random_graph(&mut rng, 8, 80);
            let floor = rng.u32(..13);
            let hints = rng.u64(..);
            let guide = |lit: Lit| (seed % 2 == 0).then_some(hints >> (lit.code() % 64) & 1 == 1);
            let mut required = Vec::new();
            search.start(floor);
            // The later cubes are facts that are added after a solution.
            for _ in 0..3 {
                let cube = random_cube(&mut rng, &graph, 3);
                search.require(&cube);
                required.extend(cube);
                let found = search.solve(&graph, u32::MAX, u64::MAX, guide);
                if !is_satisfiable(&graph, floor, &required) {
                    assert_eq!(found, Found::Contradiction, "seed {seed}");
                    contradictions += 1;
                    break;
                }
                assert_eq!(found, Found::Solution, "seed {seed}");
                solutions += 1;
                let pattern = search.pattern();
                assert!(pattern.iter().all(|lit| lit.node() < floor || graph.fanins(lit.node()).is_none()));
                assert!(is_satisfiable(&graph, floor, &pattern));
                for &lit in &required {
                    assert!(!is_satisfiable(&graph, floor, &[&pattern[..], &[!lit]].concat()), "seed {seed}");
                }
            }
            conflicts += search.conflicts;
        }
        assert!(solutions > 500 && contradictions > 500 && conflicts > 500);
    }

    #[test]
    fn a_contradiction_stays_with_all_nodes_below_its_lowest_gate_free() {
        let mut search = Search::default();
        let mut above_the_floor = 0;
        for seed in 0..1_000 {
            let mut rng = Rng::with_seed(seed);
            let graph = random_graph(&mut rng, 3, 10);
            let floor = rng.u32(..8);
            let cube = random_cube(&mut rng, &graph, 3);
            search.start(floor);
            search.require(&cube);
            if search.solve(&graph, u32::MAX, u64::MAX, |_| None) == Found::Contradiction {
                assert!(search.lowest_gate() >= floor);
                assert!(!is_satisfiable(&graph, search.lowest_gate(), &cube), "seed {seed}");
                above_the_floor += usize::from((floor.max(4) + 1..graph.end()).contains(&search.lowest_gate()));
            }
        }
        assert!(above_the_floor > 20);
    }

    #[test]
    fn a_spent_budget_decides_nothing_and_the_search_can_go_on() {
        let (graph, differ) = parity_miter(10);
        let mut search = Search::default();
        for (conflicts, steps) in [(5, u64::MAX), (u32::MAX, 20)] {
            search.start(0);
            search.require(&differ);
            assert_eq!(search.solve(&graph, conflicts, steps, |_| None), Found::OutOfBudget);
            assert!(search.conflicts < 20);
            assert_eq!(search.solve(&graph, u32::MAX, u64::MAX, |_| None), Found::Contradiction);
        }
    }
}
