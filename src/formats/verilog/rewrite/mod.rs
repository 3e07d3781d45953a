//! Rewriting the tokens into a form that the reader gets right.
//!
//! Each reader has constructs that it takes for something else than the standard says, mostly without a word. Where the
//! same thing can be said in a way that the reader understands, it is said so. Where it cannot, the design is refused.
//! The rewriter also plants *probes*: wires without a function, whose names and values in the netlist tell what
//! elaboration has done. `mend` reads them and takes them out again.

mod any_value;
mod calls;
mod cases;
mod checks;
mod dialect;
mod edits;
mod expressions;
mod images;
mod indices;
mod instances;
mod loops;
mod named_types;
mod numbers;
mod overwrites;
mod paths;
mod refusals;
mod resets;
mod rewriter;
mod rewritten;
mod routines;
mod selects;
mod sensitivity;
mod shapes;
mod shared_bits;
mod simulation;
mod slips;
mod stale_reads;
mod statics;
mod timing;
mod two_state;
mod types;

use std::collections::BTreeSet;

pub(super) use self::checks::LABEL;
pub(super) use self::dialect::{FIRST_STEP, first_use_of_dialect};
use self::edits::Edits;
pub(super) use self::edits::Listing;
pub(super) use self::expressions::depends_on_width;
pub(super) use self::images::{IMAGE_WINS, Images};
pub(super) use self::instances::is_power_pin;
use self::rewriter::Rewriter;
pub(super) use self::rewriter::{PREFIX, Purpose};
pub(super) use self::rewritten::Rewritten;
pub(super) use self::shapes::{DECLARED_AT, SHAPE, SHAPE_PROBE, SIGN_PROBE, SIGNED};
pub(super) use self::two_state::TWO_STATE;
use self::types::Types;
use super::hierarchy::Hierarchy;
use super::outline::{Names, UnitKind};
use crate::design::{Frontend, Note};
use crate::formats::netlist::Problem;

/// The last item of the top module, for `read_slang`.
pub(super) const LAST_ITEM: &str = "fraig_bmc_last_item";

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
            zero_wires: BTreeSet::new(),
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
        rewriter.refuse_odd_routines()?;
        rewriter.refuse_changing_initialisers()?;
        rewriter.refuse_disturbed_loops()?;
        rewriter.prepare_images()?;
        rewriter.separate_loop_variables();
        if rewriter.is_for_slang() {
            rewriter.widen_signed_indices();
            rewriter.guard_two_state_arrays()?;
            rewriter.drive_supplies();
            rewriter.fill_unsized_unknowns();
            rewriter.widen_values_of_enums();
            rewriter.translate_system_functions();
        } else {
            rewriter.refuse_slips()?;
            rewriter.refuse_for_read_verilog()?;
            rewriter.size_loop_variables()?;
            rewriter.spell_out_signs_and_widths()?;
            rewriter.guard_indices()?;
            rewriter.order_overwrites();
            rewriter.mark_escaped_instances();
        }
        rewriter.rewrite_checks()?;
        rewriter.rewrite_cases();
        rewriter.rewrite_resets()?;
        rewriter.forget_earlier_calls()?;
        rewriter.forget_earlier_runs()?;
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
