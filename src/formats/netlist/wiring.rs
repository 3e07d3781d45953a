//! The literal of each net, built when it is first read.

use super::case::{self, Comparators};
use super::cell::Cell;
use super::error::{Limit, Problem};
use super::gates::Gate;
use super::hierarchy::Flat;
use super::json::Bit;
use super::memory::{Memory, ReadPort};
use super::operators::{self, Partial};
use crate::aig::{Aig, Lit, words};

#[derive(Clone, Copy)]
pub(super) enum Driver<'a> {
    None,
    Known(Lit),
    /// With the position of the bit in the output.
    Gate(&'a Cell<'a>, Gate, usize),
    /// Likewise, and whether its selects exclude each other.
    Case(&'a Cell<'a>, usize, bool),
    Operator(&'a Cell<'a>),
    /// With the bits of the memory.
    Read(&'a Memory<'a>, &'a ReadPort<'a>, &'a [Lit]),
}

pub(super) struct Wiring<'a> {
    pub aig: Aig,
    /// The inputs that stand for undefined values.
    pub undefined: Vec<Lit>,
    pub tests_for_unknown: bool,
    flat: &'a Flat<'a>,
    comparators: Comparators<'a>,
    drivers: Vec<Driver<'a>>,
    /// Whether a net has waited for its operands. To meet it among them is a loop.
    has_waited: Vec<bool>,
    limit: Limit<'a>,
}

