//! Whether a failure rests on a net without a driver, or on a branch on an undefined value.

use std::collections::{BTreeMap, BTreeSet};

use super::lanes::{self, Stimuli};
use super::{Comparison, Miter};
use crate::aig::Lit;

/// The sets of other values that are tried for the undriven nets.
const TRIALS: u64 = 4;

impl Miter {
    /// The undriven nets whose values change what a comparison shows that fails in the last step of a run.
    pub(super) fn undriven_behind(&self, run: &Stimuli) -> Vec<String> {
        if self.undriven.is_empty() {
            return Vec::new();
        }
        let shown: Vec<Lit> = self.failing(run).into_iter().flat_map(|comparison| comparison.values).collect();
        let is_read = self.aig.cone(shown.iter().copied());
        let mut nets: BTreeMap<&str, BTreeSet<usize>> = BTreeMap::new();
        for (title, input) in self.undriven.iter().filter(|(_, input)| is_read[input.index()]) {
            nets.entry(title).or_default().extend(self.aig.input_position(*input));
        }

        // Lane 0 keeps the run, lane 1 changes all nets, and each other lane changes one, or a few if there are many.
        const ALL: u64 = 2;
        let lane_of = |net: usize| 4 << (net % 62);
        let mut changed = 0;
        for trial in 0..TRIALS {
            let (mut varied, mut random) = (run.clone(), fastrand::Rng::with_seed(trial));
            for inputs in &mut varied.steps {
                let mut masks: BTreeMap<usize, u64> = BTreeMap::new();
                for (net, positions) in nets.values().enumerate() {
                    for &position in positions {
                        *masks.entry(position).or_insert(ALL) |= lane_of(net);
                    }
                }
                for (position, mask) in masks {
                    inputs[position] ^= mask & if trial == 0 { u64::MAX } else { random.u64(..) };
                }
            }
            let watch = |step, lanes: &lanes::Lanes| {
                for &lit in shown.iter().filter(|_| step + 1 == run.steps.len()) {
                    changed |= lanes.get(lit) ^ lanes::all(lanes.holds(lit));
                }
            };
            lanes::replay(&self.aig, &varied, |_, _, _| None, watch);
        }
        let counts = |net: usize| changed == ALL || changed & lane_of(net) != 0;
        nets.into_keys().enumerate().filter(|&(net, _)| counts(net)).map(|(_, title)| title.to_owned()).collect()
    }

    /// The places of the branches whose undefined selects have decided a golden output that fails in the last step.
    pub(super) fn branches_behind(&self, run: &Stimuli) -> Vec<String> {
        let golden = &self.copies[0];
        let (branches, uncertain) = (golden.design.branches(), &golden.undefined.uncertain);
        if branches.is_empty() {
            return Vec::new();
        }
        let mut outputs: Vec<Lit> = self.failing(run).into_iter().map(|comparison| comparison.signal).collect();
        let (mut was_undefined, answered) = (vec![false; branches.len()], run.steps.len().saturating_sub(self.latency));
        let watch = |step, lanes: &lanes::Lanes| {
            for (was_undefined, branch) in was_undefined.iter_mut().zip(branches).filter(|_| step < answered) {
                *was_undefined |= lanes.holds(uncertain.get(branch.select));
            }
            if step + 1 == answered {
                outputs.retain(|&output| lanes.holds(uncertain.get(output)));
            }
        };
        lanes::replay(&self.aig, run, |_, _, _| None, watch);

        let is_read = golden.design.aig().cone(outputs);
        let blamed = branches.iter().zip(was_undefined).filter(|(branch, was)| *was && is_read[branch.select.index()]);
        let places =
            blamed.map(|(branch, _)| branch.location.as_deref().unwrap_or("a place that the netlist does not give"));
        places.collect::<BTreeSet<_>>().into_iter().map(str::to_owned).collect()
    }

    /// The comparisons that fail in the last step of a run.
    fn failing(&self, run: &Stimuli) -> Vec<&Comparison> {
        let mut failing = Vec::new();
        let watch = |step, lanes: &lanes::Lanes| {
            if step + 1 == run.steps.len() {
                let all = self.comparisons.iter().zip(self.aig.bads());
                failing.extend(all.filter(|&(_, &bad)| lanes.holds(bad)).map(|(comparison, _)| comparison));
            }
        };
        lanes::replay(&self.aig, run, |_, _, _| None, watch);
        failing
    }
}
