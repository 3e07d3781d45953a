//! Nonblocking assignments that overwrite an earlier one.
//!
//! In `if (clear) q <= 0; q <= d;` the second assignment wins. A process of Yosys runs the plain assignments of a branch
//! before the branches inside it, and `read_verilog` of Yosys 0.69 forgets to take out the first one, which then wins.
//! So the second gets a branch of its own, on a wire that always holds.

use rustc_hash::FxHashMap;

use super::rewriter::{PREFIX, Rewriter};
use crate::formats::verilog::outline::Procedure;
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    pub(super) fn order_overwrites(&mut self) {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let (always, mut is_needed) = (format!("{PREFIX}always"), false);
        let has_wires = self.is_instantiable();
        for procedure in body.procedures.iter().filter(|own| has_wires && tokens.word(own.span.start) != "initial") {
            // What a task assigns under an asynchronous reset must stay a constant that Yosys can see.
            let has_reset = |own: &&Procedure| {
                own.event.clone().unwrap_or_default().filter(|&at| tokens.word(at).ends_with("edge")).count() > 1
            };
            let mut with_resets = body.procedures.iter().filter(has_reset);
            let is_in_routine = self.name_of(procedure).is_some()
                && !with_resets.any(|own| self.is_called_in(procedure.span.start, own.span.clone()));
            let first_call = procedure.statement.clone().find(|&at| self.calls_task(at..at + 1));
            // For each variable, where it was last assigned, and whether that got a branch.
            let mut last: FxHashMap<&str, (usize, bool)> = FxHashMap::default();
            for assignment in
                self.assignments_in(procedure.span.clone()).iter().filter(|own| tokens.word(own.target.end) == "<=")
            {
                let (at, names) =
                    (assignment.target.start, assignment.target.clone().filter_map(|at| tokens.own_name(at)));
                let overwrites = |name: &str| {
                    last.get(name).is_some_and(|&(earlier, has_branch)| {
                        (has_branch || self.is_in_branch_without(procedure, earlier, at))
                            && !self.are_in_other_arms(procedure, earlier, at)
                    })
                };
                let follows_task = is_in_routine || first_call.is_some_and(|call| call < at && !has_reset(&procedure));
                let needs_branch =
                    follows_task || names.clone().any(overwrites) || self.is_repeated_with_others(&assignment.target);
                last.extend(names.map(|name| (name, (at, needs_branch))));
                if let Some(semicolon) = tokens.find(at..procedure.span.end, &[";"]).filter(|_| needs_branch) {
                    self.edits.wrap(at..semicolon + 1, &format!("begin if ({always})"), "end");
                    is_needed = true;
                }
            }
        }
        if is_needed {
            self.edits.append(body.scopes[0].span.start - 1, &format!("wire {always} = 1'b1;"));
        }
    }

    /// Whether one place is in an `if` or a `case` that another is not in.
    fn is_in_branch_without(&self, procedure: &Procedure, inside: usize, outside: usize) -> bool {
        let mut spans =
            procedure.branchings.iter().map(|own| &own.span).chain(self.unit.body.cases.iter().map(|own| &own.span));
        spans.any(|span| span.contains(&inside) && !span.contains(&outside))
    }

    /// In a loop, an assignment also follows those that stand after it.
    fn is_repeated_with_others(&self, target: &Span) -> bool {
        let loops =
            self.unit.body.loops.iter().filter(|own| own.procedure.is_some() && own.span.contains(&target.start));
        let end = loops.map(|own| own.span.end).max().unwrap_or(target.end);
        self.assignments_in(target.end..end)
            .iter()
            .any(|later| self.tokens.name(later.target.start) == self.tokens.name(target.start))
    }
}
