//! Functions and tasks that no reader gets right.

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;

impl Rewriter<'_, '_> {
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
}
