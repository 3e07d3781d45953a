//! The question that a miter asks.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

use super::listing::{first_name, list, ranges};
use super::names::{Selection, select_among};
use super::side::Side;
use super::{Error, Options, Warning, outputs};
use crate::aig::{Aig, Lit, Node, Signal};
use crate::design::{Design, reached};

/// What a miter does with a signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// An input, or the first value of a latch, in which the copies may differ.
    Secret,
    /// A signal that must not depend on the secrets.
    Observed,
    /// A latch that loses its value in sleep.
    Lost,
    /// The output that allows sleep.
    Standby,
    /// An output on which the copies must agree.
    Compared,
    /// A register without a reset value that starts as its partner in the other design does.
    StartsEqual,
    /// A constraint that binds both copies. Its name has the scope of its copy, as in `revised.c0`.
    Assumed,
    /// The input that is the clock.
    Clock,
    /// The expression that holds in the first steps.
    Reset,
    /// What is assumed after them.
    Environment,
    /// Signals that correspond under different names.
    Paired,
    /// An output that is not compared, or an input without a partner.
    Ignored,
    /// Outputs, with the condition under which they are compared.
    Conditional,
    /// An output that is not compared in the steps in which the golden design leaves it undefined.
    MaybeUndefined,
    /// How much later the revised design answers.
    Latency,
    /// A golden register without a start value that starts as the constant or the register that has taken its name.
    StartsAsNamesake,
    /// A golden register without a start value that is undefined until it is written, as the revised design recodes it.
    Recoded,
    /// A lost register that wakes with the value that the reset gives it.
    WakesReset,
    /// Outputs that are [`Role::MaybeUndefined`], by bus, with the net and the line of the values that can excuse them.
    ExcusedBy,
    /// A net without a driver that can reach what is compared or assumed, with its line. It has any value in each step.
    Undriven,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Role::Secret => "secret",
            Role::Observed => "observed",
            Role::Lost => "lost in sleep",
            Role::Standby => "standby",
            Role::Compared => "compared",
            Role::StartsEqual => "equal at the start",
            Role::Assumed => "assumed for both copies",
            Role::Clock => "clock",
            Role::Reset => "reset",
            Role::Environment => "assumed",
            Role::Paired => "paired",
            Role::Ignored => "ignored",
            Role::Conditional => "compared only",
            Role::MaybeUndefined => "not compared while undefined in the golden design",
            Role::Latency => "latency",
            Role::StartsAsNamesake => "start as what took their names",
            Role::Recoded => "recoded, and so undefined until written",
            Role::WakesReset => "wake as after reset",
            Role::ExcusedBy => "excused",
            Role::Undriven => "without a driver, and so free",
        })
    }
}

/// What a [`Miter`](super::Miter) selected, guessed, assumed and left out.
///
/// It prints as one line for each role that a signal has, and one for each warning. Long lines are cut short.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    roles: BTreeMap<Role, Vec<String>>,
    warnings: Vec<Warning>,
}

impl Report {
    /// The name of each signal with this role, bit by bit. A signal without a name goes by its position.
    pub fn names(&self, role: Role) -> &[String] {
        self.roles.get(&role).map_or(&[], Vec::as_slice)
    }

    /// Each role that some signal has, with the names.
    pub fn roles(&self) -> impl Iterator<Item = (Role, &[String])> {
        self.roles.iter().map(|(&role, names)| (role, names.as_slice()))
    }

