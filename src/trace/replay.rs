//! Replay: whether a run starts at reset, meets the constraints and violates its property.

use std::sync::Arc;

use bitvec::prelude::*;

use super::evaluator::{Evaluator, reset_state};
use super::{Error, Trace};
use crate::aig::{Aig, Lit, Property};

/// At which step a safety property has to fail.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    AtLastStep,
    /// The trace is cut after the first one.
    AtAnyStep,
}

impl Trace {
    /// Runs the circuit from `initial`, which has a bit per latch, on `inputs`, which has a vector per step.
    ///
    /// # Errors
    /// The run must start in a reset state and meet the constraints at every step. A safety property must fail at the
    /// last step. For a justice property, the state after the last step must have occurred earlier, and each of its
    /// literals and of the fairness constraints must hold somewhere in that loop.
    pub fn replay(aig: &Arc<Aig>, property: Property, initial: BitVec, inputs: Vec<BitVec>) -> Result<Trace, Error> {
        check_shape(aig, &initial, &inputs)?;
        Trace::run(aig, property, initial, inputs, Failure::AtLastStep)
    }

    /// As [`Trace::replay`], but takes only the free latches from `initial`, and the others from their resets.
    pub(crate) fn complete(
        aig: &Arc<Aig>,
        property: Property,
        initial: BitVec,
        inputs: Vec<BitVec>,
    ) -> Result<Trace, Error> {
        check_shape(aig, &initial, &inputs)?;
        let initial = reset_state(aig, &initial, &inputs[0])?;
        Trace::run(aig, property, initial, inputs, Failure::AtLastStep)
    }

    /// The values must have the right shape.
    pub(super) fn run(
        aig: &Arc<Aig>,
        property: Property,
        mut state: BitVec,
        mut inputs: Vec<BitVec>,
        failure: Failure,
    ) -> Result<Trace, Error> {
        let own = aig.property_lits(property)?;
        let is_safety = matches!(property, Property::Bad(_));
        let watched: Vec<Lit> = own.iter().chain(aig.fairness()).copied().collect();
        let mut last_held = vec![None; watched.len()];
        let (mut evaluator, mut states) = (Evaluator::new(aig), Vec::new());

        for (step, vector) in inputs.iter().enumerate() {
            evaluator.step(&state, vector);
            if step == 0 {
                evaluator.check_resets()?;
            }
            if let Some(constraint) = aig.constraints().iter().position(|&lit| !evaluator.get(lit)) {
                return Err(Error::ConstraintFails { constraint, step });
            }
            for (last, _) in last_held.iter_mut().zip(&watched).filter(|(_, lit)| evaluator.get(**lit)) {
                *last = Some(step);
            }
            states.push(std::mem::replace(&mut state, evaluator.next_state()));
            if is_safety && failure == Failure::AtAnyStep && last_held[0].is_some() {
                break;
            }
        }
        inputs.truncate(states.len());

        // The earliest occurrence gives the longest loop, which holds all that a shorter one does.
        let find_loop = || states.iter().position(|earlier| *earlier == state).ok_or(Error::NoLoop);
        let loop_start = if is_safety { None } else { Some(find_loop()?) };
        let from = loop_start.unwrap_or(states.len() - 1);
        match last_held.iter().position(|&last| last < Some(from)) {
            Some(missed) if missed < own.len() => Err(Error::NotViolated(property)),
            Some(missed) if !is_safety => Err(Error::Unfair(missed - own.len())),
            _ => Ok(Trace { aig: Arc::clone(aig), property, inputs, states, loop_start }),
        }
    }
}

pub(super) fn check_shape(aig: &Aig, initial: &BitSlice, inputs: &[BitVec]) -> Result<(), Error> {
    aig.validate()?;
    if initial.len() != aig.latches().len() {
        return Err(Error::StateWidth { expected: aig.latches().len(), found: initial.len() });
    }
    let expected = aig.inputs().len();
    match inputs.iter().position(|vector| vector.len() != expected) {
        Some(step) => Err(Error::InputWidth { step, expected, found: inputs[step].len() }),
        None if inputs.is_empty() => Err(Error::Empty),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::aig::Reset;

    #[test]
    fn completing_keeps_free_latches_and_works_out_the_others() {
        let mut aig = Aig::new();
        let input = aig.input();
        let [early, late, free, one, _zero] =
            [Reset::Zero, Reset::Zero, Reset::Free, Reset::One, Reset::Zero].map(|reset| aig.latch(reset));
        let all = aig.and_all([input, free, one]);
        aig.set_reset(late, Reset::Function(all));
        aig.set_reset(early, Reset::Function(late));
        let bad = aig.add_bad(early);

        let trace = Trace::complete(&Arc::new(aig), bad, bitvec![0, 0, 1, 0, 1], vec![bitvec![1]]).unwrap();
        assert_eq!(trace.states(), [bitvec![1, 1, 1, 1, 0]]);
    }
}
