//! The miter for partial retention.

use super::builder::{Builder, Sleep};
use super::listing::{first_name, label};
use super::names::select_among;
use super::pair::Pair;
use super::side::Side;
use super::start::{self, is_unknown};
use super::{Error, Miter, Report, Role, Warning, outputs};
use crate::aig::{Aig, Lit, Reset, Signal};

/// The circuit of [`Miter::partret`], without its report.
pub fn partret(design: &Aig, lose: &str, standby: Option<&str>) -> Result<Aig, Error> {
    Miter::partret(design, lose, standby).map(Miter::into_aig)
}

impl Miter {
    /// Partial retention: may these registers lose their values in sleep, without any effect on the outputs?
    ///
    /// `lose` [names](super#names) latches. A new input `sleep`, after the design's own, resets them at the next step
    /// in the copy `lossy`, and leaves the copy `retained` alone. A latch without a reset value wakes with any value.
    /// If `standby` names an output, `sleep` is allowed only at steps at which that output holds.
    ///
    /// # Errors
    /// A name matches nothing, a range lacks bits, `standby` matches several outputs, or there are no real outputs.
    pub fn partret(design: &Aig, lose: &str, standby: Option<&str>) -> Result<Miter, Error> {
        let (mut retained, mut lossy) = (Side::new(design, "retained")?, Side::new(design, "lossy")?);
        let mut report = Report::new();
        let lost = select_among(design, lose, "latch", &|signal| matches!(signal, Signal::Latch(_)))?;
        let lost = report.add_selection(Role::Lost, lost);
        report.add_start_inputs(&lossy, &lost);
        report.warn_of(masked_resets(&lossy, &lost), |names| Warning::MaskedResets { names });
        let standby = standby.map(|name| select_standby(design, name, &mut report)).transpose()?;
        let outputs = outputs::of(design);
        outputs::require_real(design, &outputs)?;

        let mut builder = Builder::default();
        let unknowns = design.signals().filter(|&signal| is_unknown(design, signal));
        let (inputs, latches): (Vec<_>, Vec<_>) = unknowns.partition(|signal| matches!(signal, Signal::Input(_)));
        for signal in inputs {
            builder.share(&mut retained, &mut lossy, Pair::twins(signal));
        }
        let sleep = builder.new_input("sleep");
        for signal in latches {
            builder.share(&mut retained, &mut lossy, Pair::twins(signal));
        }
        let lost = lost.into_iter().map(Signal::position).collect();
        builder.copy(&mut retained, None)?;
        builder.copy(&mut lossy, Some(Sleep { input: sleep, lost }))?;
        if let Some(standby) = standby {
            builder.assume_implies(sleep, retained.value(standby), "sleep_only_in_standby");
        }
        for signal in outputs {
            builder.compare((&retained, signal), (&lossy, signal));
            report.add(Role::Compared, first_name(design, signal));
        }
        report.add_constraints(&retained, &lossy);
        report.add_constraints(&lossy, &retained);
        report.add_properties(&retained);
        builder.finish(report)
    }
}

/// The lost latches whose constant reset the first step hides. It may be a filler for a value that an input gives.
fn masked_resets(side: &Side<'_>, lost: &[Signal]) -> Vec<String> {
    let (design, latches) = (side.design, side.design.latches());
    let read = design.cone(start::sinks(design));
    let seen = start::seen(design, std::iter::empty(), |latch| start::marks_start(&latches[latch]));
    let is_masked = |signal: &&Signal| {
        let (latch, has_input) = (latches[signal.position()], side.initial[signal.position()].is_some());
        let (node, is_constant) = (latch.lit().index(), matches!(latch.reset(), Reset::Zero | Reset::One));
        is_constant && !has_input && !start::marks_start(&latch) && read[node] && !seen[node]
    };
    lost.iter().filter(is_masked).map(|&signal| first_name(design, signal)).collect()
}

fn select_standby(design: &Aig, name: &str, report: &mut Report) -> Result<Signal, Error> {
    let is_output = |signal| match signal {
        Signal::Bad(_) => design.outputs().is_empty(),
        _ => matches!(signal, Signal::Output(_)),
    };
    let selected = report.add_selection(Role::Standby, select_among(design, name, "output", &is_output)?);
    let [standby] = selected[..] else {
        return Err(Error::Ambiguous {
            file: design.source().map(str::to_owned),
            name: name.to_owned(),
            matches: selected.iter().map(|&signal| label(design, signal)).collect(),
        });
    };
    if design.lit(standby) == Some(Lit::FALSE) {
        report.warn(Warning::NeverInStandby { name: first_name(design, standby) });
    }
    Ok(standby)
}
