//! Rewriting the tokens into a form that the reader gets right.
//!
//! Each reader has constructs that it takes for something else than the standard says, mostly without a word. Where the
//! same thing can be said in a way that the reader understands, it is said so. Where it cannot, the design is refused.
//! The rewriter also plants *probes*: wires without a function, whose names and values in the netlist tell what
//! elaboration has done. `mend` reads them and takes them out again.

mod cases;
mod checks;
mod dialect;
mod edits;
mod expressions;
mod images;
mod indices;
mod instances;
mod loops;
mod refusals;
mod resets;
mod shapes;
mod simulation;
mod timing;
mod types;

use std::collections::BTreeSet;

pub(super) use self::checks::{CheckProbe, LABEL};
pub(super) use self::dialect::{FIRST_STEP, first_use_of_dialect};
use self::edits::Edits;
pub(super) use self::edits::Listing;
pub(super) use self::expressions::depends_on_width;
pub(super) use self::images::Images;
pub(super) use self::shapes::{DECLARED_AT, SHAPE, SHAPE_PROBE};
pub(super) use self::types::TWO_STATE;
use self::types::Types;
use super::hierarchy::Hierarchy;
use super::outline::{Assignment, Declaration, Names, Procedure, Unit, UnitKind};
use super::text::{Span, Tokens};
use crate::design::{Frontend, Note};
use crate::formats::netlist::Problem;

/// All that the rewriter declares starts with this.
pub(super) const PREFIX: &str = "fraig_bmc_";
/// The last item of the top module, for `read_slang`.
pub(super) const LAST_ITEM: &str = "fraig_bmc_last_item";

#[derive(Clone, Copy)]
pub(super) struct Purpose {
    /// The reader, which is never [`Frontend::Auto`].
    pub frontend: Frontend,
    pub is_formal: bool,
    /// Whether assertions and covers are left out. Assumptions never are.
    pub drops_assertions: bool,
}

/// What the rewriter has done, for those who read Yosys's answer.
#[derive(Default)]
pub(super) struct Rewritten {
    pub listing: Listing,
    /// In the order of the sources.
    pub checks: Vec<CheckProbe>,
    /// The modules that a generate branch may leave out, each with the probe that shows that it did not.
    pub optional_modules: Vec<(String, String)>,
    /// A block with several asynchronous controls whose order could not be spelled out.
    pub unordered_resets: Option<usize>,
    /// Why the netlist must not be used if it is from an older `read_verilog`.
    pub refusal_if_old: Option<Problem>,
    pub notes: Vec<Note>,
}

pub(super) fn rewrite(hierarchy: &Hierarchy<'_>, purpose: Purpose, images: &Images) -> Result<Rewritten, Problem> {
    let (tokens, types) = (hierarchy.tokens, Types::new(hierarchy));
    let (mut edits, mut result) = (Edits::new(tokens), Rewritten::default());
    images.rename(&mut edits);
    let optional = instances::conditionally_instantiated(hierarchy);
    let mut fillers = BTreeSet::new();
    for &unit in &hierarchy.used {
        let mut rewriter = Rewriter {
            tokens,
            hierarchy,
            types: &types,
            unit,
            names: Names::new(tokens, &unit.body.declarations),
            purpose,
            edits: &mut edits,
            result: &mut result,
            probed_scopes: BTreeSet::new(),
            grown_scopes: BTreeSet::new(),
        };
        if unit.kind == UnitKind::Opaque {
            rewriter.refuse_hidden_checks()?;
            continue;
        } else if unit.is_black_box(tokens) && !rewriter.only_listens() {
            rewriter.leave_only_ports()?;
            continue;
        }
        // Some steps copy or enclose what earlier ones have edited, so expressions come first and whole items last.
        rewriter.drop_timing()?;
        rewriter.refuse_what_only_simulates()?;
        rewriter.separate_loop_variables();
        if rewriter.is_for_slang() {
            rewriter.widen_signed_indices();
            rewriter.drive_supplies();
            rewriter.translate_system_functions();
        } else {
            rewriter.refuse_for_read_verilog()?;
            rewriter.size_loop_variables()?;
            rewriter.spell_out_signs_and_widths()?;
            rewriter.guard_indices()?;
        }
        rewriter.rewrite_checks()?;
        rewriter.rewrite_cases();
        rewriter.rewrite_resets()?;
        rewriter.simplify_procedures();
        rewriter.mark_two_state_variables();
        rewriter.mark_declarations();
        rewriter.probe_shapes();
        rewriter.drop_fillers(&mut fillers);
        if optional.contains(&*unit.name) {
            let probe = rewriter.probe_scope(0);
            rewriter.result.optional_modules.push((unit.name.clone(), probe));
        }
        rewriter.finish_scopes();
    }
    instances::place_binds(hierarchy, purpose, &mut edits)?;
    if purpose.frontend == Frontend::Slang {
        edits.prepend(hierarchy.top.body.scopes[0].span.end, &format!("wire {LAST_ITEM}; assign {LAST_ITEM} = 1'b0;"));
    }
    result.notes.extend((!fillers.is_empty()).then(|| Note::Fillers { modules: fillers.into_iter().collect() }));
    result.listing = edits.list(hierarchy.used.iter().map(|unit| unit.span.clone()));
    Ok(result)
}

