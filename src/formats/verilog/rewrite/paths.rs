//! Following one variable along the paths of a procedure, to see whether it is assigned before it is read.

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::verilog::outline::{Branching, Case, Loop, Procedure};
use crate::formats::verilog::text::Span;

/// The loops that the outline does not record.
const OTHER_LOOPS: &[&str] = &["while", "repeat", "foreach", "do", "forever"];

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
    pub at_end: Assigned,
    /// The reads at which it is not surely assigned.
    pub doubtful_reads: Vec<usize>,
    pub writes: Vec<usize>,
}

impl Course {
    /// `uses` are the positions, in order, at which the statements of `span` name the variable.
    pub fn of(rewriter: &Rewriter<'_, '_>, procedure: &Procedure, uses: &[usize], span: Span) -> Course {
        Walk::new(rewriter, procedure, uses).finish(span)
    }

    /// The same, as if one item of each case were always taken.
    pub fn with_full_cases(rewriter: &Rewriter<'_, '_>, procedure: &Procedure, uses: &[usize], span: Span) -> Course {
        Walk { has_full_cases: true, ..Walk::new(rewriter, procedure, uses) }.finish(span)
    }

    /// The least that is assigned wherever the variable is read, which for a result is also at the end.
    pub fn least(&self, is_result: bool) -> Assigned {
        if is_result { self.at_reads.min(self.at_end) } else { self.at_reads }
    }
}

impl<'a> Rewriter<'a, '_> {
    /// The `for` loops of a procedure that a position is in.
    pub(super) fn loops_around(&self, at: usize) -> impl Iterator<Item = &'a Loop> {
        self.unit.body.loops.iter().filter(move |own| own.procedure.is_some() && own.span.contains(&at))
    }

    /// Whether two positions of a procedure may be in one loop.
    pub(super) fn may_repeat(&self, one: usize, other: usize) -> bool {
        self.loops_around(one).any(|own| own.span.contains(&other)) || self.has_other_loops_before(one.min(other))
    }

    /// Whether a position may be in a loop without `for`.
    pub(super) fn has_other_loops_before(&self, at: usize) -> bool {
        let start = self.procedure_around(at).map_or(at, |own| own.statement.start);
        (start..at).any(|at| OTHER_LOOPS.contains(&self.tokens.word(at)))
    }

    /// Whether one run of a procedure may pass a read, and then one of some writes to the same bits.
    pub(super) fn may_precede(&self, procedure: &Procedure, read: usize, writes: &[usize]) -> bool {
        // The value of an assignment is read before its target is written.
        let is_own_value = |write: usize| write < read && self.tokens.find(write..read, &[";"]).is_none();
        let follows = |write: usize| {
            (write >= read && !self.are_in_other_arms(procedure, read, write))
                || self.may_repeat(write, read)
                || (is_own_value(write) && self.name_of(procedure).is_some())
        };
        writes.iter().any(|&write| follows(write) && !self.are_apart(read, write) && !self.trails(read, write))
    }

    /// Whether every run of a procedure passes an assignment, with the same bits as its target.
    pub(super) fn always_sets_same_bits(&self, procedure: &Procedure, write: usize) -> bool {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let Role::Written(target) = self.role(write) else { return self.is_loop_variable(write) };
        let mut choices =
            procedure.branchings.iter().map(|own| &own.span).chain(body.cases.iter().map(|own| &own.span));
        let is_fixed = |own: &Loop| !self.reads_changing_signal(own.start.start..own.step.end);
        let end = self.loops_around(write).map(|own| own.span.end).max().unwrap_or(write);
        let may_skip =
            |word: &str| OTHER_LOOPS.contains(&word) || matches!(word, "return" | "disable" | "break" | "continue");
        !choices.any(|span| span.contains(&write))
            && !self.reads_changing_signal(write + 1..target.end)
            && self.loops_around(write).all(is_fixed)
            && !(procedure.statement.start..end).any(|at| may_skip(tokens.word(at)))
    }
}

struct Walk<'w, 'a, 'r> {
    rewriter: &'w Rewriter<'a, 'r>,
    procedure: &'w Procedure,
    uses: &'w [usize],
    has_full_cases: bool,
    at_reads: Assigned,
    doubtful_reads: Vec<usize>,
    /// The state at the `return`s so far.
    at_returns: Assigned,
}

impl<'w, 'a, 'r> Walk<'w, 'a, 'r> {
    fn new(rewriter: &'w Rewriter<'a, 'r>, procedure: &'w Procedure, uses: &'w [usize]) -> Self {
        let (at_reads, at_returns) = (Assigned::Surely, Assigned::Returned);
        Walk { rewriter, procedure, uses, has_full_cases: false, at_reads, doubtful_reads: Vec::new(), at_returns }
    }

    fn finish(mut self, span: Span) -> Course {
        // The start value of a later declaration stands before the statements.
        let start = self.uses.first().map_or(span.start, |&first| first.min(span.start));
        let at_end = self.through(start..span.end, Assigned::No).join(self.at_returns);
        self.doubtful_reads.sort_unstable();
        let writes = self.uses.iter().copied().filter(|&at| self.is_write(at)).collect();
        Course { at_reads: self.at_reads, at_end, doubtful_reads: self.doubtful_reads, writes }
    }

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
            } else if OTHER_LOOPS.contains(&tokens.word(at)) {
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
            // With a value it sets the result of its function, though no output.
            let is_result = self.uses.iter().all(|&at| tokens.name(at) == self.rewriter.name_of(self.procedure));
            if end == at + 1 || !is_result {
                self.at_returns = self.at_returns.join(state);
            }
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
        if state < Assigned::Surely {
            self.doubtful_reads.push(at);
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
        let mut after = if self.has_full_cases || self.rewriter.is_full(case) { Assigned::Returned } else { before };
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
