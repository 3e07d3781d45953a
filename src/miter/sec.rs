//! The miter for sequential equivalence.

use std::collections::HashSet;

use super::builder::Builder;
use super::listing::{first_name, label};
use super::pair::{Pair, Pairing};
use super::side::Side;
use super::start::is_unknown;
use super::{Error, Miter, Report, Role, Warning, outputs};
use crate::aig::{Aig, Signal};

/// The circuit of [`Miter::sec`], without its report.
pub fn sec(golden: &Aig, revised: &Aig) -> Result<Aig, Error> {
    Miter::sec(golden, revised).map(Miter::into_aig)
}

impl Miter {
    /// Sequential equivalence: on the same inputs, do two designs give the same outputs at every step?
    ///
    /// Ports pair by name, or by position if one design has no names for them. Latches without a reset value start
    /// equal if they share a name (an output's counts last), or, where they have none and the designs have equally
    /// many, a position. Nameless inputs beside named ones pair in order if the designs have equally many, and
    /// otherwise stay free. The copies are named `golden` and `revised`.
    ///
    /// # Errors
    /// A port has no partner, or there are no real outputs.
    pub fn sec(golden: &Aig, revised: &Aig) -> Result<Miter, Error> {
        let (mut left, mut right) = (Side::new(golden, "golden")?, Side::new(revised, "revised")?);
        require_real_outputs(golden, revised)?;
        let pairing = Pairing::new(golden, revised)?;

        let mut builder = Builder::default();
        for &pair in pairing.inputs.iter().chain(&pairing.first_values) {
            builder.share(&mut left, &mut right, pair);
        }
        builder.copy(&mut left, None)?;
        builder.copy(&mut right, None)?;
        for pair in &pairing.outputs {
            builder.compare((&left, pair.left), (&right, pair.right));
        }
        builder.finish(report(&left, &right, &pairing))
    }
}

/// A nameless 0 is a real output if the other design has one for it: logic may have been reduced to a constant.
fn require_real_outputs(golden: &Aig, revised: &Aig) -> Result<(), Error> {
    for (design, other) in [(golden, revised), (revised, golden)] {
        let other_has_none = outputs::require_real(other, &outputs::of(other)).is_err();
        // Beside assertions the 0 is the stand-in of `-O`, and the other design's assertions are no partners for it.
        let both_only_assert = !design.bads().is_empty() && !design.outputs().is_empty() && other.outputs().is_empty();
        if other_has_none || both_only_assert {
            outputs::require_real(design, &outputs::of(design))?;
        }
    }
    Ok(())
}

fn report(left: &Side<'_>, right: &Side<'_>, pairing: &Pairing) -> Report {
    let (golden, revised) = (left.design, right.design);
    let name = |pair: &Pair| match golden.name(pair.left) {
        Some(_) => first_name(golden, pair.left),
        None => first_name(revised, pair.right),
    };
    let is_state = |pair: &&Pair| golden.is_initial_value(pair.left) || revised.is_initial_value(pair.right);
    let mut report = Report::new();
    for pair in &pairing.outputs {
        report.add(Role::Compared, name(pair));
    }
    for pair in pairing.inputs.iter().filter(is_state).chain(&pairing.first_values) {
        report.add(Role::StartsEqual, name(pair));
    }

    let shared = || pairing.inputs.iter().chain(&pairing.first_values);
    let guesses = shared().chain(&pairing.outputs).filter(|pair| pair.is_guess);
    let guesses = guesses.map(|pair| (first_name(golden, pair.left), first_name(revised, pair.right)));
    report.warn_of(guesses.collect(), |pairs| Warning::GuessedPairs { pairs });
    let disputed = shared().filter(|pair| pair.is_disputed);
    let disputed = disputed.map(|pair| (label(golden, pair.left), label(revised, pair.right)));
    report.warn_of(disputed.collect(), |pairs| Warning::DisputedPairs { pairs });

    let (paired_left, paired_right): (HashSet<Signal>, HashSet<Signal>) =
        shared().map(|pair| (pair.left, pair.right)).unzip();
    for (side, paired, other) in [(left, paired_left, right), (right, paired_right, left)] {
        let unpaired =
            side.design.signals().filter(|signal| is_unknown(side.design, *signal) && !paired.contains(signal));
        let names = unpaired.map(|signal| first_name(side.design, signal)).collect();
        report.warn_of(names, |names| Warning::Unpaired { design: side.title(), names });
        report.add_constraints(side, other);
        report.add_properties(side);
    }
    report
}
