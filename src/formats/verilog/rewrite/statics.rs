//! Variables of functions and tasks that are not `automatic`.
//!
//! In a simulator such a variable keeps its value from one call to the next, so what a call reads before it assigns
//! depends on how often and in which order the callers have run. No netlist does that. `read_verilog` starts each call
//! with `x`, and `read_slang` with a value that need not be the simulator's. So each read is traced back along the
//! paths of the routine. If an old value is certain to be read, the design is refused. If it only might be, the call
//! starts with `x`, which covers every old value.

use rustc_hash::FxHashSet;

use super::paths::{Assigned, Course};
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Procedure};

/// A longer chain of calls is taken to start in a block.
const DEEPEST_CALL: usize = 4;

impl Rewriter<'_, '_> {
    pub(super) fn forget_earlier_calls(&mut self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let mut changed_heads = FxHashSet::default();
        for local in body.declarations.iter().filter(|own| own.is_local && own.is_signal(tokens)) {
            let Some(routine) = self.procedure_around(local.name) else { continue };
            if !self.lives_between_calls(local, routine) {
                continue;
            }
            let span = local.end..local.visible.end;
            let course = Course::of(self, routine, self.uses(local, span.clone()).collect(), span);
            if course.at_reads >= Assigned::Surely || !course.has_writes {
                continue;
            }
            let can_be_unknown = local.value(tokens).is_none() && !self.types.is_two_state(local);
            if course.at_reads == Assigned::No || !can_be_unknown {
                self.refuse_old_value(local.name, routine)?;
            } else if self.is_for_slang() && changed_heads.insert(local.head.start) {
                // An automatic variable starts each call at `x`.
                match tokens.word(local.head.start) {
                    "static" => self.edits.respell(local.head.start, "automatic"),
                    _ => self.edits.prepend(local.head.start, "automatic"),
                }
            }
        }
        for function in body.procedures.iter().filter(|own| tokens.word(own.span.start) == "function") {
            self.refuse_old_result(function)?;
        }
        Ok(())
    }

    /// A result of four states starts each call at `x` with both readers, which is no value for one of two states.
    fn refuse_old_result(&self, function: &Procedure) -> Result<(), Problem> {
        let tokens = self.tokens;
        let Some(name) = tokens.find(function.span.clone(), &["(", ";"]).map(|end| end - 1) else { return Ok(()) };
        let result = Declaration::of_result(function, name);
        if (self.is_automatic(function) && self.is_for_slang()) || !self.types.is_two_state(&result) {
            return Ok(());
        }
        let is_use = |&at: &usize| tokens.own_name(at) == tokens.name(name) && tokens.word(at + 1) != "(";
        let span = function.statement.start..function.span.end - 1;
        let is_label = |at: usize| tokens.word(at - 2) == "endfunction";
        let course =
            Course::of(self, function, span.clone().filter(is_use).filter(|&at| !is_label(at)).collect(), span);
        if course.at_reads.min(course.at_end) >= Assigned::Surely {
            Ok(())
        } else if self.is_automatic(function) {
            Err(tokens.unsupported(name, "read_verilog would start the result of this function at x, and not at 0"))
        } else {
            self.refuse_old_value(name, function)
        }
    }

    fn refuse_old_value(&self, name: usize, routine: &Procedure) -> Result<(), Problem> {
        // For a parameter or a range, the standard starts each call afresh.
        if !self.name_of(routine).is_some_and(|own| self.is_called_at_run_time(own, DEEPEST_CALL)) {
            return Ok(());
        }
        let complaint = format!(
            "{} may keep its value from call to call, which is not modelled; assign it first, or write `automatic`",
            self.tokens.list[name].text
        );
        Err(self.tokens.unsupported(name, complaint))
    }

    /// Whether it is a variable of a routine that is neither made anew nor set by each call.
    fn lives_between_calls(&self, local: &Declaration, routine: &Procedure) -> bool {
        let tokens = self.tokens;
        let is_automatic = local.has(tokens, &["automatic"])
            || self.is_loop_variable(local.name)
            || (self.is_automatic(routine) && !local.has(tokens, &["static"]));
        let mut alike = self.names.all(&tokens.list[local.name].text).iter().filter(|own| own.visible == local.visible);
        let is_argument =
            alike.any(|own| own.name < routine.statement.start || own.has(tokens, &["input", "output", "inout"]));
        self.name_of(routine).is_some() && !is_automatic && !is_argument
    }

    /// A routine without a lifetime of its own has that of its module or package.
    fn is_automatic(&self, routine: &Procedure) -> bool {
        match self.tokens.word(routine.span.start + 1) {
            "automatic" => true,
            "static" => false,
            _ => self.tokens.word(self.unit.span.start + 1) == "automatic",
        }
    }

    /// Whether a block, a driver or a check calls a routine, itself or through others.
    fn is_called_at_run_time(&self, name: &str, depth: usize) -> bool {
        let tokens = self.tokens;
        self.hierarchy.used.iter().any(|unit| {
            let body = &unit.body;
            unit.span.clone().filter(|&at| tokens.name(at) == Some(name)).any(|at| {
                let mut declared = body.declarations.iter().filter(|own| (own.head.start..own.end).contains(&at));
                if let Some(first) = declared.clone().next().filter(|own| own.name > at || !own.is_local) {
                    let is_in_value = |own: &Declaration| own.value(tokens).is_some_and(|value| value.contains(&at));
                    return first.is_signal(tokens) && declared.any(is_in_value);
                }
                if let Some(caller) = body.procedures.iter().find(|own| own.span.contains(&at)) {
                    return match self.name_of(caller) {
                        Some(caller) => caller != name && (depth == 0 || self.is_called_at_run_time(caller, depth - 1)),
                        None => true,
                    };
                }
                let mut statement = (unit.span.start..at).rev().take_while(|&at| tokens.word(at) != ";");
                let mut connections = body.instances.iter().flat_map(|instance| &instance.connections);
                statement.any(|at| tokens.word(at) == "assign")
                    || connections.any(|&list| tokens.inside(list).contains(&at))
                    || body.checks.iter().any(|check| check.span.contains(&at))
                    || body.properties.iter().chain(body.binds.iter().map(|own| &own.span)).any(|own| own.contains(&at))
            })
        })
    }
}
