//! Blocks without a clock that read a variable and assign it further down.
//!
//! Such a block does not run again for its own assignment. A simulator so reads what the last run has left, while the
//! gates read the new value. Where that is certain, the design is refused. Where it only might happen, the
//! variable starts each run with a value that may be anything, which changes nothing if the read is sound after all.

use rustc_hash::FxHashMap;

use super::expressions::Role;
use super::paths::{Assigned, Course};
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Procedure};
use crate::formats::verilog::text::Span;

impl<'a> Rewriter<'a, '_> {
    /// Only `check` reads as a simulator does. The other questions are about what gets built.
    pub(super) fn forget_earlier_runs(&mut self) -> Result<(), Problem> {
        for procedure in &self.unit.body.procedures {
            let is_block = self.tokens.word(procedure.span.start).starts_with("always");
            if self.purpose.is_formal && is_block && !self.is_clocked(procedure) {
                self.forget_earlier_run(procedure)?;
            }
        }
        Ok(())
    }

    fn forget_earlier_run(&mut self, procedure: &Procedure) -> Result<(), Problem> {
        let tokens = self.tokens;
        for (signal, uses) in self.uses_by_signal(procedure) {
            // A nonblocking assignment takes effect once the block has ended, and so makes it run again.
            let is_delayed = |&at: &usize| matches!(self.role(at), Role::Written(own) if tokens.word(own.end) == "<=");
            let writes: Vec<usize> = uses.iter().copied().filter(|&at| self.assigns(at, signal)).collect();
            if writes.is_empty() || uses.iter().any(is_delayed) {
                continue;
            }
            let course = Course::of(self, procedure, &uses, procedure.statement.clone());
            let comes_after = |read: usize, write: usize| {
                !writes.contains(&read)
                    && !self.holds_own_value(read, write)
                    && self.may_precede(procedure, read, &[write])
            };
            let is_early = |&read: &usize| writes.iter().any(|&write| comes_after(read, write));
            let early: Vec<usize> = course.doubtful_reads.iter().copied().filter(is_early).collect();
            let Some(&first) = early.first() else { continue };

            let is_own = self.is_own_of(procedure, signal);
            let has_no_latch = course.at_end >= Assigned::Surely
                || writes.iter().all(|&write| self.always_sets_same_bits(procedure, write));
            let name = &tokens.list[signal.name].text;
            let refusal =
                |read: usize| tokens.unsupported(read, format!("this block may read {name} before it assigns it"));
            if let Some(&read) =
                early.iter().find(|&&read| self.is_stale(procedure, read, &writes, is_own && has_no_latch))
            {
                return Err(refusal(read));
            } else if is_own {
                let statement = self.assignment_of_any_value(signal);
                match self.unit.body.declarations.iter().rfind(|own| own.visible == signal.visible) {
                    Some(last) if signal.is_local && last.end < first => self.edits.append(last.end, &statement),
                    _ => self.edits.enclose(procedure.statement.clone(), &format!("begin {statement}"), "end"),
                }
            } else {
                let early_for = |write: usize| early.iter().copied().filter(|&read| comes_after(read, write)).collect();
                let late: Vec<(usize, Vec<usize>)> = writes.iter().map(|&write| (write, early_for(write))).collect();
                let (value, mut statements) = (self.any_value(signal), String::new());
                for (write, reads) in late.into_iter().filter(|(_, reads)| !reads.is_empty()) {
                    statements +=
                        &self.freeing_of(procedure, write, &reads, &value).ok_or_else(|| refusal(reads[0]))?;
                }
                self.edits.enclose(procedure.statement.clone(), &format!("begin {statements}"), "end");
            }
        }
        Ok(())
    }

    /// Where a block names each signal, or calls a routine that does. The variables of its loops are left out.
    fn uses_by_signal(&self, procedure: &Procedure) -> Vec<(&'a Declaration, Vec<usize>)> {
        let (mut signals, mut indices) = (Vec::new(), FxHashMap::default());
        let mut add = |signal: &'a Declaration, at: usize| {
            let index = *indices.entry(signal.name).or_insert(signals.len());
            if index == signals.len() {
                signals.push((signal, Vec::new()));
            }
            signals[index].1.push(at);
        };
        for at in self.signals_in(procedure.statement.clone()).filter(|&at| !self.edits.is_removed(at)) {
            if let Some(signal) = self.declaration(at).filter(|own| own.name != at) {
                add(signal, at);
            }
        }
        for at in procedure.statement.clone().filter(|&at| !self.edits.is_removed(at)) {
            for (_, signal) in self.signals_in_calls(at..at + 1) {
                add(signal, at);
            }
        }
        signals.retain(|(_, uses)| !uses.iter().any(|&at| self.is_loop_variable(at)));
        for (_, uses) in &mut signals {
            uses.sort_unstable();
            uses.dedup();
        }
        signals
    }

    /// Whether a use of a signal assigns it: as a target, as the output of a task, or inside a routine.
    fn assigns(&self, at: usize, signal: &Declaration) -> bool {
        let is_written = |at: usize| matches!(self.role(at), Role::Written(_)) || self.is_output_of_task(at);
        let mut inside = self.signals_in_calls(at..at + 1).into_iter();
        is_written(at) || inside.any(|(at, own)| own.name == signal.name && is_written(at))
    }

    /// Whether nothing but a block gives a variable a value, and no loop makes several blocks of it.
    fn is_own_of(&self, procedure: &Procedure, variable: &Declaration) -> bool {
        let is_elsewhere = |at: usize| match self.role(at) {
            _ if procedure.span.contains(&at) => false,
            Role::Written(_) | Role::Driven => true,
            Role::Passed => matches!(self.tokens.word(at + 1), "[" | "."),
            Role::Read => false,
        };
        let mut loops = self.unit.body.loops.iter().filter(|own| own.span.contains(&procedure.span.start));
        variable.value(self.tokens).is_none()
            && loops.all(|own| own.span.contains(&variable.name))
            && !self.uses(variable, variable.visible.clone()).any(is_elsewhere)
    }

    /// Whether a later statement assigns what is read, and a run can reach the read past all assignments to it.
    fn is_stale(&self, procedure: &Procedure, read: usize, writes: &[usize], is_forgotten: bool) -> bool {
        let selected = self.selected(read);
        let overlaps = |write: usize| {
            let target = self.selected(write);
            let is_fixed = !self.reads_signal(read + 1..selected.end);
            let are_numbers = self.indices(read + 1).is_some()
                && self.indices(write + 1).is_some()
                && self.tokens.after(read + 1) == selected.end;
            let is_same = is_fixed && self.tokens.are_alike(target.clone(), selected.clone());
            target.len() == 1 || selected.len() == 1 || is_same || (are_numbers && !self.are_apart(read, write))
        };
        let is_in_loop = |write: usize| self.may_repeat(write, write);
        let mut later = writes.iter().copied().filter(|&write| write > read);
        let is_overwritten = later.any(|write| overlaps(write) && !self.are_in_other_arms(procedure, read, write));
        // It takes elaboration to tell what a loop, a case or a condition on parameters has assigned.
        let may_be_passed = |write: usize| {
            let branchings = procedure.branchings.iter().filter(|own| own.span.contains(&write));
            let mut conditions =
                branchings.flat_map(|own| &own.arms).map(|(keyword, _)| self.tokens.inside(keyword + 1));
            let is_in_case = |case: &Span| case.contains(&write) && !case.contains(&read);
            self.tokens.word(write + 1) == "="
                && !self.unit.body.cases.iter().any(|case| is_in_case(&case.span))
                && conditions.all(|condition| self.reads_changing_signal(condition))
        };
        let is_no_help = |&write: &usize| {
            let shares_loop = self.may_repeat(write, read);
            if write > read || self.are_in_other_arms(procedure, write, read) || self.are_apart(read, write) {
                !shares_loop
            } else {
                !is_forgotten && !is_in_loop(write) && may_be_passed(write)
            }
        };
        is_overwritten && writes.iter().all(is_no_help)
    }

    /// Whether a variable is passed, by position, to an `output` or an `inout` of a task of this unit.
    pub(super) fn is_output_of_task(&self, at: usize) -> bool {
        let tokens = self.tokens;
        if !matches!(self.role(at), Role::Passed) || !self.is_argument_of_task(at) {
            return false;
        }
        let is_list = |&open: &usize| tokens.word(open) == "(" && tokens.inside(open).contains(&at);
        let Some(open) = (self.unit.span.start..at).rev().find(is_list) else { return false };
        // Of a task elsewhere, any argument may be an output.
        let Some(task) = tokens.name(open - 1).and_then(|name| self.types.routine_in(name, self.unit)) else {
            return true;
        };
        let position = tokens.split(tokens.inside(open), &[","]).iter().position(|own| own.contains(&at));
        let header_end = tokens.find(task.clone(), &[";"]).unwrap_or(task.end);
        let is_argument = |own: &&Declaration| {
            task.contains(&own.name) && (own.name < header_end || own.has(tokens, &["input", "output", "inout"]))
        };
        let mut arguments = self.unit.body.declarations.iter().filter(is_argument);
        position.and_then(|position| arguments.nth(position)).is_some_and(|own| own.has(tokens, &["output", "inout"]))
    }
}
