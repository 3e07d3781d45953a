//! Miters: two copies of a design side by side, with a bad state for each signal on which they must agree.
//!
//! ```
//! use fraig_bmc::aig::{Aig, Reset, miter};
//!
//! let mut design = Aig::new();
//! let key = design.named_input("key");
//! let buffer = design.named_latch("buffer", Reset::Zero);
//! design.set_next(buffer, key);
//! let pin = design.add_output(buffer);
//! design.set_name(pin, "pin");
//!
//! let leak = miter::ifc(&design, "key", "pin")?;
//! assert_eq!(leak.bads().len(), 1);
//! # Ok::<(), miter::Error>(())
//! ```
//!
//! # Names
//! A list of names is separated by commas. Each item is one of these, and must match at least one signal:
//!
//! | item | matches |
//! |---|---|
//! | `ready`, `data[3]` | the signals of that name |
//! | `data`, `data[7:4]` | all bits of a bus, or some |
//! | `cpu.*`, `r?` | a glob: `*` is any text and `?` any character |
//! | `i0`, `l12`, `o3` | an input, latch or output by position, unless a signal has that name |
//!
//! # What a miter holds
//! Each bad state has the name of the signal that it compares. There are no outputs, since some tools take them for
//! properties. The constraints of both copies are kept. A design's own bad states count as outputs only if it has no
//! others, and justice and fairness are dropped.
//!
//! Shared inputs keep their names, and all else gets the name of its copy as a scope: `golden.count[0]`. A latch with
//! no reset value takes its first value from an input `init:NAME`. That is how two of them start equal, in a form that
//! every AIGER tool reads.

mod builder;
mod error;
mod names;
mod pair;

use std::collections::HashSet;

use self::builder::{Builder, Side, Sleep};
pub use self::error::Error;
pub use self::names::select;
use self::names::select_among;
use super::{Aig, Lit, Reset, Signal};

/// Sequential equivalence: on the same inputs, do two designs give the same outputs at every step?
///
/// Ports pair by name, or by position if one design has no names for them. Latches without a reset value start equal
/// if they share a name, or, where one design has no names for latches and both have equally many, a position.
/// The copies are named `golden` and `revised`.
///
/// # Errors
/// A port has no partner, or there are no outputs.
pub fn sec(golden: &Aig, revised: &Aig) -> Result<Aig, Error> {
    let (mut left, mut right) = (Side::new(golden, "golden")?, Side::new(revised, "revised")?);
    let ports = pair::ports(golden, revised)?;
    let mut builder = Builder::default();
    for (a, b) in ports.inputs.into_iter().chain(pair::initial_values(golden, revised)) {
        builder.share((&mut left, a), (&mut right, b));
    }
    builder.copy(&mut left, None)?;
    builder.copy(&mut right, None)?;
    for (a, b) in ports.outputs {
        builder.compare((&left, a), (&right, b));
    }
    builder.finish(golden)
}

/// Information flow: can the secrets change what is observed?
///
/// `secret` [names](self#names) inputs and latches, and `observe` names outputs, latches and bad states. The copies,
/// `left` and `right`, share all but the secrets. A secret latch starts with any value in each, whatever its reset.
///
/// # Errors
/// A name matches nothing.
pub fn ifc(design: &Aig, secret: &str, observe: &str) -> Result<Aig, Error> {
    let (mut left, mut right) = (Side::new(design, "left")?, Side::new(design, "right")?);
    let is_source = |signal| matches!(signal, Signal::Input(_) | Signal::Latch(_));
    let secrets: HashSet<Signal> = select_among(design, secret, "input or latch", is_source)?.into_iter().collect();
    let is_visible = |signal| matches!(signal, Signal::Latch(_) | Signal::Output(_) | Signal::Bad(_));
    let observed = select_among(design, observe, "output or latch", is_visible)?;

    // Where an input stands in for a latch at step 0, that input is the secret.
    let initial = design.initial_values();
    let stand_in = |signal| if let Signal::Latch(position) = signal { initial[position] } else { None };
    let secret_inputs: HashSet<u32> = secrets.iter().filter_map(|&signal| stand_in(signal)).map(Lit::node).collect();
    let mut builder = Builder::default();
    for signal in design.signals().filter(|&signal| is_source(signal)) {
        let stands_in = design.lit(signal).is_some_and(|lit| secret_inputs.contains(&lit.node()));
        if stands_in || (secrets.contains(&signal) && stand_in(signal).is_none()) {
            builder.separate(&mut left, signal);
            builder.separate(&mut right, signal);
        } else if is_unknown(design, signal) {
            builder.share((&mut left, signal), (&mut right, signal));
        }
    }
    builder.copy(&mut left, None)?;
    builder.copy(&mut right, None)?;
    for signal in observed {
        builder.compare((&left, signal), (&right, signal));
    }
    builder.finish(design)
}

/// Partial retention: may these registers lose their values in sleep, without any effect on the outputs?
///
/// `lose` [names](self#names) latches. A new input `sleep`, after the design's own, resets them at the next step in
/// the copy `lossy`, and leaves the copy `retained` alone. A latch without a reset value wakes with any value. If
/// `standby` names an output, `sleep` is allowed only at steps at which that output holds.
///
/// # Errors
/// A name matches nothing, `standby` matches several outputs, or there are no outputs.
pub fn partret(design: &Aig, lose: &str, standby: Option<&str>) -> Result<Aig, Error> {
    let (mut retained, mut lossy) = (Side::new(design, "retained")?, Side::new(design, "lossy")?);
    let lost = select_among(design, lose, "latch", |signal| matches!(signal, Signal::Latch(_)))?;
    let standby = standby.map(|name| names::select_output(design, name)).transpose()?;

    let mut builder = Builder::default();
    let (inputs, latches): (Vec<_>, Vec<_>) = (design.signals().filter(|&signal| is_unknown(design, signal)))
        .partition(|signal| matches!(signal, Signal::Input(_)));
    for signal in inputs {
        builder.share((&mut retained, signal), (&mut lossy, signal));
    }
    let sleep = builder.new_input("sleep");
    for signal in latches {
        builder.share((&mut retained, signal), (&mut lossy, signal));
    }
    builder.copy(&mut retained, None)?;
    builder
        .copy(&mut lossy, Some(Sleep { input: sleep, lost: lost.iter().map(|signal| signal.position()).collect() }))?;
    if let Some(standby) = standby {
        builder.assume_implies(sleep, retained.value(standby), "sleep_only_in_standby");
    }
    for signal in outputs(design) {
        builder.compare((&retained, signal), (&lossy, signal));
    }
    builder.finish(design)
}

/// Whether the design leaves a value open: that of an input, or the first one of a free latch.
fn is_unknown(design: &Aig, signal: Signal) -> bool {
    match signal {
        Signal::Latch(position) => design.latches()[position].reset() == Reset::Free,
        _ => matches!(signal, Signal::Input(_)),
    }
}

/// The outputs, or else the bad states, as which some tools write outputs.
fn outputs(design: &Aig) -> Vec<Signal> {
    match design.outputs().len() {
        0 => (0..design.bads().len()).map(Signal::Bad).collect(),
        len => (0..len).map(Signal::Output).collect(),
    }
}