impl<'a> Wiring<'a> {
    pub fn new(aig: Aig, flat: &'a Flat<'a>, limit: Limit<'a>) -> Wiring<'a> {
        let (drivers, has_waited) = (vec![Driver::None; flat.nets], vec![false; flat.nets]);
        let comparators = Comparators::new(&flat.cells);
        Wiring { aig, undefined: Vec::new(), tests_for_unknown: false, flat, comparators, drivers, has_waited, limit }
    }

    /// `title` names the driver, for the case that the bit is tied to a constant.
    pub fn drive(&mut self, bit: Bit, driver: Driver<'a>, title: impl FnOnce() -> String) -> Result<(), Problem> {
        let net = bit.net().ok_or_else(|| Problem::SeveralDrivers(format!("what {} drives", title())))?;
        match std::mem::replace(&mut self.drivers[net as usize], driver) {
            Driver::None => Ok(()),
            _ => Err(Problem::SeveralDrivers(self.flat.title(net))),
        }
    }

    /// Makes a cell without a state the driver of its outputs.
    pub fn add(&mut self, cell: &'a Cell<'a>) -> Result<(), Problem> {
        cell.port("Y").map_err(|_| cell.unsupported("it is of an unknown kind"))?;
        let (gate, is_case) = (Gate::of(cell.kind()), cell.kind() == "$pmux");
        let is_exclusive = is_case && self.comparators.are_exclusive(cell.port("S")?);
        for (position, bit) in outputs(cell).enumerate() {
            let driver = match gate {
                Some(gate) => Driver::Gate(cell, gate, position),
                None if is_case => Driver::Case(cell, position, is_exclusive),
                None => Driver::Operator(cell),
            };
            self.drive(bit, driver, || cell.title())?;
        }
        Ok(())
    }

    /// The literal of a bit on a port of `reader`.
    pub fn read(&mut self, bit: Bit, reader: &Cell<'_>) -> Result<Lit, Problem> {
        if bit == Bit::Floating { Err(Problem::TriState(reader.title())) } else { self.evaluate(bit) }
    }

    pub fn read_word(&mut self, bits: &[Bit], reader: &Cell<'_>) -> Result<Vec<Lit>, Problem> {
        bits.iter().map(|&bit| self.read(bit, reader)).collect()
    }

    /// Builds all that a bit reads, operands first.
    pub fn evaluate(&mut self, bit: Bit) -> Result<Lit, Problem> {
        let root = match bit {
            Bit::Net(net) => net,
            Bit::Constant(value) => return Ok(Lit::from(value)),
            Bit::Undefined | Bit::Floating => return Ok(self.new_undefined()),
        };
        let mut waiting = Vec::new();
        loop {
            let net = waiting.last().copied().unwrap_or(root);
            let driver = self.drivers[net as usize];
            if let Driver::Known(lit) = driver {
                if waiting.pop().is_none() {
                    return Ok(lit);
                }
                continue;
            }
            let (operands, before) = (operands(driver)?, waiting.len());
            waiting.extend(operands.iter().filter_map(|bit| bit.net()).filter(|&net| !self.is_known(net)));
            self.has_waited[net as usize] = true;
            if let Some(&net) = waiting[before..].iter().find(|&&net| self.has_waited[net as usize]) {
                return Err(self.loop_through(net, &waiting[..before]));
            }
            if waiting.len() == before {
                self.build(net, driver, &operands)?;
                self.limit.check(self.aig.num_nodes())?;
            }
        }
    }

    fn is_known(&self, net: u32) -> bool {
        matches!(self.drivers[net as usize], Driver::Known(_))
    }

    /// Names a loop by one of its nets that the source names.
    fn loop_through(&self, net: u32, waiting: &[u32]) -> Problem {
        let entry = waiting.iter().rposition(|&other| other == net).unwrap_or(0);
        let on_loop =
            waiting[entry..].iter().copied().filter(|&net| self.has_waited[net as usize] && !self.is_known(net));
        let mut titles = [net].into_iter().chain(on_loop).take(32).map(|net| self.flat.title(net));
        Problem::Loop(titles.find(|title| !title.contains('$')).unwrap_or_else(|| self.flat.title(net)))
    }

    /// Gives a net its literal, once its operands have theirs.
    fn build(&mut self, net: u32, driver: Driver<'a>, operands: &[Bit]) -> Result<(), Problem> {
        let mut nets = vec![net];
        let results = match driver {
            Driver::None | Driver::Known(_) => vec![Partial { value: self.new_undefined(), is_defined: Lit::TRUE }],
            Driver::Gate(cell, gate, _) => {
                let lits = self.read_word(operands, cell)?;
                vec![Partial { value: gate.apply(&mut self.aig, &lits), is_defined: Lit::TRUE }]
            }
            Driver::Case(cell, _, is_exclusive) => {
                let lits = self.read_word(operands, cell)?;
                let (arms, selects) = lits[1..].split_at(lits.len() / 2);
                vec![case::choose(&mut self.aig, lits[0], arms, selects, is_exclusive)]
            }
            Driver::Operator(cell) => {
                nets = outputs(cell).filter_map(Bit::net).collect();
                self.operate(cell)?
            }
            Driver::Read(memory, port, contents) => {
                nets = port.data.iter().filter_map(|bit| bit.net()).collect();
                let address = self.read_word(operands, port.cell)?;
                memory.read(&mut self.aig, contents, &address)
            }
        };
        if nets.len() != results.len() {
            return Err(Problem::Malformed(format!("the driver of {} has the wrong width", self.flat.title(net))));
        }
        for (net, Partial { value, is_defined }) in nets.into_iter().zip(results) {
            let otherwise = if is_defined == Lit::TRUE { value } else { self.new_undefined() };
            self.drivers[net as usize] = Driver::Known(self.aig.mux(is_defined, value, otherwise));
        }
        Ok(())
    }

    fn operate(&mut self, cell: &Cell<'_>) -> Result<Vec<Partial>, Problem> {
        // No value of real hardware is `=== 'x`, or matches such an item of a `case`.
        let has_unknown = |bits: &[Bit]| bits.iter().any(|bit| matches!(bit, Bit::Undefined | Bit::Floating));
        let is_exact = matches!(cell.kind(), "$eqx" | "$nex");
        let is_case_item = cell.kind() == "$eq" && cell.name.contains("_CMP") && has_unknown(cell.port("B")?);
        if is_case_item || is_exact && inputs(cell).filter(|(_, bits)| has_unknown(bits)).count() == 1 {
            self.tests_for_unknown |= is_exact;
            let result = words::constant((cell.kind() == "$nex").into(), cell.port("Y")?.len());
            return Ok(operators::defined_if(Lit::TRUE, result));
        }
        let values = inputs(cell).map(|(port, bits)| Ok((port, self.read_word(bits, cell)?)));
        let values = values.collect::<Result<Vec<_>, Problem>>()?;
        operators::apply(&mut self.aig, cell, &values, self.limit)
    }

    fn new_undefined(&mut self) -> Lit {
        let input = self.aig.input();
        self.undefined.push(input);
        input
    }
}

fn operands(driver: Driver<'_>) -> Result<Vec<Bit>, Problem> {
    Ok(match driver {
        Driver::None | Driver::Known(_) => Vec::new(),
        Driver::Gate(cell, gate, position) => gate.operands(cell, position)?,
        Driver::Case(cell, position, _) => {
            let (width, selects) = (cell.port("Y")?.len(), cell.port("S")?);
            let arms = (0..selects.len()).map(|arm| cell.bit("B", arm * width + position));
            let data = [cell.bit("A", position)].into_iter().chain(arms);
            data.chain(selects.iter().copied().map(Ok)).collect::<Result<_, _>>()?
        }
        Driver::Operator(cell) => inputs(cell).flat_map(|(_, bits)| bits).copied().collect(),
        Driver::Read(_, port, _) => port.address.to_vec(),
    })
}

fn inputs<'a>(cell: &'a Cell<'_>) -> impl Iterator<Item = (&'a str, &'a [Bit])> {
    let ports = cell.ports.iter().map(|(port, bits)| (*port, bits.as_slice()));
    ports.filter(|(port, _)| !operators::OUTPUTS.contains(port))
}

fn outputs<'a>(cell: &'a Cell<'_>) -> impl Iterator<Item = Bit> + 'a {
    operators::OUTPUTS.iter().filter_map(|port| cell.port(port).ok()).flatten().copied()
}
