//! Following one variable along the paths of a procedure, to see whether it is assigned before it is read.

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::verilog::outline::{Branching, Case, Procedure};
use crate::formats::verilog::text::Span;

/// Whether a variable has been assigned since the procedure started.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Assigned {
    No,
    /// On some paths, or in some bits.
    Perhaps,
    Surely,
    /// No path leads here, as all have returned.
    Returned,
}

impl Assigned {
    /// Where two paths meet.
    fn join(self, other: Assigned) -> Assigned {
        match (self, other) {
            (Assigned::Returned, only) | (only, Assigned::Returned) => only,
            _ if self == other => self,
            _ => Assigned::Perhaps,
        }
    }
}

pub(super) struct Course {
    /// The least that is assigned at any read.
    pub at_reads: Assigned,
    /// The first read at which it is not surely assigned.
    pub doubtful_read: Option<usize>,
    pub at_end: Assigned,
    pub has_writes: bool,
}

impl Course {
    /// `uses` are the positions, in order, at which the statements of `span` name the variable.
    pub fn of(rewriter: &Rewriter<'_, '_>, procedure: &Procedure, uses: Vec<usize>, span: Span) -> Course {
        let mut walk = Walk { rewriter, procedure, uses, at_reads: Assigned::Surely, doubtful_read: None };
        let at_end = walk.through(span.clone(), Assigned::No);
        Course {
            at_reads: walk.at_reads,
            doubtful_read: walk.doubtful_read,
            at_end,
            has_writes: walk.has_write_in(span),
        }
    }
}

struct Walk<'w, 'a, 'r> {
    rewriter: &'w Rewriter<'a, 'r>,
    procedure: &'w Procedure,
    uses: Vec<usize>,
    at_reads: Assigned,
    doubtful_read: Option<usize>,
}

