//! Giving the netlist what the reader has lost, and making sure that it has all that the sources say.

mod checks;
mod defaults;
mod drivers;
mod feedback;
mod fields;
mod shapes;

use rustc_hash::{FxHashMap, FxHashSet};

use self::fields::{buffer, leaf, lines, set_text};
use super::hierarchy::Hierarchy;
use super::rewrite::{DECLARED_AT, PREFIX, Purpose, Rewritten};
use crate::design::{Frontend, Note};
use crate::formats::netlist::Problem;
use crate::formats::netlist::identifier_length;
use crate::formats::netlist::json::{Bit, Cell, File, Module};

/// Returns the notes on what is not in the netlist, and why.
pub(super) fn mend(
    file: &mut File,
    hierarchy: &Hierarchy<'_>,
    rewritten: &Rewritten,
    purpose: Purpose,
) -> Result<Vec<Note>, Problem> {
    let mut accounts = checks::Accounts::new(hierarchy.tokens, rewritten);
    let (mut probes, mut places) = (FxHashSet::default(), FxHashMap::default());
    for module in file.modules.values_mut() {
        accounts.name_checks(module);
        shapes::attach(module);
        if purpose.frontend == Frontend::Slang {
            drivers::mend_after_slang(module);
            drivers::free_shared_locals(module);
            if module.attributes.is_set("top") {
                order_ports(module, hierarchy);
            }
        } else {
            let starts_call = |token: usize| hierarchy.tokens.word(token).starts_with("$readmem");
            drivers::let_images_win(module, |line| rewritten.listing.token_on(line).is_some_and(starts_call));
            drivers::start_two_state_variables(module);
        }
        drivers::drop_idle_buffers(module);
        defaults::drop_unreachable(module);
        feedback::cut(module);

        module.netnames.0.retain(|(name, _)| {
            let is_ours = leaf(name).starts_with(PREFIX) && !name.starts_with('$');
            probes.extend(is_ours.then(|| leaf(name).to_owned()));
            !is_ours
        });
        let of_cells = module.cells.0.iter_mut().map(|(_, cell)| &mut cell.attributes);
        let of_wires = module.netnames.0.iter_mut().map(|(_, wire)| &mut wire.attributes);
        let of_memories = module.memories.0.iter_mut().map(|(_, memory)| &mut memory.attributes);
        for attributes in of_cells.chain(of_wires).chain(of_memories) {
            let Some([line, _]) = lines(attributes) else {
                if let Some(token) = attributes.number(DECLARED_AT).and_then(|at| usize::try_from(at).ok()) {
                    set_text(attributes, "src", hierarchy.tokens.describe(token) + ".1");
                }
                continue;
            };
            let place = places.entry(line).or_insert_with(|| {
                rewritten.listing.token_on(line).map(|token| hierarchy.tokens.describe(token)).unwrap_or_default()
            });
            // The length of a declaration tells an escaped name with a dot from a name in a block.
            let end = place.rsplit_once(':').zip(identifier_length(attributes));
            let end = end.map(|((_, line), length)| format!("-{line}.{}", 1 + length)).unwrap_or_default();
            set_text(attributes, "src", format!("{place}.1{end}"));
        }
        place_unknown_values(module);
    }
    let mut notes = accounts.settle(&probes, purpose.is_formal)?;
    let absent = rewritten.optional_modules.iter().filter(|(_, probe)| !probes.contains(probe));
    let mut names: Vec<String> = absent.map(|(name, _)| name.clone()).collect();
    for note in &hierarchy.notes {
        match note {
            Note::UnusedModules { names: never_named } => names.extend_from_slice(never_named),
            _ => notes.push(note.clone()),
        }
    }
    notes.extend((!names.is_empty()).then_some(Note::UnusedModules { names }));
    Ok(notes)
}

/// The buffer of an `assign y = 'x` has no place, so it gets that of `y`.
fn place_unknown_values(module: &mut Module) {
    let target = |cell: &Cell| {
        let (inputs, outputs) = buffer(cell).filter(|_| cell.attributes.text("src").is_none())?;
        outputs.first().filter(|_| inputs.contains(&Bit::Undefined))?.net()
    };
    let mut buffers: FxHashMap<u32, &mut Cell> =
        module.cells.0.iter_mut().filter_map(|(_, cell)| Some((target(cell)?, cell))).collect();
    for (_, wire) in &module.netnames.0 {
        let Some(place) = wire.attributes.text("src") else { continue };
        for buffer in wire.bits.iter().filter_map(|bit| buffers.remove(&bit.net()?)) {
            set_text(&mut buffer.attributes, "src", place.to_owned());
        }
    }
}

/// `read_slang` lists the ports of one bit first.
fn order_ports(top: &mut Module, hierarchy: &Hierarchy<'_>) {
    let names = hierarchy.top.body.ports.iter().filter_map(|&at| hierarchy.tokens.name(at));
    let positions: FxHashMap<&str, usize> = names.zip(0..).collect();
    top.ports.0.sort_by_key(|(name, _)| positions.get(name.as_str()).copied().unwrap_or(usize::MAX));
}
