//! From the groups of a cell to its circuit.
//!
//! The circuit is built backwards from the outputs. A name in a function is a variable of an `ff` or `latch` group, a
//! pin, a bus or bundle, a node of the state table, or a power pin. To read a register only takes its value, and its
//! inputs are connected afterwards, as they may read the register itself.

use std::collections::HashMap;
use std::rc::Rc;

use super::circuit::{Circuit, Register};
use super::function::Function;
use super::group::{Attribute, Group};
use super::pins::{Direction, Lane, Pin, Pins};
use super::source::{Flaw, Place};
use super::table::{self, Behaviour, Effect, Table, Truth};
use crate::aig::Lit;
use crate::formats::netlist::json;

/// A longer chain of pins that read each other is taken for a loop.
const DEEPEST: usize = 32;
const DRIVERS_THAT_FLOAT: [&str; 5] = ["open_drain", "open_source", "resistive", "resistive_0", "resistive_1"];

pub(super) fn circuit<'a>(cell: &'a Group<'a>, pins: &'a Pins<'a>) -> Result<Circuit, Flaw> {
    let mut builder = Builder::new(cell, pins)?;
    for port in pins.outer_ports() {
        let (direction, mut bits) = (pins.direction(port), Vec::new());
        for &at in port.pins.iter().rev() {
            let pin = &pins.pins[at];
            if pin.direction() != direction {
                return Err(pin.place.flaw(format!("the pins of the bus {} differ in direction", port.name)));
            }
            bits.push(builder.pin(at)?);
        }
        let direction =
            if direction == Some(Direction::Input) { json::Direction::Input } else { json::Direction::Output };
        builder.circuit.ports.push((port.name.clone(), direction, bits));
    }
    while let Some((state, value)) = builder.unconnected.pop() {
        let register = match state {
            State::Variable(group, lane) => builder.connect_variable(&cell.groups[group], lane, value)?,
            State::Node(node) => builder.connect_node(&node, value)?,
        };
        builder.circuit.registers.push(register);
    }
    Ok(builder.circuit)
}

/// One bit that the cell stores.
#[derive(Clone, PartialEq, Eq, Hash)]
enum State<'a> {
    /// With the position of its `ff` or `latch` among the groups of the cell.
    Variable(usize, Option<Lane>),
    Node(Node<'a>),
}

/// A node in one copy of the state table. A cell of several bits has a copy for each, on other pins.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Node<'a> {
    position: usize,
    /// The pin or signal for each input of the table.
    inputs: Vec<String>,
    /// For each node of the table, the pin that an `input_map` names for it, unless that is the node in this copy.
    others: Vec<Option<&'a str>>,
}

