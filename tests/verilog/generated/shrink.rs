//! Making a failing piece small.
//!
//! The piece is written again from fewer and smaller choices, so every candidate is as legal as the original and no
//! kind needs a shrinker of its own. All candidates of a round go into one design.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::choices::Choices;
use super::judge::{Judgement, judge};
use super::piece::{Audience, Piece};
use super::reader::Reader;
use super::simulator::simulate;

/// The most candidates that are tried for one failure.
const BUDGET: usize = 400;

pub fn shrink(reader: &Reader, mut piece: Piece, mut judgement: Judgement) -> (Piece, Judgement) {
    // Each refusal costs a run of its own.
    let (round, mut budget) = if matches!(judgement, Judgement::Misread(_)) { (24, BUDGET) } else { (1, BUDGET / 20) };
    let mut untried = candidates(&piece);
    while !untried.is_empty() && budget >= round {
        budget -= round;
        let tried: Vec<Piece> = untried.drain(..round.min(untried.len())).collect();
        let tried: Vec<&Piece> = tried.iter().collect();
        for ((candidate, simulated), modelled) in tried.iter().zip(simulate(&tried)).zip(reader.read(&tried)) {
            let own = judge(reader, candidate, &simulated, &modelled);
            if discriminant(&own) == discriminant(&judgement) {
                (piece, judgement) = ((*candidate).clone(), own);
                untried = candidates(&piece);
                break;
            }
        }
    }
    (piece, judgement)
}

/// The smaller pieces that come of leaving out a run of choices or of making it 0, with the smallest first.
fn candidates(piece: &Piece) -> Vec<Piece> {
    let made = piece.choices.made();
    let (limit, mut smaller) = (size(piece).0, BTreeMap::new());
    for length in [1_usize, 2, 4, 8, 32] {
        for start in (0..made.len()).step_by(length.div_ceil(4)) {
            let (head, tail) = (&made[..start], &made[made.len().min(start + length)..]);
            for middle in [&[][..], &[0], &vec![0; length]] {
                let candidate = Piece::new(piece.kind, piece.seed, Choices::recorded([head, middle, tail].concat()));
                smaller.insert(size(&candidate), candidate);
            }
        }
    }
    smaller.into_iter().filter(|((length, _), _)| *length < limit).map(|(_, candidate)| candidate).collect()
}

fn size(piece: &Piece) -> (usize, String) {
    let text: String = piece.files("", Audience::Reader).into_iter().map(|(_, text)| text).collect();
    (text.len(), text)
}
