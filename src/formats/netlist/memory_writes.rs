//! What the words of a memory start with, and what they take at the clock.

use super::Problem;
use super::cell::Cell;
use super::json::Bit;
use super::memory::{Memory, WritePort};
use super::registers::{Storage, Trigger};
use super::wiring::Wiring;
use crate::aig::{Lit, words};

/// A write port's address and enables, as literals.
struct Write {
    number: usize,
    address: Vec<Lit>,
    enables: Vec<Lit>,
}

impl Memory<'_> {
    /// Gives the bits their first values, their clock and their data.
    pub fn connect(&self, contents: &mut [Storage], wiring: &mut Wiring<'_>) -> Result<(), Problem> {
        for cell in &self.initialisers {
            self.initialise(cell, contents, wiring)?;
        }
        let (mut trigger, mut earlier) = (None, Vec::new());
        for port in &self.writes {
            let own_trigger = Trigger::Rising(wiring.read(port.clock, port.cell)? ^ !port.is_rising);
            if *trigger.get_or_insert(own_trigger) != own_trigger {
                return Err(Problem::Unsupported(format!("the memory {} is written on two clocks", self.name)));
            }
            let (address, enables) =
                (wiring.read_word(port.address, port.cell)?, wiring.read_word(port.enables, port.cell)?);
            let write = Write { number: port.number, address, enables };
            let data = self.data_after_races(port, &write, &earlier, wiring)?;

            let (address, first) = self.unsigned(&mut wiring.aig, &write.address);
            let reached = 1usize.checked_shl(address.len().min(64) as u32).unwrap_or(usize::MAX);
            for (at, word) in (first..reached).zip(contents.chunks_mut(self.width)) {
                let aig = &mut wiring.aig;
                let is_addressed = words::equal(aig, &address, &words::constant(at as u64, address.len()));
                for ((bit, &enable), &data) in word.iter_mut().zip(&write.enables).zip(&data) {
                    let is_written = aig.and(is_addressed, enable);
                    (bit.trigger, bit.data) = (own_trigger, aig.mux(is_written, data, bit.data));
                }
            }
            earlier.push(write);
        }
        Ok(())
    }

    /// The data of a port. It is undefined where a port without an order against it writes another value.
    fn data_after_races(
        &self,
        port: &WritePort<'_>,
        write: &Write,
        earlier: &[Write],
        wiring: &mut Wiring<'_>,
    ) -> Result<Vec<Lit>, Problem> {
        let (cell, own_data) = (port.cell, wiring.read_word(port.data, port.cell)?);
        let wins_over = |other: usize| match cell.kind() {
            "$memwr_v2" => cell.parameters().bit("PRIORITY_MASK", other),
            "$mem_v2" => cell.parameters().bit("WR_PRIORITY_MASK", port.number * self.writes.len() + other),
            _ => Some(true),
        };
        let mut data = own_data.clone();
        for (other, other_port) in
            earlier.iter().zip(&self.writes).filter(|(other, _)| wins_over(other.number) != Some(true))
        {
            let width = write.address.len().max(other.address.len());
            let [own, others] = [write, other].map(|write| words::resize(&write.address, width, false));
            let same_address = words::equal(&mut wiring.aig, &own, &others);
            for (position, other_data) in wiring.read_word(other_port.data, cell)?.into_iter().enumerate() {
                let (undefined, differs) =
                    (wiring.read(Bit::Undefined, cell)?, wiring.aig.xor(own_data[position], other_data));
                let races = wiring.aig.and_all([same_address, other.enables[position], differs]);
                data[position] = wiring.aig.mux(races, undefined, data[position]);
            }
        }
        Ok(data)
    }

    fn initialise(&self, cell: &Cell<'_>, contents: &mut [Storage], wiring: &mut Wiring<'_>) -> Result<(), Problem> {
        if matches!(cell.kind(), "$mem" | "$mem_v2") {
            for (position, bit) in contents.iter_mut().enumerate() {
                bit.start = cell.parameters().bit("INIT", position);
            }
            return Ok(());
        }
        let mut constants = |port| {
            let word = wiring.read_word(cell.port(port)?, cell)?;
            Ok::<Vec<_>, Problem>(word.into_iter().map(|lit| lit.is_const().then_some(lit == Lit::TRUE)).collect())
        };
        let (address, data) = (constants("ADDR")?, constants("DATA")?);
        let enables = if cell.kind() == "$meminit" { vec![Some(true)] } else { constants("EN")? };
        let bits = address.len() as u32;
        let address = address.iter().rev().try_fold(0i64, |sum, &bit| sum.checked_mul(2)?.checked_add(bit?.into()));
        let address = address.ok_or_else(|| cell.unsupported("its address is no constant"))?;
        let mut index = address.saturating_sub(self.offset);
        if self.offset < 0 && bits < 63 && 1 << bits >= self.size as i64 {
            index %= 1 << bits;
        }
        let first = index.saturating_mul(self.width as i64);
        for (position, (&start, &enable)) in data.iter().zip(enables.iter().cycle()).enumerate() {
            let at = usize::try_from(first.saturating_add(position as i64)).ok();
            if let Some(bit) = at.and_then(|at| contents.get_mut(at)).filter(|_| enable != Some(false)) {
                bit.start = start.filter(|_| enable.is_some());
            }
        }
        Ok(())
    }
}
