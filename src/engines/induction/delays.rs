//! Merges that span frames, as equalities within one frame of a circuit with more latches.

use crate::aig::{self, Aig, Lit, Reset};
use crate::engines::cross_frame::CrossFrameMerge;
use crate::sim::Simulator;

/// Adds latches that delay each partner, with first values that make the last one equal its gate from step 0 on.
/// Returns those last latches.
pub(super) fn add_delays(model: &mut Aig, merges: &[CrossFrameMerge]) -> Result<Vec<Lit>, aig::Error> {
    let (mut simulator, mut early) = (Simulator::new(model, 0)?, Vec::<Vec<bool>>::new());
    for _ in 0..merges.iter().map(|merge| merge.lag).max().unwrap_or(0) {
        simulator.step();
        early.push(merges.iter().map(|merge| simulator.value(merge.gate).is_some_and(|word| word.get(0))).collect());
    }
    let mut delay = |(index, merge): (usize, &CrossFrameMerge)| {
        (0..merge.lag).rev().fold(merge.partner, |source, due| {
            let reset = match (due, early[due][index]) {
                (0, _) => Reset::Function(merge.gate),
                (_, true) => Reset::One,
                (_, false) => Reset::Zero,
            };
            let latch = model.latch(reset);
            model.set_next(latch, source);
            latch
        })
    };
    Ok(merges.iter().enumerate().map(&mut delay).collect())
}
