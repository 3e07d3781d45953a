//! Turns an invariant that is inductive at some depth into a circuit whose property is inductive at depth 1.
//!
//! The circuit remembers the last `depth - 1` steps. Its property says that they form a path on which the
//! invariant and the constraints hold, and that a path which is shorter than that starts from reset. At a dead end, it
//! also says that every path is shorter. Late equalities are claimed of the steps that lie far enough from reset.

use bitvec::prelude::*;

use super::Invariant;
use super::size::check_size;
use crate::Halt;
use crate::aig::{Aig, Latch, Lit, Node, Reset};
use crate::allowance::Allowance;
use crate::plan::read;
use crate::tuning::DEFAULT;

/// What [`add_property`] adds for each claim, at most.
const NODES_PER_CLAIM: usize = 4;

/// One step of the model, on some literals for its inputs and latches.
struct Step {
    /// The literal of each of the model's nodes.
    values: Vec<Lit>,
}

impl Step {
    fn equalities(&self, out: &mut Aig, pairs: &[[Lit; 2]]) -> Vec<Lit> {
        pairs.iter().map(|&[a, b]| !out.xor(read(&self.values, a), read(&self.values, b))).collect()
    }
}

impl Invariant {
    pub fn witness(&self, allowance: &Allowance) -> Result<Aig, Halt> {
        let (model, mut out) = (&self.circuit, Aig::new());
        // The circuit itself, its copy, and the one in which the essential equalities are found.
        check_size(3 * model.num_nodes(), allowance)?;
        let allowance = &allowance.less(super::memory_of(model));
        let inputs = model.inputs().iter().map(|_| out.input()).collect();
        let state = model.latches().iter().map(|_| out.latch(Reset::Zero)).collect();
        let mut later = self.step(&mut out, inputs, state, &bitvec![1; model.num_nodes()], allowance)?;
        for latch in model.latches() {
            let copy = read(&later.values, latch.lit());
            out.set_next(copy, read(&later.values, latch.next()));
            let reset = latch.reset();
            out.set_reset(
                copy,
                if let Reset::Function(lit) = reset { Reset::Function(read(&later.values, lit)) } else { reset },
            );
        }
        for &constraint in model.constraints() {
            out.add_constraint(read(&later.values, constraint));
        }

        // Whether the run has had at least so many steps before this one.
        let mut has_had = vec![Lit::TRUE];
        for steps in 1..self.depth {
            has_had.push(delay(&mut out, has_had[steps - 1]));
        }
        let late_pairs = self.essential(&self.late_equalities, allowance)?;
        let late_claims = |out: &mut Aig, step: &Step, age: usize| -> Vec<Lit> {
            let Some(&has_settled) = has_had.get(age + self.settles_at) else { return Vec::new() };
            step.equalities(out, &late_pairs).into_iter().map(|claim| out.or(!has_settled, claim)).collect()
        };
        let mut pairs = self.essential(&self.equalities, allowance)?;
        pairs.extend(self.goals.iter().map(|&bad| [bad, Lit::FALSE]));
        let mut lemmas = later.equalities(&mut out, &pairs);
        lemmas.extend(late_claims(&mut out, &later, 0));
        lemmas.extend(self.lemmas.iter().map(|&lemma| read(&later.values, lemma)));
        // Only what the claims depend on is remembered.
        let cone = model.cone(pairs.iter().chain(&late_pairs).flatten().chain(model.constraints()).copied());
        let (mut path, mut later_exists) = (Vec::new(), Lit::TRUE);
        for (age, &exists) in has_had.iter().enumerate().skip(1) {
            check_size(out.num_nodes() + NODES_PER_CLAIM * path.len(), allowance)?;

            let step = self.step_before(&mut out, &later, &cone, allowance)?;
            let mut claims = step.equalities(&mut out, &pairs);
            claims.extend(model.constraints().iter().map(|&lit| read(&step.values, lit)).chain([later_exists]));
            claims.extend(self.latches_in(&cone).map(|latch| {
                let (before, after) = (read(&step.values, latch.next()), read(&later.values, latch.lit()));
                !out.xor(before, after)
            }));
            path.extend(claims.into_iter().map(|claim| out.or(!exists, claim)));
            path.extend(late_claims(&mut out, &step, age));
            let is_first = out.and(later_exists, !exists);
            path.extend(self.resets(&mut out, &later, &cone).into_iter().map(|claim| out.or(!is_first, claim)));
            later = step;
            later_exists = exists;
        }
        if self.is_dead_end {
            path.push(!later_exists);
        }

        path.extend(lemmas);
        check_size(out.num_nodes() + NODES_PER_CLAIM * path.len(), allowance)?;
        add_property(&mut out, path);
        Ok(out)
    }

