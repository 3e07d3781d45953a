//! The price list behind all budgets.
//!
//! Budgets count work and not seconds, so that a run can be repeated exactly. One unit is about a
//! nanosecond on a current processor.

/// Simulating one gate on one word.
pub const SIMULATE_GATE: u64 = 2;
/// The trivial rules and structural hashing for one gate.
pub const HASH_GATE: u64 = 15;
/// Filing one node by its signature.
pub const CLASSIFY_NODE: u64 = 15;
/// One assignment of the circuit search.
pub const SEARCH_STEP: u64 = 50;
/// One gate of a truth table.
pub const TABLE_GATE: u64 = 40;
/// Mapping one gate and handing its clauses to a solver.
pub const ENCODE_GATE: u64 = 1_500;
/// Starting a solver.
pub const NEW_SOLVER: u64 = 30_000;

/// One call of a solver that holds `variables`.
pub fn of_solving(variables: u32, conflicts: u64, satisfiable: bool) -> u64 {
    let variables = u64::from(variables);
    let per_variable = if satisfiable { 60 } else { 1 };
    // The first conflicts of a call stay near its assumptions. Later ones range over the whole formula.
    let early = conflicts.min(150);
    let late = (conflicts - early).saturating_mul(10_000 + 7 * variables.min(40_000));
    (3_000 + variables * per_variable + early * (5_000 + 30 * variables.isqrt())).saturating_add(late)
}
