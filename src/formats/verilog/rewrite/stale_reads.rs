//! Blocks without a clock that read an old value.
//!
//! Such a block does not run again for a signal that its list lacks, or for one that it assigns after it has read it.
//! A simulator then keeps an old value, which no gate does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::Role;
use super::paths::Course;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Assignment, Declaration, Procedure};
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    pub(super) fn refuse_stale_reads(&self, procedure: &Procedure) -> Result<(), Problem> {
        let tokens = self.tokens;
        let listed: FxHashSet<&str> =
            procedure.event.clone().unwrap_or_default().filter_map(|at| tokens.name(at)).collect();
        for (signal, uses) in self.uses_by_signal(procedure) {
            let name = &tokens.list[signal.name].text;
            let Some(at) = self.first_read_of_old_value(procedure, &uses) else { continue };
            let is_delayed =
                |own: &&Assignment| tokens.name(own.target.start) == Some(name) && tokens.word(own.target.end) == "<=";
            let mut delayed = self.assignments_in(procedure.span.clone()).iter().filter(is_delayed).peekable();
            // A nonblocking assignment takes effect once the block has ended, and so makes it run again.
            let comes_back = delayed.peek().is_some();
            if delayed.any(|own| own.target.end + 1 == at) {
                continue;
            }
            if !comes_back && self.is_overwritten_after(procedure, at, &uses) {
                return Err(tokens.unsupported(at, format!("this block reads {name} before it assigns it")));
            }
            let is_assigned = !comes_back && uses.iter().any(|&at| !matches!(self.role(at), Role::Read));
            let is_missing = !listed.is_empty() && !listed.contains(&**name) && !signal.is_local;
            if is_missing && !is_assigned && self.can_change(signal) && !self.is_constant_net(signal) {
                return Err(tokens.unsupported(at, format!("the list of this block lacks {name}; write `always @*`")));
            }
        }
        Ok(())
    }

    /// Where a block names each signal, apart from the variables of its loops.
    fn uses_by_signal(&self, procedure: &Procedure) -> Vec<(&Declaration, Vec<usize>)> {
        let (mut signals, mut indices) = (Vec::new(), FxHashMap::default());
        let mut loop_variables = FxHashSet::default();
        for at in self.signals_in(procedure.statement.clone()).filter(|&at| !self.edits.is_removed(at)) {
            let Some(signal) = self.declaration(at).filter(|own| own.name != at) else { continue };
            if self.is_loop_variable(at) {
                loop_variables.insert(signal.name);
            } else if !loop_variables.contains(&signal.name) {
                let index = *indices.entry(signal.name).or_insert_with(|| {
                    signals.push((signal, Vec::new()));
                    signals.len() - 1
                });
                signals[index].1.push(at);
            }
        }
        signals
    }

    /// A read before all blocking assignments, or one that an `if` can reach past them. After an assignment to some
    /// bits, or one in a loop or a case, it takes elaboration to tell what is assigned.
    fn first_read_of_old_value(&self, procedure: &Procedure, uses: &[usize]) -> Option<usize> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let is_delayed = |at: usize| matches!(self.role(at), Role::Written(target) if tokens.word(target.end) == "<=");
        let is_read = |at: usize| matches!(self.role(at), Role::Read);
        let first = uses.iter().copied().find(|&at| !is_delayed(at))?;
        if is_read(first) {
            return Some(first);
        } else if !uses.iter().any(|&at| is_read(at)) {
            return None;
        }
        let read = Course::of(self, procedure, uses.to_vec(), procedure.statement.clone()).doubtful_read?;
        let is_plain = |at: usize| {
            let mut spans = body.loops.iter().map(|own| &own.span).chain(body.cases.iter().map(|own| &own.span));
            tokens.word(at + 1) == "=" && !spans.any(|span| span.contains(&at) && !span.contains(&read))
        };
        let mut earlier = uses.iter().copied().take_while(|&at| at < read);
        (is_read(read) && earlier.all(|at| is_read(at) || is_plain(at))).then_some(read)
    }

    /// Whether the rest of a block, or a task that it calls, assigns bits that are read at a position.
    fn is_overwritten_after(&self, procedure: &Procedure, read: usize, uses: &[usize]) -> bool {
        let tokens = self.tokens;
        let follows = |at: usize| at > read && !self.are_in_other_arms(procedure, read, at);
        let mut selected = read..read + 1;
        while matches!(tokens.word(selected.end), "[" | ".") {
            selected.end = if tokens.word(selected.end) == "[" { tokens.after(selected.end) } else { selected.end + 2 };
        }
        let overlaps = |target: Span| {
            let is_same =
                !self.reads_signal(read + 1..selected.end) && tokens.are_alike(target.clone(), selected.clone());
            target.len() == 1 || selected.len() == 1 || is_same
        };
        let by_statement = uses.iter().copied().filter(|&at| follows(at)).any(|at| match self.role(at) {
            Role::Written(target) => tokens.word(target.end) == "=" && target.start == at && overlaps(target),
            Role::Passed => self.is_output_of_task(at),
            _ => false,
        });
        let is_shared = self.declaration(read).is_some_and(|own| !own.is_local);
        let mut calls =
            (read..procedure.span.end).filter(|&at| is_shared && self.calls_task(at..at + 1) && follows(at));
        by_statement
            || calls.any(|at| {
                let task = tokens.name(at).and_then(|name| self.types.routine_in(name, self.unit));
                task.is_some_and(|task| {
                    self.assignments_in(task).iter().any(|own| {
                        tokens.word(own.target.end) == "="
                            && self.declaration(own.target.start).map(|own| own.name)
                                == self.declaration(read).map(|own| own.name)
                            && overlaps(own.target.clone())
                    })
                })
            })
    }

    /// Whether a whole variable is passed, by position, to an `output` of a task of this unit.
    fn is_output_of_task(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let is_list = |&open: &usize| tokens.word(open) == "(" && tokens.inside(open).contains(&at);
        let Some(open) = (self.unit.span.start..at).rev().find(is_list) else { return false };
        let Some(task) = tokens.name(open - 1).and_then(|name| self.types.routine_in(name, self.unit)) else {
            return false;
        };
        let position = tokens.split(tokens.inside(open), &[","]).iter().position(|own| *own == (at..at + 1));
        let is_argument =
            |own: &&Declaration| task.contains(&own.name) && own.has(tokens, &["input", "output", "inout"]);
        let mut arguments = self.unit.body.declarations.iter().filter(is_argument);
        position.and_then(|position| arguments.nth(position)).is_some_and(|own| own.has(tokens, &["output"]))
    }

    fn is_constant_net(&self, signal: &Declaration) -> bool {
        signal.has(self.tokens, &["wire"]) && signal.value(self.tokens).is_some_and(|value| !self.reads_signal(value))
    }
}
