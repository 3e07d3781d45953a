//! Memories, spelled out as registers.

use std::collections::HashMap;

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::hierarchy::Flat;
use super::json::{Bit, Values};
use super::operators::{Partial, defined_if, power_of_two};
use crate::aig::{Aig, Lit, words};

pub(super) struct Memory<'a> {
    /// With its scope.
    pub name: String,
    pub scope: &'a str,
    pub attributes: &'a Values,
    pub is_public: bool,
    pub width: usize,
    pub size: usize,
    /// The address of the first word.
    pub offset: i64,
    pub reads: Vec<ReadPort<'a>>,
    /// From the weakest up.
    pub writes: Vec<WritePort<'a>>,
    /// The cells that give first values, from the weakest up.
    pub initialisers: Vec<&'a Cell<'a>>,
}

pub(super) struct ReadPort<'a> {
    pub cell: &'a Cell<'a>,
    pub address: &'a [Bit],
    pub data: &'a [Bit],
}

pub(super) struct WritePort<'a> {
    pub cell: &'a Cell<'a>,
    pub number: usize,
    pub clock: Bit,
    pub is_rising: bool,
    pub enables: &'a [Bit],
    pub address: &'a [Bit],
    pub data: &'a [Bit],
}

pub(super) fn is_part(cell: &Cell<'_>) -> bool {
    cell.kind().starts_with("$mem")
}

/// Gathers the ports of each memory, be they one cell or many.
pub(super) fn collect<'a>(flat: &'a Flat<'a>, limit: Limit) -> Result<Vec<Memory<'a>>, Problem> {
    let (mut memories, mut places) = (Vec::new(), HashMap::new());
    for (scope, name, json) in &flat.memories {
        places.insert(format!("{scope}{name}"), memories.len());
        let (width, size) = (json.width as usize, json.size as usize);
        memories.push(Memory::new(scope, name, &json.attributes, width, size, json.start_offset)?);
    }
    for cell in flat.cells.iter().filter(|cell| is_part(cell)) {
        let name = cell.parameters().text("MEMID").unwrap_or(cell.name).trim_start_matches('\\');
        if matches!(cell.kind(), "$mem" | "$mem_v2") {
            let offset = cell.parameters().number("OFFSET").unwrap_or(0);
            let (width, size) = (cell.count("WIDTH")?, cell.count("SIZE")?);
            let mut memory = Memory::new(&cell.scope, name, &cell.json.attributes, width, size, offset)?;
            memory.initialisers.push(cell);
            memory.add_reads(cell, "RD_", cell.count("RD_PORTS")?)?;
            memory.add_writes(cell, "WR_", cell.count("WR_PORTS")?)?;
            memories.push(memory);
            continue;
        }
        let place = places.get(&format!("{}{name}", cell.scope)).ok_or_else(|| cell.malformed("has no memory"))?;
        match cell.kind() {
            "$memrd" | "$memrd_v2" => memories[*place].add_reads(cell, "", 1)?,
            "$memwr" | "$memwr_v2" => memories[*place].add_writes(cell, "", 1)?,
            "$meminit" | "$meminit_v2" => memories[*place].initialisers.push(cell),
            _ => return Err(cell.unsupported("it is no part of a memory")),
        }
    }
    let mut bits = 0usize;
    for memory in &mut memories {
        memory.writes.sort_by_key(|port| port.number);
        memory.initialisers.sort_by_key(|cell| cell.parameters().number("PRIORITY"));
        let ports = 1 + memory.reads.len() + memory.writes.len();
        bits = bits.saturating_add(memory.size.saturating_mul(memory.width).saturating_mul(3 * ports));
        limit.check(bits.max(memory.writes.len().saturating_pow(2).saturating_mul(memory.width)))?;
    }
    Ok(memories)
}

