//! Nonblocking assignments that overwrite an earlier one.
//!
//! In `if (clear) q <= 0; q <= d;` the second assignment wins. A process of Yosys runs the plain assignments of a branch
//! before the branches inside it, and `read_verilog` of Yosys 0.69 forgets to take out the first one, which then wins.
//! So the second gets a branch of its own, which is always taken.

use rustc_hash::FxHashMap;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::verilog::outline::Procedure;
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    pub(super) fn order_overwrites(&mut self) {
        let tokens = self.tokens;
        for procedure in self.unit.body.procedures.iter().filter(|own| tokens.word(own.span.start) != "initial") {
            for start in self.overwriting_statements(procedure) {
                if let Some(semicolon) = tokens.find(start..procedure.span.end, &[";"]) {
                    self.edits.wrap(start..semicolon + 1, "begin if (1'b1)", "end");
                }
            }
        }
    }

    /// The assignments, and the calls of tasks that assign, which may follow an assignment in a branch.
    fn overwriting_statements(&self, procedure: &Procedure) -> Vec<usize> {
        let tokens = self.tokens;
        let nonblocking =
            |span: Span| self.assignments_in(span).iter().filter(|own| tokens.word(own.target.end) == "<=");
        let assigns = |&at: &usize| {
            self.calls_task(at..at + 1)
                && matches!(tokens.word(at + 1), "(" | ";")
                && !matches!(tokens.word(at - 1), "disable" | "." | "::")
                && self.routines_called_in(at..at + 1).into_iter().any(|task| nonblocking(task).next().is_some())
        };
        let calls: Vec<usize> = procedure.statement.clone().filter(assigns).collect();
        // For each variable, where it was last assigned, and whether that has a branch.
        let mut last: FxHashMap<&str, (usize, bool)> = FxHashMap::default();
        let mut statements = Vec::new();
        for assignment in nonblocking(procedure.span.clone()) {
            let (at, target) = (assignment.target.start, assignment.target.clone());
            let names = target
                .clone()
                .filter_map(|at| tokens.own_name(at).filter(|_| matches!(self.role(at), Role::Written(_))));
            let overwrites = |name: &str| {
                last.get(name).is_some_and(|&(earlier, has_branch)| {
                    (has_branch || self.is_in_branch_without(procedure, earlier, at))
                        && !self.are_in_other_arms(procedure, earlier, at)
                })
            };
            let follows = |&call: &usize| call < at || self.loops_around(call).any(|own| own.span.contains(&at));
            let needs_branch =
                calls.iter().any(follows) || names.clone().any(overwrites) || self.is_repeated_with_others(&target);
            // A write at a variable index becomes a case.
            let is_indexed = self.reads_changing_signal(at + 1..target.end);
            last.extend(names.map(|name| (name, (at, needs_branch || is_indexed))));
            statements.extend(needs_branch.then_some(at));
        }
        let first = nonblocking(procedure.span.clone()).map(|own| own.target.start).chain(calls.first().copied()).min();
        statements
            .extend(calls.into_iter().filter(|&call| Some(call) != first || self.loops_around(call).next().is_some()));
        statements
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
