//! Copying designs into a miter.

use std::collections::{HashMap, HashSet};

use super::pair::Pair;
use super::placement::Placement;
use super::side::Side;
use super::start::is_unknown;
use super::{Comparison, Error, Miter, Report, Role, Warning, outputs};
use crate::aig::symbol::{self, Alias};
use crate::aig::{Aig, Lit, Node, Reset, Signal};

/// How a latch loses its value.
#[derive(Clone, Copy)]
pub(super) struct Loss {
    /// Holds in the step before it wakes.
    pub sleep: Lit,
    pub wake: Wake,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wake {
    /// With its start value, or with any if it has none.
    AsItStarts,
    With(bool),
    WithAny,
}

/// A miter in the making. First come the inputs, then the copies, then the comparisons.
pub(super) struct Builder {
    miter: Aig,
    /// For a literal, the latch that holds what it was one step earlier, or 0 at step 0.
    delayed: HashMap<Lit, Lit>,
    assumed: HashSet<Lit>,
    /// The values that only an output of the miter can show in a waveform.
    outputs: Vec<(String, Lit)>,
    pub after_reset: Lit,
    /// The reset's expression, which may hold again later.
    pub is_resetting: Lit,
    /// The inputs that the reset drives, each as the literal that it makes true.
    pub reset_inputs: Vec<Lit>,
    /// While what a signal of the first copy is compared.
    pub conditions: HashMap<Signal, Lit>,
    pub latency: usize,
    pub comparisons: Vec<Comparison>,
    /// What should hold in some step, and the warning if it never does.
    expectations: Vec<(Lit, Warning)>,
    /// For a literal, what it was one step earlier.
    pasts: HashMap<Lit, Lit>,
    /// The inputs that stand for nets without a driver, each with what the report calls its net.
    pub undriven: Vec<(String, Lit)>,
}

impl Default for Builder {
    fn default() -> Builder {
        let (miter, delayed, assumed, outputs, reset_inputs) = Default::default();
        let (conditions, comparisons, expectations, pasts) = Default::default();
        let (after_reset, is_resetting) = (Lit::TRUE, Lit::FALSE);
        Builder {
            miter,
            delayed,
            assumed,
            outputs,
            after_reset,
            is_resetting,
            reset_inputs,
            conditions,
            latency: 0,
            comparisons,
            expectations,
            pasts,
            undriven: Vec::new(),
        }
    }
}

impl Builder {
    pub fn aig(&mut self) -> &mut Aig {
        &mut self.miter
    }

