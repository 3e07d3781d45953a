//! A design cut open at its registers.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::checks::{self, Check, Context, Sampler};
use super::declared::{Declarations, is_escaped_dollar, location};
use super::error::{Limit, Problem};
use super::hierarchy::{Flat, Wire};
use super::json::{Bit, Direction};
use super::memory::{self, Memory};
use super::registers::{Register, Storage, Trigger};
use super::wiring::{Driver, Wiring};
use super::{naming, unknown};
use crate::aig::{Aig, Lit};
use crate::design::shape::Array;
use crate::design::{Branch, Cause, Net, Note, Origin};

/// The attribute of a wire that is declared as a register, and is not just another name for one.
pub(in crate::formats) const REGISTER: &str = "fraig_bmc_register";

#[derive(Default)]
pub(super) struct Logic {
    /// It has no latches. Its inputs are the ports, the stored bits, and the free and undefined values.
    pub aig: Aig,
    pub inputs: Vec<(String, Lit)>,
    /// The positions of the inputs that feed nothing but power pins.
    pub supplies: Vec<usize>,
    pub outputs: Vec<(String, Lit)>,
    pub storage: Vec<Storage>,
    pub checks: Vec<Check>,
    /// Each with whether it is known to be declared as a register.
    pub nets: Vec<(Net, bool)>,
    pub undefined: Vec<Lit>,
    /// One for each of `undefined`.
    pub origins: Vec<Origin>,
    pub branches: Vec<Branch>,
    pub arrays: BTreeMap<String, Array>,
    pub notes: Vec<Note>,
    pub libraries: Vec<PathBuf>,
}

impl Logic {
    /// What a message calls the stored bit with this value.
    pub fn title(&self, value: Lit) -> String {
        naming::title(&self.storage, &self.nets, value)
    }
}

pub(super) fn translate(flat: &Flat<'_>, limit: Limit) -> Result<Logic, Problem> {
    let (memories, mut aig) = (memory::collect(flat, limit)?, Aig::new());
    let bits_of = |memory: &Memory<'_>| (0..memory.size * memory.width).map(|_| aig.input()).collect();
    let contents: Vec<Vec<Lit>> = memories.iter().map(bits_of).collect();
    let has_started = aig.input();
    let mut translator = Translator {
        flat,
        top_wires: flat.wires.iter().filter(|wire| wire.scope.is_empty()).map(|wire| (wire.name, wire)).collect(),
        wiring: Wiring::new(aig, flat, limit),
        declarations: Declarations::new(flat),
        logic: Logic { libraries: flat.libraries.clone(), ..Logic::default() },
        with_set_and_reset: None,
    };

    translator.drive_inputs()?;
    translator.drive_cells(!has_started)?;
    for (memory, contents) in memories.iter().zip(&contents) {
        translator.drive_reads(memory, contents)?;
    }
    let samplers = translator.connect_registers()?;
    for (memory, contents) in memories.iter().zip(&contents) {
        translator.connect_memory(memory, contents)?;
    }
    translator.add_outputs_and_nets()?;

    let Translator { mut wiring, mut logic, declarations, with_set_and_reset, .. } = translator;
    let context = Context { samplers, storage: &logic.storage, is_first_step: !has_started };
    for cell in flat.cells.iter().filter(|cell| checks::is_check(cell)) {
        logic.checks.push(checks::translate(cell, &mut wiring, &context)?);
    }
    let from_zero = Storage::constant(has_started, Some(false));
    logic.storage.push(Storage { trigger: Trigger::EveryStep, data: Lit::TRUE, ..from_zero });
    limit.check(wiring.aig.num_nodes())?;
    logic.notes.extend(wiring.tests_for_unknown.then_some(Note::TestForUnknown));
    if let Some(value) = with_set_and_reset.filter(|_| flat.is_from_older_yosys) {
        logic.notes.push(Note::SetAndReset { register: logic.title(value) });
    }
    name_undriven(flat, &mut wiring);
    let branches = if wiring.undefined.is_empty() { Vec::new() } else { wiring.branches() };
    let (undefined, origins): (Vec<Lit>, _) = wiring.undefined.into_iter().unzip();
    unknown::refuse_reached(flat, &wiring.aig, &logic.storage, &undefined, &wiring.tests)?;
    Ok(Logic { aig: wiring.aig, undefined, origins, branches, arrays: declarations.arrays, ..logic })
}