impl<'a> Memory<'a> {
    fn new(
        scope: &'a str,
        name: &str,
        attributes: &'a Values,
        width: usize,
        size: usize,
        offset: i32,
    ) -> Result<Memory<'a>, Problem> {
        let (is_public, name) = (!name.starts_with('$'), format!("{scope}{name}"));
        if width == 0 {
            return Err(Problem::Unsupported(format!("the memory {name} has no bits")));
        }
        let (reads, writes, initialisers) = Default::default();
        Ok(Memory {
            name,
            scope,
            attributes,
            is_public,
            width,
            size,
            offset: offset.into(),
            reads,
            writes,
            initialisers,
        })
    }

    fn add_reads(&mut self, cell: &'a Cell<'a>, prefix: &str, count: usize) -> Result<(), Problem> {
        for index in 0..count {
            let address = self.address(cell, prefix, index, count)?;
            let data = self.word(cell, &format!("{prefix}DATA"), index, count)?;
            self.reads.push(ReadPort { cell, address, data });
        }
        Ok(())
    }

    fn add_writes(&mut self, cell: &'a Cell<'a>, prefix: &str, count: usize) -> Result<(), Problem> {
        for index in 0..count {
            let is_set = |name| cell.parameters().bit(&format!("{prefix}{name}"), index) == Some(true);
            if !is_set("CLK_ENABLE") {
                return Err(Problem::Unsupported(format!("the memory {} is written without a clock", self.name)));
            }
            self.writes.push(WritePort {
                cell,
                number: cell.count("PORTID").or_else(|_| cell.count("PRIORITY")).unwrap_or(index),
                clock: cell.bit(&format!("{prefix}CLK"), index)?,
                is_rising: is_set("CLK_POLARITY"),
                enables: self.word(cell, &format!("{prefix}EN"), index, count)?,
                address: self.address(cell, prefix, index, count)?,
                data: self.word(cell, &format!("{prefix}DATA"), index, count)?,
            });
        }
        Ok(())
    }

    fn word(&self, cell: &'a Cell<'a>, port: &str, index: usize, count: usize) -> Result<&'a [Bit], Problem> {
        let bits = cell.share(port, index, count)?;
        if bits.len() == self.width { Ok(bits) } else { Err(cell.unsupported("it is not as wide as its memory")) }
    }

    fn address(&self, cell: &'a Cell<'a>, prefix: &str, index: usize, count: usize) -> Result<&'a [Bit], Problem> {
        let bits = cell.share(&format!("{prefix}ADDR"), index, count)?;
        if self.offset < 0 && self.is_short(bits.len()) && bits.last() != Some(&Bit::Constant(false)) {
            return Err(cell.unsupported("its memory has negative addresses, and its address fits several words"));
        }
        Ok(bits)
    }

    /// Whether an address of this many bits cannot tell all words apart.
    fn is_short(&self, bits: usize) -> bool {
        power_of_two(bits).is_some_and(|addresses| addresses < self.size)
    }

    /// The address as an unsigned number, and the value that it then has for the first word.
    pub fn unsigned(&self, aig: &mut Aig, address: &[Lit]) -> (Vec<Lit>, usize) {
        if let Ok(first) = usize::try_from(self.offset) {
            return (address.to_vec(), first);
        }
        // Addresses wrap around, so the two's complement of a negative one reaches its word.
        let width = if self.is_short(address.len()) { 64 } else { address.len() };
        let distance = words::constant(self.offset.unsigned_abs(), width);
        (words::add(aig, &words::resize(address, width, false), &distance), 0)
    }

    /// The word at an address, which is undefined beyond the memory.
    pub fn read(&self, aig: &mut Aig, contents: &[Lit], address: &[Lit]) -> Vec<Partial> {
        // Each choice is the high bits of its addresses, its word, and whether the low bits name a word in it.
        let (address, first) = self.unsigned(aig, address);
        let mut choices: Vec<_> =
            (first..).zip(contents.chunks(self.width)).map(|(at, bits)| (at, bits.to_vec(), Lit::TRUE)).collect();
        for select in address {
            let join = |pair: &[(usize, Vec<Lit>, Lit)]| match pair {
                [(at, even, in_even), (_, odd, in_odd)] => {
                    (at / 2, words::select(aig, select, odd, even), aig.mux(select, *in_odd, *in_even))
                }
                _ => (pair[0].0 / 2, pair[0].1.clone(), aig.and(select ^ pair[0].0.is_multiple_of(2), pair[0].2)),
            };
            choices = choices.chunk_by(|a, b| a.0 / 2 == b.0 / 2).map(join).collect();
        }
        match choices.into_iter().next() {
            Some((0, word, is_in_range)) => defined_if(is_in_range, word),
            _ => defined_if(Lit::FALSE, words::constant(0, self.width)),
        }
    }
}
