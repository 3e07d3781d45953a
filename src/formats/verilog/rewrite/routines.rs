//! Functions and tasks that no reader gets right.

use rustc_hash::FxHashSet;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Procedure;
use crate::formats::verilog::text::Span;

impl<'a> Rewriter<'a, '_> {
    pub(super) fn refuse_odd_routines(&self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let is_reference = |&at: &usize| tokens.word(at) == "ref" && tokens.word(at - 1) != "const";
        if let Some(at) = self.unit.span.clone().find(is_reference) {
            return Err(tokens.unsupported(at, "`ref` is not modelled, as the readers lose a write through it"));
        }
        // In a formal tool's model such a value is free. Anywhere else it would pass for one that is left open.
        if self.purpose.is_formal {
            return Ok(());
        }
        for routine in body.procedures.iter().filter(|own| tokens.word(own.span.start) == "function") {
            let Some(name) = self.name_of(routine) else { continue };
            let gives_result = |at: usize| tokens.word(at) == "return" || tokens.name(at) == Some(name);
            let is_void = tokens.find(routine.span.start..routine.statement.start, &["void"]).is_some();
            if !is_void && !routine.statement.clone().any(gives_result) && self.is_used(name, routine) {
                return Err(tokens.malformed(routine.span.start, format!("the function {name} never sets its result")));
            }
        }
        for local in body.declarations.iter().filter(|own| own.is_local && own.is_signal(tokens)) {
            let has_direction = local.has(tokens, &["input", "output", "inout", "ref"]);
            let is_argument = matches!(tokens.word(local.head.start - 1), "(" | ",");
            let is_input = local.has(tokens, &["input", "inout", "ref"]) || (is_argument && !has_direction);
            // In Verilog, `input a; reg a;` is one argument.
            let is_declared_twice =
                self.names.all(&tokens.list[local.name].text).iter().filter(|own| own.visible == local.visible).count()
                    > 1;
            if is_input || is_declared_twice || local.value(tokens).is_some() || self.types.is_two_state(local) {
                continue;
            }
            let uses: Vec<usize> = self.uses(local, local.visible.clone()).collect();
            let is_read = |&at: &usize| {
                let is_passed = matches!(tokens.word(at - 1), "(" | ",") && matches!(tokens.word(at + 1), ")" | ",");
                matches!(self.role(at), Role::Read) && !self.is_loop_variable(at) && !is_passed
            };
            if uses.iter().all(is_read) && (!uses.is_empty() || local.has(tokens, &["output"])) {
                return Err(tokens.malformed(local.name, format!("{} is never assigned", tokens.list[local.name].text)));
            }
        }
        Ok(())
    }

    pub(super) fn is_used(&self, name: &str, routine: &Procedure) -> bool {
        let positions = self.hierarchy.used.iter().flat_map(|unit| unit.span.clone());
        positions.filter(|at| !routine.span.contains(at)).any(|at| self.tokens.name(at) == Some(name))
    }

    /// The name of a function or a task.
    pub(super) fn name_of(&self, procedure: &Procedure) -> Option<&'a str> {
        let tokens = self.tokens;
        let is_routine = matches!(tokens.word(procedure.span.start), "function" | "task");
        tokens.name(tokens.find(procedure.span.clone(), &["(", ";"]).filter(|_| is_routine)? - 1)
    }

    /// Whether a position is in a function or a task that a span calls, itself or through others of this unit.
    pub(super) fn is_called_in(&self, at: usize, span: Span) -> bool {
        let Some(wanted) = self.procedure_around(at).and_then(|routine| self.name_of(routine)) else { return false };
        let (mut waiting, mut seen) = (vec![span], FxHashSet::default());
        while let Some(span) = waiting.pop() {
            for name in span.filter_map(|at| self.tokens.name(at)) {
                if name == wanted {
                    return true;
                }
                waiting.extend(self.types.routine_in(name, self.unit).filter(|_| seen.insert(name)));
            }
        }
        false
    }

    pub(super) fn calls_task(&self, mut span: Span) -> bool {
        span.any(|at| self.tokens.name(at).is_some_and(|name| self.types.is_task(name)))
    }
}
