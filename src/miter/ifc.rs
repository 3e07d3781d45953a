//! The miter for information flow.

use std::collections::{HashMap, HashSet};

use super::builder::Builder;
use super::names::{Selection, select_among};
use super::nets::{Purpose, select_sources, with_inner_outputs};
use super::pair::Pair;
use super::side::Side;
use super::start::{self, is_unknown};
use super::{Error, Miter, Options, Report, Role, Warning, outputs, reset_values, undriven};
use crate::aig::origin::Layout;
use crate::aig::symbol::stored_register;
use crate::aig::{Aig, Signal};
use crate::design::Design;

/// The circuit of [`Miter::ifc`], without its report.
pub fn ifc(design: &Aig, secret: &str, observe: &str) -> Result<Aig, Error> {
    Miter::ifc(design, secret, observe).map(Miter::into_aig)
}

impl Miter {
    /// Information flow: can the secrets change what is observed?
    ///
    /// `secret` [names](super#names) inputs and latches, and `observe` names outputs, latches and bad states. The
    /// copies, `left` and `right`, share all but the secrets. A secret latch starts with any value in each, whatever
    /// its reset.
    ///
    /// # Errors
    /// A name matches nothing, a range lacks bits, or all that is observed is a stand-in for an output.
    pub fn ifc(design: &Aig, secret: &str, observe: &str) -> Result<Miter, Error> {
        Miter::ifc_with(&design.clone().into(), secret, observe, &Options::new())
    }

    /// As [`Miter::ifc`], for a [`Design`] in an environment. `observe` may name any net.
    ///
    /// A net without a driver has a value of its own in each copy, as what should drive it might read the secrets.
    ///
    /// # Errors
    /// As for [`Miter::ifc`], or one of the options does not fit the design.
    pub fn ifc_with(design: &Design, secret: &str, observe: &str, options: &Options) -> Result<Miter, Error> {
        options.validate(false)?;
        let source = &with_inner_outputs(design, observe);
        let design = source.aig();
        let (mut left, mut right) = (Side::new(source, "left")?, Side::new(source, "right")?);
        let secrets = select_sources(source, secret, Purpose::Secret)?;
        let mut observed = select_observed(source, observe)?;

        let mut report = Report::new();
        let ignored = report.add_ignored(source, options, &observed.signals.keys().copied().collect())?;
        observed.signals.retain(|signal, _| !ignored.contains(signal));
        let observed = report.add_selection(Role::Observed, observed);
        let after_reset = reset_values::of(source, options);
        let cleared = secrets
            .signals
            .iter()
            .filter(|(signal, _)| matches!(signal, Signal::Latch(at) if after_reset[*at].is_some()));
        report.warn_of(cleared.map(|(_, name)| name.clone()).collect(), |names| Warning::ClearedSecrets { names });
        warn_of_idle_secrets(&mut report, &left, &secrets, &observed);
        let secrets = report.add_selection(Role::Secret, secrets);
        report.add_start_inputs(&left, &secrets);
        report.add_start_inputs(&left, &observed);

        let mut secret_sources: HashSet<Signal> = secrets.into_iter().map(|signal| left.source_of(signal)).collect();
        for (latch, input) in design.layout().into_iter().flat_map(Layout::latches_behind_inputs) {
            if secret_sources.contains(&Signal::Latch(latch)) {
                secret_sources.insert(Signal::Input(input));
            }
        }
        let mut builder = Builder::default();
        if options.starts_at_zero {
            left.start_at_zero();
            right.start_at_zero();
        }
        undriven::separate(&mut builder, &mut left);
        undriven::separate(&mut builder, &mut right);
        for signal in design.signals() {
            if secret_sources.contains(&signal) {
                builder.separate(&mut left, signal);
                builder.separate(&mut right, signal);
            } else if is_unknown(design, signal) {
                builder.share(&mut left, &mut right, Pair::twins(signal));
            }
        }
        builder.begin_reset(options, &mut [&mut left, &mut right]);
        builder.copy(&mut left, &HashMap::new())?;
        builder.copy(&mut right, &HashMap::new())?;
        builder.assume_environment(options, &[&[&left, &right], &[&right, &left]], &mut report)?;
        builder.add_conditions(options, &[&left, &right], &observed, &mut report)?;
        for (&signal, name) in observed.iter().zip(report.names(Role::Observed)) {
            builder.compare_as(name, (&left, signal), (&right, signal));
        }
        report.add_constraints(&left, &right);
        report.add_constraints(&right, &left);
        report.add_left_out(&left, &observed);
        report.add_bidirectional(&left, &observed);
        report.add_shared_undefined(&left, &observed);
        builder.finish(&[&left, &right], report)
    }
}

fn select_observed(source: &Design, names: &str) -> Result<Selection, Error> {
    let design = source.aig();
    let is_visible = |signal| matches!(signal, Signal::Latch(_) | Signal::Output(_) | Signal::Bad(_));
    let mut observed = select_among(source, names, "output or latch", &is_visible)?;
    outputs::require_real(design, &observed.signals.keys().copied().collect::<Vec<_>>())?;
    observed.signals.retain(|&signal, _| !outputs::is_stand_in(design, signal));

    // A port shows a register with its asynchronous reset applied, so the flip-flop serves only where there is none.
    let is_stored = |signal| {
        matches!(signal, Signal::Latch(_)) && design.aliases(signal).any(|alias| stored_register(&alias.name).is_some())
    };
    let ports = observed.signals.iter().filter(|(signal, _)| matches!(signal, Signal::Output(_)));
    let ports: HashSet<String> = ports.map(|(_, name)| name.clone()).collect();
    observed.signals.retain(|&signal, name| !(is_stored(signal) && ports.contains(name)));
    let stored = observed.signals.iter().filter(|&(&signal, _)| is_stored(signal));
    let names: Vec<String> = stored.map(|(_, name)| name.clone()).collect();
    if !names.is_empty() && source.top().is_none() {
        observed.warnings.push(Warning::ObservedBeforeReset { names });
    }
    Ok(observed)
}

/// Warns of the secrets that cannot leak, as nothing reads them, or nothing does while they hold their first values.
fn warn_of_idle_secrets(report: &mut Report, side: &Side<'_>, secrets: &Selection, observed: &[Signal]) {
    let design = side.design;
    let lits = |signal| [signal, side.source_of(signal)].into_iter().filter_map(|signal| design.lit(signal));
    let observed = || observed.iter().flat_map(|&signal| lits(signal));
    let read = design.cone(start::sinks(design).chain(observed()));
    let seen = start::seen(design, observed(), |latch| !secrets.signals.contains_key(&Signal::Latch(latch)));

    let behind_inputs = design.layout().into_iter().flat_map(Layout::latches_behind_inputs);
    let always_secret: HashSet<Signal> = behind_inputs.map(|(latch, _)| Signal::Latch(latch)).collect();

    let (mut unread, mut masked) = (Vec::new(), Vec::new());
    for (&secret, name) in &secrets.signals {
        if !lits(secret).any(|lit| read[lit.index()]) {
            unread.push(name.clone());
        } else if matches!(secret, Signal::Latch(_))
            && !always_secret.contains(&secret)
            && !lits(secret).any(|lit| seen[lit.index()])
        {
            masked.push(name.clone());
        }
    }
    report.warn_of(unread, |names| Warning::UnreadSecrets { names });
    report.warn_of(masked, |names| Warning::MaskedSecrets { names });
}