impl Walk<'_, '_, '_> {
    /// Takes the state before some statements, and gives the state after them.
    fn through(&mut self, span: Span, mut state: Assigned) -> Assigned {
        let (tokens, body) = (self.rewriter.tokens, &self.rewriter.unit.body);
        // The outline does not say which statements the other loops repeat, or which a `disable` skips.
        let (mut at, mut may_be_skipped) = (span.start, false);
        while at < span.end {
            let (start, before) = (at, state);
            let branchings = if tokens.word(at) == "if" { &self.procedure.branchings[..] } else { &[] };
            let cases = if tokens.word(at).starts_with("case") { &body.cases[..] } else { &[] };
            let loops = if tokens.word(at) == "for" { &body.loops[..] } else { &[] };
            if let Some(branching) = branchings.iter().find(|own| own.span.start == at) {
                (at, state) = (branching.span.end, self.through_branching(branching, state));
            } else if let Some(case) = cases.iter().find(|own| own.span.start == at) {
                (at, state) = (case.span.end, self.through_case(case, state));
            } else if let Some(own) = loops.iter().find(|own| own.span.start == at) {
                state = self.through_start_of_loop(own.start.clone(), state);
                (at, state) = (own.span.end, self.through_repeated(own.condition.start..own.span.end, state));
            } else if matches!(tokens.word(at), "while" | "repeat" | "foreach" | "do" | "forever") {
                let end = self.end_of_other_loop(at, span.end);
                may_be_skipped |= end.is_none();
                if self.has_write_in(at..end.unwrap_or(span.end)) {
                    state = state.max(Assigned::Perhaps);
                }
                if let Some(end) = end {
                    self.through(at + 1..end, state);
                }
                at = end.unwrap_or(at + 1);
            } else {
                (at, state) = self.through_token(at, state);
            }
            if may_be_skipped {
                state = before.join(state);
            }
            may_be_skipped |= (start..at).any(|at| tokens.word(at) == "disable");
        }
        state
    }

    /// The end of a loop without `for`, if its body is a block or a simple statement.
    fn end_of_other_loop(&self, at: usize, limit: usize) -> Option<usize> {
        let tokens = self.rewriter.tokens;
        let start = if tokens.word(at + 1) == "(" { tokens.after(at + 1) } else { at + 1 };
        if tokens.word(start) != "begin" {
            let is_simple =
                tokens.word(start) == ";" || (tokens.name(start).is_some() && tokens.word(start + 1) != ":");
            return tokens.find(start..limit, &[";"]).filter(|_| is_simple).map(|semicolon| semicolon + 1);
        }
        let mut depth = 0;
        for at in start..limit {
            match tokens.word(at) {
                "begin" => depth += 1,
                "end" if depth == 1 => return Some(at + 1),
                "end" => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// Gives the next position too.
    fn through_token(&mut self, at: usize, state: Assigned) -> (usize, Assigned) {
        let tokens = self.rewriter.tokens;
        let end_of_statement = |from: usize| tokens.find(from..self.procedure.span.end, &[";"]).unwrap_or(from + 1);
        if tokens.word(at) == "return" {
            let end = end_of_statement(at);
            self.through(at + 1..end, state);
            return (end, Assigned::Returned);
        } else if self.uses.binary_search(&at).is_err() {
            return (at + 1, state);
        }
        let touched = state.max(Assigned::Perhaps);
        match self.rewriter.role(at) {
            Role::Written(target) if tokens.word(target.end) == "=" => {
                let end = end_of_statement(target.end);
                let state = self.through(at + 1..end, state);
                let is_whole = !matches!(tokens.word(at + 1), "[" | ".");
                (end, state.max(if is_whole { Assigned::Surely } else { Assigned::Perhaps }))
            }
            // A task may read its argument, write it, or both.
            Role::Passed => {
                self.read(at, touched);
                (at + 1, touched)
            }
            _ => {
                self.read(at, state);
                (at + 1, if self.is_write(at) { touched } else { state })
            }
        }
    }

    fn read(&mut self, at: usize, state: Assigned) {
        self.at_reads = self.at_reads.min(state);
        if state < Assigned::Surely && self.doubtful_read.is_none_or(|other| at < other) {
            self.doubtful_read = Some(at);
        }
    }

    fn through_branching(&mut self, branching: &Branching, before: Assigned) -> Assigned {
        let last = branching.arms.last().map_or(branching.span.end, |(_, arm)| arm.end);
        let mut after = self.through(last..branching.span.end, before);
        for (keyword, arm) in &branching.arms {
            after = after.join(self.through(keyword + 1..arm.end, before));
        }
        after
    }

    fn through_case(&mut self, case: &Case, before: Assigned) -> Assigned {
        let mut starts: Vec<usize> = case.labels.iter().chain(&case.default).map(|item| item.start).collect();
        starts.push(case.span.end);
        starts.sort_unstable();
        self.through(case.span.start + 1..starts[0], before);
        let mut after = if case.default.is_some() { Assigned::Returned } else { before };
        for item in starts.windows(2) {
            after = after.join(self.through(item[0]..item[1], before));
        }
        after
    }

    fn through_start_of_loop(&mut self, start: Span, mut state: Assigned) -> Assigned {
        let tokens = self.rewriter.tokens;
        for part in tokens.split(start, &[","]) {
            if self.uses.contains(&part.start) && tokens.word(part.start + 1) == "=" {
                state = self.through(part.start + 1..part.end, state).max(Assigned::Surely);
            } else {
                state = self.through(part, state);
            }
        }
        state
    }

    /// Statements that may run never, or after themselves.
    fn through_repeated(&mut self, span: Span, before: Assigned) -> Assigned {
        let state = if self.has_write_in(span.clone()) { before.max(Assigned::Perhaps) } else { before };
        self.through(span, state);
        state
    }

    fn has_write_in(&self, span: Span) -> bool {
        self.uses.iter().any(|&at| span.contains(&at) && self.is_write(at))
    }

    /// The outline has no assignments for the header of a loop.
    fn is_write(&self, at: usize) -> bool {
        let tokens = self.rewriter.tokens;
        !matches!(self.rewriter.role(at), Role::Read)
            || matches!(tokens.word(at - 1), "++" | "--")
            || matches!(tokens.word(at + 1), "++" | "--" | "=" | "+=" | "-=")
    }
}
