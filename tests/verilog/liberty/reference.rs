//! A simulator of Liberty cells that shares nothing with the reader.
//!
//! It takes the groups literally: an `ff` has two variables, a state table is searched row by row, and a function is
//! evaluated from its text. Where a value is unknown, it follows every possibility.

use std::collections::{BTreeMap, BTreeSet};

/// The value of each input pin, state variable and node.
pub type State = BTreeMap<String, bool>;

#[derive(Clone, Default)]
pub struct Group {
    pub kind: String,
    pub names: Vec<String>,
    pub attributes: BTreeMap<String, String>,
    pub groups: Vec<Group>,
    pub text: String,
}

/// The groups of a well-formed library.
pub fn parse(text: &str) -> Vec<Group> {
    let (mut open, mut statement, mut start) = (vec![(Group::default(), 0)], String::new(), 0);
    let (mut is_quoted, mut comment_end) = (false, 0);
    for (at, c) in text.char_indices() {
        match c {
            _ if at < comment_end => {}
            '/' if !is_quoted && text[at..].starts_with("/*") => comment_end = at + text[at..].find("*/").unwrap() + 2,
            '"' => is_quoted = !is_quoted,
            '{' | '}' | ';' if !is_quoted => {
                let (name, rest) = statement.split_once([':', '(']).unwrap_or_default();
                let (name, is_list) = (name.trim().to_owned(), statement[name.len()..].starts_with('('));
                let value = if is_list { rest.trim().trim_end_matches(')') } else { rest.trim() };
                if c == '{' {
                    let names = value.split(',').map(|name| name.trim().to_owned()).collect();
                    open.push((Group { kind: name, names, ..Group::default() }, start));
                } else if c == ';' {
                    open.last_mut().unwrap().0.attributes.insert(name, value.to_owned());
                } else {
                    let (group, from) = open.pop().unwrap();
                    open.last_mut().unwrap().0.groups.push(Group { text: text[from..=at].to_owned(), ..group });
                }
                (statement, start) = (String::new(), at + 1);
            }
            _ => statement.push(if c == '\\' { ' ' } else { c }),
        }
    }
    open.remove(0).0.groups.remove(0).groups
}

pub struct Pin {
    pub name: String,
    /// Its bus, or else its own name.
    pub port: String,
    pub attributes: BTreeMap<String, String>,
    lane: usize,
}

pub struct Cell {
    /// The members of a bus are from its first index to its last.
    pub pins: Vec<Pin>,
    words: BTreeMap<String, Vec<String>>,
    /// Each `ff` and `latch`, once for each of its lanes.
    storage: Vec<(Group, usize)>,
    table: Option<Group>,
}

impl Cell {
    pub fn new(cell: &Group, library: &[Group]) -> Cell {
        let mut new = Cell { pins: Vec::new(), words: BTreeMap::new(), storage: Vec::new(), table: None };
        for group in &cell.groups {
            let members: Vec<String> = match group.kind.as_str() {
                "pin" => group.names.clone(),
                "bundle" => group.attributes["members"].split(',').map(|name| name.trim().to_owned()).collect(),
                "bus" => {
                    let kind = library.iter().find(|kind| kind.names[0] == group.attributes["bus_type"]).unwrap();
                    let [from, to] = ["bit_from", "bit_to"].map(|end| kind.attributes[end].parse::<i32>().unwrap());
                    let indices = (0..=(to - from).abs()).map(|at| from + at * (to - from).signum());
                    indices.map(|index| format!("{}[{index}]", group.names[0])).collect()
                }
                "ff" | "latch" | "ff_bank" | "latch_bank" => {
                    let lanes = group.names.get(2).map_or(1, |lanes| lanes.parse().unwrap());
                    new.storage.extend((0..lanes).map(|lane| (group.clone(), lane)));
                    continue;
                }
                "statetable" => {
                    new.table = Some(group.clone());
                    continue;
                }
                _ => continue,
            };
            for (lane, name) in members.iter().enumerate() {
                let mut attributes = group.attributes.clone();
                attributes.extend(
                    group.groups.iter().filter(|own| own.names.contains(name)).flat_map(|own| own.attributes.clone()),
                );
                let port = if group.kind == "bus" { &group.names[0] } else { name }.clone();
                new.pins.push(Pin {
                    name: name.clone(),
                    port,
                    attributes,
                    lane: if group.kind == "pin" { 0 } else { lane },
                });
            }
            if group.kind != "pin" {
                new.words.insert(group.names[0].clone(), members);
            }
        }
        new
    }

    pub fn pins_of(&self, direction: &str) -> Vec<&Pin> {
        self.pins.iter().filter(|pin| pin.attributes["direction"] == direction).collect()
    }

    pub fn is_sequential(&self) -> bool {
        self.table.is_some() || !self.storage.is_empty()
    }

