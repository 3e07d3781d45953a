//! The pins of a cell, with its buses and bundles taken apart.

use std::collections::HashMap;
use std::fmt::Write;

use super::group::{Attribute, Group};
use super::source::{Flaw, Place};

const MOST_PINS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
    Internal,
}

/// One of the equal parts of a bus, a bundle or a bank. A function stands for one function in each lane.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Lane {
    pub index: usize,
    pub count: usize,
}

pub(super) struct Pin<'a> {
    pub name: String,
    pub place: Place,
    pub lane: Option<Lane>,
    /// Those that describe it: its bus or bundle first, and then its own.
    groups: Vec<&'a Group<'a>>,
}

impl<'a> Pin<'a> {
    pub fn get(&self, name: &str) -> Option<&'a Attribute<'a>> {
        self.groups.iter().rev().find_map(|group| group.get(name))
    }

    pub fn direction(&self) -> Option<Direction> {
        Some(match self.get("direction")?.value() {
            "input" => Direction::Input,
            "output" => Direction::Output,
            "inout" => Direction::Inout,
            "internal" => Direction::Internal,
            _ => return None,
        })
    }
}

/// What an instance connects: a pin, a member of a bundle, or a whole bus.
pub(super) struct Port {
    pub name: String,
    /// The first and the last index of a bus.
    pub range: Option<(i32, i32)>,
    /// From the first index to the last.
    pub pins: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Pins<'a> {
    pub pins: Vec<Pin<'a>>,
    pub ports: Vec<Port>,
    pub by_name: HashMap<String, usize>,
    /// The members of each bus and bundle.
    pub words: HashMap<&'a str, Vec<usize>>,
    pub power: Vec<(&'a str, &'a Group<'a>)>,
    /// The first one.
    pub flaw: Option<Flaw>,
}

impl<'a> Pins<'a> {
    /// `types` has the types of buses from outside the cell.
    pub fn of(cell: &'a Group<'a>, types: &HashMap<&str, Group<'_>>) -> Pins<'a> {
        let mut pins = Pins::default();
        let own_types = cell.groups.iter().filter(|group| group.kind == "type");
        let own_types: HashMap<&str, _> = own_types.filter_map(|group| Some((*group.names.first()?, group))).collect();
        for group in &cell.groups {
            for &name in &group.names {
                match group.kind {
                    "pg_pin" => pins.power.push((name, group)),
                    "pin" => pins.describe(name, group),
                    "bundle" => pins.add_bundle(name, group),
                    "bus" => {
                        let kind = group.get("bus_type").map_or("", Attribute::value);
                        pins.add_bus(name, group, own_types.get(kind).copied().or(types.get(kind)));
                    }
                    _ => {}
                }
            }
        }
        // Some libraries list their power pins in both ways.
        let is_power = |name: &str| pins.power.iter().any(|&(power, _)| power == name);
        pins.ports = std::mem::take(&mut pins.ports).into_iter().filter(|port| !is_power(&port.name)).collect();
        pins
    }

    /// That of its first pin.
    pub fn direction(&self, port: &Port) -> Option<Direction> {
        self.pins[port.pins[0]].direction()
    }

    /// The ports that an instance can connect.
    pub fn outer_ports(&self) -> impl Iterator<Item = &Port> {
        self.ports.iter().filter(|port| self.direction(port) != Some(Direction::Internal))
    }

    /// A Verilog module without contents that has these ports.
    pub fn stub(&self, cell: &str) -> Option<String> {
        let signals = self.outer_ports().map(|port| (port.name.as_str(), self.direction(port), port.range));
        let ports: Vec<_> = signals.chain(self.power.iter().map(|&(name, _)| (name, None, None))).collect();
        let is_identifier =
            |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_graphic() && !"`\"".contains(c));
        if !is_identifier(cell) || !ports.iter().all(|(name, ..)| is_identifier(name)) {
            return None;
        }
        let names: Vec<String> = ports.iter().map(|(name, ..)| format!("\\{name} ")).collect();
        let mut text = format!("(* blackbox *) module \\{cell} ({});", names.join(", "));
        for (name, direction, range) in ports {
            let direction = match direction {
                Some(Direction::Output) => "output",
                Some(Direction::Inout) => "inout",
                _ => "input",
            };
            let range = range.map(|(first, last)| format!(" [{first}:{last}]")).unwrap_or_default();
            write!(text, " {direction}{range} \\{name} ;").ok()?;
        }
        Some(text + " endmodule")
    }

