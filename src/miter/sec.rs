//! The miter for sequential equivalence.

use std::collections::{HashMap, HashSet};

use super::builder::Builder;
use super::flags::Undefined;
use super::given::Given;
use super::listing::{first_name, label};
use super::pair::Pair;
use super::pairing::Pairing;
use super::placement::register_name;
use super::side::Side;
use super::start::is_unknown;
use super::{Error, Miter, Options, Report, Role, Warning, branches, outputs, synthesis, undefined, undriven};
use crate::aig::{Aig, Lit, Reset, Signal};
use crate::design::Design;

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
        Miter::sec_with(&golden.clone().into(), &revised.clone().into(), &Options::new())
    }

    /// As [`Miter::sec`], for two [`Design`]s in an environment.
    ///
    /// Synthesis may choose what the golden design leaves open. So an output is not compared while it is undefined
    /// there, and a register without a start value starts as the constant or the register that has taken its name.
    /// After a reset, one that is wider in the revised design is undefined until it is written.
    ///
    /// An `if` or a `case` on an undefined value takes one of its arms. A net without a driver excuses nothing: it has
    /// any value, which it shares with the other design's undriven net of the same name.
    ///
    /// # Errors
    /// As for [`Miter::sec`], or the designs have different clocks, or one of the options does not fit them.
    pub fn sec_with(golden: &Design, revised: &Design, options: &Options) -> Result<Miter, Error> {
        options.validate(true)?;
        let (mut left, mut right) = (Side::new(golden, "golden")?, Side::new(revised, "revised")?);
        require_real_outputs(left.design, right.design)?;
        let mut report = Report::new();
        let given = Given::new([&left, &right], options, &mut report)?;
        let pairing = Pairing::new([&left, &right], &given)?;

        let mut builder = Builder::default();
        builder.latency = options.latency;
        if options.starts_at_zero {
            left.start_at_zero();
            right.start_at_zero();
        }
        for &pair in pairing.inputs.iter().chain(&pairing.first_values) {
            builder.share(&mut left, &mut right, pair);
        }
        require_one_clock(&left, &right)?;
        if options.reset.is_some() && !options.starts_at_zero {
            synthesis::leave_recoded_undefined(&mut left, &right, options, &mut report);
        }
        if !golden.branches().is_empty() {
            left.resized = synthesis::resized(&left, &right, &given.spelling, &mut report);
        }
        synthesis::choose_undefined_values(&mut builder, &mut left, &mut right);
        undriven::share_by_name(&mut builder, &mut left, &mut right);
        synthesis::start_as_namesakes(&mut builder, &mut left, &mut right, &given.spelling, &mut report);
        let unpaired = [&left, &right].map(unpaired);
        builder.begin_reset(options, &mut [&mut left, &mut right]);
        if options.latency == 0 && is_one_circuit(golden, revised, &pairing) {
            // Both copies have the same undefined values, so there is no difference to excuse.
            builder.copy(&mut left, &HashMap::new())?;
            builder.copy(&mut right, &HashMap::new())?;
        } else {
            copy_both(&mut builder, &mut left, &mut right, &pairing)?;
        }

        let compared: Vec<Signal> = pairing.outputs.iter().map(|pair| pair.left).collect();
        builder.assume_environment(options, &[&[&left, &right]], &mut report)?;
        builder.add_conditions(options, &[&left, &right], &compared, &mut report)?;
        for pair in &pairing.outputs {
            builder.compare((&left, pair.left), (&right, pair.right));
        }
        synthesis::note_undefined_outputs(&mut builder, &left, &mut report);
        if options.latency > 0 {
            let counts: Vec<Lit> = builder.comparisons.iter().map(|comparison| comparison.counts).collect();
            let (any_counts, condition) = (builder.aig().or_all(counts), "a latency without a reset".to_owned());
            builder.expect(any_counts, Warning::NeverCompared { names: "all outputs".to_owned(), condition });
        }
        add_pairs(&mut report, [&left, &right], &pairing, options);
        for (side, unpaired, other) in [(&left, &unpaired[0], &right), (&right, &unpaired[1], &left)] {
            let names = unpaired.iter().map(|&signal| name_of(side, signal)).collect();
            report.warn_of(names, |names| Warning::Unpaired { design: side.title(), names });
            report.add_constraints(side, other);
            report.add_properties(side);
        }

        let mut miter = Miter { pairs: Some(pairing.latches), ..builder.finish(&[&left, &right], report)? };
        for ((copy, side), unpaired) in miter.copies.iter_mut().zip([&left, &right]).zip(unpaired) {
            let is_unpaired = |&at: &usize| unpaired.binary_search(&side.source_of(Signal::Latch(at))).is_ok();
            copy.unpaired = (0..side.design.latches().len()).filter(is_unpaired).collect();
        }
        Ok(miter)
    }
}

