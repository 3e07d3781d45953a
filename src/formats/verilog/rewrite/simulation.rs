//! Code that does something else in a simulator than in any netlist. Neither reader says so.

use rustc_hash::FxHashSet;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Assignment, Declaration, Procedure};
use crate::formats::verilog::text::Span;

/// A longer chain of calls is taken for a function that calls itself.
const DEEPEST_CALL: usize = 4;

/// What a function does beside giving its value.
#[derive(Clone, Copy)]
enum Effect {
    Assigns,
    Checks,
}

impl<'a> Rewriter<'a, '_> {
    pub(super) fn refuse_what_only_simulates(&self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        for case in body.cases.iter().filter(|case| tokens.word(case.span.start) != "case") {
            if tokens.inside(case.span.start + 1).any(|at| self.types.has_digit(at, "xXzZ?")) {
                return Err(tokens.unsupported(case.span.start, "a wildcard in the selector of a case is not modelled"));
            }
        }
        for declaration in &body.declarations {
            let has = |name| tokens.has_attribute(declaration.head.start, name);
            let is_free = has("anyseq") || has("anyconst");
            if (is_free && declaration.value(tokens).is_some()) || (has("anyseq") && !declaration.unpacked.is_empty()) {
                let complaint = "a free variable cannot have a value, and `anyseq` cannot be an unpacked array";
                return Err(tokens.unsupported(declaration.name, complaint));
            }
        }
        // The labels after the one that matches are not worked out.
        if let Some(labels) = body
            .cases
            .iter()
            .flat_map(|case| case.labels.iter().skip(1))
            .find(|&labels| self.has_effect(labels.clone()))
        {
            return Err(
                tokens.unsupported(labels.start, "an assignment or a check inside the label of a case is not modelled")
            );
        }
        if let Some(at) = self.unit.span.clone().find(|&at| matches!(tokens.word(at), "highz0" | "highz1")) {
            return Err(tokens.unsupported(at, "this driver is tri-state, which is not modelled"));
        }
        self.refuse_conditional_effects()?;
        for procedure in
            body.procedures.iter().filter(|own| !matches!(tokens.word(own.span.start), "initial" | "final"))
        {
            if self.is_clocked(procedure) || self.name_of(procedure).is_some() {
                self.refuse_past_of_assigned_value(procedure)?;
            } else if self.purpose.is_formal {
                // The other questions are about what gets built.
                self.refuse_incomplete_list(procedure)?;
            }
        }
        if self.purpose.is_formal {
            self.refuse_hidden_reads_of_drivers()?;
        }
        Ok(())
    }

    pub(super) fn is_clocked(&self, procedure: &Procedure) -> bool {
        let is_edge = |at| self.tokens.word(at).ends_with("edge") || self.tokens.word(at) == "$global_clock";
        procedure.event.clone().is_some_and(|mut event| event.any(is_edge))
    }

    /// Both sides of `?:`, `&&` and `||` become hardware, and so both would have their effect.
    fn refuse_conditional_effects(&self) -> Result<(), Problem> {
        let (tokens, mut choice) = (self.tokens, None);
        for at in self.unit.span.clone() {
            match tokens.word(at) {
                "?" | "&&" | "||" => choice = choice.or(Some(at)),
                ";" | "begin" | "if" | "for" | "case" | "else" => choice = None,
                ")" if choice.is_some_and(|choice| tokens.before(at + 1) < choice) => choice = None,
                "=" | "+=" | "-="
                    if tokens.word(at - 2) == "("
                        && tokens.word(at - 3) != "for"
                        && self.procedure_around(at).is_some()
                        && tokens.word(at - 3) != "#" =>
                {
                    return Err(tokens.unsupported(at, "an assignment inside an expression is not modelled"));
                }
                // The rewriter may copy an expression, and no reader keeps the order of its parts.
                "" if self.calls(at, Effect::Assigns, DEEPEST_CALL) && !self.stands_alone(at) => {
                    return Err(tokens.unsupported(
                        at,
                        "a function that assigns outside itself is modelled only as a whole statement or value",
                    ));
                }
                _ if choice.is_some() && self.has_effect(at..at + 1) => {
                    return Err(
                        tokens.unsupported(at, "an assignment or a check inside `?:`, `&&` or `||` is not modelled")
                    );
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether an expression changes a variable or checks something, itself or by a function.
    pub(super) fn has_effect(&self, mut span: Span) -> bool {
        let calls =
            |at| [Effect::Assigns, Effect::Checks].into_iter().any(|effect| self.calls(at, effect, DEEPEST_CALL));
        span.any(|at| matches!(self.tokens.word(at), "++" | "--") || calls(at))
    }

    /// Whether a function is called at a position that has an effect, itself or by those that it calls.
    fn calls(&self, at: usize, effect: Effect, depth: usize) -> bool {
        let tokens = self.tokens;
        let name = tokens.name(at).filter(|_| depth > 0 && tokens.word(at + 1) == "(");
        let Some((unit, function)) = name.and_then(|name| self.types.function(name, self.unit)) else { return false };
        let is_outside =
            |own: &Assignment| self.declaration(own.target.start).is_some_and(|variable| !variable.is_local);
        let has_own = match effect {
            _ if function.contains(&at) => return false,
            Effect::Checks => unit.body.checks.iter().any(|check| function.contains(&check.keyword)),
            Effect::Assigns => {
                function.clone().any(|at| matches!(tokens.word(at), "output" | "inout"))
                    || (unit.span == self.unit.span && self.assignments_in(function.clone()).iter().any(is_outside))
            }
        };
        has_own || function.clone().any(|inner| self.calls(inner, effect, depth - 1))
    }

    /// Whether a call is a statement, or all that a statement assigns.
    fn stands_alone(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let (start, mut end) = (if tokens.word(at - 1) == "::" { at - 2 } else { at }, tokens.after(at + 1));
        if tokens.word(start - 2) == "'" {
            end += 1;
        }
        let is_value = self.assignments_in(0..start).last().is_some_and(|own| own.target.end + 1 == start)
            || (tokens.word(start - 1) == "=" && self.declaration(start - 2).is_some());
        tokens.word(end) == ";"
            && (is_value || matches!(tokens.word(start - 1), ";" | "begin" | "else" | "end" | ")" | "(" | ""))
    }

    /// `$past` and its kin sample a variable before the clock edge. The readers sample what the block has just assigned.
    fn refuse_past_of_assigned_value(&self, procedure: &Procedure) -> Result<(), Problem> {
        let tokens = self.tokens;
        let samples = |&at: &usize| matches!(tokens.word(at), "$past" | "$stable" | "$changed" | "$rose" | "$fell");
        let mut arguments = procedure.span.clone().filter(samples).flat_map(|at| tokens.inside(at + 1)).peekable();
        if arguments.peek().is_none() {
            return Ok(());
        }
        // A block, and the functions and tasks that it calls, run as one.
        let mut tasks = self.unit.body.procedures.iter().filter(|own| tokens.word(own.span.start) == "task");
        let has_outputs = tasks.any(|task| task.span.clone().any(|at| matches!(tokens.word(at), "output" | "inout")));
        let mut assigned = FxHashSet::default();
        for other in &self.unit.body.procedures {
            let are_one = other.span == procedure.span
                || self.is_called_in(other.span.start, procedure.span.clone())
                || self.is_called_in(procedure.span.start, other.span.clone());
            if are_one {
                let is_shared = |name: &&str| {
                    other.span == procedure.span
                        || self.names.find(name, other.span.end - 1).is_none_or(|own| !own.is_local)
                };
                assigned.extend(self.assigned_at_once(other.span.clone()).into_iter().filter(is_shared));
                let passed = other
                    .statement
                    .clone()
                    .filter(|&at| self.tokens.name(at).is_some() && has_outputs && self.is_argument_of_task(at));
                assigned.extend(
                    passed
                        .filter(|&at| self.declaration(at).is_some_and(|own| !own.has(tokens, &["input", "wire"])))
                        .filter_map(|at| tokens.name(at)),
                );
            }
        }
        match arguments.find(|&at| tokens.own_name(at).is_some_and(|name| assigned.contains(name))) {
            Some(at) => {
                Err(tokens.unsupported(at, "this samples a variable that its block assigns with `=`; use `<=`"))
            }
            None => Ok(()),
        }
    }

    /// The variables that have a blocking assignment in a span.
    pub(super) fn assigned_at_once(&self, span: Span) -> FxHashSet<&'a str> {
        let blocking = self.assignments_in(span).iter().filter(|own| self.tokens.word(own.target.end) != "<=");
        let bases = blocking.flat_map(|own| own.target.clone()).filter(|&at| matches!(self.role(at), Role::Written(_)));
        bases.filter_map(|at| self.tokens.own_name(at)).collect()
    }

    /// Whether a signal is anything but a variable that only has a start value.
    pub(super) fn can_change(&self, signal: &Declaration) -> bool {
        let is_initial =
            |at: usize| self.procedure_around(at).is_some_and(|own| self.tokens.word(own.span.start) == "initial");
        let changes = |at: usize| !matches!(self.role(at), Role::Read) && !is_initial(at);
        let all = self.names.all(&self.tokens.list[signal.name].text);
        let is_free = |own: &Declaration| {
            ["anyconst", "anyseq"].iter().any(|name| self.tokens.has_attribute(own.head.start, name))
        };
        all.iter().any(|own| own.has(self.tokens, &["input", "inout", "wire"]) || is_free(own))
            || self.uses(signal, signal.visible.clone()).any(changes)
    }

    /// Whether an `if` or a `case` lets only one of two places in a procedure run.
    pub(super) fn are_in_other_arms(&self, procedure: &Procedure, early: usize, late: usize) -> bool {
        let parts = |whole: &Span, first: usize, boundary: usize| {
            first <= early && whole.contains(&late) && (early + 1..=late).contains(&boundary)
        };
        let by_if =
            procedure.branchings.iter().any(|own| own.arms.iter().any(|(_, arm)| parts(&own.span, arm.start, arm.end)));
        by_if
            || self.unit.body.cases.iter().any(|case| {
                let first = self.tokens.after(case.span.start + 1);
                case.labels.iter().chain(&case.default).any(|item| parts(&case.span, first, item.start))
            })
    }
}