    /// Feeds two inputs, or the first values of two latches, from one input.
    pub fn share(&mut self, left: &mut Side<'_>, right: &mut Side<'_>, pair: Pair) {
        if left.sources.contains_key(&pair.left) || right.sources.contains_key(&pair.right) {
            return;
        }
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

    /// Gives an input of its own to all that has no source yet.
    fn separate_rest(&mut self, side: &mut Side<'_>) {
        let design = side.design;
        for signal in design.signals().filter(|&signal| is_unknown(design, signal)) {
            if !side.sources.contains_key(&signal) {
                self.separate(side, signal);
            }
        }
    }

    /// Adds the latches, gates and constraints of one copy. `losses` has the latches that forget, by position.
    pub fn copy(&mut self, side: &mut Side<'_>, losses: &HashMap<usize, Loss>) -> Result<(), Error> {
        let latches = self.copy_gates(side, losses)?;
        self.close_copy(side, &latches, losses);
        self.assume_constraints(side);
        Ok(())
    }

    /// The first part of [`Builder::copy`], which gives each node its value. Returns the latches, still unconnected.
    pub fn copy_gates(&mut self, side: &mut Side<'_>, losses: &HashMap<usize, Loss>) -> Result<Vec<Lit>, Error> {
        let design = side.design;
        self.separate_rest(side);
        let sleep_of = |position| losses.get(&position).map(|loss| loss.sleep);
        let latches: Vec<Lit> = (0..design.latches().len())
            .map(|position| self.add_latch(side, position, sleep_of(position).is_some()))
            .collect();

        // A latch that wakes from sleep reads its reset function, so those cones go first, in their own order.
        let is_leaf = |&node: &u32| design.reset_fanins(node).is_none();
        let all = 0..design.num_nodes() as u32;
        let is_gate = |&node: &u32| matches!(design.node(node), Some(Node::And(..)));
        for node in all.clone().filter(is_leaf).chain(design.reset_order()?).chain(all.filter(is_gate)) {
            side.values[node as usize] = match design.node(node) {
                Some(Node::And(..)) => side.gate(&mut self.miter, node),
                Some(Node::Input(position)) => side.sources[&Signal::Input(position as usize)],
                Some(Node::Latch(at)) => {
                    self.latch_value(side, at as usize, latches[at as usize], sleep_of(at as usize))
                }
                Some(Node::False) | None => Lit::FALSE,
            };
        }
        Ok(latches)
    }

    /// The second part, which connects the latches.
    pub fn close_copy(&mut self, side: &Side<'_>, latches: &[Lit], losses: &HashMap<usize, Loss>) {
        let design = side.design;
        for (position, &latch) in latches.iter().enumerate() {
            self.connect(side, position, latch, losses.get(&position).copied());
            if is_overridden(design, position, losses.contains_key(&position)) {
                self.offer(side, Signal::Latch(position));
            }
        }
        for output in outputs::of(design) {
            self.offer(side, output);
        }
    }

    pub fn assume_constraints(&mut self, side: &Side<'_>) {
        for (position, &lit) in side.design.constraints().iter().enumerate() {
            let is_met = self.miter.or(side.get(lit), side.is_uncertain(lit));
            self.assume_implies(
                self.when_checked(side, Signal::Constraint(position)),
                is_met,
                &symbol::join(side.scoped(Signal::Constraint(position))),
            );
        }
    }

    /// While what an assertion or an assumption of a design counts.
    pub fn when_checked(&self, side: &Side<'_>, check: Signal) -> Lit {
        if side.source.is_initial_check(check) { Lit::TRUE } else { self.after_reset }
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
        let (mut one, other) = (self.observe(left, left.shown(a)), self.observe(right, right.shown(b)));
        let condition = self.conditions.get(&a).copied().unwrap_or(Lit::TRUE);
        let mut counts = self.miter.and_all([self.after_reset, condition, !left.is_undefined(left.shown(a))]);
        for _ in 0..self.latency {
            let is_under_way = self.miter.and(counts, !self.is_resetting);
            (one, counts) = (self.delay(one, &format!("delayed.{name}")), self.delay(is_under_way, "miter.counts"));
        }
        if self.latency > 0 {
            counts = self.miter.and(counts, !self.is_resetting);
        }
        let differ = self.miter.xor(one, other);
        let fails = self.miter.and(counts, differ);
        let bad = self.miter.add_bad(fails);
        self.miter.set_name(bad, name);
        self.comparisons.push(Comparison {
            name: name.to_owned(),
            signal: left.shown(a),
            values: [one, other],
            counts,
        });
    }

    /// Notes what should hold in some step after reset.
    pub fn expect(&mut self, lit: Lit, otherwise: Warning) {
        let holds = self.miter.and(self.after_reset, lit);
        self.expectations.push((holds, otherwise));
    }

    pub fn finish(self, sides: &[&Side<'_>], mut report: Report) -> Result<Miter, Error> {
        // It would pass any check.
        if self.miter.properties().next().is_none() {
            return Err(Error::NothingToCheck { file: sides[0].design.source().map(str::to_owned) });
        }
        self.miter.validate()?;
        for side in sides {
            report.add_design(side);
        }
        self.list_undriven(&mut report);
        let Builder {
            miter: aig,
            outputs,
            comparisons,
            expectations,
            after_reset,
            reset_inputs,
            latency,
            undriven,
            ..
        } = self;
        Ok(Miter {
            aig,
            report,
            outputs,
            copies: Placement::of(sides),
            comparisons,
            expectations,
            after_reset,
            reset_inputs,
            sleep: None,
            pairs: None,
            latency,
            undriven,
        })
    }

    /// Lists the undriven nets that reach what is compared or assumed.
    fn list_undriven(&self, report: &mut Report) {
        if self.undriven.is_empty() {
            return;
        }
        // Not the bad states: where both copies read a shared net alike, their comparison folds away.
        let compared = self.comparisons.iter().flat_map(|own| own.values.into_iter().chain([own.counts]));
        let is_read = self.miter.cone(compared.chain(self.miter.constraints().iter().copied()));
        let mut seen = HashSet::new();
        for (title, _) in self.undriven.iter().filter(|(title, input)| is_read[input.index()] && seen.insert(title)) {
            report.add(Role::Undriven, title.clone());
        }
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
            (Some(first), ..) if first.is_const() => latch,
            (Some(&first), ..) => self.starting_with(first, latch),
            (None, Reset::Function(reset), Some(sleep)) => {
                let woke = self.delay(sleep, "miter.woke");
                self.miter.mux(woke, side.get(reset), latch)
            }
            _ => latch,
        }
    }

    /// Sets the reset and the next state of one of the copy's latches.
    fn connect(&mut self, side: &Side<'_>, position: usize, latch: Lit, loss: Option<Loss>) {
        let (signal, original) = (Signal::Latch(position), side.design.latches()[position]);
        let source = side.sources.get(&signal);
        match source {
            None => self.miter.set_reset(latch, Reset::Function(side.get(original.reset_lit()))),
            Some(&first) if first.is_const() => self.miter.set_reset(latch, Reset::Function(first)),
            Some(_) => {}
        }
        let mut next = side.get(original.next());
        if let Some(Loss { sleep, wake }) = loss {
            let after_sleep = match wake {
                Wake::With(value) => Lit::from(value),
                Wake::AsItStarts if source.is_none() && side.initial[position].is_none() => {
                    Lit::from(original.reset() == Reset::One)
                }
                Wake::AsItStarts | Wake::WithAny => {
                    let alias = side.design.aliases(signal).next().unwrap_or(Alias::plain(""));
                    self.miter.named_input(format!("after_sleep.{}", alias.declared())) ^ alias.inverted
                }
            };
            next = self.miter.mux(sleep, after_sleep, next);
        }
        self.miter.set_next(latch, next);
    }

    /// The value of a literal as the design means it, also where an input stands in for a latch at step 0.
    pub fn observe(&mut self, side: &Side<'_>, lit: Lit) -> Lit {
        let Some(Node::Latch(position)) = side.design.node(lit.node()) else { return side.get(lit) };
        match side.initial[position as usize] {
            Some(first) => self.starting_with(side.get(first) ^ lit.is_negated(), side.get(lit)),
            None => side.get(lit),
        }
    }

    /// What a literal was one step earlier. In step 0 that is anything.
    pub fn past(&mut self, lit: Lit) -> Lit {
        if !self.pasts.contains_key(&lit) {
            let (first, later) = (self.miter.input(), self.delay(lit, "miter.past"));
            let past = self.starting_with(first, later);
            self.pasts.insert(lit, past);
        }
        self.pasts[&lit]
    }

    fn starting_with(&mut self, first: Lit, later: Lit) -> Lit {
        let started = self.delay(Lit::TRUE, "miter.started");
        self.miter.mux(started, later, first)
    }

    /// What a literal was one step earlier, or 0 in step 0.
    pub fn delay(&mut self, lit: Lit, name: &str) -> Lit {
        if lit == Lit::FALSE {
            return lit;
        }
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