struct Translator<'a> {
    flat: &'a Flat<'a>,
    /// The wires of the top module, by name.
    top_wires: FxHashMap<&'a str, &'a Wire<'a>>,
    wiring: Wiring<'a>,
    declarations: Declarations,
    logic: Logic,
    /// A stored bit whose asynchronous set and reset may be active together.
    with_set_and_reset: Option<Lit>,
}

impl<'a> Translator<'a> {
    fn drive_inputs(&mut self) -> Result<(), Problem> {
        for &(name, port, ref bits) in &self.flat.ports {
            if port.direction == Direction::Inout {
                return Err(Problem::TriState(format!("the inout port {name}")));
            }
            if port.direction == Direction::Input {
                let lits = self.drive_freely(bits, || format!("the input {name}"))?;
                if self.flat.supplies.contains(name) {
                    self.logic.supplies.extend((self.logic.inputs.len()..).take(lits.len()));
                }
                self.logic.inputs.extend(self.declarations.port(
                    name,
                    port,
                    self.top_wires.get(name).copied(),
                    lits,
                )?);
            }
        }
        Ok(())
    }

    fn drive_cells(&mut self, is_first_step: Lit) -> Result<(), Problem> {
        for cell in self.flat.cells.iter().filter(|cell| !memory::is_part(cell) && !checks::is_check(cell)) {
            let title = || cell.title();
            match cell.kind() {
                "$scopeinfo" | "$print" | "$specify2" | "$specify3" | "$specrule" => {}
                "$tribuf" | "$_TBUF_" => return Err(Problem::TriState(title())),
                "$initstate" => self.wiring.drive(cell.bit("Y", 0)?, Driver::Known(is_first_step), title)?,
                "$anyseq" => drop(self.drive_freely(cell.port("Y")?, title)?),
                "$anyconst" => {
                    let values = self.drive_freely(cell.port("Y")?, title)?;
                    self.logic.storage.extend(values.into_iter().map(|value| Storage::constant(value, None)));
                }
                _ if Register::of(cell).is_some() => drop(self.drive_freely(cell.port("Q")?, title)?),
                _ => self.wiring.add(cell)?,
            }
        }
        Ok(())
    }

    fn drive_reads(&mut self, memory: &'a Memory<'a>, contents: &'a [Lit]) -> Result<(), Problem> {
        for port in &memory.reads {
            for &bit in port.data {
                self.wiring.drive(bit, Driver::Read(memory, port, contents), || port.cell.title())?;
            }
        }
        Ok(())
    }

    /// Makes each bit an input of the logic.
    fn drive_freely(&mut self, bits: &[Bit], title: impl Fn() -> String) -> Result<Vec<Lit>, Problem> {
        let drive = |&bit| {
            let input = self.wiring.aig.input();
            self.wiring.drive(bit, Driver::Known(input), &title).map(|()| input)
        };
        bits.iter().map(drive).collect()
    }

    /// Returns the registers that only sample for a check, by their nets.
    fn connect_registers(&mut self) -> Result<FxHashMap<u32, Sampler>, Problem> {
        let (starts, mut samplers) = (starts(self.flat), FxHashMap::default());
        let of_checks = self.flat.wires.iter().filter(|wire| wire.name.contains("$formal$"));
        let of_checks: FxHashSet<u32> = of_checks.flat_map(|wire| &wire.bits).filter_map(|bit| bit.net()).collect();
        let with_register = |cell: &'a Cell<'a>| Some((cell, Register::of(cell)?));
        for (cell, register) in self.flat.cells.iter().filter_map(with_register) {
            for (position, net) in cell.port("Q")?.iter().filter_map(|bit| bit.net()).enumerate() {
                let mut storage = Storage::constant(self.wiring.evaluate(Bit::Net(net))?, starts[net as usize]);
                register.connect(&mut storage, cell, position, &mut self.wiring)?;
                self.logic.storage.push(storage);
                if register.has_set_and_reset() && !storage.forced.is_const() && !of_checks.contains(&net) {
                    self.with_set_and_reset.get_or_insert(storage.value);
                }
                if of_checks.contains(&net) && matches!(storage.trigger, Trigger::Rising(_)) {
                    let data = self.wiring.aig.mux(storage.is_forced, storage.forced, storage.data);
                    samplers.insert(net, Sampler { trigger: storage.trigger, data });
                }
            }
            self.wiring.note_controls(cell)?;
        }
        Ok(samplers)
    }

