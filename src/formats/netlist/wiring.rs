//! The literal of each net, built when it is first read.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::case::{self, Comparators};
use super::cell::Cell;
use super::error::{Limit, Problem};
use super::gates::Gate;
use super::hierarchy::Flat;
use super::json::Bit;
use super::memory::{Memory, ReadPort};
use super::operators::{self, Partial};
use crate::aig::{Aig, Lit, words};
use crate::design::{Branch, Cause, Origin};

/// Yosys may have dropped the `default` that such a statement takes.
const CASE_ON_X: &str = "its `case` selects by a constant x, or by a bit beyond a range";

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

/// A comparison that tells `x` from 0 and 1.
pub(super) struct Test<'a> {
    pub cell: &'a Cell<'a>,
    pub operands: Vec<Lit>,
}

pub(super) struct Wiring<'a> {
    pub aig: Aig,
    /// The inputs that stand for undefined values.
    pub undefined: Vec<(Lit, Origin)>,
    /// For each net without a driver that has been read, its position in `undefined`.
    pub undriven: FxHashMap<u32, usize>,
    /// The select of each `if` and `case`, by its literal, with the first cell that has it.
    selects: FxHashMap<Lit, &'a Cell<'a>>,
    pub tests: Vec<Test<'a>>,
    /// Whether some test has a constant `x` or `z` on one side.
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
        let (undefined, undriven, selects, tests) = Default::default();
        Wiring {
            aig,
            undefined,
            undriven,
            selects,
            tests,
            tests_for_unknown: false,
            flat,
            comparators,
            drivers,
            has_waited,
            limit,
        }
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
        match bit {
            Bit::Floating => Err(Problem::TriState(reader.title())),
            Bit::Undefined => Ok(self.new_undefined(Cause::Explicit, reader.location())),
            _ => self.evaluate(bit),
        }
    }

    /// The literals of the bits of a wire. `location` gives the line that declares it.
    pub fn read_wire(&mut self, bits: &[Bit], location: impl Fn() -> Option<String>) -> Result<Vec<Lit>, Problem> {
        let read = |&bit| match bit {
            Bit::Undefined => Ok(self.new_undefined(Cause::Explicit, location())),
            Bit::Floating => Ok(self.new_undefined(Cause::Undriven, location())),
            _ => self.evaluate(bit),
        };
        bits.iter().map(read).collect()
    }

    /// The conditions of the `if` and `case` statements that have been built, in the order of their literals.
    pub fn branches(&self) -> Vec<Branch> {
        let branch = |(&select, cell): (&Lit, &&Cell<'_>)| Branch { select, location: cell.location() };
        let mut branches: Vec<Branch> = self.selects.iter().map(branch).collect();
        branches.sort_unstable_by_key(|branch| branch.select);
        branches
    }

    pub fn read_word(&mut self, bits: &[Bit], reader: &Cell<'_>) -> Result<Vec<Lit>, Problem> {
        bits.iter().map(|&bit| self.read(bit, reader)).collect()
    }

    /// Builds all that a bit reads, operands first.
    pub fn evaluate(&mut self, bit: Bit) -> Result<Lit, Problem> {
        let root = match bit {
            Bit::Net(net) => net,
            Bit::Constant(value) => return Ok(Lit::from(value)),
            Bit::Undefined => return Ok(self.new_undefined(Cause::Explicit, None)),
            Bit::Floating => return Ok(self.new_undefined(Cause::Undriven, None)),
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
            Driver::None | Driver::Known(_) => {
                self.undriven.insert(net, self.undefined.len());
                vec![Partial { value: self.new_undefined(Cause::Undriven, None), is_defined: Lit::TRUE }]
            }
            Driver::Gate(cell, gate, _) => {
                let mut operands = Cow::Borrowed(operands);
                // An `if` on a constant `x` takes its `else`, as the standard says. Nothing in the netlist tells which
                // multiplexers are of one statement, so a free select would mix the arms.
                if cell.kind() == "$mux" && is_branch(cell) && operands[2] == Bit::Undefined {
                    operands.to_mut()[2] = Bit::Constant(false);
                }
                let lits = self.read_word(&operands, cell)?;
                if cell.kind() == "$mux" {
                    self.note_selects(cell, &lits[2..]);
                }
                vec![Partial { value: gate.apply(&mut self.aig, &lits), is_defined: Lit::TRUE }]
            }
            Driver::Case(cell, _, is_exclusive) => {
                if is_branch(cell) && cell.port("S")?.contains(&Bit::Undefined) {
                    return Err(cell.unsupported(CASE_ON_X));
                }
                let lits = self.read_word(operands, cell)?;
                let (arms, selects) = lits[1..].split_at(lits.len() / 2);
                self.note_selects(cell, selects);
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
            let otherwise = if is_defined == Lit::TRUE { value } else { self.beyond_domain(driver) };
            self.drivers[net as usize] = Driver::Known(self.aig.mux(is_defined, value, otherwise));
        }
        Ok(())
    }

    fn operate(&mut self, cell: &'a Cell<'a>) -> Result<Vec<Partial>, Problem> {
        // No value of real hardware is `=== 'x`, or matches such an item of a `case`.
        let has_unknown = |bits: &[Bit]| bits.iter().any(|bit| matches!(bit, Bit::Undefined | Bit::Floating));
        let is_exact = matches!(cell.kind(), "$eqx" | "$nex");
        let is_case_item = cell.kind() == "$eq" && cell.name.contains("_CMP") && has_unknown(cell.port("B")?);
        let is_with_constant =
            is_case_item || is_exact && inputs(cell).filter(|(_, bits)| has_unknown(bits)).count() == 1;
        if !is_with_constant && is_branch(cell) && cell.port("A")?.contains(&Bit::Undefined) {
            return Err(cell.unsupported(CASE_ON_X));
        }
        if is_with_constant {
            self.tests_for_unknown |= is_exact;
            let nets = inputs(cell).flat_map(|(_, bits)| bits).filter(|bit| bit.net().is_some());
            let operands = nets.map(|&bit| self.evaluate(bit)).collect::<Result<_, _>>()?;
            self.tests.push(Test { cell, operands });
            let result = words::constant((cell.kind() == "$nex").into(), cell.port("Y")?.len());
            return Ok(operators::defined_if(Lit::TRUE, result));
        }
        let values = inputs(cell).map(|(port, bits)| Ok((port, self.read_word(bits, cell)?)));
        let values = values.collect::<Result<Vec<_>, Problem>>()?;
        if is_exact {
            self.tests.push(Test { cell, operands: values.iter().flat_map(|(_, word)| word).copied().collect() });
        }
        operators::apply(&mut self.aig, cell, &values, self.limit)
    }

    /// The resets and the enable of a register are what is left of an `if`, so they are branches too.
    pub fn note_controls(&mut self, register: &'a Cell<'a>) -> Result<(), Problem> {
        for (port, bits) in &register.ports {
            let is_for_all_bits = matches!(*port, "ARST" | "ALOAD" | "SRST" | "EN");
            if is_for_all_bits && bits.contains(&Bit::Undefined) && register.port("Q")?.len() > 1 {
                return Err(register.unsupported("its reset or its enable is a constant x"));
            }
            if is_for_all_bits || matches!(*port, "SET" | "CLR") {
                for net in bits.iter().filter_map(|bit| bit.net()) {
                    if let Driver::Known(select) = self.drivers[net as usize] {
                        self.selects.entry(select).or_insert(register);
                    }
                }
            }
        }
        Ok(())
    }

    fn note_selects(&mut self, cell: &'a Cell<'a>, selects: &[Lit]) {
        if is_branch(cell) {
            for &select in selects {
                self.selects.entry(select).or_insert(cell);
            }
        }
    }

    /// What a driver gives where its result is not defined.
    fn beyond_domain(&mut self, driver: Driver<'_>) -> Lit {
        let (cause, cell) = match driver {
            Driver::Case(cell, ..) => (Cause::OverlappingItems, Some(cell)),
            Driver::Read(_, port, _) => (Cause::BeyondRange, Some(port.cell)),
            Driver::Operator(cell) if cell.kind() == "$shiftx" => (Cause::BeyondRange, Some(cell)),
            Driver::Operator(cell) => (Cause::DivisionByZero, Some(cell)),
            Driver::None | Driver::Known(_) | Driver::Gate(..) => (Cause::Explicit, None),
        };
        self.new_undefined(cause, cell.and_then(Cell::location))
    }

    fn new_undefined(&mut self, cause: Cause, location: Option<String>) -> Lit {
        let input = self.aig.input();
        self.undefined.push((input, Origin::new(cause, location)));
        input
    }
}

/// Yosys names the cells of an `if` or a `case` after its pass, and those of `?:` otherwise.
fn is_branch(cell: &Cell<'_>) -> bool {
    cell.name.contains("$procmux")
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
