//! The miter for partial retention.

use std::collections::HashMap;

use super::builder::{Builder, Loss, Wake};
use super::listing::{first_name, label};
use super::names::select_among;
use super::nets::{Purpose, select_sources};
use super::pair::Pair;
use super::placement::register_name;
use super::side::Side;
use super::start::{self, is_unknown};
use super::{Error, Miter, Options, Report, Role, Warning, outputs, reset_values, undriven};
use crate::aig::{Aig, Lit, Reset, Signal};
use crate::design::Design;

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
        Miter::partret_with(&design.clone().into(), lose, standby, &Options::new())
    }

    /// As [`Miter::partret`], for a [`Design`] in an environment. `standby` may be any [expression](super#expressions).
    ///
    /// A lost register wakes with the value that the reset of the options gives it, if there is one.
    ///
    /// # Errors
    /// As for [`Miter::partret`], or one of the options does not fit the design.
    pub fn partret_with(design: &Design, lose: &str, standby: Option<&str>, options: &Options) -> Result<Miter, Error> {
        let mut report = Report::new();
        let lost = select_sources(design, lose, Purpose::Lost)?;
        let lost = report.add_selection(Role::Lost, lost);
        Question { design, standby, options }.build(&lost, report, |_, _| Lit::TRUE)
    }
}

/// All of a question about retention but the registers.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub design: &'a Design,
    pub standby: Option<&'a str>,
    pub options: &'a Options,
}

impl Question<'_> {
    /// `switch` gives, for the position of a latch, a literal without which it is retained after all.
    pub fn build(
        self,
        lost: &[Signal],
        mut report: Report,
        mut switch: impl FnMut(&mut Aig, usize) -> Lit,
    ) -> Result<Miter, Error> {
        let (design, options) = (self.design.aig(), self.options);
        options.validate(false)?;
        let (mut retained, mut lossy) = (Side::new(self.design, "retained")?, Side::new(self.design, "lossy")?);
        report.add_start_inputs(&lossy, lost);
        report.warn_of(masked_resets(&lossy, lost), |names| Warning::MaskedResets { names });
        let mut outputs = outputs::of(design);
        outputs::require_real(design, &outputs)?;
        let ignored = report.add_ignored(self.design, options, &outputs.iter().copied().collect())?;
        outputs.retain(|output| !ignored.contains(output));

        let mut builder = Builder::default();
        if options.starts_at_zero {
            retained.start_at_zero();
            lossy.start_at_zero();
        }
        let unknowns = design.signals().filter(|&signal| is_unknown(design, signal));
        let (inputs, latches): (Vec<_>, Vec<_>) = unknowns.partition(|signal| matches!(signal, Signal::Input(_)));
        for signal in inputs {
            builder.share(&mut retained, &mut lossy, Pair::twins(signal));
        }
        let sleep = builder.new_input("sleep");
        for signal in latches {
            builder.share(&mut retained, &mut lossy, Pair::twins(signal));
        }
        builder.begin_reset(options, &mut [&mut retained, &mut lossy]);
        let (after_reset, mut losses) = (builder.after_reset, HashMap::new());
        for (position, wake) in self.wakes(lost, &mut report) {
            let is_lost = switch(builder.aig(), position);
            losses.insert(position, Loss { sleep: builder.aig().and_all([sleep, after_reset, is_lost]), wake });
        }
        undriven::part_after_loss(&mut builder, &mut lossy, &losses);
        builder.copy(&mut retained, &HashMap::new())?;
        builder.copy(&mut lossy, &losses)?;

        builder.assume_environment(options, &[&[&retained]], &mut report)?;
        if let Some(standby) = self.standby {
            let holds = standby_condition(&mut builder, &retained, standby, &mut report)?;
            builder.assume_implies(sleep, holds, "sleep_only_in_standby");
            builder.expect(holds, Warning::NeverInStandby { name: standby.to_owned() });
        }
        builder.add_conditions(options, &[&retained], &outputs, &mut report)?;
        for &signal in &outputs {
            builder.compare((&retained, signal), (&lossy, signal));
            report.add(Role::Compared, first_name(design, signal));
        }
        report.add_constraints(&retained, &lossy);
        report.add_constraints(&lossy, &retained);
        report.add_properties(&retained);
        report.add_shared_undefined(&retained, &outputs);
        Ok(Miter { sleep: Some(sleep), ..builder.finish(&[&retained, &lossy], report)? })
    }

    fn wakes(self, lost: &[Signal], report: &mut Report) -> Vec<(usize, Wake)> {
        let after_reset = reset_values::of(self.design, self.options);
        let wake = |position: usize| {
            let wake = match (after_reset[position], self.design.aig().latches()[position].reset()) {
                (None, _) | (_, Reset::Function(_)) => Wake::AsItStarts,
                // Either may be what it has when its power is back.
                (Some(false), Reset::One) | (Some(true), Reset::Zero) => Wake::WithAny,
                (Some(value), _) => Wake::With(value),
            };
            if let Wake::With(_) = wake {
                report.add(Role::WakesReset, register_name(self.design, position));
            }
            (position, wake)
        };
        lost.iter().map(|latch| latch.position()).map(wake).collect()
    }
}

/// An output may go by a glob, by its position, or by a name that is no expression.
fn standby_condition(builder: &mut Builder, side: &Side<'_>, text: &str, report: &mut Report) -> Result<Lit, Error> {
    let is_expression = text.contains(|c| "!~&|^=<>(".contains(c)) || side.source.top().is_some();
    let error = match select_standby(side.source, text, report) {
        Ok(output) => return Ok(side.value(output)),
        Err(error @ Error::Ambiguous { .. }) => return Err(error),
        Err(error) => error,
    };
    let holds = builder.expression(text, &[side]).map_err(|own| if is_expression { own } else { error })?;
    report.add(Role::Standby, text.to_owned());
    Ok(holds)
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

fn select_standby(source: &Design, name: &str, report: &mut Report) -> Result<Signal, Error> {
    let design = source.aig();
    let is_output = |signal| match signal {
        Signal::Bad(_) => design.outputs().is_empty(),
        _ => matches!(signal, Signal::Output(_)),
    };
    let selected = report.add_selection(Role::Standby, select_among(source, name, "output", &is_output)?);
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
