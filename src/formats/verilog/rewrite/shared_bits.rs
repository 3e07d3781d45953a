//! Freeing the bits that one block assigns, of a variable whose other bits come from elsewhere.
//!
//! Which bits those are is known only after elaboration. So each assignment is said again at the start of the block,
//! inside its loops and under its constant conditions, with a value that may be anything.

use super::rewriter::Rewriter;
use crate::formats::verilog::outline::Procedure;

impl Rewriter<'_, '_> {
    /// The statement that frees what an assignment sets, if `reads` may have read that before.
    pub(super) fn freeing_of(
        &self,
        procedure: &Procedure,
        write: usize,
        reads: &[usize],
        value: &str,
    ) -> Option<String> {
        let (tokens, target) = (self.tokens, self.selected(write));
        let is_direct = self.declaration(write).is_some() && !self.has_other_loops_before(write);
        // At the start of the block, the name of one of its own constants would mean another.
        let has_constants =
            self.unit.body.declarations.iter().any(|own| procedure.span.contains(&own.name) && !own.is_signal(tokens));
        if !is_direct || has_constants || self.reads_changing_signal(write + 1..target.end) {
            return None;
        }
        let (mut headers, mut may_be_latch) = (Vec::new(), false);
        for own in self.loops_around(write) {
            let header = own.start.start..own.step.end;
            if self.reads_changing_signal(header.clone()) {
                return None;
            }
            headers.push((own.span.start, format!("for ({}) ", self.edits.text(header))));
        }
        for branching in procedure.branchings.iter().filter(|own| own.span.contains(&write)) {
            for (keyword, arm) in branching.arms.iter().filter(|(keyword, _)| *keyword < write) {
                let condition = tokens.inside(keyword + 1);
                if self.reads_changing_signal(condition.clone()) {
                    may_be_latch |= branching.arms.last().is_some_and(|(_, last)| last.end == branching.span.end);
                } else {
                    let negation = if arm.contains(&write) { "" } else { "!" };
                    headers.push((*keyword, format!("if ({negation}({})) ", self.edits.text(condition))));
                }
            }
        }
        may_be_latch |= self.unit.body.cases.iter().any(|case| case.span.contains(&write) && !self.is_full(case));
        headers.sort();
        let headers: String = headers.into_iter().map(|(_, header)| header).collect();
        // A latch would lose its value, so it is freed only if it is really read.
        let mut guard = String::new();
        if may_be_latch {
            let overlaps = reads.iter().map(|&read| self.overlap(read, write)).collect::<Option<Vec<String>>>()?;
            guard = format!("if ({}) ", overlaps.join(" || "));
        }
        Some(format!("begin {headers}{guard}{} = {value}; end ", self.edits.text(target)))
    }

    /// A constant expression that holds if two uses have an index in common in their first dimension.
    fn overlap(&self, one: usize, other: usize) -> Option<String> {
        let ([a, b], [c, d]) = (self.outer_indices(one + 1)?, self.outer_indices(other + 1)?);
        let all_below =
            |[a, b]: [&str; 2], [c, d]: [&str; 2]| format!("({a} < {c} && {a} < {d} && {b} < {c} && {b} < {d})");
        Some(format!("!({} || {})", all_below([&a, &b], [&c, &d]), all_below([&c, &d], [&a, &b])))
    }

    /// The two ends of a constant select, in any order.
    fn outer_indices(&self, select: usize) -> Option<[String; 2]> {
        let inside = self.tokens.inside(select);
        if self.tokens.word(select) != "[" || self.reads_signal(inside.clone()) {
            return None;
        }
        let text = |span| format!("({})", self.edits.text(span));
        Some(match self.split_select(select) {
            Some((start, "+:", width)) => [text(start.clone()), format!("({} + {} - 1)", text(start), text(width))],
            Some((start, "-:", width)) => [text(start.clone()), format!("({} - {} + 1)", text(start), text(width))],
            Some((left, _, right)) => [text(left), text(right)],
            None => [text(inside.clone()), text(inside)],
        })
    }
}
