//! The price list behind all budgets.
//!
//! Budgets count work and not seconds, so that a run can be repeated exactly. One unit is about a
//! nanosecond on a current processor.

/// Simulating one gate on one word.
pub const SIMULATE_GATE: u64 = 2;
/// The trivial rules and structural hashing for one gate.
pub const HASH_GATE: u64 = 15;
/// Adding one node to the class of its signature.
pub const CLASSIFY_NODE: u64 = 15;
/// One assignment of the circuit search.
pub const SEARCH_STEP: u64 = 50;
/// One gate of a truth table.
pub const TABLE_GATE: u64 = 40;
/// Mapping one gate and handing its clauses to a solver.
pub const ENCODE_GATE: u64 = 1_200;
/// Starting a solver.
pub const NEW_SOLVER: u64 = 30_000;

/// Beginning and ending a frame.
pub const FRAME: u64 = 20 * HASH_GATE;
/// Speculative reduction costs this many times as much as unrolling its frames.
pub const SPECULATION_FACTOR: u64 = 2;

/// Simulating one gate on one word, and storing or copying the value.
pub const SIMULATE_AND_KEEP: u64 = 2 * SIMULATE_GATE;
/// One random step, apart from its gates and inputs.
pub const RANDOM_STEP: u64 = 100 * SIMULATE_GATE;
/// Drawing one word for an input.
pub const DRAW_INPUT: u64 = 10 * SIMULATE_GATE;
/// Starting a batch of biased runs, apart from its slots.
pub const NEW_BATCH: u64 = 5_000;
/// Drawing one input's biases.
pub const NEW_BIAS: u64 = 80;
/// One gate in one step of a trace's replay.
pub const REPLAY_GATE: u64 = 3;
/// Hashing the shape of one gate, or passing its taint on.
pub const SHAPE_GATE: u64 = 4;
/// Adding one gate to a circuit.
pub const BUILD_GATE: u64 = 40;
/// One gate in one step of the explanation of a spurious run.
pub const EXPLAIN_GATE: u64 = 10;
/// One slot of the constraints' cone in one round of the filter.
pub const FILTER_SLOT: u64 = 8 * SIMULATE_GATE;
/// Checking one premise on one word.
pub const CHECK_PREMISE: u64 = 2 * SIMULATE_GATE;
/// Writing one literal of a pattern into a given lane.
pub const WRITE_LITERAL: u64 = 3;
/// The same where a lane with room must be found.
pub const PACK_LITERAL: u64 = 20;

/// Hashing one node's values and adding it to their class.
pub const SIGN_NODE: u64 = 2 * CLASSIFY_NODE;
/// The signature of a gate that is not in the graph yet.
pub const SIGN_GATE: u64 = 4 * CLASSIFY_NODE;
/// Laying a window over one slot of one frame, roughly.
pub const WINDOW_SLOT: u64 = 10 * CLASSIFY_NODE;
/// Passing one member of a class.
pub const SCAN_MEMBER: u64 = 4;

/// Evaluating one gate of a truth table again, on another cut.
pub const EVALUATE_TABLE_GATE: u64 = TABLE_GATE / 2;
/// Learning from one conflict of the circuit search.
pub const SEARCH_CONFLICT: u64 = 4 * SEARCH_STEP;
/// Its visit to one learnt clause.
pub const SEARCH_CLAUSE: u64 = SEARCH_STEP / 4;

/// One query of IC3's solver, apart from all that follows.
pub const SMALL_QUERY: u64 = 500;
/// Its room for one variable.
pub const NEW_VARIABLE: u64 = 30;
/// Its taking a clause, apart from the literals.
pub const ADD_CLAUSE: u64 = 80;
/// A variable that enters or leaves a query's domain, or is offered for a decision.
pub const DOMAIN_VARIABLE: u64 = 6;
/// Making one assignment and taking it back, apart from its watches.
pub const PROPAGATE_LITERAL: u64 = 35;
/// A look at one watch.
pub const VISIT_WATCH: u64 = 3;
/// A look at the clause behind it.
pub const READ_CLAUSE: u64 = 14;
/// One literal in the analysis of a conflict.
pub const RESOLVE_LITERAL: u64 = 10;
/// Comparing a lemma with a cube, mostly by their signatures.
pub const SCAN_LEMMA: u64 = 2;
/// Copying a cube for a frame, with its allocation.
pub const COPY_CUBE: u64 = 150;
/// Moving an obligation up. A deep search does this to all of them in every frame, and with no query.
pub const POSTPONE: u64 = 500;

/// One node of a certificate or its model: building it, and copying it into the checker's formulas.
pub const CERTIFICATE_NODE: u64 = 300;
/// The checker's substitution in one node of a formula.
pub const SUBSTITUTE_NODE: u64 = 100;

/// The least that a query is expected to cost for each node that the solver holds.
pub const QUERY_NODE: u64 = 20;
/// The conflicts that are charged for an answer, if the solver does not count them.
pub const CONFLICTS_OF_AN_ANSWER: u64 = 20;
/// The same for a call that runs out of its budget.
pub const CONFLICTS_OF_NO_ANSWER: u64 = 10_000;

/// One call of a solver that holds `variables`.
pub fn of_solving(variables: u32, conflicts: u64, satisfiable: bool) -> u64 {
    let variables = u64::from(variables);
    let per_variable = if satisfiable { 60 } else { 1 };
    // The first conflicts of a call stay near its assumptions. Later ones range over the whole formula.
    let early = conflicts.min(150);
    let late = (conflicts - early).saturating_mul(of_late_conflict(variables));
    // In a large formula, the first decisions and restarts run through most of it.
    let descent = 3 * conflicts.min(20) * variables.saturating_sub(5_000);
    (8_000 + variables * per_variable + descent + early * (5_000 + 30 * variables.isqrt())).saturating_add(late)
}

/// About as many conflicts as one call of a solver that holds `variables` can have for `work`.
pub fn conflicts_for(variables: u32, work: u64) -> u64 {
    work / of_late_conflict(variables.into())
}

fn of_late_conflict(variables: u64) -> u64 {
    10_000 + 3 * variables + 4 * variables.min(40_000)
}
