//! What a proof for all depths consists of, and its check.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::aig::{Aig, Lit};
use crate::allowance::Allowance;
use crate::certificate::Invariant;
use crate::plan::read;
use crate::sat::{self, SatBackend, Stop};
use crate::{Error, certificate};

/// Equalities, clauses and goals that are inductive together at `depth`, given the sets that proved a goal before it.
#[derive(Debug)]
pub(crate) struct InductiveSet {
    /// The problem's view, perhaps with more latches and gates.
    pub circuit: Arc<Aig>,
    pub depth: usize,
    /// The step from which the equalities hold.
    pub settles_at: usize,
    /// The steps that the goals must have passed. The base case of the equalities is proved already.
    pub base_steps: usize,
    /// Each pair names the first literal of its class last.
    pub equalities: Vec<[Lit; 2]>,
    /// They are inductive at depth 1, given the rest.
    pub clauses: Vec<Vec<Lit>>,
    /// The targets that never fail.
    pub goals: Vec<usize>,
    /// An earlier set whose equalities it takes as true.
    pub premise: Option<Arc<InductiveSet>>,
}

impl InductiveSet {
    /// A set that needs no base case from others, as its clauses hold in the first states and imply the goals.
    pub fn of_clauses(circuit: Arc<Aig>, clauses: Vec<Vec<Lit>>, goals: Vec<usize>) -> InductiveSet {
        InductiveSet {
            circuit,
            depth: 1,
            settles_at: 0,
            base_steps: 0,
            equalities: Vec::new(),
            clauses,
            goals,
            premise: None,
        }
    }

    /// This set, and all that it rests on.
    pub fn with_premises(&self) -> impl Iterator<Item = &InductiveSet> {
        std::iter::successors(Some(self), |set| set.premise.as_deref())
    }
}

/// The union of some sets that has all their premises and goals. It is inductive at the greatest of their depths.
pub(crate) fn union_of<'a>(problem: &Problem, sets: impl IntoIterator<Item = &'a InductiveSet>) -> Invariant {
    let (mut union, shared) = (Invariant::of(problem.view.clone()), problem.view.num_nodes());
    let (mut taken, mut embedded) = (FxHashSet::default(), FxHashMap::default());
    for set in
        sets.into_iter().flat_map(InductiveSet::with_premises).filter(|&set| taken.insert(std::ptr::from_ref(set)))
    {
        let in_view = |node: usize| (node < shared).then(|| Lit::new(node as u32, false));
        let lits =
            embedded.entry(Arc::as_ptr(&set.circuit)).or_insert_with(|| union.circuit.embed(&set.circuit, in_view));
        let equalities = set.equalities.iter().map(|pair| pair.map(|lit| read(lits, lit)));
        union.add_equalities(equalities, set.settles_at, set.depth);
        union
            .lemmas
            .extend(set.clauses.iter().map(|clause| union.circuit.or_all(clause.iter().map(|&lit| read(lits, lit)))));
        union.goals.extend(set.goals.iter().map(|&goal| problem.targets[goal]));
    }
    union.lemmas.sort_unstable();
    union.lemmas.dedup();
    union
}

/// Checks a set by a certificate of its own, in which the targets that were `proved` before it are constraints.
pub(crate) fn audit<B: SatBackend>(
    problem: &Problem,
    set: &InductiveSet,
    proved: &[usize],
    backend: &B,
    stop: &Stop,
) -> Result<(), Error> {
    let mut invariant = union_of(problem, [set]);
    let mut circuit = invariant.circuit.safety_view(&[])?;
    proved.iter().for_each(|&target| _ = circuit.add_constraint(!problem.targets[target]));
    let bad = circuit.or_all(invariant.goals.iter().copied());
    circuit.add_bad(bad);
    invariant.circuit = circuit;
    let allowance = Allowance::until(stop.clone());
    if check_certificate(&invariant.circuit, &invariant.witness(&allowance)?, backend, &allowance)? {
        Ok(())
    } else {
        Err(sat::Error::failed(backend.name(), "it gave up on the audit of an invariant").into())
    }
}

/// Checks a certificate of our own, so a rejection is an error. Returns false if the solver gave up.
pub(crate) fn check_certificate<B: SatBackend>(
    model: &Aig,
    witness: &Aig,
    backend: &B,
    allowance: &Allowance,
) -> Result<bool, Error> {
    match certificate::verify_within(model, witness, backend, allowance) {
        Ok(()) => Ok(true),
        Err(certificate::Error::Undecided(_)) => Ok(false),
        Err(certificate::Error::Unfinished(halt)) => Err(halt.into()),
        Err(error) => Err(Error::Inconsistent(format!("the certificate is rejected: {error}"))),
    }
}