    fn connect_memory(&mut self, memory: &Memory<'_>, contents: &[Lit]) -> Result<(), Problem> {
        let mut storage: Vec<Storage> = contents.iter().map(|&value| Storage::constant(value, None)).collect();
        memory.connect(&mut storage, &mut self.wiring)?;
        // Synthesis fills the gaps of a table as it likes.
        if storage.iter().all(|bit| bit.trigger == Trigger::Never) && storage.iter().any(|bit| bit.start.is_some()) {
            let origin = Origin::new(Cause::GapInTable, memory.reads.iter().find_map(|port| port.cell.location()));
            let gaps = storage.extract_if(.., |bit| bit.start.is_none());
            self.wiring.undefined.extend(gaps.map(|bit| (bit.value, origin.clone())));
        }
        self.logic.storage.extend(storage);
        if memory.is_public {
            self.logic.nets.extend(self.declarations.memory(memory, contents).into_iter().map(|net| (net, true)));
        }
        Ok(())
    }

    fn add_outputs_and_nets(&mut self) -> Result<(), Problem> {
        for &(name, port, ref bits) in self.flat.ports.iter().filter(|(_, port, _)| port.direction == Direction::Output)
        {
            if bits.contains(&Bit::Floating) {
                return Err(Problem::TriState(name.to_owned()));
            }
            let wire = self.top_wires.get(name).copied();
            let lits = self.wiring.read_wire(bits, || location(wire?))?;
            self.logic.outputs.extend(self.declarations.port(name, port, wire, lits)?);
        }
        for wire in
            self.flat.wires.iter().filter(|wire| (wire.is_public || is_escaped_dollar(wire)) && !wire.bits.is_empty())
        {
            let lits = self.wiring.read_wire(&wire.bits, || location(wire))?;
            let is_register = wire.json.attributes.is_set(REGISTER);
            self.logic.nets.extend(self.declarations.wire(wire, lits)?.into_iter().map(|net| (net, is_register)));
        }
        Ok(())
    }
}

/// Names each net without a driver after the wire that is most likely to lack it: the innermost, and a port last.
fn name_undriven(flat: &Flat<'_>, wiring: &mut Wiring<'_>) {
    if wiring.undriven.is_empty() {
        return;
    }
    let ports: FxHashSet<&str> = flat.ports.iter().map(|&(name, ..)| name).collect();
    let mut wires: Vec<&Wire<'_>> = flat.wires.iter().collect();
    wires.sort_by_cached_key(|wire| {
        let depth = wire.scope.matches('.').count() + wire.name.matches('.').count();
        (!wire.is_public, Reverse(depth), ports.contains(wire.name))
    });
    for wire in wires {
        let (width, offset) = (wire.bits.len(), i64::from(wire.json.offset));
        for (position, bit) in wire.bits.iter().enumerate() {
            let Some(at) = bit.net().and_then(|net| wiring.undriven.remove(&net)) else { continue };
            let index = offset + if wire.json.upto != 0 { width - 1 - position } else { position } as i64;
            let select = if width > 1 { format!("[{index}]") } else { String::new() };
            let origin = &mut wiring.undefined[at].1;
            (origin.name, origin.location) = (Some(format!("{}{}{select}", wire.scope, wire.name)), location(wire));
        }
    }
}

/// The first value of each net that has one.
fn starts(flat: &Flat<'_>) -> Vec<Option<bool>> {
    let mut starts = vec![None; flat.nets];
    for wire in &flat.wires {
        for (position, bit) in wire.bits.iter().enumerate() {
            if let (Some(net), Some(start)) = (bit.net(), wire.json.attributes.bit("init", position)) {
                starts[net as usize] = Some(start);
            }
        }
    }
    starts
}