    pub fn has_edges(&self) -> bool {
        let is_edge = |word: &str| ["R", "F"].contains(&word);
        self.storage.iter().any(|(group, _)| group.kind.starts_with("ff"))
            || self.table.as_ref().is_some_and(|table| table.attributes["table"].split_whitespace().any(is_edge))
    }

    /// Whether two inputs can force both outputs at once. To release those together is a race.
    pub fn can_race(&self) -> bool {
        let has_both =
            |group: &Group| group.attributes.contains_key("clear") && group.attributes.contains_key("preset");
        self.storage.iter().any(|(group, _)| has_both(group))
            || self.table.as_ref().is_some_and(|table| table.names[1].contains("IQN"))
    }

    pub fn clock(&self) -> Option<&str> {
        let is_clock =
            |pin: &&Pin| pin.name == "CK" || pin.attributes.get("clock").is_some_and(|clock| clock == "true");
        self.pins_of("input").into_iter().find(is_clock).map(|pin| pin.name.as_str())
    }

    /// The inputs of each copy of the state table.
    fn copies(&self) -> BTreeSet<Vec<String>> {
        let mapped = self.pins.iter().filter(|pin| pin.attributes.contains_key("internal_node"));
        let copies: BTreeSet<_> = mapped.map(|pin| self.copy(pin.attributes.get("input_map"), pin.lane)).collect();
        if copies.is_empty() && self.table.is_some() { [self.copy(None, 0)].into() } else { copies }
    }

    fn copy(&self, map: Option<&String>, lane: usize) -> Vec<String> {
        let map: Vec<&str> = map.map(|map| map.split_whitespace().collect()).unwrap_or_default();
        let inputs = self.table.iter().flat_map(|table| table.names[0].split_whitespace()).enumerate();
        let names = inputs.map(|(at, own)| map.get(at).copied().filter(|&name| name != "-").unwrap_or(own));
        names.map(|name| self.words.get(name).map_or(name, |members| &members[lane]).to_owned()).collect()
    }

    fn nodes(&self) -> Vec<&str> {
        self.table.iter().flat_map(|table| table.names[1].split_whitespace()).collect()
    }

    /// The second variable of a group starts as the opposite of the first, and so does a node IQN.
    pub fn starts(&self) -> BTreeSet<State> {
        let mut pairs: Vec<(String, String)> = Vec::new();
        for (group, lane) in &self.storage {
            pairs.push((format!("{}#{lane}", group.names[0]), format!("{}#{lane}", group.names[1])));
        }
        for copy in self.copies() {
            let nodes = self.nodes().into_iter().filter(|&node| node != "IQN");
            pairs.extend(nodes.map(|node| (format!("{node}{copy:?}"), format!("{node}N{copy:?}"))));
        }
        let state = |bits: usize| {
            let values = pairs.iter().enumerate().map(|(at, pair)| (pair.clone(), bits >> at & 1 == 1));
            values.flat_map(|((first, second), value)| [(first, value), (second, !value)]).collect()
        };
        (0..1 << pairs.len()).map(state).collect()
    }

    /// The values that an output can have.
    pub fn output(&self, pin: &Pin, state: &State) -> Vec<bool> {
        if self.holds(&pin.attributes, "x_function", pin.lane, state) {
            return vec![false, true];
        }
        vec![self.value(&pin.name, 0, state)]
    }

    fn value(&self, name: &str, lane: usize, state: &State) -> bool {
        let keys = [format!("{name}#{lane}"), format!("{name}#0"), name.to_owned()];
        if let Some(&value) = keys.iter().find_map(|key| state.get(key)) {
            return value;
        }
        if let Some(members) = self.words.get(name) {
            return self.value(&members[lane], 0, state);
        }
        let Some(pin) = self.pins.iter().find(|pin| pin.name == name) else {
            return state[&format!("{name}{:?}", self.copy(None, lane))];
        };
        match pin.attributes.get("internal_node") {
            Some(node) => state[&format!("{node}{:?}", self.copy(pin.attributes.get("input_map"), pin.lane))],
            None => ["function", "state_function"].iter().any(|key| self.holds(&pin.attributes, key, pin.lane, state)),
        }
    }

    fn holds(&self, attributes: &BTreeMap<String, String>, key: &str, lane: usize, state: &State) -> bool {
        attributes.get(key).is_some_and(|text| evaluate(text, &|name| self.value(name, lane, state)))
    }

    /// The states after some inputs change. With `edges_only` the latches stay, as the inputs change again at once.
    pub fn change(&self, states: &BTreeSet<State>, inputs: &State, edges_only: bool) -> BTreeSet<State> {
        let mut result = BTreeSet::new();
        for state in states {
            let mut now = state.clone();
            now.extend(inputs.clone());
            let before = if state.len() == now.len() { state } else { &now };
            result.extend(self.react(before, &now, edges_only));
        }
        for _ in 0..if edges_only { 0 } else { 2 } {
            result = result.iter().flat_map(|state| self.react(state, state, false)).collect();
        }
        result
    }

