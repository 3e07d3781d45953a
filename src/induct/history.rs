//! Merges that span frames, as equalities within one frame of a circuit with more latches.

use rustc_hash::FxHashMap;

use crate::aig::{self, Aig, Lit, Reset};
use crate::frames::Frames;
use crate::sim::Simulator;

/// A gate that equals what `partner` was `lag` steps before. Both are literals of the circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Echo {
    node: Lit,
    partner: Lit,
    lag: usize,
}

/// The gates of the newest frame that merged into an older one, where no latch holds the same node.
pub(crate) fn echoes(frames: &Frames) -> Vec<Echo> {
    let plan = &frames.plan;
    let lit = |slot: usize, negated| Lit::new(plan.nodes[slot], negated);
    let mut holders = FxHashMap::default();
    for (lag, map) in frames.maps().enumerate().skip(1) {
        for (slot, held) in map.iter().enumerate().filter(|&(slot, held)| !held.is_const() && plan.is_replaceable(slot))
        {
            holders.entry(held.node()).or_insert((lit(slot, held.is_negated()), lag));
        }
    }
    let mut found = Vec::new();
    for (slot, held) in frames.map.iter().enumerate().filter(|(_, held)| !held.is_none()) {
        if let Some((partner, lag)) = holders.remove(&held.node()).filter(|_| slot >= plan.wires.end) {
            found.push(Echo { node: lit(slot, held.is_negated()), partner, lag });
        }
    }
    found
}

/// Adds latches that delay each partner, with first values that make the last one equal its gate from step 0 on.
/// Returns those last latches.
pub(super) fn add_delays(model: &mut Aig, echoes: &[Echo]) -> Result<Vec<Lit>, aig::Error> {
    let (mut simulator, mut early) = (Simulator::new(model, 0)?, Vec::<Vec<bool>>::new());
    for _ in 0..echoes.iter().map(|echo| echo.lag).max().unwrap_or(0) {
        simulator.step();
        early.push(echoes.iter().map(|echo| simulator.value(echo.node).is_some_and(|word| word.get(0))).collect());
    }
    let mut delay = |(index, echo): (usize, &Echo)| {
        (0..echo.lag).rev().fold(echo.partner, |source, due| {
            let reset = match (due, early[due][index]) {
                (0, _) => Reset::Function(echo.node),
                (_, true) => Reset::One,
                (_, false) => Reset::Zero,
            };
            let latch = model.latch(reset);
            model.set_next(latch, source);
            latch
        })
    };
    Ok(echoes.iter().enumerate().map(&mut delay).collect())
}
