//! The miter for information flow.

use std::collections::HashSet;

use super::builder::Builder;
use super::names::{Selection, select_among};
use super::pair::Pair;
use super::side::Side;
use super::{Error, Miter, Report, Role, Warning, is_unknown, outputs};
use crate::aig::symbol::stored_register;
use crate::aig::{Aig, Node, Signal};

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
        let (mut left, mut right) = (Side::new(design, "left")?, Side::new(design, "right")?);
        let is_source = |signal| matches!(signal, Signal::Input(_) | Signal::Latch(_));
        let secrets = select_among(design, secret, "input or latch", &is_source)?;
        let observed = select_observed(design, observe)?;

        let mut report = Report::new();
        let unread = unread(design, &secrets, &observed);
        let secrets = report.add_selection(Role::Secret, secrets);
        let observed = report.add_selection(Role::Observed, observed);
        report.warn_of(unread, |names| Warning::UnreadSecrets { names });

        let secret_sources: HashSet<Signal> = secrets.into_iter().map(|signal| source_of(&left, signal)).collect();
        let mut builder = Builder::default();
        for signal in design.signals() {
            if secret_sources.contains(&signal) {
                builder.separate(&mut left, signal);
                builder.separate(&mut right, signal);
            } else if is_unknown(design, signal) {
                builder.share(&mut left, &mut right, Pair::twins(signal));
            }
        }
        builder.copy(&mut left, None)?;
        builder.copy(&mut right, None)?;
        for &signal in &observed {
            builder.compare((&left, signal), (&right, signal));
        }
        report.add_constraints(&left, &right);
        report.add_constraints(&right, &left);
        report.add_left_out(&left, &observed);
        Ok(Miter { aig: builder.finish()?, report })
    }
}

fn select_observed(design: &Aig, names: &str) -> Result<Selection, Error> {
    let is_visible = |signal| matches!(signal, Signal::Latch(_) | Signal::Output(_) | Signal::Bad(_));
    let mut observed = select_among(design, names, "output or latch", &is_visible)?;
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
    if !names.is_empty() {
        observed.warnings.push(Warning::ObservedBeforeReset { names });
    }
    Ok(observed)
}

/// Where an input stands in for a latch at step 0, that input is the secret.
fn source_of(side: &Side<'_>, secret: Signal) -> Signal {
    let Signal::Latch(position) = secret else { return secret };
    match side.initial[position].and_then(|lit| side.design.node(lit.node())) {
        Some(Node::Input(position)) => Signal::Input(position as usize),
        _ => secret,
    }
}

/// The names of the secrets that are not observed, and that no gate, latch, output, bad state or constraint reads.
fn unread(design: &Aig, secrets: &Selection, observed: &Selection) -> Vec<String> {
    let fanins = design.nodes().filter_map(|node| if let Node::And(a, b) = node { Some([a, b]) } else { None });
    let latches = design.latches().iter().flat_map(|latch| latch.reset().value().into_iter().chain([latch.next()]));
    let roots = design.outputs().iter().chain(design.bads()).chain(design.constraints()).copied();
    let observed = observed.signals.keys().filter_map(|&signal| design.lit(signal));

    let mut is_read = vec![false; design.num_nodes()];
    for lit in fanins.flatten().chain(latches).chain(roots).chain(observed) {
        is_read[lit.index()] = true;
    }
    let is_unread = |signal| design.lit(signal).is_some_and(|lit| !is_read[lit.index()]);
    secrets.signals.iter().filter(|&(&signal, _)| is_unread(signal)).map(|(_, name)| name.clone()).collect()
}