    /// The ways in which the miter may ask another question than was meant.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(super) fn new() -> Report {
        Report { roles: BTreeMap::new(), warnings: Vec::new() }
    }

    pub(super) fn add(&mut self, role: Role, name: String) {
        self.roles.entry(role).or_default().push(name);
    }

    pub(super) fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Adds a warning about some signals, if there are any.
    pub(super) fn warn_of<T>(&mut self, signals: Vec<T>, warning: impl FnOnce(Vec<T>) -> Warning) {
        if !signals.is_empty() {
            self.warn(warning(signals));
        }
    }

    /// Takes note of a selection, and gives back its signals.
    pub(super) fn add_selection(&mut self, role: Role, selection: Selection) -> Vec<Signal> {
        let (signals, names) = selection.signals.into_iter().unzip();
        self.roles.insert(role, names);
        for warning in selection.warnings {
            self.warn(warning);
        }
        signals
    }

    /// Takes note of which of the `compared` signals the options ignore, and gives those back.
    pub(super) fn add_ignored(
        &mut self,
        design: &Design,
        options: &Options,
        compared: &HashSet<Signal>,
    ) -> Result<HashSet<Signal>, Error> {
        let mut ignored = HashSet::new();
        for names in &options.ignored {
            for (signal, name) in
                select_among(design, names, "compared signal", &|signal| compared.contains(&signal))?.signals
            {
                ignored.insert(signal);
                self.add(Role::Ignored, name);
            }
        }
        Ok(ignored)
    }

    /// Takes note of the clock of a design, and of what its model takes for granted.
    pub(super) fn add_design(&mut self, side: &Side<'_>) {
        let clock = side.source.clock().and_then(|clock| side.design.input_position(clock));
        if let Some(position) = clock.filter(|_| self.names(Role::Clock).is_empty()) {
            self.add(Role::Clock, first_name(side.design, Signal::Input(position)));
        }
        for note in side.source.notes() {
            self.warn(Warning::Model { design: side.title(), note: note.clone() });
        }
    }

    /// Takes note of the `compared` signals that an undefined value can reach, where both copies have the same one.
    pub(super) fn add_shared_undefined(&mut self, side: &Side<'_>, compared: &[Signal]) {
        let is_reached = reached(side.design, side.source.left_open());
        let reached = compared.iter().filter(|&&signal| is_reached[side.shown(signal).index()]);
        self.warn_of(reached.map(|&signal| first_name(side.design, signal)).collect(), |names| {
            Warning::SharedUndefined { names }
        });
    }

    /// Takes note of the latches among `signals` that only the gates tie to the input with their first value.
    pub(super) fn add_start_inputs(&mut self, side: &Side<'_>, signals: &[Signal]) {
        let sources = signals.iter().map(|&signal| (signal, side.source_of(signal)));
        let guesses = sources.filter(|&(signal, source)| source != signal && side.design.name(source).is_none());
        let pairs = guesses.map(|(latch, input)| (first_name(side.design, latch), input)).collect();
        self.warn_of(pairs, |pairs| Warning::GuessedStartInputs { pairs });
    }

    /// Takes note of the constraints of `side`, once both copies are in the miter.
    pub(super) fn add_constraints(&mut self, side: &Side<'_>, other: &Side<'_>) {
        let on_other_side: HashSet<Lit> = other.design.constraints().iter().map(|&lit| other.get(lit)).collect();
        let mut one_sided = Vec::new();
        for constraint in (0..side.design.constraints().len()).map(Signal::Constraint) {
            let (lit, name) = (side.value(constraint), first_name(side.design, constraint));
            if lit == Lit::TRUE {
                continue;
            }
            self.add(Role::Assumed, format!("{}.{name}", side.scope));
            if !on_other_side.contains(&lit) {
                one_sided.push(name);
            }
        }
        self.warn_of(one_sided, |names| Warning::OneSidedConstraints { design: side.title(), names });
    }

    /// Takes note of the properties of a design that are not among the `compared` signals.
    pub(super) fn add_left_out(&mut self, side: &Side<'_>, compared: &[Signal]) {
        let compared: HashSet<&Signal> = compared.iter().collect();
        let mut left_out = properties(side.design);
        left_out.retain(|signal| !compared.contains(signal) && !outputs::is_stand_in(side.design, *signal));
        let names = left_out.into_iter().map(|signal| first_name(side.design, signal)).collect();
        self.warn_of(names, |names| Warning::LeftOut { design: side.title(), names });
    }

    /// Takes note of the outputs among `compared` that are what is left of `inout` ports.
    pub(super) fn add_bidirectional(&mut self, side: &Side<'_>, compared: &[Signal]) {
        let design = side.design;
        let repeats_its_input = |&&output: &&Signal| {
            let Some(Node::Input(position)) = design.lit(output).and_then(|lit| design.node(lit.node())) else {
                return false;
            };
            design.name(output).is_some() && design.name(output) == design.name(Signal::Input(position as usize))
        };
        let names = compared.iter().filter(repeats_its_input).map(|&output| first_name(design, output)).collect();
        self.warn_of(names, |names| Warning::BidirectionalPorts { design: side.title(), names });
    }

    /// Takes note of what comparing all outputs of a design leaves out.
    pub(super) fn add_properties(&mut self, side: &Side<'_>) {
        if side.design.outputs().is_empty() {
            self.warn(Warning::BadStatesAsOutputs { design: side.title() });
        }
        let outputs = outputs::of(side.design);
        self.add_left_out(side, &outputs);
        self.add_bidirectional(side, &outputs);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_EXCUSES: usize = 12;
        let mut lines = Vec::new();
        for (role, names) in &self.roles {
            if *role == Role::ExcusedBy {
                lines.extend(names.chunks(1).take(MOST_EXCUSES).map(|excuse| format!("{role}: {}", list(excuse))));
                if names.len() > MOST_EXCUSES {
                    lines.push(format!("{role}: {} more", names.len() - MOST_EXCUSES));
                }
            } else {
                lines.push(format!("{role}: {}", list(&ranges(names))));
            }
        }
        lines.extend(self.warnings.iter().map(|warning| format!("warning: {warning}")));
        f.write_str(&lines.join("\n"))
    }
}

fn properties(design: &Aig) -> Vec<Signal> {
    let bads = (0..design.bads().len()).map(Signal::Bad);
    let justice = (0..design.justice().len()).map(Signal::Justice);
    let fairness = (0..design.fairness().len()).map(Signal::Fairness);
    bads.chain(justice).chain(fairness).collect()
}