    fn complain(&mut self, place: Place, cause: String) {
        self.flaw.get_or_insert(place.flaw(cause));
    }

    fn add_pin(&mut self, name: &str, place: Place) -> usize {
        self.by_name.insert(name.to_owned(), self.pins.len());
        self.pins.push(Pin { name: name.to_owned(), place, lane: None, groups: Vec::new() });
        self.pins.len() - 1
    }

    /// The pin of a name, which becomes a port of its own if it is new.
    fn find_or_add(&mut self, name: &str, place: Place) -> usize {
        self.by_name.get(name).copied().unwrap_or_else(|| {
            let pin = self.add_pin(name, place);
            self.ports.push(Port { name: name.to_owned(), range: None, pins: vec![pin] });
            pin
        })
    }

    /// `name` is that of a pin, or of some members of a bus, as in `D[3:2]`.
    fn describe(&mut self, name: &str, group: &'a Group<'a>) {
        let members = match split_range(name) {
            _ if self.words.contains_key(name) => Some(self.words[name].clone()),
            Some((bus, first, last)) => {
                indices(first, last).map(|at| self.by_name.get(&format!("{bus}[{at}]")).copied()).collect()
            }
            None => Some(vec![self.find_or_add(name, group.place)]),
        };
        match members {
            Some(members) => {
                for member in members {
                    self.pins[member].groups.push(group);
                }
            }
            None => self.complain(group.place, format!("the pins {name} are not in a bus")),
        }
    }

    fn add_bundle(&mut self, name: &'a str, group: &'a Group<'a>) {
        let names = group.get("members").into_iter().flat_map(|members| &members.values);
        let names = names.flat_map(|names| names.split([' ', ','])).filter(|name| !name.is_empty());
        let members = names.map(|name| self.find_or_add(name, group.place)).collect();
        self.add_word(name, group, members);
    }

    fn add_bus(&mut self, name: &'a str, group: &'a Group<'a>, kind: Option<&Group<'_>>) {
        let fits = |&(first, last): &(i32, i32)| self.pins.len() + (first.abs_diff(last) as usize) < MOST_PINS;
        let Some((first, last)) = kind.and_then(range_of).filter(fits) else {
            return self.complain(group.place, format!("the bus {name} has no valid `bus_type`"));
        };
        let pins: Vec<usize> =
            indices(first, last).map(|at| self.add_pin(&format!("{name}[{at}]"), group.place)).collect();
        self.ports.push(Port { name: name.to_owned(), range: Some((first, last)), pins: pins.clone() });
        self.add_word(name, group, pins);
    }

    fn add_word(&mut self, name: &'a str, group: &'a Group<'a>, members: Vec<usize>) {
        for (index, &member) in members.iter().enumerate() {
            self.pins[member].lane = Some(Lane { index, count: members.len() });
            self.pins[member].groups.insert(0, group);
        }
        if self.words.insert(name, members).is_some() {
            self.complain(group.place, format!("there are two buses or bundles {name}"));
        }
        for inner in group.groups.iter().filter(|inner| inner.kind == "pin") {
            for name in &inner.names {
                self.describe(name, inner);
            }
        }
    }
}

/// The first and the last index of a type of bus.
fn range_of(kind: &Group<'_>) -> Option<(i32, i32)> {
    let [first, last, width] = ["bit_from", "bit_to", "bit_width"].map(|name| kind.get(name));
    let number =
        |attribute: Option<&Attribute<'_>>| attribute.map_or(Some(0), |number| number.value().parse::<i32>().ok());
    if first.is_none() && last.is_none() {
        let highest = number(width)?.checked_sub(1).filter(|&highest| highest >= 0)?;
        let descends = kind.get("downto").is_some_and(|downto| downto.value() == "true");
        return Some(if descends { (highest, 0) } else { (0, highest) });
    }
    let (first, last) = (number(first)?, number(last)?);
    (width.is_none() || i64::from(number(width)?) == i64::from(first.abs_diff(last)) + 1).then_some((first, last))
}

fn split_range(name: &str) -> Option<(&str, i32, i32)> {
    let (bus, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (first, last) = range.split_once(':')?;
    Some((bus, first.trim().parse().ok()?, last.trim().parse().ok()?))
}

fn indices(first: i32, last: i32) -> impl Iterator<Item = i64> {
    let step = if first > last { -1 } else { 1 };
    (0..=i64::from(first.abs_diff(last))).map(move |at| i64::from(first) + step * at)
}
