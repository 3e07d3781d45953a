//! Delays, messages, and the kinds of `always`.

use rustc_hash::FxHashSet;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Declaration;

/// The starts of the names of system tasks that only print, or end a simulation.
const PRINTS: &[&str] = &[
    "$display",
    "$dump",
    "$finish",
    "$stop",
    "$fdisplay",
    "$fflush",
    "$fmonitor",
    "$fstrobe",
    "$fwrite",
    "$info",
    "$monitor",
    "$strobe",
    "$timeformat",
    "$warning",
    "$write",
];
/// In an `always` these check something, so a formal tool may not pass over them.
const ALARMS: &[&str] = &["$error", "$fatal"];

impl Rewriter<'_, '_> {
    /// Delays go, as in synthesis. The readers could ignore them too, but `read_slang` then also ignores an `@` in the
    /// middle of a block, and both take `initial #5 x = 1` for a start value.
    pub(super) fn drop_timing(&mut self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let assigning = body.assignments.iter().map(|assignment| assignment.procedure);
        let acting: FxHashSet<usize> =
            assigning.chain(body.checks.iter().map(|check| check.procedure)).flatten().collect();
        for (delay, procedure) in &body.delays {
            if let Some(index) = *procedure {
                let procedure = &body.procedures[index];
                let is_timed = matches!(tokens.word(procedure.span.start), "initial" | "always");
                // After a delay, a simulator reads what the clock edge has changed. A netlist reads what was before it.
                let is_changed_by_edge = |at: usize| {
                    let is_top = self.unit.span == self.hierarchy.top.span;
                    let is_register =
                        |own: &Declaration| !(is_top && own.has(tokens, &["input"])) && own.is_signal(tokens);
                    (matches!(self.role(at), Role::Read | Role::Passed)
                        && self.declaration(at).is_some_and(is_register))
                        || self.signals_in_calls(at..at + 1).iter().any(|(_, own)| is_register(own))
                        || tokens.word(at) == "$initstate"
                };
                let is_printed = |at: &usize| body.system_calls.iter().any(|(call, _)| call.contains(at));
                let start = tokens
                    .find(delay.end..procedure.span.end, &[";"])
                    .filter(|_| tokens.word(delay.start - 1) == "=")
                    .unwrap_or(delay.end);
                let mut after = (start..procedure.span.end)
                    .filter(|at| !is_printed(at) && !self.are_in_other_arms(procedure, delay.start, *at));
                let is_late = self.purpose.is_formal && self.is_clocked(procedure) && after.any(is_changed_by_edge);
                let holds_up_caller =
                    self.purpose.is_formal && self.name_of(procedure).is_some_and(|name| self.is_used(name, procedure));
                if holds_up_caller
                    || (((is_timed && procedure.event.is_none()) || is_late)
                        && (acting.contains(&index) || self.calls_task(procedure.statement.clone())))
                {
                    return Err(tokens.unsupported(delay.start, "a block that runs by delays is not modelled"));
                }
            }
            self.edits.remove(delay.clone());
        }
        for span in &body.timing {
            self.edits.remove(span.clone());
        }
        for (call, procedure) in &body.system_calls {
            let name = tokens.word(call.start);
            let is_in_always = tokens.word(body.procedures[*procedure].span.start).starts_with("always");
            let prints = PRINTS.iter().any(|start| name.starts_with(start));
            if prints || (is_in_always && !self.purpose.is_formal && ALARMS.contains(&name)) {
                if self.has_effect(call.clone()) {
                    return Err(tokens
                        .unsupported(call.start, format!("an assignment or a check inside {name} is not modelled")));
                }
                self.edits.replace(call.clone(), "begin end");
            }
        }
        Ok(())
    }

    /// An `always_comb` that does not assign on every path keeps its value, as any block does. `read_verilog` refuses
    /// it even if that path cannot be taken, and `read_slang` makes a loop of it.
    pub(super) fn simplify_procedures(&mut self) {
        for procedure in &self.unit.body.procedures {
            match self.tokens.word(procedure.span.start) {
                "always_comb" | "always_latch" => self.edits.respell(procedure.span.start, "always @*"),
                "always_ff" => self.edits.respell(procedure.span.start, "always"),
                _ => {}
            }
        }
    }
}
