//! The problem's circuit, reduced by the invariants and without reset functions. It has the same runs.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cube::Cube;
use super::system::System;
use crate::aig::{Aig, Lit, Reset};
use crate::engines::problem::Problem;
use crate::engines::proof::InductiveSet;
use crate::plan::{Plan, read};
use crate::sat::{self, Stop};
use crate::tuning::Tuning;
use crate::{Halt, work};

pub(super) struct Reduced {
    /// Its inputs and latches have their positions in the plan. One more latch may mark the first step.
    pub system: Arc<System>,

    invariant: Option<Arc<InductiveSet>>,
    /// The problem's view, with that latch.
    monitored: Option<Monitored>,
    /// The cubes that have gone into a larger invariant.
    equalities_found: usize,
    pub work: u64,
}

struct Monitored {
    circuit: Arc<Aig>,
    /// The literal of each latch of the reduced circuit.
    latches: Vec<Lit>,
    /// That a latch has the value of its reset function in the first step.
    resets: Vec<Vec<Lit>>,
}

impl Reduced {
    pub fn new(
        problem: &Problem,
        invariant: Option<Arc<InductiveSet>>,
        tuning: Tuning,
        stop: &Stop,
    ) -> Result<Reduced, Halt> {
        let partners = problem.partners(invariant.as_ref().map_or(&[], |set| &set.equalities));
        let aig = reduce(&problem.plan, &partners);
        let system = Arc::new(System::new(&aig, tuning, stop)?);
        let work = system.work + work::BUILD_GATE * problem.plan.len() as u64;
        Ok(Reduced { system, invariant, monitored: None, equalities_found: 0, work })
    }

    /// That no run enters `cubes` or fails one of `goals`, in terms of the problem's view.
    pub fn inductive_set(&mut self, problem: &Problem, cubes: &[Cube], goals: Vec<usize>) -> InductiveSet {
        let Monitored { circuit, latches, resets } = self.monitored.get_or_insert_with(|| Monitored::new(problem));
        let lemmas = cubes.iter().map(|cube| self.system.clause(cube, latches));
        let clauses = lemmas.chain(resets.iter().cloned()).collect();
        InductiveSet {
            premise: self.invariant.clone(),
            ..InductiveSet::of_clauses(Arc::clone(circuit), clauses, goals)
        }
    }

    /// The invariant, with the latches that `cubes` make constant or equal. There is none unless they are news.
    pub fn larger_invariant(&mut self, problem: &Problem, cubes: &[Cube]) -> Option<InductiveSet> {
        let short: FxHashSet<&[sat::Lit]> = cubes.iter().map(|cube| &cube[..]).filter(|cube| cube.len() <= 2).collect();
        let is_equality = |cube: &&Cube| match cube[..] {
            [_] => true,
            [a, b] => short.contains(&[!a, !b][..]),
            _ => false,
        };
        let found: Vec<Cube> = cubes.iter().filter(is_equality).cloned().collect();
        if found.len() <= self.equalities_found {
            return None;
        }
        self.equalities_found = found.len();
        self.work += work::SIGN_NODE * (problem.plan.len() + cubes.len()) as u64;
        let clauses = self.inductive_set(problem, &found, Vec::new()).clauses;
        let as_pair = |clause: &Vec<Lit>| [clause[0], clause.get(1).map_or(Lit::TRUE, |&other| !other)];
        let more: Vec<[Lit; 2]> = clauses[..found.len()].iter().map(as_pair).collect();
        let equalities = problem.joined(self.invariant.as_ref().map_or(&[], |set| &set.equalities), &more);
        Some(InductiveSet { equalities, ..self.inductive_set(problem, cubes, Vec::new()) })
    }

    pub fn equalities(&self) -> usize {
        self.invariant.as_ref().map_or(0, |set| set.equalities.len())
    }

    pub fn memory(&self) -> usize {
        self.system.memory()
    }
}

impl Monitored {
    fn new(problem: &Problem) -> Monitored {
        let (mut circuit, mut resets) = (problem.view.clone(), Vec::new());
        let own: Vec<_> = problem.plan.latch_positions.iter().map(|&position| circuit.latches()[position]).collect();
        let mut latches: Vec<Lit> = own.iter().map(|latch| latch.lit()).collect();
        if has_reset_function(&problem.plan) {
            let is_first = first_step(&mut circuit);
            latches.push(is_first);
            for latch in own {
                if let Reset::Function(value) = latch.reset() {
                    resets.extend([false, true].map(|negate| vec![!is_first, latch.lit() ^ negate, !value ^ negate]));
                }
            }
        }
        Monitored { circuit: Arc::new(circuit), latches, resets }
    }
}

/// The constraints and the reset functions keep their cone on the raw inputs and latches. So they hold exactly when
/// the real ones do, and only then do the invariants, by which all else is replaced.
fn reduce(plan: &Plan, partners: &[Lit]) -> Aig {
    let (mut aig, mut lits) = (Aig::new(), vec![Lit::FALSE; plan.len()]);
    let inputs: Vec<Lit> = plan.inputs.clone().map(|_| aig.input()).collect();
    let plain = |&reset: &Reset| if matches!(reset, Reset::Function(_)) { Reset::Free } else { reset };
    let latches: Vec<Lit> = plan.resets.iter().map(|reset| aig.latch(plain(reset))).collect();
    let leaves = [&[Lit::FALSE], &inputs[..], &latches].concat();

    for slot in 1..plan.len() {
        let [a, b] = plan.fanins[slot].map(|fanin| read(&lits, fanin));
        let own = leaves.get(slot).copied().unwrap_or_else(|| aig.and(a, b));

        lits[slot] = if partners[slot].index() == slot { own } else { read(&lits, partners[slot]) };
    }
    latches.iter().zip(&plan.next).for_each(|(&latch, &next)| aig.set_next(latch, read(&lits, next)));
    plan.conjuncts.iter().for_each(|conjunct| _ = aig.add_constraint(read(&lits, conjunct.raw)));
    plan.bads.iter().for_each(|&bad| _ = aig.add_bad(read(&lits, bad)));
    if has_reset_function(plan) {
        cov_mark::hit!(ic3_took_reset_functions_as_constraints);
        let is_first = first_step(&mut aig);
        lits[..leaves.len()].copy_from_slice(&leaves);
        for slot in plan.reset_order.iter().map(|&slot| slot as usize) {
            let Some([a, b]) = plan.reset_fanins(slot) else { continue };
            let value = aig.and(read(&lits, a), read(&lits, b));
            if plan.latches.contains(&slot) {
                let differ = aig.xor(lits[slot], value);
                let breach = aig.and(is_first, differ);
                aig.add_constraint(!breach);
            } else {
                lits[slot] = value;
            }
        }
    }
    aig
}

fn has_reset_function(plan: &Plan) -> bool {
    plan.resets.iter().any(|reset| matches!(reset, Reset::Function(_)))
}

fn first_step(aig: &mut Aig) -> Lit {
    let latch = aig.latch(Reset::One);
    aig.set_next(latch, Lit::FALSE);
    latch
}