    fn react(&self, before: &State, now: &State, edges_only: bool) -> Vec<State> {
        let mut updates: Vec<(String, Option<bool>)> = Vec::new();
        for (group, lane) in &self.storage {
            let holds = |key, state| self.holds(&group.attributes, key, *lane, state);
            for (at, variable) in group.names[..2].iter().map(|name| format!("{name}#{lane}")).enumerate() {
                let plain = |value: bool| Some(value != (at == 1));
                let next = match (holds("clear", now), holds("preset", now)) {
                    (true, true) => {
                        match group.attributes.get(&format!("clear_preset_var{}", at + 1)).map(String::as_str) {
                            Some("L") => Some(false),
                            Some("H") => Some(true),
                            Some("N") => continue,
                            _ => None,
                        }
                    }
                    (true, false) => plain(false),
                    (false, true) => plain(true),
                    _ if holds("enable", now) && !edges_only => plain(holds("data_in", now)),
                    _ if holds("clocked_on", now) && !holds("clocked_on", before) => plain(holds("next_state", before)),
                    _ => continue,
                };
                updates.push((variable, next));
            }
        }
        for copy in self.copies() {
            let nodes: Vec<String> = self.nodes().iter().map(|node| format!("{node}{copy:?}")).collect();
            let inputs = copy.iter().map(|name| (self.value(name, 0, before), self.value(name, 0, now)));
            let columns: Vec<(bool, bool)> = inputs.chain(nodes.iter().map(|node| (now[node], now[node]))).collect();
            let rows = self.table.as_ref().unwrap().attributes["table"].split(',');
            let rows = rows.flat_map(|row| {
                [row.replace("L/H", "L").replace("H/L", "H"), row.replace("L/H", "H").replace("H/L", "L")]
            });
            let mut rows =
                rows.map(|row| row.replace(':', " ").split_whitespace().map(str::to_owned).collect::<Vec<_>>());
            let matches = |(word, &(before, now)): (&String, &(bool, bool))| match word.as_str() {
                "L" => !now,
                "H" => now,
                "R" => !before && now,
                "F" => before && !now,
                "~R" => before || !now,
                "~F" => !before || now,
                _ => true,
            };
            let row = rows.find(|row| row.iter().zip(&columns).all(matches));
            for (at, node) in nodes.into_iter().enumerate() {
                match row.as_ref().map_or("X", |row| &row[columns.len() + at]) {
                    "N" => {}
                    "X" | "-" => updates.push((node, None)),
                    level => updates.push((node, Some(level == "H"))),
                }
            }
        }
        let mut states = vec![now.clone()];
        for (name, next) in updates {
            let values = next.map_or(vec![false, true], |value| vec![value]);
            let with = |state: &State, value| state.clone().into_iter().chain([(name.clone(), value)]).collect();
            states = states.iter().flat_map(|state| values.iter().map(|&value| with(state, value))).collect();
        }
        states
    }
}

/// Splits a function at its loosest operator.
fn evaluate(text: &str, value: &dyn Fn(&str) -> bool) -> bool {
    let text = text.trim();
    let (mut depth, mut last, mut splits) = (0, '+', Vec::new());
    for (at, c) in text.char_indices().filter(|&(_, c)| c != ' ') {
        let is_name = |c: char| c.is_alphanumeric() || "_[]".contains(c);
        let is_apart = text[..at].ends_with(' ') || !is_name(last) || !is_name(c);
        let follows_operand = (is_name(last) || ")'".contains(last)) && (is_name(c) || "(!".contains(c)) && is_apart;
        match c {
            _ if depth > 0 => {}
            '+' | '|' => splits.push((0, at, at + 1)),
            '&' | '*' => splits.push((1, at, at + 1)),
            '^' => splits.push((2, at, at + 1)),
            _ if follows_operand => splits.push((1, at, at)),
            _ => {}
        }
        (depth, last) = (depth + i32::from(c == '(') - i32::from(c == ')'), c);
    }
    if let Some((operator, end, start)) = splits.into_iter().min() {
        let (left, right) = (evaluate(&text[..end], value), evaluate(&text[start..], value));
        return [left || right, left && right, left != right][operator];
    }
    match (text.strip_prefix('!').or(text.strip_suffix('\'')), text.strip_prefix('(')) {
        (Some(inner), _) => !evaluate(inner, value),
        (None, Some(inner)) => evaluate(&inner[..inner.len() - 1], value),
        _ => text == "1" || text != "0" && value(text),
    }
}
