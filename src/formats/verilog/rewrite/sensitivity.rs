//! Logic that a simulator does not work out again when one of its inputs changes.
//!
//! A block runs for the signals in its list. `always @*` and a continuous assignment run for those that they name
//! themselves, and only `always_comb` also for those that its functions read. For any other signal a simulator keeps an
//! old value, which no gate does.

use rustc_hash::FxHashSet;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Procedure};
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    pub(super) fn refuse_incomplete_list(&self, procedure: &Procedure) -> Result<(), Problem> {
        let (tokens, statement) = (self.tokens, procedure.statement.clone());
        let Some(event) = procedure.event.clone() else { return Ok(()) };
        if !event.clone().any(|at| tokens.name(at).is_some()) {
            return self.refuse_hidden_reads(statement, "pass it as an argument, or write `always_comb`");
        }
        let own = self.signals_in(statement.clone()).filter(|&at| !self.edits.is_removed(at));
        let mut uses: Vec<_> = own.filter_map(|at| Some((at, self.declaration(at)?))).collect();
        uses.extend(self.signals_in_calls(statement));
        for (at, signal) in self.inputs_among(&uses) {
            if !self.is_listed(at, signal, event.clone()) && self.is_variable_input(signal) {
                let name = &tokens.list[at].text;
                return Err(tokens.unsupported(at, format!("the list of this block lacks {name}; write `always @*`")));
            }
        }
        Ok(())
    }

    pub(super) fn refuse_hidden_reads_of_drivers(&self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        if !body.procedures.iter().any(|own| self.name_of(own).is_some()) {
            return Ok(());
        }
        let assigned = body
            .assignments
            .iter()
            .filter(|own| own.procedure.is_none())
            .filter_map(|own| Some(own.target.end..tokens.find(own.target.end..self.unit.span.end, &[",", ";"])?));
        let declared =
            body.declarations.iter().filter(|own| own.has(tokens, &["wire"])).filter_map(|own| own.value(tokens));
        let lists = body.instances.iter().flat_map(|own| &own.connections);
        let connected = lists.flat_map(|&list| tokens.split(tokens.inside(list), &[","]));
        for value in assigned.chain(declared).chain(connected) {
            self.refuse_hidden_reads(value, "pass it as an argument")?;
        }
        Ok(())
    }

    /// Refuses a signal that the routines of a span read, and that it does not name itself.
    fn refuse_hidden_reads(&self, span: Span, advice: &str) -> Result<(), Problem> {
        let hidden = self.signals_in_calls(span.clone());
        if hidden.is_empty() {
            return Ok(());
        }
        let named: FxHashSet<usize> = self.signals_in(span).filter_map(|at| Some(self.declaration(at)?.name)).collect();
        for (at, signal) in self.inputs_among(&hidden) {
            if !named.contains(&signal.name) && self.is_variable_input(signal) {
                let name = &self.tokens.list[at].text;
                let complaint = format!("the caller of this routine does not run again when {name} changes; {advice}");
                return Err(self.tokens.unsupported(at, complaint));
            }
        }
        Ok(())
    }

    /// The uses of those signals of the module that none of the uses assigns.
    fn inputs_among<'d>(&self, uses: &[(usize, &'d Declaration)]) -> Vec<(usize, &'d Declaration)> {
        let is_written = |at: usize| {
            matches!(self.role(at), Role::Written(_)) || self.is_output_of_task(at) || self.is_loop_variable(at)
        };
        let assigned: FxHashSet<usize> =
            uses.iter().filter(|&&(at, _)| is_written(at)).map(|(_, own)| own.name).collect();
        uses.iter().copied().filter(|(_, own)| !own.is_local && !assigned.contains(&own.name)).collect()
    }

    fn is_variable_input(&self, signal: &Declaration) -> bool {
        let tokens = self.tokens;
        let is_fixed = |at: usize| match self.role(at) {
            Role::Driven => tokens
                .find(at..self.unit.span.end, &[";"])
                .is_some_and(|end| tokens.find(at..end, &["="]).is_some_and(|equals| !self.reads_signal(equals..end))),
            role => matches!(role, Role::Read),
        };
        let is_port =
            self.names.all(&tokens.list[signal.name].text).iter().any(|own| own.has(tokens, &["input", "inout"]));
        let is_constant_net = signal.has(tokens, &["wire"])
            && match signal.value(tokens) {
                Some(value) => !self.reads_signal(value),
                None => {
                    let uses: Vec<usize> = self.uses(signal, signal.visible.clone()).collect();
                    !is_port
                        && uses.iter().any(|&at| matches!(self.role(at), Role::Driven))
                        && uses.into_iter().all(is_fixed)
                }
            };
        !is_constant_net && self.can_change(signal)
    }

    /// Whether a list has what is read at a position. If it has only parts of the signal, those are compared as far as
    /// they are numbers.
    fn is_listed(&self, at: usize, signal: &Declaration, event: Span) -> bool {
        let entries = event.filter(|&entry| self.tokens.name(entry) == self.tokens.name(at));
        let Some(mut parts) = entries.map(|entry| self.indices(entry + 1)).collect::<Option<Vec<_>>>() else {
            return true;
        };
        let is_whole = self.tokens.word(at + 1) != "[" || self.reads_changing_signal(self.tokens.inside(at + 1));
        let declared = signal.unpacked.first().or(signal.packed.first()).filter(|_| is_whole);
        let declared = declared.and_then(|&range| self.indices(range)).filter(|own| own.start() < own.end());
        let Some(read) = self.indices(at + 1).or(declared) else { return !parts.is_empty() };
        parts.sort_by_key(|part| *part.start());
        let mut first_missing = *read.start();
        for part in parts {
            if part.contains(&first_missing) {
                first_missing = part.end().saturating_add(1);
            }
        }
        !read.contains(&first_missing)
    }
}
