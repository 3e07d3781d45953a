//! Clears a frame by a proof on its last few frames, whose cost does not grow with depth.

use super::track::{FRAMES_KEPT, Sightings};
use crate::Halt;
use crate::frames::Frames;
use crate::graph::Lit;
use crate::sat::{SatBackend, Stop};
use crate::sweep::{self, Claim, Decision, Prover, Rung, Scope};

const OPENING: i64 = 2_000_000;
const FIRST_CONFLICTS: u64 = 500;

#[derive(Debug)]
pub(super) struct Shortcut {
    may_repeat: bool,
    /// The earlier frames in the window to try next.
    width: usize,
    conflicts: u64,
    /// The last frame that was tried, and whether that cleared it.
    last: Option<(usize, bool)>,
    /// What windows may still cost. They earn a share of what the main solver costs, and all that they save.
    credit: i64,
    /// The last frame that the main solver worked on, and what that cost.
    solved: (usize, u64),
}

impl Shortcut {
    pub fn new(options: &sweep::Options) -> Shortcut {
        let may_repeat = options.uses(Rung::Repeat);
        Shortcut { may_repeat, width: 1, conflicts: FIRST_CONFLICTS, last: None, credit: OPENING, solved: (0, 0) }
    }

    pub fn clears<B: SatBackend>(
        &mut self,
        frames: &Frames,
        sightings: &Sightings,
        frame: usize,
        prover: &mut Prover<B>,
        stop: &Stop,
    ) -> Result<bool, Halt> {
        let Some(from) = frame.checked_sub(self.width).filter(|&from| from > 0) else { return Ok(false) };
        let followed = self.last == Some((frame - 1, true));
        if followed && self.may_repeat && (sightings.get(frame).since as usize) < from {
            self.last = Some((frame, true));
            return Ok(true);
        }
        if self.credit <= 0 {
            return Ok(false);
        }
        let mut facts = frames.facts.of(from..frame + 1).to_vec();
        facts.extend(sightings.facts(from..frame).map(|(_, fact)| fact));
        let scope = Scope { graph: &frames.graph, floor: frames.start(from), facts: &facts };
        let (claim, before) = (Claim::equal(sightings.get(frame).bad, Lit::FALSE), prover.work());
        let decision = match prover.by_search(scope, claim, 50, |_| None) {
            Decision::Open => prover.on_window(scope, claim, self.conflicts, stop),
            decision => Ok(decision),
        };
        prover.close_windows();
        self.credit = self.credit.saturating_sub_unsigned(prover.work() - before);
        let cleared = matches!(decision, Ok(Decision::Holds { .. }));
        self.last = Some((frame, cleared));
        match decision? {
            Decision::Holds { .. } => self.credit = self.credit.saturating_add_unsigned(self.solved.1),
            Decision::Fails(_) if self.width < FRAMES_KEPT && 2 * self.width < frame => self.width *= 2,
            Decision::Fails(_) => {
                (self.width, self.credit) = (1, self.credit.min(0) - 4 * (prover.work() - before) as i64)
            }
            Decision::Open => self.conflicts = self.conflicts.saturating_mul(2),
        }
        Ok(cleared)
    }

    pub fn note_solving(&mut self, frame: usize, work: u64) {
        self.solved = (frame, work.saturating_add(if self.solved.0 == frame { self.solved.1 } else { 0 }));
        self.credit = self.credit.saturating_add_unsigned(work / 10);
    }
}