struct Builder<'a> {
    cell: &'a Group<'a>,
    pins: &'a Pins<'a>,
    /// Each with the position of its group, and whether it is the group's second, inverted variable.
    variables: HashMap<&'a str, (usize, bool)>,
    table: Option<Rc<Table<'a>>>,
    /// For each node of the table, the node that is the other output of its register.
    opposites: Vec<Option<usize>>,
    circuit: Circuit,
    pin_values: Vec<Option<Lit>>,
    stored: HashMap<State<'a>, Lit>,
    /// What each variable or node shows, by its state and whether it is the inverted output.
    shown: HashMap<(State<'a>, bool), Lit>,
    unconnected: Vec<(State<'a>, Lit)>,
    depth: usize,
}

impl<'a> Builder<'a> {
    fn new(cell: &'a Group<'a>, pins: &'a Pins<'a>) -> Result<Builder<'a>, Flaw> {
        let (mut variables, mut table) = (HashMap::new(), None);
        for (at, group) in cell.groups.iter().enumerate() {
            if group.kind.starts_with("ff") || group.kind.starts_with("latch") {
                for (&name, is_inverted) in group.names.iter().zip([false, true]) {
                    let is_input =
                        pins.by_name.get(name).is_some_and(|&at| pins.pins[at].direction() == Some(Direction::Input));
                    if variables.insert(name, (at, is_inverted)).is_some() || is_input {
                        return Err(group.place.flaw(format!("the name {name} has two meanings")));
                    }
                }
            } else if group.kind == "statetable" && table.replace(Rc::new(Table::parse(group)?)).is_some() {
                return Err(group.place.flaw("it has two state tables"));
            }
        }
        let mut opposites = vec![None; table.as_ref().map_or(0, |table| table.nodes.len())];
        for second in 0..opposites.len() {
            let fits = |&first: &usize| {
                opposites[first].is_none() && table.as_ref().is_some_and(|table| table.are_opposite(first, second))
            };
            if let Some(first) = (0..second).find(fits) {
                (opposites[first], opposites[second]) = (Some(second), Some(first));
            }
        }
        let (circuit, stored, shown, unconnected) = Default::default();
        let pin_values = vec![None; pins.pins.len()];
        Ok(Builder {
            cell,
            pins,
            variables,
            table,
            opposites,
            circuit,
            pin_values,
            stored,
            shown,
            unconnected,
            depth: 0,
        })
    }

    fn function(&mut self, attribute: &Attribute<'_>, lane: Option<Lane>) -> Result<Lit, Flaw> {
        let malformed =
            || attribute.place.flaw(format!("the {} \"{}\" is malformed", attribute.name, attribute.value()));
        let function =
            Function::parse(attribute.value()).filter(|_| attribute.values.len() == 1).ok_or_else(malformed)?;
        let values =
            function.names().map(|name| self.name(name, lane, attribute.place)).collect::<Result<Vec<_>, _>>()?;
        Ok(function.build(&mut self.circuit.aig, &values))
    }

    /// False if the group has no such attribute.
    fn condition(&mut self, group: &Group<'_>, name: &str, lane: Option<Lane>) -> Result<Lit, Flaw> {
        group.get(name).map_or(Ok(Lit::FALSE), |attribute| self.function(attribute, lane))
    }

    fn name(&mut self, name: &str, lane: Option<Lane>, place: Place) -> Result<Lit, Flaw> {
        if self.depth == DEEPEST {
            return Err(place.flaw(format!("{name} depends on itself")));
        }
        self.depth += 1;
        let value = self.look_up(name, lane, place);
        self.depth -= 1;
        value
    }

    fn look_up(&mut self, name: &str, lane: Option<Lane>, place: Place) -> Result<Lit, Flaw> {
        let lane_among = |count| {
            let own = lane.filter(|lane| lane.count == count).or((count == 1).then_some(Lane { index: 0, count }));
            own.ok_or_else(|| place.flaw(format!("{name} has {count} bits, which is not the width of what reads it")))
        };
        if let Some(&(group, is_inverted)) = self.variables.get(name) {
            let lane = bank_width(&self.cell.groups[group])?.map(lane_among).transpose()?;
            return self.variable(group, lane, is_inverted);
        }
        if let Some(&pin) = self.pins.by_name.get(name) {
            return self.pin(pin);
        }
        if let Some(members) = self.pins.words.get(name) {
            return self.pin(members[lane_among(members.len())?.index]);
        }
        if let Some(node) = self.node_named(name, None, lane)? {
            return self.node(&node);
        }
        if let Some((bank, index)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('['))
            && let Some(&(group, is_inverted)) = self.variables.get(bank)
            && let Some(count) = bank_width(&self.cell.groups[group])?
            && let Some(index) = index.parse().ok().and_then(|index| self.lane_of_index(index, count))
        {
            return self.variable(group, Some(Lane { index, count }), is_inverted);
        }
        let power = self.pins.power.iter().find(|&&(power, _)| power == name);
        match power.and_then(|(_, group)| group.get("pg_type")).map(Attribute::value) {
            Some("primary_power" | "backup_power") => Ok(Lit::TRUE),
            Some("primary_ground" | "backup_ground") => Ok(Lit::FALSE),
            _ => Err(place.flaw(format!("it reads {name}, which is none of its pins or state variables"))),
        }
    }

    /// A bank is numbered as the buses of its width are, so these must agree.
    fn lane_of_index(&self, index: i32, count: usize) -> Option<usize> {
        let mut ranges = self.pins.ports.iter().filter(|port| port.pins.len() == count).filter_map(|port| port.range);
        let (first, last) = ranges.next().unwrap_or((0, i32::try_from(count).ok()? - 1));
        let is_clear =
            ranges.all(|range| range == (first, last)) && (first.min(last)..=first.max(last)).contains(&index);
        is_clear.then_some(first.abs_diff(index) as usize)
    }

    fn pin(&mut self, at: usize) -> Result<Lit, Flaw> {
        if let Some(value) = self.pin_values[at] {
            return Ok(value);
        }
        let pin = &self.pins.pins[at];
        let value = match (pin.direction(), pin.get("three_state")) {
            (None, _) => return Err(pin.place.flaw(format!("the pin {} has no direction", pin.name))),
            (Some(Direction::Input), _) => self.circuit.aig.input(),
            (_, Some(attribute)) => return Err(attribute.place.tri_state(&pin.name)),
            (Some(Direction::Inout), _) => {
                return Err(pin.place.tri_state(&pin.name));
            }
            _ => self.driver(pin)?,
        };
        Ok(*self.pin_values[at].insert(value))
    }

    fn driver(&mut self, pin: &Pin<'a>) -> Result<Lit, Flaw> {
        let value = if let Some(function) = pin.get("state_function") {
            self.function(function, pin.lane)?
        } else if let Some(node) = self.node_of(pin)? {
            self.node(&node)?
        } else if let Some(function) = pin.get("function") {
            self.function(function, pin.lane)?
        } else {
            return Err(pin.place.flaw(format!("the pin {} has no function", pin.name)));
        };
        // Some libraries give their tie cells such a driver, which then never lets go.
        let floats =
            |driver: &&Attribute<'_>| table::words(driver.value()).any(|word| DRIVERS_THAT_FLOAT.contains(&word));
        if let Some(driver) = pin.get("driver_type").filter(floats).filter(|_| !value.is_const()) {
            return Err(driver.place.tri_state(&pin.name));
        }
        let is_unknown = pin.get("x_function").map_or(Ok(Lit::FALSE), |function| self.function(function, pin.lane))?;
        Ok(self.unless_unknown(is_unknown, value))
    }

    fn unless_unknown(&mut self, is_unknown: Lit, value: Lit) -> Lit {
        if is_unknown == Lit::FALSE {
            return value;
        }
        let undefined = self.circuit.new_undefined();
        self.circuit.aig.mux(is_unknown, undefined, value)
    }

    fn stored(&mut self, state: &State<'a>) -> Lit {
        *self.stored.entry(state.clone()).or_insert_with(|| {
            let value = self.circuit.aig.input();
            self.unconnected.push((state.clone(), value));
            value
        })
    }

    /// The two variables of a group are one register and its complement, except while clear and preset are both active.
    fn variable(&mut self, at: usize, lane: Option<Lane>, is_inverted: bool) -> Result<Lit, Flaw> {
        let (group, key) = (&self.cell.groups[at], (State::Variable(at, lane), is_inverted));
        if let Some(&value) = self.shown.get(&key) {
            return Ok(value);
        }
        let mut value = self.stored(&key.0) ^ is_inverted;
        let conflict = Conflict::of(group)?;
        let own = conflict.variables[usize::from(is_inverted)];
        if !conflict.is_shown_by_register(is_inverted) {
            let (clear, preset) = (self.condition(group, "clear", lane)?, self.condition(group, "preset", lane)?);
            let both = self.circuit.aig.and(clear, preset);
            value = match own {
                Effect::Takes(level) => self.circuit.aig.mux(both, Lit::from(level), value),
                _ => self.unless_unknown(both, value),
            };
        }
        self.shown.insert(key, value);
        Ok(value)
    }

    fn connect_variable(&mut self, group: &Group<'_>, lane: Option<Lane>, value: Lit) -> Result<Register, Flaw> {
        let is_flip_flop = group.kind.starts_with("ff");
        let [trigger, data] = if is_flip_flop { ["clocked_on", "next_state"] } else { ["enable", "data_in"] };
        if let Some(also) = group.get(&format!("{trigger}_also")) {
            return Err(also.place.flaw(format!("it has a second clock, in `{}`", also.name)));
        }
        let has_trigger = group.get(trigger).is_some();
        if has_trigger != group.get(data).is_some()
            || !has_trigger && group.get("clear").or(group.get("preset")).is_none()
        {
            return Err(group.place.flaw(format!("its `{}` needs both `{trigger}` and `{data}`", group.kind)));
        }
        let (trigger, mut data) = (self.condition(group, trigger, lane)?, self.condition(group, data, lane)?);
        let (clear, preset) = (self.condition(group, "clear", lane)?, self.condition(group, "preset", lane)?);
        let both = self.circuit.aig.and(clear, preset);
        let (effect, is_reset) = (Conflict::of(group)?.of_register(), self.circuit.aig.or(clear, preset));
        let mut forced = match effect {
            _ if preset == Lit::FALSE || clear == Lit::FALSE => Lit::from(clear == Lit::FALSE),
            Effect::Takes(false) => !clear,
            Effect::Takes(true) | Effect::Holds => preset,
            _ => self.unless_unknown(both, preset),
        };
        let aig = &mut self.circuit.aig;
        let holds = if effect == Effect::Holds { both } else { Lit::FALSE };
        let mut is_forced = is_reset;
        if is_flip_flop {
            data = aig.mux(holds, value, data);
        } else {
            (is_forced, forced) = (aig.or(is_reset, trigger), aig.mux(is_reset, forced, data));
        }
        let clock = (is_flip_flop && has_trigger).then_some((trigger, data));
        Ok(Register { value, clock, is_forced: aig.and(is_forced, !holds), forced })
    }

    /// The node that a pin shows: the one that its `internal_node` names, or else the one of its own name.
    fn node_of(&self, pin: &Pin<'a>) -> Result<Option<Node<'a>>, Flaw> {
        let (attribute, function) = (pin.get("internal_node"), pin.get("function"));
        let name = attribute.or(function).map_or(pin.name.as_str(), Attribute::value);
        let node = self.node_named(name, pin.get("input_map"), pin.lane)?;
        match attribute {
            Some(attribute) if node.is_none() && function.is_none() => {
                Err(attribute.place.flaw(format!("no state table has the node {name}")))
            }
            // A function that names another pin means that pin, even if a node has the same name.
            None if name != pin.name && (self.pins.by_name.contains_key(name) || self.variables.contains_key(name)) => {
                Ok(None)
            }
            _ => Ok(node),
        }
    }

    /// An `input_map` lists a pin for each input of the table and then for each node. It may leave out any by `-`, or
    /// by ending early, and the names in the table then stand.
    fn node_named(
        &self,
        name: &str,
        map: Option<&Attribute<'a>>,
        lane: Option<Lane>,
    ) -> Result<Option<Node<'a>>, Flaw> {
        let Some(table) = &self.table else { return Ok(None) };
        let Some(position) = table.nodes.iter().position(|&node| node == name) else { return Ok(None) };
        let inputs = self.inputs_of_copy(table, map, lane);
        let mapped: Vec<&str> = map.into_iter().flat_map(|map| table::words(map.value())).collect();
        if let Some(map) = map.filter(|_| mapped.len() > table.columns()) {
            return Err(map.place.flaw("the `input_map` has more names than the state table"));
        }
        let mut others = Vec::new();
        for (at, &node) in table.nodes.iter().enumerate() {
            let name = mapped.get(table.inputs.len() + at).copied().filter(|&name| name != "-");
            let is_in_this_copy = |name: &&str| match self.pins.by_name.get(&self.member(name, lane)) {
                Some(&pin) => {
                    let pin = &self.pins.pins[pin];
                    let shows = pin.get("internal_node").map_or(pin.name.as_str(), Attribute::value);
                    shows == node && self.inputs_of_copy(table, pin.get("input_map"), pin.lane) == inputs
                }
                None => *name == node,
            };
            let other = name.filter(|name| !is_in_this_copy(name));
            if let Some(other) = other.filter(|_| at == position || self.opposites[position] == Some(at)) {
                return Err(table.place.flaw(format!("an `input_map` puts {other} for the value of the node {node}")));
            }
            others.push(other);
        }
        Ok(Some(Node { position, inputs, others }))
    }

    fn inputs_of_copy(&self, table: &Table<'_>, map: Option<&Attribute<'_>>, lane: Option<Lane>) -> Vec<String> {
        let mut mapped = map.into_iter().flat_map(|map| table::words(map.value()));
        table
            .inputs
            .iter()
            .map(|own| self.member(mapped.next().filter(|&name| name != "-").unwrap_or(own), lane))
            .collect()
    }

    /// The member of a bus or bundle in a lane. Any other name stays as it is.
    fn member(&self, name: &str, lane: Option<Lane>) -> String {
        match (self.pins.words.get(name), lane) {
            (Some(members), Some(lane)) if members.len() == lane.count => {
                self.pins.pins[members[lane.index]].name.clone()
            }
            _ => name.to_owned(),
        }
    }

    fn behaviour(&self, position: usize) -> Result<(Rc<Table<'a>>, Behaviour), Flaw> {
        let table = self.table.clone().ok_or_else(|| self.cell.place.flaw("it has no state table"))?;
        let behaviour = table.behaviour(position, self.opposites[position])?;
        Ok((table, behaviour))
    }

    fn node(&mut self, node: &Node<'a>) -> Result<Lit, Flaw> {
        let key = (State::Node(node.clone()), false);
        if let Some(&value) = self.shown.get(&key) {
            return Ok(value);
        }
        let value = match self.opposites[node.position].filter(|&first| first < node.position) {
            Some(first) => {
                let complement = !self.stored(&State::Node(Node { position: first, ..node.clone() }));
                let ((table, own), (_, other)) = (self.behaviour(node.position)?, self.behaviour(first)?);
                let differs = |(&own, &other): (&Effect, &Effect)| match own {
                    Effect::Takes(level) => Some(other != Effect::Takes(!level)),
                    _ => Some(own == Effect::Unknown),
                };
                let differs =
                    self.truth(&table, node, own.at_rest.iter().zip(&other.at_rest).map(differs).collect())?;
                if differs == Lit::FALSE {
                    complement
                } else {
                    let forced = self.value_taken(&table, node, &own.at_rest, |_| true)?;
                    self.circuit.aig.mux(differs, forced, complement)
                }
            }
            None => match self.behaviour(node.position)? {
                (_, own) if own.at_rest.contains(&Effect::Holds) => self.stored(&key.0),
                (table, own) => self.value_taken(&table, node, &own.at_rest, |_| true)?,
            },
        };
        self.shown.insert(key, value);
        Ok(value)
    }

    fn connect_node(&mut self, node: &Node<'a>, value: Lit) -> Result<Register, Flaw> {
        let (table, Behaviour { at_rest, clock }) = self.behaviour(node.position)?;
        let is_forced =
            self.truth(&table, node, at_rest.iter().map(|&effect| Some(effect != Effect::Holds)).collect())?;
        let forced = self.value_taken(&table, node, &at_rest, |_| true)?;
        let mut register = Register { value, clock: None, is_forced, forced };
        if let Some((edge, effects)) = clock {
            let matters = |at: usize| at_rest[at] == Effect::Holds;
            let keeps = |at: usize| matters(at).then_some(matches!(effects[at], Effect::Holds | Effect::Toggles));
            let keeps = self.truth(&table, node, (0..effects.len()).map(keeps).collect())?;
            let toggles = |effect: &Effect| {
                matches!(effect, Effect::Holds | Effect::Toggles).then_some(*effect == Effect::Toggles)
            };
            let toggles = self.truth(&table, node, effects.iter().map(toggles).collect())?;
            let taken = self.value_taken(&table, node, &effects, matters)?;
            let kept = self.circuit.aig.xor(value, toggles);
            let data = self.circuit.aig.mux(keeps, kept, taken);
            register.clock = Some((self.name(&node.inputs[edge.input], None, table.place)? ^ !edge.is_rising, data));
        }
        Ok(register)
    }

    /// The value that a node takes, in those assignments that matter and in which it does not keep or toggle its own.
    fn value_taken(
        &mut self,
        table: &Table<'a>,
        node: &Node<'a>,
        effects: &[Effect],
        matters: impl Fn(usize) -> bool,
    ) -> Result<Lit, Flaw> {
        let (mut values, mut is_unknown) = (vec![None; effects.len()], vec![None; effects.len()]);
        for at in (0..effects.len()).filter(|&at| matters(at)) {
            match effects[at] {
                Effect::Takes(value) => (values[at], is_unknown[at]) = (Some(value), Some(false)),
                Effect::Unknown => is_unknown[at] = Some(true),
                _ => {}
            }
        }
        let (value, is_unknown) = (self.truth(table, node, values)?, self.truth(table, node, is_unknown)?);
        Ok(self.unless_unknown(is_unknown, value))
    }

    /// A function of the columns, in the copy of the table that a node is in.
    fn truth(&mut self, table: &Table<'a>, node: &Node<'a>, mut truth: Truth) -> Result<Lit, Flaw> {
        let mut columns = Vec::new();
        for column in table::support(&mut truth) {
            let value = match column.checked_sub(table.inputs.len()).map(|position| (position, node.others[position])) {
                None => self.name(&node.inputs[column], None, table.place)?,
                Some((_, Some(pin))) => self.name(pin, None, table.place)?,
                Some((position, None)) if self.depth < DEEPEST => {
                    self.depth += 1;
                    let value = self.node(&Node { position, ..node.clone() })?;
                    self.depth -= 1;
                    value
                }
                Some((position, None)) => {
                    return Err(table.place.flaw(format!("{} depends on itself", table.nodes[position])));
                }
            };
            columns.push((column, value));
        }
        Ok(table::build(&mut self.circuit.aig, &truth, &columns, 0))
    }
}

