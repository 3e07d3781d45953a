//! Blocks with asynchronous controls, such as a reset.
//!
//! Of several, that of the first `if` wins. Older versions of `read_verilog` lose that order, so they get controls that
//! exclude each other. `read_slang` takes only one control, so it gets one that is active when any is. It also forgets
//! a register that only a control assigns, so it gets a copy of those assignments where they never run.

use super::rewriter::{PREFIX, Rewriter};
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Branching, Procedure};
use crate::formats::verilog::text::Span;

impl<'a> Rewriter<'a, '_> {
    pub(super) fn rewrite_resets(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for procedure in &self.unit.body.procedures {
            let Some(event) = procedure.event.clone().filter(|event| tokens.word(event.start) == "(") else { continue };
            let edges = tokens.split(tokens.inside(event.start), &["or", ","]);
            if edges.len() < 2 || !edges.iter().all(|edge| matches!(tokens.word(edge.start), "posedge" | "negedge")) {
                continue;
            }
            self.refuse_checks_under_reset(procedure, &edges)?;
            let Some((clock, branching)) = self.controls(procedure, &edges) else {
                if self.is_for_slang() {
                    let complaint = "a block with an asynchronous reset must end in an `if` that tests the reset";
                    return Err(tokens.unsupported(procedure.span.start, complaint));
                }
                self.result.unordered_resets =
                    self.result.unordered_resets.or((edges.len() > 2).then_some(procedure.span.start));
                continue;
            };
            let arms = &branching.arms[..edges.len() - 1];
            if self.is_for_slang() {
                // Only its lowest bit has the edge, while the `if` tests them all.
                let is_wide = |edge: &&Span| {
                    edge.len() == 2
                        && self.declaration(edge.start + 1).is_some_and(|own| {
                            own.packed.iter().any(|&range| self.ends(range).is_some_and(|[left, right]| left != right))
                        })
                };
                if let Some(edge) = edges.iter().find(is_wide) {
                    return Err(tokens.unsupported(edge.start, "the edge of a bus is not modelled; name one bit"));
                }
                let copies = self.idle_copies(procedure, arms);
                self.spell_out(procedure, event, clock, arms);
                match arms[arms.len() - 1].1.end {
                    end if end == branching.span.end => self.edits.append(end - 1, &format!("else begin {copies}end")),
                    end => self.edits.enclose(end + 1..branching.span.end, &format!("begin {copies}"), "end"),
                }
            } else if arms.len() > 1 {
                self.spell_out(procedure, event, clock, arms);
            }
        }
        Ok(())
    }

    /// A model has the checks of a block only on its clock, and while no control is active. That is right for those
    /// that the block's own conditions keep from running at any other time.
    fn refuse_checks_under_reset(&self, procedure: &Procedure, edges: &[Span]) -> Result<(), Problem> {
        let kept = self.unit.body.checks.iter().filter(|check| !self.edits.is_removed(check.condition));
        let in_routines = kept
            .clone()
            .filter(|check| self.procedure_around(check.keyword).is_some_and(|own| self.name_of(own).is_some()));
        // A check in a function or a task stands where that is called.
        let calls = in_routines
            .flat_map(|check| procedure.span.clone().filter(|&at| self.is_called_in(check.keyword, at..at + 1)));
        for at in kept.map(|check| check.keyword).filter(|at| procedure.span.contains(at)).chain(calls) {
            let is_idle = |edge: &&Span| {
                procedure.branchings.iter().filter(|own| own.span.contains(&at)).flat_map(|own| &own.arms).any(
                    |(keyword, arm)| {
                        let level = self.level_tested(self.tokens.inside(keyword + 1), (*edge).clone());
                        (level == Some(true) && arm.end <= at) || (level == Some(false) && arm.contains(&at))
                    },
                )
            };
            if edges.iter().filter(is_idle).count() + 1 < edges.len() {
                let complaint = "this check can run in the branch of an asynchronous reset, which is not modelled; \
                move it to a block of its own";
                return Err(self.tokens.unsupported(at, complaint));
            }
        }
        Ok(())
    }

    /// The statements of the controls, each under a condition that `read_slang` cannot see to be false.
    fn idle_copies(&mut self, procedure: &Procedure, arms: &[(usize, Span)]) -> String {
        let (never, mut copies) = (format!("{PREFIX}never_{}", procedure.span.start), String::new());
        for (keyword, statement) in arms {
            copies +=
                &format!("if ({never}) begin : {PREFIX}copy_{keyword} {} end ", self.edits.text(statement.clone()));
        }
        self.edits.prepend(procedure.span.start, &format!("wire {never} = 1'b0;"));
        copies
    }

    /// The edge that is the clock, if the block ends in an `if` whose first conditions test each of the other edges.
    /// Only `read_slang` may have statements before it.
    fn controls(&self, procedure: &'a Procedure, edges: &[Span]) -> Option<(Span, &'a Branching)> {
        let tokens = self.tokens;
        let is_frame = |at: usize| matches!(tokens.word(at), "begin" | "end" | ":" | ";") || tokens.word(at - 1) == ":";
        let branching =
            procedure.branchings.iter().find(|own| (own.span.end..procedure.statement.end).all(is_frame))?;
        if !self.is_for_slang() && !self.assignments_in(procedure.statement.start..branching.span.start).is_empty() {
            return None;
        }
        let mut left = edges.to_vec();
        for (keyword, _) in branching.arms.get(..edges.len() - 1)? {
            let tested = left
                .iter()
                .position(|edge| self.level_tested(tokens.inside(keyword + 1), edge.clone()) == Some(true))?;
            left.remove(tested);
        }
        Some((left.pop()?, branching))
    }

    /// Whether a condition holds just after an edge, as `!rst_n` and `rst_n == 1'b0` do after `negedge rst_n`, or just before it.
    /// It is neither if it tests anything else.
    fn level_tested(&self, mut condition: Span, edge: Span) -> Option<bool> {
        let (tokens, mut level) = (self.tokens, true);
        loop {
            if let Some(operator) = tokens.find(condition.clone(), &["==", "!=", "===", "!=="]) {
                let value = |side: Span| match tokens.word(side.start) {
                    "0" | "'0" | "'b0" | "1'b0" | "1'd0" | "1'h0" if side.len() == 1 => Some(false),
                    "1" | "'1" | "'b1" | "1'b1" | "1'd1" | "1'h1" if side.len() == 1 => Some(true),
                    _ => None,
                };
                let (left, right) = (condition.start..operator, operator + 1..condition.end);
                let (value, rest) = match (value(left.clone()), value(right.clone())) {
                    (_, Some(value)) => (value, left),
                    (Some(value), None) => (value, right),
                    (None, None) => return None,
                };
                level ^= value != tokens.word(operator).starts_with('=');
                condition = rest;
            } else if matches!(tokens.word(condition.start), "!" | "~") {
                level = !level;
                condition.start += 1;
            } else if tokens.word(condition.start) == "(" && tokens.after(condition.start) == condition.end {
                condition = tokens.inside(condition.start);
            } else {
                let is_rising = tokens.word(edge.start) == "posedge";
                return tokens.are_alike(condition, edge.start + 1..edge.end).then_some(level == is_rising);
            }
        }
    }

    fn spell_out(&mut self, procedure: &Procedure, event: Span, clock: Span, arms: &[(usize, Span)]) {
        let tokens = self.tokens;
        let condition_of = |keyword: usize| keyword + 1..tokens.after(keyword + 1);
        let conditions: Vec<String> = arms.iter().map(|(keyword, _)| self.edits.text(condition_of(*keyword))).collect();
        let (mut wires, mut edges) = (String::new(), self.edits.text(clock));
        let mut add_control = |keyword: usize, value: String| {
            let name = format!("{PREFIX}control_{keyword}");
            wires += &format!("wire {name} = {value}; ");
            edges += &format!(" or posedge {name}");
            name
        };
        if let (Some((first, _)), Some((last, statement)), true) = (arms.first(), arms.last(), self.is_for_slang()) {
            let name = add_control(*first, format!("{} || 1'b0", conditions.join(" || ")));
            self.edits.remove(*last..statement.start);
            self.edits.enclose(*first..statement.end, &format!("if ({name}) begin"), "end");
        } else {
            for (at, (keyword, _)) in arms.iter().enumerate() {
                let earlier: String = conditions[..at].iter().map(|earlier| format!("!{earlier} && ")).collect();
                let name = add_control(*keyword, format!("{earlier}{} && 1'b1", conditions[at]));
                self.edits.replace(condition_of(*keyword), &format!("({name})"));
            }
        }
        self.edits.replace(event, &format!("({edges})"));
        self.edits.prepend(procedure.span.start, &wires);
        self.grown_scopes.insert(procedure.scope);
    }
}
