//! What all steps of the rewriting share.

use std::collections::BTreeSet;

use super::edits::Edits;
use super::rewritten::Rewritten;
use super::types::Types;
use crate::design::Frontend;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::outline::{Assignment, Declaration, Names, Procedure, Unit, UnitKind};
use crate::formats::verilog::text::{Span, Tokens};

/// All that the rewriter declares starts with this.
pub(in crate::formats::verilog) const PREFIX: &str = "fraig_bmc_";

#[derive(Clone, Copy)]
pub(in crate::formats::verilog) struct Purpose {
    /// The reader, which is never [`Frontend::Auto`].
    pub frontend: Frontend,
    pub is_formal: bool,
    /// Whether assertions and covers are left out. Assumptions never are.
    pub drops_assertions: bool,
}

/// Rewrites one unit. Its steps are in the modules beside this one.
pub(super) struct Rewriter<'a, 'r> {
    pub tokens: &'a Tokens,
    pub hierarchy: &'r Hierarchy<'a>,
    pub types: &'r Types<'a>,
    pub unit: &'a Unit,
    pub names: Names<'a>,
    pub purpose: Purpose,
    pub edits: &'r mut Edits<'a>,
    pub result: &'r mut Rewritten,
    pub probed_scopes: BTreeSet<usize>,
    /// The scopes that have gained or lost an item, and so need `begin` and `end`.
    pub grown_scopes: BTreeSet<usize>,
    /// The variables for which a wire that is always 0 has been declared.
    pub zero_wires: BTreeSet<usize>,
}

impl<'a> Rewriter<'a, '_> {
    pub fn is_for_slang(&self) -> bool {
        self.purpose.frontend == Frontend::Slang
    }

    /// Whether it can have wires.
    pub fn is_instantiable(&self) -> bool {
        matches!(self.unit.kind, UnitKind::Module | UnitKind::Interface)
    }

    /// The outline has them in the order of the source.
    pub fn assignments_in(&self, span: Span) -> &'a [Assignment] {
        let assignments = &self.unit.body.assignments;
        let first = assignments.partition_point(|own| own.target.start < span.start);
        &assignments[first..assignments.partition_point(|own| own.target.start < span.end)]
    }

    pub fn procedure_around(&self, at: usize) -> Option<&'a Procedure> {
        let procedures = &self.unit.body.procedures;
        procedures.get(procedures.partition_point(|own| own.span.end <= at)).filter(|own| own.span.contains(&at))
    }

    /// What the name at a position is declared as in this unit.
    pub fn declaration(&self, at: usize) -> Option<&'a Declaration> {
        let tokens = self.tokens;
        let is_label = match tokens.word(at.wrapping_sub(1)) {
            ":" => matches!(tokens.word(at.wrapping_sub(2)), "begin" | "end"),
            word => word == "disable",
        };
        self.names.find(tokens.own_name(at).filter(|_| !is_label)?, at)
    }

    /// Whether an expression reads a net or a variable, and so may not be constant.
    pub fn reads_signal(&self, span: Span) -> bool {
        self.signals_in(span).next().is_some()
    }

    /// The same, where the variables of the loops around it count as constants, as they do once those are unrolled.
    pub fn reads_changing_signal(&self, span: Span) -> bool {
        self.signals_in(span).any(|at| !self.is_loop_variable(at))
    }

    pub fn signals_in(&self, span: Span) -> impl Iterator<Item = usize> {
        let tokens = self.tokens;
        let asks_for_type = |at| matches!(tokens.word(at), "$bits" | "$size" | "$left" | "$right" | "$low" | "$high");
        let next = move |&at: &usize| Some(if asks_for_type(at) { tokens.after(at + 1) } else { at + 1 });
        let positions = std::iter::successors(Some(span.start), next).take_while(move |&at| at < span.end);
        positions.filter(|&at| self.declaration(at).is_some_and(|own| own.is_signal(tokens)))
    }

    /// The name of a wire that is in the netlist if a scope is elaborated.
    pub fn probe_scope(&mut self, scope: usize) -> String {
        self.probed_scopes.insert(scope);
        format!("{PREFIX}scope_{}_{scope}", self.unit.span.start)
    }

    pub fn drop_item(&mut self, span: Span, scope: usize) {
        self.edits.remove(span);
        self.grown_scopes.insert(scope);
    }

    pub fn finish_scopes(&mut self) {
        let (scopes, probed) = (&self.unit.body.scopes, self.probed_scopes.clone());
        // An inner scope has the higher number.
        for &scope in self.grown_scopes.clone().union(&probed).collect::<Vec<_>>().into_iter().rev() {
            if probed.contains(&scope) {
                let probe = self.probe_scope(scope);
                self.edits.prepend(scopes[scope].span.start, &format!("wire {probe};"));
            }
            if scopes[scope].is_bare {
                self.edits.enclose(scopes[scope].span.clone(), "begin", "end");
            }
        }
    }
}
