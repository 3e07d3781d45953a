//! Copying designs into a miter.

use std::collections::{HashMap, HashSet};

use super::pair::Pair;
use super::side::Side;
use super::start::is_unknown;
use super::{Error, Miter, Report, outputs};
use crate::aig::symbol::{self, Alias};
use crate::aig::{Aig, Lit, Node, Reset, Signal};

/// The input that makes a copy forget, and the positions of the latches that do.
pub(super) struct Sleep {
    pub input: Lit,
    pub lost: HashSet<usize>,
}

/// A miter in the making. First come the inputs, then the copies, then the comparisons.
#[derive(Default)]
pub(super) struct Builder {
    miter: Aig,
    /// For a literal, the latch that holds what it was one step earlier, or 0 at step 0.
    delayed: HashMap<Lit, Lit>,
    assumed: HashSet<Lit>,
    /// The values that only an output of the miter can show in a waveform.
    outputs: Vec<(String, Lit)>,
}

impl Builder {
    /// Feeds two inputs, or the first values of two latches, from one input.
    pub fn share(&mut self, left: &mut Side<'_>, right: &mut Side<'_>, pair: Pair) {
        let flip = |alias: Alias<'static>| Alias { inverted: alias.inverted != pair.inverted, ..alias };
        let mut first_values = left.source_names(pair.left);
        first_values.extend(right.source_names(pair.right).into_iter().map(flip));
        first_values.retain(|alias| alias.initial);

        let is_port = |design: &Aig, signal| {
            matches!(signal, Signal::Input(_)) && design.name(signal).is_some() && !design.is_initial_value(signal)
        };
        let has_port = is_port(left.design, pair.left) || is_port(right.design, pair.right);
        let name = if !first_values.is_empty() && !has_port {
            symbol::join(first_values)
        } else if let Some(name) = left.design.name(pair.left).or(right.design.name(pair.right)) {
            name.to_owned()
        } else if pair.left.position() != self.miter.inputs().len() {
            // Without a name it would pass for the design's input at its new position.
            pair.left.to_string()
        } else {
            String::new()
        };
        let input = self.miter.named_input(name);
        left.sources.insert(pair.left, input);
        right.sources.insert(pair.right, input ^ pair.inverted);
    }

    /// Feeds an input, or the first value of a latch, from an input of its own.
    pub fn separate(&mut self, side: &mut Side<'_>, signal: Signal) {
        let input = self.miter.named_input(symbol::join(side.source_names(signal)));
        side.sources.insert(signal, input);
    }

    /// Adds an input, with as many underscores after its name as make it unique.
    pub fn new_input(&mut self, name: &str) -> Lit {
        let mut name = name.to_owned();
        while self.miter.names().any(|(_, taken)| taken == name) {
            name.push('_');
        }
        self.miter.named_input(name)
    }

    /// Adds the latches, gates and constraints of one copy.
    pub fn copy(&mut self, side: &mut Side<'_>, sleep: Option<Sleep>) -> Result<(), Error> {
        let design = side.design;
        for signal in design.signals().filter(|&signal| is_unknown(design, signal)) {
            if !side.sources.contains_key(&signal) {
                self.separate(side, signal);
            }
        }
        let sleep_of =
            |position| sleep.as_ref().filter(|sleep| sleep.lost.contains(&position)).map(|sleep| sleep.input);
        let latches: Vec<Lit> = (0..design.latches().len())
            .map(|position| self.add_latch(side, position, sleep_of(position).is_some()))
            .collect();

        // A latch that wakes from sleep reads its reset function, so those cones go first, in their own order.
        let is_leaf = |&node: &u32| design.reset_fanins(node).is_none();
        let all = 0..design.num_nodes() as u32;
        let is_gate = |&node: &u32| matches!(design.node(node), Some(Node::And(..)));
        for node in all.clone().filter(is_leaf).chain(design.reset_order()?).chain(all.filter(is_gate)) {
            side.values[node as usize] = match design.node(node) {
                Some(Node::And(a, b)) => self.miter.and(side.get(a), side.get(b)),
                Some(Node::Input(position)) => side.sources[&Signal::Input(position as usize)],
                Some(Node::Latch(at)) => {
                    self.latch_value(side, at as usize, latches[at as usize], sleep_of(at as usize))
                }
                Some(Node::False) | None => Lit::FALSE,
            };
        }
        for (position, &latch) in latches.iter().enumerate() {
            self.connect(side, position, latch, sleep_of(position));
            if is_overridden(design, position, sleep_of(position).is_some()) {
                self.offer(side, Signal::Latch(position));
            }
        }
        for output in outputs::of(design) {
            self.offer(side, output);
        }
        for (position, &lit) in design.constraints().iter().enumerate() {
            self.assume(side.get(lit), &symbol::join(side.scoped(Signal::Constraint(position))));
        }
        Ok(())
    }