fn bank_width(group: &Group<'_>) -> Result<Option<usize>, Flaw> {
    if !group.kind.ends_with("_bank") {
        return Ok(None);
    }
    let width = group.names.get(2).and_then(|width| width.parse().ok());
    width.map(Some).ok_or_else(|| group.place.flaw(format!("its `{}` has no width", group.kind)))
}

/// What the two variables of a group do while clear and preset are both active.
struct Conflict {
    variables: [Effect; 2],
}

impl Conflict {
    fn of(group: &Group<'_>) -> Result<Conflict, Flaw> {
        let effect = |name| match group.get(name).map(|attribute| (attribute.value(), attribute.place)) {
            Some((level @ ("L" | "H"), _)) => Ok(Effect::Takes(level == "H")),
            Some(("N", _)) => Ok(Effect::Holds),
            // To toggle for as long as both are active is to oscillate.
            Some(("T" | "X", _)) | None => Ok(Effect::Unknown),
            Some((_, place)) => Err(place.flaw(format!("`{name}` is none of L, H, N, T and X"))),
        };
        Ok(Conflict { variables: [effect("clear_preset_var1")?, effect("clear_preset_var2")?] })
    }

    /// The register follows the first variable, unless only the second one needs the value from before.
    fn of_register(&self) -> Effect {
        if self.variables[1] == Effect::Holds { Effect::Holds } else { self.variables[0] }
    }

    fn is_shown_by_register(&self, is_inverted: bool) -> bool {
        match (self.variables[usize::from(is_inverted)], self.of_register()) {
            (Effect::Takes(own), Effect::Takes(stored)) => own == (stored != is_inverted),
            (Effect::Unknown, Effect::Unknown) => !is_inverted,
            (own, _) => own == Effect::Holds,
        }
    }
}
