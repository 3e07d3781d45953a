//! Replay: whether a run starts at reset, meets the constraints and violates its property.

use std::sync::{Arc, OnceLock};

use bitvec::prelude::*;

use super::evaluator::{Evaluator, reset_state};
use super::{Error, Trace, cone};
use crate::aig::{self, Aig, Lit, Property};

/// At which step a safety property has to fail.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Failure {
    AtLastStep,
    /// The trace is cut after the first one.
    AtAnyStep,
}

/// A circuit that has been validated once, for any number of runs.
#[derive(Debug)]
pub(crate) struct Replayer(Arc<Aig>);

impl Replayer {
    pub fn new(aig: &Arc<Aig>) -> Result<Replayer, aig::Error> {
        aig.validate()?;
        Ok(Replayer(Arc::clone(aig)))
    }

    /// As [`Trace::replay`], but takes only the free latches from `free`, and the others from their resets.
    pub fn complete(&self, property: Property, free: BitVec, inputs: Vec<BitVec>) -> Result<Trace, Error> {
        let aig = &self.0;
        check_widths(aig, &free, &inputs)?;
        if let (Property::Bad(_), &[bad]) = (property, aig.property_lits(property)?) {
            cone::replay(aig, property, bad, &free, &inputs)?;
            let states = OnceLock::new();
            return Ok(Trace { aig: Arc::clone(aig), property, inputs, free, states, loop_start: None });
        }
        // A lasso must close on every latch.
        let initial = reset_state(aig, &free, &inputs[0])?;
        Trace::run(aig, property, initial, inputs, Failure::AtLastStep)
    }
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

    /// [`Replayer::complete`], for a single run.
    pub(crate) fn complete(
        aig: &Arc<Aig>,
        property: Property,
        initial: BitVec,
        inputs: Vec<BitVec>,
    ) -> Result<Trace, Error> {
        Replayer::new(aig)?.complete(property, initial, inputs)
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
            _ => {
                let (free, states) = (states[0].clone(), OnceLock::from(states));
                Ok(Trace { aig: Arc::clone(aig), property, inputs, free, states, loop_start })
            }
        }
    }
}

pub(super) fn check_shape(aig: &Aig, initial: &BitSlice, inputs: &[BitVec]) -> Result<(), Error> {
    aig.validate()?;
    check_widths(aig, initial, inputs)
}

fn check_widths(aig: &Aig, initial: &BitSlice, inputs: &[BitVec]) -> Result<(), Error> {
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

    #[test]
    fn the_cone_gives_what_the_whole_circuit_does() {
        let (mut random, mut counts) = (fastrand::Rng::with_seed(0), [0, 0]);
        for _ in 0..2_000 {
            let mut aig = Aig::new();
            let latches = [Reset::Zero, Reset::One, Reset::Free, Reset::Zero, Reset::Zero].map(|own| aig.latch(own));
            let mut lits = [&latches[..], &[aig.input(), aig.input()]].concat();
            let mut pick = |lits: &[Lit]| lits[random.usize(..lits.len())] ^ random.bool();
            for _ in 0..6 {
                lits.push(aig.and(pick(&lits), pick(&lits)));
            }
            for latch in latches {
                aig.set_next(latch, pick(&lits));
            }
            aig.set_reset(latches[3], Reset::Function(pick(&lits)));
            aig.add_constraint(pick(&lits));
            let (bad, aig) = (aig.add_bad(pick(&lits)), Arc::new(aig));
            let Ok(replayer) = Replayer::new(&aig) else { continue };

            let steps = random.usize(1..4);
            let mut bits = |count| (0..count).map(|_| random.bool()).collect::<BitVec>();
            let (free, inputs) = (bits(5), (0..steps).map(|_| bits(2)).collect::<Vec<_>>());
            let whole = Trace::replay(&aig, bad, reset_state(&aig, &free, &inputs[0]).unwrap(), inputs.clone());
            let part = replayer.complete(bad, free, inputs);
            assert!(part.iter().all(|trace| trace.states.get().is_none()));
            counts[usize::from(part.is_ok())] += 1;
            let [whole, part] =
                [whole, part].map(|own| own.map(|trace| trace.states().to_vec()).map_err(|error| error.to_string()));
            assert_eq!(whole, part);
        }
        assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
    }
}
