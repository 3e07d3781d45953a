//! Turns an invariant that is inductive at some depth into a circuit whose property is inductive at depth 1.
//!
//! The circuit remembers the last `depth - 1` steps. Its property says that they form a path on which the
//! invariant and the constraints hold, and that a path which is shorter than that starts from reset.

use super::Invariant;
use crate::aig::{Aig, Lit, Node, Reset};
use crate::plan::read;

/// One step of the model, on some literals for its inputs and latches.
struct Step {
    inputs: Vec<Lit>,
    state: Vec<Lit>,
    /// The literal of each of the model's nodes.
    values: Vec<Lit>,
}

impl Step {
    fn equalities(&self, out: &mut Aig, pairs: &[[Lit; 2]]) -> Vec<Lit> {
        pairs.iter().map(|&[a, b]| !out.xor(read(&self.values, a), read(&self.values, b))).collect()
    }
}

impl Invariant {
    pub fn witness(&self) -> Aig {
        let (model, mut out) = (&self.circuit, Aig::new());
        let inputs = model.inputs().iter().map(|_| out.input()).collect();
        let state = model.latches().iter().map(|_| out.latch(Reset::Zero)).collect();
        let mut later = self.step(&mut out, inputs, state);
        for (latch, &copy) in model.latches().iter().zip(&later.state) {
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

        let mut pairs = self.essential_equalities();
        pairs.extend(self.goals.iter().map(|&bad| [bad, Lit::FALSE]));
        let lemmas = later.equalities(&mut out, &pairs);
        let (mut path, mut later_exists) = (Vec::new(), Lit::TRUE);
        for _ in 1..self.depth {
            let exists = delay(&mut out, later_exists);
            let [inputs, state] =
                [&later.inputs, &later.state].map(|lits| lits.iter().map(|&lit| delay(&mut out, lit)).collect());
            let step = self.step(&mut out, inputs, state);
            let mut claims = step.equalities(&mut out, &pairs);
            claims.extend(model.constraints().iter().map(|&lit| read(&step.values, lit)).chain([later_exists]));
            claims.extend(
                model
                    .latches()
                    .iter()
                    .zip(&later.state)
                    .map(|(latch, &lit)| !out.xor(read(&step.values, latch.next()), lit)),
            );
            path.extend(claims.into_iter().map(|claim| out.or(!exists, claim)));
            let is_first = out.and(later_exists, !exists);
            path.extend(self.resets(&mut out, &later).into_iter().map(|claim| out.or(!is_first, claim)));
            (later, later_exists) = (step, exists);
        }

        path.extend(lemmas);
        add_property(&mut out, path);
        out
    }

    /// The equalities that do not follow from earlier ones by structure alone, each after those in its cone.
    fn essential_equalities(&self) -> Vec<[Lit; 2]> {
        let mut pairs: Vec<_> = self.equalities.iter().map(|&[a, b]| [a.max(b), a.min(b)]).collect();
        pairs.sort_unstable();
        let (mut reduced, mut values, mut kept) = (Aig::new(), Vec::new(), Vec::new());
        let mut pairs = pairs.into_iter().peekable();
        for (index, node) in self.circuit.nodes().enumerate() {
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
        kept
    }

    fn step(&self, out: &mut Aig, inputs: Vec<Lit>, state: Vec<Lit>) -> Step {
        let mut values = Vec::with_capacity(self.circuit.num_nodes());
        for node in self.circuit.nodes() {
            values.push(match node {
                Node::Input(position) => inputs[position as usize],
                Node::Latch(position) => state[position as usize],
                Node::And(a, b) => out.and(read(&values, a), read(&values, b)),
                Node::False => Lit::FALSE,
            });
        }
        Step { inputs, state, values }
    }

    /// For each latch that is not free, that it has its reset value.
    fn resets(&self, out: &mut Aig, step: &Step) -> Vec<Lit> {
        let latches = self.circuit.latches().iter().zip(&step.state);
        latches.filter_map(|(latch, &lit)| Some(!out.xor(lit, read(&step.values, latch.reset().value()?)))).collect()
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
