//! The ladder of proofs for any two literals of a graph.

use super::options::{Options, Rung};
use super::prover::{Claim, Decision, Prover, Scope};
use crate::Halt;
use crate::facts::Facts;
use crate::graph::{Graph, Lit};
use crate::sat::{self, SatBackend, Stop};

/// The answer of [`compare`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// The literals are equal wherever the facts hold. This rung showed it.
    Equal(Rung),
    /// They differ, and the facts hold, whenever these literals of inputs are true.
    Different(Vec<Lit>),
    /// The budget ran out.
    Undecided,
}

/// Compares two literals wherever all `facts` are true, by the rungs that `options` allow.
///
/// ```
/// # #[cfg(feature = "cadical")] {
/// use fraig_bmc::graph::Graph;
/// use fraig_bmc::sat::{Cadical, Stop};
/// use fraig_bmc::sweep::{self, Comparison, Options, Rung};
///
/// let mut graph = Graph::new();
/// let (a, b) = (graph.input()?, graph.input()?);
/// let both = graph.and(a, b)?;
/// let again = graph.and(a, both)?;
/// let answer = sweep::compare(&graph, [both, again], &[], &Cadical::default(), &Options::new(), &Stop::new())?;
/// assert_eq!(answer, Comparison::Equal(Rung::Table));
/// # }
/// # Ok::<(), fraig_bmc::Halt>(())
/// ```
///
/// # Errors
/// If a literal is not of this graph, the solver fails or `stop` ends it.
pub fn compare<B: SatBackend>(
    graph: &Graph,
    pair: [Lit; 2],
    facts: &[Lit],
    backend: &B,
    options: &Options,
    stop: &Stop,
) -> Result<Comparison, Halt> {
    pair.iter().chain(facts).try_for_each(|&lit| graph.owns(lit))?;
    let scope = Scope { graph, floor: 0, facts: Facts::hypotheses(facts) };
    let claim = Claim::equal(pair[0], pair[1]);
    let mut prover = Prover::new(sat::fresh(backend)?, options.tuning);
    for rung in [Rung::Table, Rung::Search, Rung::Cone].into_iter().filter(|&rung| options.uses(rung)) {
        let decision = match rung {
            Rung::Table => prover.by_table(scope, claim),
            Rung::Search => prover.by_search(scope, claim, options.tuning.search_conflicts, |_| None),
            _ => prover.on_cone(scope, claim, options.conflicts, stop)?,
        };
        match decision {
            Decision::Holds(_) => return Ok(Comparison::Equal(rung)),
            Decision::Fails(pattern) => return Ok(Comparison::Different(pattern)),
            Decision::Open => {}
        }
    }
    Ok(Comparison::Undecided)
}