    /// The equalities that do not follow from earlier ones by structure alone, each after those in its cone.
    fn essential(&self, equalities: &[[Lit; 2]], allowance: &Allowance) -> Result<Vec<[Lit; 2]>, Halt> {
        if equalities.is_empty() {
            return Ok(Vec::new());
        }
        let mut pairs: Vec<_> = equalities.iter().map(|&[a, b]| [a.max(b), a.min(b)]).collect();
        pairs.sort_unstable();
        let (mut reduced, mut values, mut kept) = (Aig::new(), Vec::new(), Vec::new());
        let mut pairs = pairs.into_iter().peekable();
        for (index, node) in self.circuit.nodes().enumerate() {
            if index.is_multiple_of(DEFAULT.witness_stride) {
                check_size(reduced.num_nodes(), allowance)?;
            }
            values.push(match node {
                Node::False => Lit::FALSE,
                Node::And(a, b) => reduced.and(read(&values, a), read(&values, b)),
                Node::Input(_) | Node::Latch(_) => reduced.input(),
            });
            while let Some([later, earlier]) = pairs.next_if(|[later, _]| later.node() as usize == index) {
                if read(&values, later) != read(&values, earlier) {
                    values[index] = read(&values, earlier) ^ later.is_negated();
                    kept.push([later, earlier]);
                }
            }
        }
        Ok(kept)
    }

    /// The gates outside `cone` are left out.
    fn step(
        &self,
        out: &mut Aig,
        inputs: Vec<Lit>,
        state: Vec<Lit>,
        cone: &BitSlice,
        allowance: &Allowance,
    ) -> Result<Step, Halt> {
        let mut values = Vec::with_capacity(self.circuit.num_nodes());
        for (index, node) in self.circuit.nodes().enumerate() {
            if index.is_multiple_of(DEFAULT.witness_stride) {
                check_size(out.num_nodes(), allowance)?;
            }
            values.push(match node {
                Node::Input(position) => inputs[position as usize],
                Node::Latch(position) => state[position as usize],
                Node::And(a, b) if cone[index] => out.and(read(&values, a), read(&values, b)),
                Node::And(..) | Node::False => Lit::FALSE,
            });
        }
        Ok(Step { values })
    }

    /// The step on new latches that delay the inputs and latches of `later`.
    fn step_before(&self, out: &mut Aig, later: &Step, cone: &BitSlice, allowance: &Allowance) -> Result<Step, Halt> {
        let mut delayed =
            |lit: Lit| if cone[lit.node() as usize] { delay(out, read(&later.values, lit)) } else { Lit::FALSE };
        let inputs = self.circuit.inputs().iter().map(|&input| delayed(input)).collect();
        let state = self.circuit.latches().iter().map(|latch| delayed(latch.lit())).collect();
        self.step(out, inputs, state, cone, allowance)
    }

    fn latches_in(&self, cone: &BitSlice) -> impl Iterator<Item = &Latch> {
        self.circuit.latches().iter().filter(|latch| cone[latch.lit().node() as usize])
    }

    /// For each latch in `cone` that is not free, that it has its reset value.
    fn resets(&self, out: &mut Aig, step: &Step, cone: &BitSlice) -> Vec<Lit> {
        let pairs = self.latches_in(cone).filter_map(|latch| Some([latch.lit(), latch.reset().value()?]));
        step.equalities(out, &pairs.collect::<Vec<_>>())
    }
}

/// Makes the conjunction of `claims` the property, in a form that suits a checker which merges equal nodes.
fn add_property(out: &mut Aig, mut claims: Vec<Lit>) {
    // A latch that says that all was well a step ago changes nothing. But under it, each claim about the next
    // step is a constant of its own, which such a checker proves and uses in turn.
    let was_bad = out.latch(Reset::Zero);
    claims.retain(|&claim| claim != Lit::TRUE);
    claims.iter_mut().for_each(|claim| *claim = out.or(was_bad, *claim));
    // Claims that all hold also agree. Saying so gives each a second reader, or rewriting would factor the latch out.
    let differences: Vec<Lit> = claims.iter().zip(&claims[claims.len() / 2..]).map(|(&a, &b)| out.xor(a, b)).collect();
    let differ = out.or_all(differences);
    let good = out.and_all(claims.into_iter().chain([!was_bad, !differ]));
    let is_well = out.and_all(out.constraints().to_vec().into_iter().chain([good]));
    out.set_next(was_bad, !is_well);
    out.add_bad(!good);
}

fn delay(out: &mut Aig, lit: Lit) -> Lit {
    let latch = out.latch(Reset::Zero);
    out.set_next(latch, lit);
    latch
}
