//! Reset, assumptions and conditions, which all questions share.

use std::collections::{HashMap, HashSet};

use super::builder::Builder;
use super::expression::{self, Value};
use super::listing::{list, ranges};
use super::names::select_among;
use super::side::Side;
use super::{Error, Options, Report, Role, Warning};
use crate::aig::{Lit, Node, Signal};
use crate::design::Design;

/// The most steps of reset or latency. Each takes a latch.
const LONGEST: usize = 1 << 12;

impl Options {
    pub(super) fn validate(&self, compares_two_designs: bool) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Options(cause.to_owned()));
        if !(1..=LONGEST).contains(&self.reset_steps) || self.latency > LONGEST {
            return refuse(&format!("a reset lasts 1 to {LONGEST} steps, and a latency up to {LONGEST}"));
        }
        if self.reset.is_none() && self.reset_steps != 1 {
            return refuse("steps of reset are given, but no reset");
        }
        if !compares_two_designs && (self.latency > 0 || !self.pairs.is_empty()) {
            return refuse("pairs and a latency are only for the equivalence of two designs");
        }
        Ok(())
    }

    /// The values that the reset gives to inputs of the design, by their positions.
    pub(super) fn reset_inputs(&self, design: &Design) -> Vec<(usize, bool)> {
        let Some(text) = &self.reset else { return Vec::new() };
        let (mut scratch, mut stand_ins) = (Builder::default(), HashMap::new());
        let holds = expression::build(text, &mut scratch, |scratch, name| {
            let value = expression::find(design, name)?;
            let mut stand_in =
                |lit: Lit| *stand_ins.entry(lit.node()).or_insert_with(|| scratch.aig().input()) ^ lit.is_negated();
            Ok(Value {
                bits: value.bits.iter().map(|&lit| if lit.is_const() { lit } else { stand_in(lit) }).collect(),
                ..value
            })
        });
        // It may name the other copy. If it is wrong, that shows when it is assumed.
        let Ok(holds) = holds else { return Vec::new() };
        let nodes: HashMap<u32, u32> = stand_ins.iter().map(|(&node, stand_in)| (stand_in.node(), node)).collect();
        let mut values = Vec::new();
        for lit in scratch.aig().conjuncts(&[holds]) {
            if let Some(Node::Input(position)) = nodes.get(&lit.node()).and_then(|&node| design.aig().node(node)) {
                values.push((position as usize, !lit.is_negated()));
            }
        }
        values.sort_unstable();
        values.dedup();
        values
    }
}

impl Builder {
    /// Counts the steps of reset, and drives the inputs that it fixes. The sides must have their sources.
    ///
    /// The assumption alone would do, but the engines see more of a constant than of a constraint.
    pub fn begin_reset(&mut self, options: &Options, sides: &mut [&mut Side<'_>]) {
        if options.reset.is_none() {
            return;
        }
        self.after_reset = (0..options.reset_steps).fold(Lit::TRUE, |lit, _| self.delay(lit, "miter.after_reset"));
        let (after_reset, mut driven) = (self.after_reset, HashMap::new());
        for (position, value) in options.reset_inputs(sides[0].source) {
            let input = sides[0].sources[&Signal::Input(position)];
            self.assume_implies(!after_reset, input ^ !value, "reset");
            let is_active = self.aig().or(!after_reset, input ^ !value);
            self.reset_inputs.push(input ^ !value);
            driven.insert(input, is_active ^ !value);
        }
        for source in sides.iter_mut().flat_map(|side| side.sources.values_mut()) {
            *source = driven.get(source).copied().unwrap_or(*source);
        }
    }

    /// Adds the reset and the assumptions, once the copies are there. Each of `views` lists where a name is sought.
    pub fn assume_environment(
        &mut self,
        options: &Options,
        views: &[&[&Side<'_>]],
        report: &mut Report,
    ) -> Result<(), Error> {
        if let Some(text) = &options.reset {
            self.is_resetting = self.expression(text, views[0])?;
            // Of a reset that is one driven input, nothing is left to assume.
            let (after_reset, is_resetting) = (self.after_reset, self.is_resetting);
            if !self.reset_inputs.clone().into_iter().any(|input| self.aig().or(!after_reset, input) == is_resetting) {
                self.assume_implies(!self.after_reset, self.is_resetting, "reset");
            }
            let steps = if options.reset_steps == 1 {
                "step 0".to_owned()
            } else {
                format!("steps 0 to {}", options.reset_steps - 1)
            };
            report.add(Role::Reset, format!("{text} in {steps}"));
        }
        for text in &options.assumptions {
            for sides in views {
                let holds = self.expression(text, sides)?;
                self.assume_implies(self.after_reset, holds, text);
            }
            report.add(Role::Environment, text.clone());
        }
        if options.starts_at_zero {
            report.add(Role::Environment, "registers without a start value start at 0".to_owned());
        }
        Ok(())
    }

    /// Sets the conditions under which the `compared` signals of the first side count.
    pub fn add_conditions(
        &mut self,
        options: &Options,
        sides: &[&Side<'_>],
        compared: &[Signal],
        report: &mut Report,
    ) -> Result<(), Error> {
        let compared: HashSet<&Signal> = compared.iter().collect();
        for (names, text) in &options.conditions {
            let is_compared = |signal| compared.contains(&signal);
            let selection = select_among(sides[0].source, names, "compared signal", &is_compared)?;
            let holds = self.expression(text, sides)?;
            for &signal in selection.signals.keys() {
                let so_far = self.conditions.get(&signal).copied().unwrap_or(Lit::TRUE);
                let all_hold = self.aig().and(so_far, holds);
                self.conditions.insert(signal, all_hold);
            }
            let names = list(&ranges(selection.signals.values()));
            report.add(Role::Conditional, format!("{names} while {text}"));
            selection.warnings.into_iter().for_each(|warning| report.warn(warning));
            let counts: Vec<Lit> = selection.signals.keys().map(|signal| self.conditions[signal]).collect();
            let counts = self.aig().or_all(counts);
            self.expect(counts, Warning::NeverCompared { names, condition: text.clone() });
        }
        Ok(())
    }

    /// Whether an expression holds, or is uncertain. A name may have the scope of its copy, as in `revised.valid`.
    pub fn expression(&mut self, text: &str, sides: &[&Side<'_>]) -> Result<Lit, Error> {
        expression::build(text, self, |builder, name| {
            let plain = sides.iter().map(|&side| (side, name));
            let scoped =
                sides.iter().filter_map(|&side| Some((side, name.strip_prefix(side.scope)?.strip_prefix('.')?)));
            let mut results = plain.chain(scoped).map(|(side, name)| Ok((side, expression::find(side.source, name)?)));
            let first: Result<_, Error> = results.next().expect("there is a side");
            let (side, value) = first.or_else(|error| results.find(Result::is_ok).unwrap_or(Err(error)))?;
            let is_undefined = builder.aig().or_all(value.bits.iter().map(|&lit| side.is_uncertain(lit)));
            Ok(Value {
                bits: value.bits.iter().map(|&lit| builder.observe(side, lit)).collect(),
                is_undefined,
                ..value
            })
        })
    }
}
