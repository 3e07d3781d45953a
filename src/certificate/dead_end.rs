//! The invariant of a circuit whose constraints cannot be met through some step.

use bitvec::prelude::*;

use super::Invariant;
use super::size::check_size;
use crate::Halt;
use crate::aig::ternary::Ternary;
use crate::aig::{Aig, Lit, Reset};
use crate::allowance::Allowance;
use crate::tuning::DEFAULT;

impl Invariant {
    /// The proof of `goals` that pass before `step`, if no run meets the constraints through that step.
    ///
    /// Its certificate is linear in the step. In general it holds the whole run so far. Where constants alone decide
    /// the matter, as behind a timer, it only counts the steps.
    pub fn of_dead_end(circuit: Aig, goals: Vec<Lit>, step: usize, allowance: &Allowance) -> Result<Invariant, Halt> {
        Ok(match Timetable::new(&circuit, &goals, step, allowance)? {
            Some(timetable) => {
                cov_mark::hit!(dead_end_certified_by_constants);
                timetable.invariant(circuit, goals, allowance)?
            }
            None => {
                cov_mark::hit!(dead_end_certified_by_the_whole_run);
                Invariant { depth: step + 1, goals, is_dead_end: true, ..Invariant::of(circuit) }
            }
        })
    }
}

/// The latches that ternary simulation from reset shows to be constant in each step.
struct Timetable {
    steps: usize,
    /// A latch in one polarity, and the steps in which that holds.
    rows: Vec<(Lit, BitVec)>,
}

impl Timetable {
    /// There is none unless the constants show that the goals pass before step `last`, and a constraint fails there.
    fn new(circuit: &Aig, goals: &[Lit], last: usize, allowance: &Allowance) -> Result<Option<Timetable>, Halt> {
        let cone = circuit.cone(goals.iter().chain(circuit.constraints()).copied());
        let latches: Vec<_> = circuit.latches().iter().filter(|latch| cone[latch.lit().node() as usize]).collect();
        let polarities = latches.iter().flat_map(|latch| [latch.lit(), !latch.lit()]);
        let mut rows: Vec<(Lit, BitVec)> = polarities.map(|lit| (lit, BitVec::new())).collect();
        let mut state: Vec<Option<bool>> = latches.iter().map(|latch| Ternary::reset_of(latch)).collect();
        let mut values = Ternary::new(circuit);
        for step in 0..=last {
            if (step + 1).is_multiple_of(DEFAULT.ternary_stride.div_ceil(circuit.num_nodes())) {
                allowance.check(rows.len() * step / 8)?;
            }
            for (latch, &value) in latches.iter().zip(&state) {
                values.set(latch, value);
            }
            values.evaluate(circuit, cone.iter_ones());
            for (lit, holds) in &mut rows {
                holds.push(values.get(*lit) == Some(true));
            }
            if step < last && goals.iter().any(|&bad| values.get(bad) != Some(false)) {
                return Ok(None);
            }
            state = latches.iter().map(|latch| values.get(latch.next())).collect();
        }
        let ends = circuit.constraints().iter().any(|&constraint| values.get(constraint) == Some(false));
        Ok(ends.then_some(Timetable { steps: last + 1, rows }))
    }

    /// A new counter holds the step, and every latch agrees with the timetable there.
    fn invariant(self, mut circuit: Aig, goals: Vec<Lit>, allowance: &Allowance) -> Result<Invariant, Halt> {
        let (mut counter, mut carry) = (Vec::new(), Lit::TRUE);
        for _ in 0..self.steps.next_power_of_two().ilog2() {
            let bit = circuit.latch(Reset::Zero);
            let sum = circuit.xor(bit, carry);
            circuit.set_next(bit, sum);
            carry = circuit.and(bit, carry);
            counter.push(bit);
        }
        let mut claims = vec![look_up(&mut circuit, &counter, &bitvec![1; self.steps])];
        for (lit, holds) in self.rows.iter().filter(|(_, holds)| holds.any()) {
            check_size(circuit.num_nodes(), allowance)?;
            let is_due = look_up(&mut circuit, &counter, holds);
            claims.push(circuit.or(!is_due, *lit));
        }
        let equalities = claims.into_iter().map(|claim| [claim, Lit::TRUE]).collect();
        Ok(Invariant { equalities, goals, ..Invariant::of(circuit) })
    }
}

/// The bit of `table` at the number in `address`, or 0 past its end.
fn look_up(circuit: &mut Aig, address: &[Lit], table: &BitSlice) -> Lit {
    let mut layer: Vec<Lit> = table.iter().by_vals().map(Lit::from).collect();
    for &bit in address {
        let select = |pair: &[Lit]| circuit.mux(bit, pair.get(1).copied().unwrap_or(Lit::FALSE), pair[0]);
        layer = layer.chunks(2).map(select).collect();
    }
    layer[0]
}
