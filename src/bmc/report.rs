//! The engine's state as an outcome and as statistics.

use super::engine::Engine;
use super::{Outcome, PropertyOutcome, Stats, StopReason, Times, Verdict};
use crate::sat::SatBackend;

impl<P: SatBackend, S: SatBackend> Engine<P, S> {
    pub(super) fn outcome(&self, bound: usize, reason: Option<StopReason>) -> Outcome {
        let of_target = |target: usize| PropertyOutcome {
            property: self.problem.properties[target],
            verdict: self.targets.verdict(target, bound, reason),
            frames: self.targets.cleared(target),
        };
        let mut properties: Vec<_> = (0..self.targets.len()).map(of_target).collect();
        let strength = |outcome: &&PropertyOutcome| match outcome.verdict {
            Verdict::Unsafe(_) => (0, outcome.frames),
            Verdict::Unknown(_) => (1, 0),
            Verdict::Bounded => (2, 0),
            Verdict::Proved => (3, 0),
        };
        let verdict = properties.iter().min_by_key(strength).map_or(Verdict::Proved, |weakest| weakest.verdict.clone());
        // A proof clears every step, so it does not hold back the count of the others.
        let unproved = properties.iter().filter(|outcome| !matches!(outcome.verdict, Verdict::Proved));
        let frames = unproved
            .map(|outcome| outcome.frames)
            .min()
            .or(properties.iter().map(|outcome| outcome.frames).max())
            .unwrap_or(0);
        let feasible =
            self.vacuity.as_ref().filter(|_| verdict.trace().is_none()).map_or(frames, |vacuity| vacuity.feasible);
        if !self.problem.each {
            properties.clear();
        }
        let vacuous_from = self.vacuity.as_ref().and_then(|vacuity| vacuity.vacuous_from());
        Outcome {
            verdict,
            frames,
            properties,
            unchecked: self.problem.aig.properties_besides(&self.problem.properties),
            is_certified: self.targets.has_certified(),
            vacuous_from,
            feasible_frames: feasible.min(frames),
            stats: self.stats(),
        }
    }

    pub(super) fn stats(&self) -> Stats {
        let (unroller, proofs) = (&self.track.unroller, self.proofs.as_ref());
        let induction = proofs.map(|proofs| proofs.induction.usage()).unwrap_or_default();
        let vacuity = self.vacuity.as_ref().map(|vacuity| vacuity.usage()).unwrap_or_default();
        let usage = self.track.usage() + self.rival.usage() + self.scout.usage() + induction + vacuity;
        let sweep = unroller.sweep_stats() + self.rival.sweep_stats();
        Stats {
            merged: unroller.merged(),
            nodes: unroller.graph().num_nodes(),
            variables: self.track.variables(),
            sweep,
            resweeps: self.rival.wins,
            frames_unswept: self.scout.wins,
            frames_by_window: self.track.frames_by_window,
            invariants: proofs.map_or(0, |proofs| proofs.equalities),
            induction_depth: proofs.and_then(|proofs| proofs.depth()),
            sat_calls: usage.calls,
            memory: self.memory(),
            time: Times {
                unroll: self.times.unroll.saturating_sub(sweep.time),
                sweep: sweep.time,
                sat: usage.time,
                ..self.times
            },
        }
    }

    pub(super) fn memory(&self) -> usize {
        let induction = self.proofs.as_ref().map_or(0, |proofs| proofs.induction.memory());
        let vacuity = self.vacuity.as_ref().map_or(0, |vacuity| vacuity.memory());
        self.problem.memory() + self.track.memory() + self.rival.memory() + self.scout.memory() + induction + vacuity
    }
}
