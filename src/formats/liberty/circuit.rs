//! What a cell does, as gates and registers, and the module of Yosys's cells that says the same.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::{Aig, Lit};
use crate::formats::netlist::json::{Bit, Cell, Direction, Entries, Module, Port, Value, Values, Wire};

#[derive(Default)]
pub(super) struct Circuit {
    /// Its inputs are the input pins, the values of the registers, and the undefined values.
    pub aig: Aig,
    /// The bits of each are from the least significant up.
    pub ports: Vec<(String, Direction, Vec<Lit>)>,
    pub registers: Vec<Register>,
    pub undefined: Vec<Lit>,
}

/// A flip-flop or a latch.
pub(super) struct Register {
    pub value: Lit,
    /// The signal that triggers it by rising, and the data that it then takes.
    pub clock: Option<(Lit, Lit)>,
    /// While this holds, it has the value `forced`.
    pub is_forced: Lit,
    pub forced: Lit,
}

impl Circuit {
    pub fn new_undefined(&mut self) -> Lit {
        let input = self.aig.input();
        self.undefined.push(input);
        input
    }

    pub fn module(&self) -> Module {
        let mut writer = Writer::default();
        for &input in self.aig.inputs() {
            writer.new_net(input);
        }
        for &input in &self.undefined {
            writer.add("$_BUF_", &[("A", Bit::Undefined), ("Y", writer.nets[&input])]);
        }
        let outputs: FxHashSet<Lit> = self.ports.iter().flat_map(|(.., lits)| lits).copied().collect();
        for node in 0..self.aig.num_nodes() as u32 {
            if let Some(fanins) = self.aig.fanins(Lit::new(node, false)) {
                writer.gate(Lit::new(node, outputs.contains(&Lit::new(node, true))), fanins);
            }
        }
        for register in &self.registers {
            writer.register(register);
        }
        for (name, direction, lits) in &self.ports {
            let mut bits: Vec<Bit> = lits.iter().map(|&lit| writer.net(lit)).collect();
            for (bit, lit) in bits.iter_mut().zip(lits) {
                // An output that only repeats an input or a constant still needs a driver of its own.
                let is_driven = self.aig.fanins(*lit).is_some() || lit.is_negated() && !lit.is_const();
                if *direction == Direction::Output && !is_driven {
                    let source = std::mem::replace(bit, writer.spare_net());
                    writer.add("$_BUF_", &[("A", source), ("Y", *bit)]);
                }
            }
            let wire = Wire { bits: bits.clone(), offset: 0, upto: 0, signed: 0, attributes: Values::default() };
            writer.module.netnames.0.push((name.clone(), wire));
            writer.module.ports.0.push((name.clone(), Port { direction: *direction, bits, offset: 0, upto: 0 }));
        }
        writer.module
    }
}

#[derive(Default)]
struct Writer {
    module: Module,
    nets: FxHashMap<Lit, Bit>,
    count: u32,
}

impl Writer {
    fn spare_net(&mut self) -> Bit {
        self.count += 1;
        Bit::Net(self.count)
    }

    fn new_net(&mut self, lit: Lit) -> Bit {
        let net = self.spare_net();
        self.nets.insert(lit, net);
        net
    }

    /// The node must have a net in one of its polarities.
    fn net(&mut self, lit: Lit) -> Bit {
        if lit.is_const() {
            return Bit::Constant(lit == Lit::TRUE);
        }
        self.nets.get(&lit).copied().unwrap_or_else(|| {
            let net = self.new_net(lit);
            self.add("$_NOT_", &[("A", self.nets[&!lit]), ("Y", net)]);
            net
        })
    }

    /// One gate, which takes in the inverters around it. That keeps a large netlist small.
    fn gate(&mut self, output: Lit, fanins: [Lit; 2]) {
        let mut inputs =
            fanins.map(|lit| self.nets.get(&lit).map_or_else(|| (self.nets[&!lit], true), |&net| (net, false)));
        inputs.sort_by_key(|&(_, is_inverted)| is_inverted != output.is_negated());
        let [(a, inverts_a), (b, inverts_b)] = inputs;
        let kinds =
            if output.is_negated() { ["$_NAND_", "$_ORNOT_", "$_OR_"] } else { ["$_AND_", "$_ANDNOT_", "$_NOR_"] };
        let y = self.new_net(output);
        self.add(kinds[usize::from(inverts_a) + usize::from(inverts_b)], &[("A", a), ("B", b), ("Y", y)]);
    }

    fn register(&mut self, register: &Register) {
        let Register { value, clock, is_forced, forced } = *register;
        let (kind, mut ports) = match clock {
            None => ("$dlatch", vec![("EN", is_forced), ("D", forced)]),
            Some((clock, data)) if is_forced == Lit::FALSE => ("$dff", vec![("CLK", clock), ("D", data)]),
            Some((clock, data)) => ("$aldff", vec![("CLK", clock), ("D", data), ("ALOAD", is_forced), ("AD", forced)]),
        };
        ports.push(("Q", value));
        let ports: Vec<_> = ports.into_iter().map(|(port, lit)| (port, self.net(lit))).collect();
        let polarities =
            ["EN_POLARITY", "CLK_POLARITY", "ALOAD_POLARITY"].map(|name| (name.to_owned(), Value::Number(1)));
        self.add(kind, &ports).parameters = Values(polarities.into());
    }

    fn add(&mut self, kind: &str, ports: &[(&str, Bit)]) -> &mut Cell {
        let connections = Entries(ports.iter().map(|&(port, bit)| (port.to_owned(), vec![bit])).collect());
        let cell =
            Cell { kind: kind.to_owned(), parameters: Values::default(), attributes: Values::default(), connections };
        let cells = &mut self.module.cells.0;
        let position = cells.len();
        cells.push((format!("${position}"), cell));
        &mut cells[position].1
    }
}