/// Rewrites one unit. Its steps are in the modules beside this one.
struct Rewriter<'a, 'r> {
    tokens: &'a Tokens,
    hierarchy: &'r Hierarchy<'a>,
    types: &'r Types<'a>,
    unit: &'a Unit,
    names: Names<'a>,
    purpose: Purpose,
    edits: &'r mut Edits<'a>,
    result: &'r mut Rewritten,
    probed_scopes: BTreeSet<usize>,
    /// The scopes that have gained or lost an item, and so need `begin` and `end`.
    grown_scopes: BTreeSet<usize>,
}

impl<'a> Rewriter<'a, '_> {
    fn is_for_slang(&self) -> bool {
        self.purpose.frontend == Frontend::Slang
    }

    /// Whether it can have wires.
    fn is_instantiable(&self) -> bool {
        matches!(self.unit.kind, UnitKind::Module | UnitKind::Interface)
    }

    /// The outline has them in the order of the source.
    fn assignments_in(&self, span: Span) -> &'a [Assignment] {
        let assignments = &self.unit.body.assignments;
        let first = assignments.partition_point(|own| own.target.start < span.start);
        &assignments[first..assignments.partition_point(|own| own.target.start < span.end)]
    }

    fn procedure_around(&self, at: usize) -> Option<&'a Procedure> {
        let procedures = &self.unit.body.procedures;
        procedures.get(procedures.partition_point(|own| own.span.end <= at)).filter(|own| own.span.contains(&at))
    }

    /// What the name at a position is declared as in this unit.
    fn declaration(&self, at: usize) -> Option<&'a Declaration> {
        self.names.find(self.tokens.own_name(at)?, at)
    }

    /// Whether an expression reads a net or a variable, and so may not be constant.
    fn reads_signal(&self, span: Span) -> bool {
        self.signals_in(span).next().is_some()
    }

    /// The same, where the variables of the loops around it count as constants, as they do once those are unrolled.
    fn reads_changing_signal(&self, span: Span) -> bool {
        self.signals_in(span).any(|at| !self.is_loop_variable(at))
    }

    fn signals_in(&self, span: Span) -> impl Iterator<Item = usize> {
        let tokens = self.tokens;
        let asks_for_type = |at| matches!(tokens.word(at), "$bits" | "$size" | "$left" | "$right" | "$low" | "$high");
        let next = move |&at: &usize| Some(if asks_for_type(at) { tokens.after(at + 1) } else { at + 1 });
        let positions = std::iter::successors(Some(span.start), next).take_while(move |&at| at < span.end);
        positions.filter(|&at| self.declaration(at).is_some_and(|own| own.is_signal(tokens)))
    }

    /// The name of a wire that is in the netlist if a scope is elaborated.
    fn probe_scope(&mut self, scope: usize) -> String {
        self.probed_scopes.insert(scope);
        format!("{PREFIX}scope_{}_{scope}", self.unit.span.start)
    }

    fn drop_item(&mut self, span: Span, scope: usize) {
        self.edits.remove(span);
        self.grown_scopes.insert(scope);
    }

    fn finish_scopes(&mut self) {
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
