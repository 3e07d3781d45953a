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
pub const SEARCH_STEP: u64 = 40;
/// One gate of a truth table.
pub const TABLE_GATE: u64 = 40;
/// Mapping one gate and handing its clauses to a solver.
pub const ENCODE_GATE: u64 = 1_000;
/// Starting a solver.
pub const NEW_SOLVER: u64 = 30_000;

/// One call of a solver that holds `variables`.
pub fn of_solving(variables: u32, conflicts: u64, satisfiable: bool) -> u64 {
    let variables = u64::from(variables);
    let per_conflict = 4_000 + 150 * variables.isqrt();
    let per_variable = if satisfiable { 100 } else { 2 };
    (3_000 + variables * per_variable).saturating_add(conflicts.saturating_mul(per_conflict))
}
