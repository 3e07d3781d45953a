//! The variables of `for` loops.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::rewriter::{PREFIX, Rewriter};
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Loop, Procedure};
use crate::formats::verilog::text::{Kind, Span, escaped};

impl<'a> Rewriter<'a, '_> {
    /// A loop is unrolled by its header alone, so nothing else may move its variable: not its body, and not a loop in a
    /// function or a task that it calls.
    pub(super) fn refuse_disturbed_loops(&self) -> Result<(), Problem> {
        let (tokens, loops) = (self.tokens, &self.unit.body.loops);
        for own in loops.iter().filter(|own| own.procedure.is_some()) {
            let Some((_, variable)) = self.variable_of(own) else { continue };
            // A loop whose step moves something else is a `while`, which only a function of constants can have.
            if !own.step.clone().any(|at| tokens.name(at) == tokens.name(variable.name)) {
                continue;
            }
            let body = own.step.end..own.span.end;
            let is_variable = |&at: &usize| self.declaration(at).is_some_and(|found| found.name == variable.name);
            let is_called = |routine: &&Procedure| {
                !variable.is_local
                    && !routine.span.contains(&body.start)
                    && self.is_called_in(routine.span.start, body.clone())
            };
            let spans = self
                .unit
                .body
                .procedures
                .iter()
                .filter(is_called)
                .map(|routine| routine.span.clone())
                .chain([body.clone()]);
            let assigned = spans.flat_map(|span| self.assignments_in(span)).map(|assignment| assignment.target.start);
            let others = loops.iter().filter(|other| {
                body.contains(&other.span.start)
                    || (!variable.is_local
                        && other.procedure != own.procedure
                        && self.is_called_in(other.span.start, body.clone()))
            });
            let counted = others.filter_map(|other| Some(self.variable_of(other)?.0 - 1));
            if let Some(at) = assigned.chain(counted).find(is_variable) {
                let place = tokens.describe(own.span.start);
                return Err(tokens.unsupported(
                    at,
                    format!("this changes the variable of the loop at {place}, which is not modelled"),
                ));
            }
        }
        Ok(())
    }

    /// Two blocks may count with one variable, as each runs to its end before the other starts. In a netlist that is
    /// two drivers on one net, so each block after the first gets a variable of its own.
    pub(super) fn separate_loop_variables(&mut self) {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let mut by_variable: BTreeMap<usize, (&Declaration, Vec<&Loop>)> = BTreeMap::new();
        for own in body.loops.iter().filter(|own| own.procedure.is_some()) {
            if let Some((_, declaration)) = self.variable_of(own).filter(|(_, declaration)| !declaration.is_local) {
                by_variable.entry(declaration.name).or_insert((declaration, Vec::new())).1.push(own);
            }
        }
        for (declaration, loops) in by_variable.into_values() {
            let scope_of = |own: &Loop| own.procedure.map(|procedure| body.procedures[procedure].scope);
            // One block in a generate loop is several.
            let is_shared = loops.iter().any(|own| own.procedure != loops[0].procedure)
                || scope_of(loops[0]) != Some(declaration.scope);
            if !is_shared || declaration.has(tokens, &["input", "output", "inout", "genvar"]) {
                continue;
            }
            let uses: Vec<usize> = self.uses(declaration, declaration.visible.clone()).collect();
            let loop_around = |at: usize| loops.iter().find(|own| own.span.contains(&at));
            if uses.iter().any(|&at| loop_around(at).is_none()) {
                continue;
            }
            let mut declared = None;
            for at in uses {
                let Some(index) = loop_around(at).and_then(|own| own.procedure) else { continue };
                let procedure = &body.procedures[index];
                let name = format!("{PREFIX}counter_{}_{index}", declaration.name);
                self.edits.respell(at, &name);
                if declared.replace(index) != Some(index) {
                    let head = self.edits.text(declaration.head.clone());
                    self.edits.prepend(procedure.span.start, &format!("{head} {name};"));
                    self.grown_scopes.insert(procedure.scope);
                }
            }
        }
    }

    /// `read_verilog` unrolls a loop by putting a constant in place of its variable. That constant has the width and
    /// the sign of the expression that made it, and not those of the variable.
    pub(super) fn size_loop_variables(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        let mut sized = FxHashSet::default();
        for own in &self.unit.body.loops {
            let Some((equals, declaration)) = self.variable_of(own) else { continue };
            if !own.step.clone().any(|at| tokens.name(at) == tokens.name(declaration.name)) {
                continue;
            }
            let conversion = self.conversion(declaration).ok_or_else(|| {
                tokens.unsupported(own.span.start, "read_verilog misreads a loop variable of this type; use an integer")
            })?;
            let step_value = tokens.find(own.step.clone(), &["="]).map(|equals| equals + 1..own.step.end);
            let values = [Some(equals + 1..own.start.end), step_value.clone()].into_iter().flatten();
            let is_plain = |at: usize| match tokens.kind(at) {
                Some(Kind::Number) => !tokens.word(at).contains('\''),
                Some(Kind::Name) => tokens.name(at) == tokens.name(declaration.name),
                _ => matches!(tokens.word(at), "+" | "-" | "++" | "--" | "+=" | "-=" | "="),
            };
            let is_plain = (equals..own.start.end).chain(own.step.clone()).all(is_plain);
            let is_integer = conversion == ("$signed(", "31".to_owned());
            if is_integer && is_plain {
                continue;
            }
            // The constant gets at least 32 bits, and each use takes the variable's bits of it.
            let read = [own.condition.clone(), step_value.unwrap_or_default(), own.step.end..own.span.end];
            let uses: Vec<usize> = read.into_iter().flat_map(|span| self.uses(declaration, span)).collect();
            for at in uses {
                let is_nested_start = tokens.word(at + 1) == "=";
                if tokens.word(at + 1) != "[" && !is_nested_start && sized.insert(at) {
                    let name = escaped(&tokens.list[at].text);
                    let name = self.edits.spelling(at).unwrap_or(&name).to_owned();
                    self.edits.respell(at, &format!("{}{name}[{}:0])", conversion.0, conversion.1));
                }
            }
            for value in values.filter(|value| !value.is_empty()) {
                self.edits.wrap(value, "(", ") + 0");
            }
        }
        Ok(())
    }

    pub(super) fn is_loop_variable(&self, at: usize) -> bool {
        let around = self.unit.body.loops.iter().filter(|own| own.span.contains(&at));
        around
            .filter_map(|own| self.variable_of(own))
            .any(|(equals, _)| self.tokens.name(equals - 1) == self.tokens.name(at))
    }

    /// The position of the `=` that starts a loop, and the variable before it.
    fn variable_of(&self, own: &Loop) -> Option<(usize, &'a Declaration)> {
        let equals = self.tokens.find(own.start.clone(), &["="])?;
        Some((equals, self.declaration(equals - 1)?))
    }

    /// The call that gives a value the sign of a variable, and the variable's highest bit.
    fn conversion(&self, variable: &Declaration) -> Option<(&'static str, String)> {
        let tokens = self.tokens;
        let has = |words: &[&str]| variable.has(tokens, words);
        let is_atom = has(&["integer", "int", "genvar", "byte", "shortint"]);
        let highest = match variable.packed[..] {
            _ if variable.type_name(tokens).is_some() || has(&["enum", "struct", "longint", "time", "real"]) => {
                return None;
            }
            [] if has(&["byte"]) => "7".to_owned(),
            [] if has(&["shortint"]) => "15".to_owned(),
            [] => if is_atom { "31" } else { "0" }.to_owned(),
            [range] => {
                let (inside, colon) = (tokens.inside(range), tokens.find_colon(tokens.inside(range))?);
                (colon + 2 == inside.end && tokens.word(colon + 1) == "0").then_some(())?;
                let left = self.edits.text(inside.start..colon);
                format!("(({left}) > 31 ? 31 : ({left}))")
            }
            _ => return None,
        };
        let is_signed = has(&["signed"]) || (is_atom && !has(&["unsigned"]));
        Some((if is_signed { "$signed(" } else { "$unsigned(" }, highest))
    }

    /// Where a span names a declared variable.
    pub(super) fn uses(&self, variable: &Declaration, span: Span) -> impl Iterator<Item = usize> {
        let (tokens, name) = (self.tokens, self.tokens.name(variable.name));
        span.filter(move |&at| at != variable.name && tokens.own_name(at) == name)
            .filter(move |&at| self.declaration(at).is_some_and(|found| found.name == variable.name))
    }
}