/// Whether the designs have the same gates in the same order, and each signal is paired with itself. That is so after
/// any change that does not touch the logic.
fn is_one_circuit(golden: &Design, revised: &Design, pairing: &Pairing) -> bool {
    let (one, other) = (golden.aig(), revised.aig());
    let mut pairs = pairing.inputs.iter().chain(&pairing.first_values).chain(&pairing.outputs);
    let free_latches = one.latches().iter().filter(|latch| latch.reset() == Reset::Free).count();
    one.nodes().eq(other.nodes())
        && (one.latches(), one.outputs()) == (other.latches(), other.outputs())
        && golden.left_open().eq(revised.left_open())
        && pairing.first_values.len() == free_latches
        && pairs.all(|pair| pair.left == pair.right && !pair.inverted)
}

fn copy_both(builder: &mut Builder, left: &mut Side<'_>, right: &mut Side<'_>, pairing: &Pairing) -> Result<(), Error> {
    let no_losses = &HashMap::new();
    let latches = builder.copy_gates(left, no_losses)?;
    if !left.source.branches().is_empty() {
        // The arms that the golden copy takes depend on what the revised one does.
        builder.copy(right, no_losses)?;
        branches::resolve(builder, left, right, pairing, &latches);
        builder.assume_constraints(left);
    } else {
        builder.close_copy(left, &latches, no_losses);
        let flags = undefined::through_branches(builder.aig(), left);
        left.undefined = Undefined { excusing: flags.clone(), uncertain: flags };
        builder.assume_constraints(left);
        builder.copy(right, no_losses)?;
    }
    Ok(())
}

fn require_one_clock(left: &Side<'_>, right: &Side<'_>) -> Result<(), Error> {
    let clock = |side: &Side<'_>| side.design.input_position(side.source.clock()?).map(Signal::Input);
    match (clock(left), clock(right)) {
        (Some(one), Some(other))
            if left.sources.get(&one).is_none_or(|source| right.sources.get(&other) != Some(source)) =>
        {
            Err(Error::Clocks { golden: first_name(left.design, one), revised: first_name(right.design, other) })
        }
        _ => Ok(()),
    }
}

/// What is free and has no source yet. Of a netlist, which keeps all its registers, only what an output reads.
fn unpaired(side: &Side<'_>) -> Vec<Signal> {
    let design = side.design;
    let is_read = design.cone(outputs::of(design).into_iter().filter_map(|output| design.lit(output)));
    let matters = |signal| side.source.top().is_none() || design.lit(signal).is_some_and(|lit| is_read[lit.index()]);
    let undefined: HashSet<Signal> = side.undefined_inputs().collect();
    let is_left = |signal: &Signal| !side.sources.contains_key(signal) && !undefined.contains(signal);
    design.signals().filter(|&signal| is_unknown(design, signal) && matters(signal)).filter(is_left).collect()
}

fn name_of(side: &Side<'_>, signal: Signal) -> String {
    if let Signal::Latch(position) = signal {
        register_name(side.source, position)
    } else {
        first_name(side.design, signal)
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

fn add_pairs(report: &mut Report, [left, right]: [&Side<'_>; 2], pairing: &Pairing, options: &Options) {
    let (golden, revised) = (left.design, right.design);
    let name = |pair: &Pair| match golden.name(pair.left) {
        Some(_) => name_of(left, pair.left),
        None => name_of(right, pair.right),
    };
    let is_state = |pair: &&Pair| golden.is_initial_value(pair.left) || revised.is_initial_value(pair.right);
    if options.latency > 0 {
        report.add(Role::Latency, format!("{} steps", options.latency));
    }
    for pair in &pairing.outputs {
        report.add(Role::Compared, name(pair));
    }
    for pair in pairing.inputs.iter().filter(is_state).chain(&pairing.first_values).filter(|_| !options.starts_at_zero)
    {
        report.add(Role::StartsEqual, name(pair));
    }

    let shared = || pairing.inputs.iter().chain(&pairing.first_values);
    let guesses = shared().chain(&pairing.outputs).filter(|pair| pair.is_guess);
    let guesses = guesses.map(|pair| (first_name(golden, pair.left), first_name(revised, pair.right)));
    report.warn_of(guesses.collect(), |pairs| Warning::GuessedPairs { pairs });
    let disputed = shared().filter(|pair| pair.is_disputed);
    let disputed = disputed.map(|pair| (label(golden, pair.left), label(revised, pair.right)));
    report.warn_of(disputed.collect(), |pairs| Warning::DisputedPairs { pairs });
}