    pub fn assume_implies(&mut self, premise: Lit, conclusion: Lit, name: &str) {
        let holds = self.miter.or(!premise, conclusion);
        self.assume(holds, name);
    }

    /// Adds the bad state in which two signals differ.
    pub fn compare(&mut self, (left, a): (&Side<'_>, Signal), (right, b): (&Side<'_>, Signal)) {
        let (design, signal) = if left.design.name(a).is_some() { (left.design, a) } else { (right.design, b) };
        let name = design.aliases(signal).next().map(|alias| alias.name).unwrap_or_default();
        self.compare_as(&name, (left, a), (right, b));
    }

    /// The same, under a given name.
    pub fn compare_as(&mut self, name: &str, (left, a): (&Side<'_>, Signal), (right, b): (&Side<'_>, Signal)) {
        let (one, other) = (self.observe(left, a), self.observe(right, b));
        let differ = self.miter.xor(one, other);
        let bad = self.miter.add_bad(differ);
        self.miter.set_name(bad, name);
    }

    pub fn finish(self, report: Report) -> Result<Miter, Error> {
        assert!(!self.miter.bads().is_empty(), "a miter that compares nothing would pass any check");
        self.miter.validate()?;
        Ok(Miter { aig: self.miter, report, outputs: self.outputs })
    }

    fn offer(&mut self, side: &Side<'_>, signal: Signal) {
        let named = |alias: Alias<'_>| (alias.name.into_owned(), side.value(signal) ^ alias.inverted);
        self.outputs.extend(side.scoped(signal).into_iter().map(named));
    }

    fn add_latch(&mut self, side: &Side<'_>, position: usize, is_lost: bool) -> Lit {
        let mut names = side.scoped(Signal::Latch(position));
        if is_overridden(side.design, position, is_lost) {
            for alias in &mut names {
                alias.name = format!("{}{}", alias.declared(), symbol::STORED).into();
            }
        }
        self.miter.named_latch(symbol::join(names), Reset::Zero)
    }

    /// What the copy's gates see of one of its latches.
    fn latch_value(&mut self, side: &Side<'_>, position: usize, latch: Lit, sleep: Option<Lit>) -> Lit {
        match (side.sources.get(&Signal::Latch(position)), side.design.latches()[position].reset(), sleep) {
            (Some(&first), ..) => self.starting_with(first, latch),
            (None, Reset::Function(reset), Some(sleep)) => {
                let woke = self.delay(sleep, "miter.woke");
                self.miter.mux(woke, side.get(reset), latch)
            }
            _ => latch,
        }
    }

    /// Sets the reset and the next state of one of the copy's latches.
    fn connect(&mut self, side: &Side<'_>, position: usize, latch: Lit, sleep: Option<Lit>) {
        let (signal, original) = (Signal::Latch(position), side.design.latches()[position]);
        let has_source = side.sources.contains_key(&signal);
        if !has_source {
            self.miter.set_reset(latch, Reset::Function(side.get(original.reset_lit())));
        }
        let mut next = side.get(original.next());
        if let Some(sleep) = sleep {
            let after_sleep = if has_source || side.initial[position].is_some() {
                let alias = side.design.aliases(signal).next().unwrap_or(Alias::plain(""));
                self.miter.named_input(format!("after_sleep.{}", alias.declared())) ^ alias.inverted
            } else {
                Lit::from(original.reset() == Reset::One)
            };
            next = self.miter.mux(sleep, after_sleep, next);
        }
        self.miter.set_next(latch, next);
    }

    /// The value of a signal as the design means it, also where an input stands in for it at step 0.
    fn observe(&mut self, side: &Side<'_>, signal: Signal) -> Lit {
        match signal {
            Signal::Latch(position) => match side.initial[position] {
                Some(first) => self.starting_with(side.get(first), side.value(signal)),
                None => side.value(signal),
            },
            _ => side.value(signal),
        }
    }

    fn starting_with(&mut self, first: Lit, later: Lit) -> Lit {
        let started = self.delay(Lit::TRUE, "miter.started");
        self.miter.mux(started, later, first)
    }

    fn delay(&mut self, lit: Lit, name: &str) -> Lit {
        *self.delayed.entry(lit).or_insert_with(|| {
            let latch = self.miter.named_latch(name, Reset::Zero);
            self.miter.set_next(latch, lit);
            latch
        })
    }

    fn assume(&mut self, lit: Lit, name: &str) {
        if self.assumed.insert(lit) {
            let constraint = self.miter.add_constraint(lit);
            self.miter.set_name(constraint, name);
        }
    }
}

/// On waking, a reset function overrides what a lost latch holds, as an asynchronous reset does.
fn is_overridden(design: &Aig, position: usize, is_lost: bool) -> bool {
    is_lost && matches!(design.latches()[position].reset(), Reset::Function(_))
}
