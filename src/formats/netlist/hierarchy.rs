//! Dissolving the modules into one list of cells.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::Cell;
use super::error::{Limit, Problem};
use super::json::{self, Bit, Direction, File, Module};
use crate::design::without_indices;
use crate::formats::liberty::{Library, Model};

/// The attribute of a module that is a cell of a library. It is never the top, and its nets get no names.
pub(in crate::formats) const LIBRARY: &str = "fraig_bmc_library";
/// A module that only instantiates the top, to choose it and its parameters.
pub(in crate::formats) const WRAPPER: &str = "fraig_bmc_wrapper";
/// Deeper nesting than this is taken for a module that contains itself.
const DEEPEST: usize = 256;

/// A design in which connected nets have one number.
pub(super) struct Flat<'a> {
    pub top: String,
    pub is_from_older_yosys: bool,
    pub minor_version: Option<u32>,
    /// The Liberty files, with those that they include.
    pub libraries: Vec<PathBuf>,
    pub nets: usize,
    pub ports: Vec<(&'a str, &'a json::Port, Vec<Bit>)>,
    pub cells: Vec<Cell<'a>>,
    pub wires: Vec<Wire<'a>>,
    pub memories: Vec<(Rc<str>, &'a str, &'a json::Memory)>,
    /// The nets that were connected to a power pin.
    pub on_power_pins: FxHashSet<u32>,
    /// The input ports that feed nothing but power pins.
    pub supplies: FxHashSet<&'a str>,
    /// The parts of each scope in which some dot is of an escaped name.
    pub escaped_scopes: FxHashMap<Rc<str>, Vec<String>>,
    /// For each net that has a name, the position of the wire that names it best.
    holders: OnceCell<FxHashMap<u32, usize>>,
}

pub(super) struct Wire<'a> {
    pub scope: Rc<str>,
    pub name: &'a str,
    pub json: &'a json::Wire,
    pub bits: Vec<Bit>,
    /// Whether the name is from the source, and not made up or inside a library cell.
    pub is_public: bool,
}

impl Flat<'_> {
    /// What a message calls a net.
    pub fn title(&self, net: u32) -> String {
        let holders = self.holders.get_or_init(|| {
            let mut holders = FxHashMap::default();
            for is_public in [true, false] {
                for (at, wire) in self.wires.iter().enumerate().filter(|(_, wire)| wire.is_public == is_public) {
                    for net in wire.bits.iter().filter_map(|bit| bit.net()) {
                        holders.entry(net).or_insert(at);
                    }
                }
            }
            holders
        });
        let wire = holders.get(&net).map(|&at| &self.wires[at]);
        wire.map_or_else(|| format!("net {net}"), |wire| format!("{}{}", wire.scope, wire.name))
    }
}

/// The name of the top module, and the names of its parameters.
pub(in crate::formats) fn parameters_of_top(json: &[u8]) -> Result<(String, Vec<String>), Problem> {
    let file = json::parse(json)?;
    let (name, module) = top(&file, None)?;
    Ok((source_name(name, module).to_owned(), module.parameter_default_values.0.keys().cloned().collect()))
}

/// `tri_states` are modules that are not what they seem.
pub(super) fn flatten<'a>(
    file: &'a File,
    wanted: Option<&str>,
    library: &'a Library,
    tri_states: &'a [String],
    limit: Limit<'a>,
) -> Result<Flat<'a>, Problem> {
    let (name, module) = top(file, wanted)?;
    let (ports, cells, wires, memories) = Default::default();
    let flat = Flat {
        top: source_name(name, module).to_owned(),
        is_from_older_yosys: file.is_from_older_yosys(),
        minor_version: file.minor_version(),
        libraries: library.files(),
        nets: 0,
        ports,
        cells,
        wires,
        memories,
        on_power_pins: FxHashSet::default(),
        supplies: FxHashSet::default(),
        escaped_scopes: FxHashMap::default(),
        holders: OnceCell::new(),
    };
    let mut flattener = Flattener {
        file,
        library,
        ports: FxHashMap::default(),
        tri_states,
        flat,
        joined: Vec::new(),
        left_open: Vec::new(),
        size: 0,
        limit,
    };

    let mut root = Instance { module, scope: "".into(), depth: 0, is_public: true, nets: FxHashMap::default() };
    for (name, port) in &module.ports.0 {
        let bits = flattener.bits(&mut root, &port.bits)?;
        flattener.flat.ports.push((name, port, bits));
    }
    let mut waiting = vec![root];
    while let Some(instance) = waiting.pop() {
        waiting.extend(flattener.dissolve(instance)?.into_iter().rev());
    }
    Ok(flattener.finish())
}

fn top<'a>(file: &'a File, wanted: Option<&str>) -> Result<(&'a str, &'a Module), Problem> {
    let find = |name: &str| file.modules.get_key_value(name).map(|(name, module)| (name.as_str(), module));
    if let Some((_, wrapper)) = find(WRAPPER)
        && let Some((_, instance)) = wrapper.cells.0.first()
        && let Some((name, module)) = find(&instance.kind)
    {
        return has_contents(name, module);
    }
    let modules = || file.modules.iter().map(|(name, module)| (name.as_str(), module));
    let cells = modules().flat_map(|(_, module)| &module.cells.0);
    let used: HashSet<&str> =
        cells.filter_map(|(_, cell)| find(&cell.kind)).map(|(name, m)| source_name(name, m)).collect();
    let is_root = |&(name, module): &(&str, &Module)| {
        !used.contains(source_name(name, module)) && !module.attributes.is_set(LIBRARY) && !is_black_box(module)
    };
    let roots: Vec<_> = modules().filter(is_root).collect();
    let marked: Vec<_> = modules().filter(|(_, module)| module.attributes.is_set("top")).collect();
    let found = match (wanted, &marked[..], &roots[..]) {
        (Some(name), ..) => find(name),
        (None, [only], _) | (None, _, [only]) => Some(*only),
        _ => None,
    };
    let (name, module) =
        found.ok_or_else(|| Problem::UnknownTop(roots.iter().map(|root| root.0.to_owned()).collect()))?;
    has_contents(name, module)
}

fn has_contents<'a>(name: &'a str, module: &'a Module) -> Result<(&'a str, &'a Module), Problem> {
    if is_black_box(module) {
        return Err(Problem::BlackBox { instance: "the top".to_owned(), module: source_name(name, module).to_owned() });
    }
    Ok((name, module))
}

/// The name in the source, also of a module that Yosys derived for some parameters.
fn source_name<'a>(name: &'a str, module: &'a Module) -> &'a str {
    let derived_from = name.strip_prefix("$paramod").and_then(|rest| rest.split('\\').nth(1));
    derived_from.or(module.attributes.text("hdlname").map(|name| name.trim_start_matches('\\'))).unwrap_or(name)
}

fn is_black_box(module: &Module) -> bool {
    module.attributes.is_set("blackbox")
}

/// Whether a port has a usual name for power, ground or a well. Fill and tap cells are often in no library, and some
/// libraries leave out the power pins that a placed netlist connects.
fn is_supply(port: &str) -> bool {
    const RAILS: [&str; 7] = ["VDD", "VSS", "VCC", "GND", "VPP", "VBB", "VPWR"];
    const OTHERS: [&str; 8] = ["VGND", "VPB", "VNB", "VPW", "VNW", "VBP", "VBN", "KAPWR"];
    let port = port.to_ascii_uppercase();
    let is_variant = |suffix: &str| suffix.len() <= 2 && suffix.bytes().all(|byte| byte.is_ascii_alphanumeric());
    OTHERS.contains(&port.as_str()) || RAILS.iter().any(|rail| port.strip_prefix(rail).is_some_and(is_variant))
}

struct Ports<'a> {
    by_name: FxHashMap<&'a str, &'a json::Port>,
    are_all_inputs: bool,
}

struct Instance<'a> {
    module: &'a Module,
    scope: Rc<str>,
    depth: usize,
    is_public: bool,
    /// The flat number for each number in the module.
    nets: FxHashMap<u32, u32>,
}

struct Flattener<'a> {
    file: &'a File,
    library: &'a Library,
    ports: FxHashMap<*const Module, Rc<Ports<'a>>>,
    tri_states: &'a [String],
    flat: Flat<'a>,
    /// For each net, what a port ties it to, or else itself.
    joined: Vec<Bit>,
    /// A driver for each net that a port ties to `x`. That is the designer's choice, unlike a net without a driver.
    left_open: Vec<Cell<'a>>,
    /// The bits, cells and names so far. A few nested modules can stand for very many.
    size: usize,
    limit: Limit<'a>,
}

impl<'a> Flattener<'a> {
    /// Takes over what is in an instance, and returns the instances in it.
    fn dissolve(&mut self, mut instance: Instance<'a>) -> Result<Vec<Instance<'a>>, Problem> {
        let (module, scope) = (instance.module, Rc::clone(&instance.scope));
        for (name, json) in &module.netnames.0 {
            let is_public = instance.is_public && !name.starts_with('$') && !name.contains("$func$");
            let bits = self.bits(&mut instance, &json.bits)?;
            self.flat.wires.push(Wire { scope: Rc::clone(&scope), name, json, bits, is_public });
        }
        for (name, memory) in &module.memories.0 {
            self.grow(1)?;
            self.flat.memories.push((Rc::clone(&scope), name, memory));
        }
        let mut children = Vec::new();
        for (name, json) in &module.cells.0 {
            self.grow(1)?;
            let connect = |(port, bits): &'a (String, Vec<Bit>)| Ok((port.as_str(), self.bits(&mut instance, bits)?));
            let ports = json.connections.0.iter().map(connect).collect::<Result<_, Problem>>()?;
            let parameters = Cow::Borrowed(&json.parameters);
            let cell = Cell { scope: Rc::clone(&scope), name, json, kind: &json.kind, parameters, ports };
            let inner = self.file.modules.get(&json.kind);
            if json.kind == "$connect" {
                for (&a, &b) in cell.port("A")?.iter().zip(cell.port("B")?) {
                    if !self.join(a, b) {
                        return Err(Problem::SeveralDrivers(cell.title()));
                    }
                }
            } else if json.kind.starts_with('$') && !json.kind.starts_with("$paramod") && inner.is_none_or(is_black_box)
            {
                self.flat.cells.push(cell);
            } else {
                children.extend(self.instantiate(&instance, &cell)?);
            }
        }
        Ok(children)
    }

    /// What stands for an instance: its module, or the library's model of it, or nothing if it can have no effect.
    fn contents(&mut self, cell: &Cell<'a>) -> Result<Option<(&'a Module, Option<&'a Model>)>, Problem> {
        let name = || format!("{}{}", cell.scope, cell.name);
        if self.tri_states.iter().any(|kind| kind == cell.kind()) {
            return Err(Problem::TriState(name()));
        }
        let declared = self.file.modules.get(cell.kind());
        if let Some(module) = declared.filter(|module| !is_black_box(module)) {
            return Ok(Some((module, None)));
        }
        let kind = declared.map_or(cell.kind, |module| source_name(cell.kind, module));
        let model = self.library.model(kind);
        for (port, bits) in &cell.ports {
            let is_listed = model.is_some_and(|model| model.inputs.contains(*port) || model.drivers.contains(*port));
            if model.is_some_and(|model| model.power.contains(*port)) || !is_listed && is_supply(port) {
                self.flat.on_power_pins.extend(bits.iter().filter_map(|bit| bit.net()));
            }
        }
        let mut connected = cell.ports.iter().filter(|(_, bits)| !bits.is_empty()).map(|&(port, _)| port);
        if let Some(model) = model {
            if connected.all(|port| model.inputs.contains(port) || is_supply(port) && !model.drivers.contains(port)) {
                return Ok(None);
            }
            return Ok(Some((self.library.module(model, kind, name)?, Some(model))));
        }
        let ports = declared.map(|module| self.ports_of(module));
        let is_output = |port| {
            ports
                .as_ref()
                .and_then(|ports| ports.by_name.get(port))
                .is_some_and(|port| port.direction == Direction::Output)
        };
        if ports.as_ref().is_some_and(|ports| ports.are_all_inputs)
            || connected.all(|port| is_supply(port) && !is_output(port))
        {
            return Ok(None);
        }
        Err(Problem::BlackBox { instance: name(), module: kind.to_owned() })
    }

    fn ports_of(&mut self, module: &'a Module) -> Rc<Ports<'a>> {
        let ports = self.ports.entry(module).or_insert_with(|| {
            let by_name = module.ports.0.iter().map(|(name, port)| (name.as_str(), port)).collect();
            let are_all_inputs = module.ports.0.iter().all(|(_, port)| port.direction == Direction::Input);
            Rc::new(Ports { by_name, are_all_inputs })
        });
        Rc::clone(ports)
    }

    fn instantiate(&mut self, parent: &Instance<'a>, cell: &Cell<'a>) -> Result<Option<Instance<'a>>, Problem> {
        let Some((module, model)) = self.contents(cell)? else { return Ok(None) };
        let name = format!("{}{}", cell.scope, cell.name);
        if parent.depth == DEEPEST {
            return Err(Problem::Malformed(format!("the module {} is nested more than {DEEPEST} deep", cell.kind())));
        }
        if !cell.parameters().0.is_empty() {
            let advice =
                if model.is_some() { "a cell of a library has none" } else { "run `hierarchy` before `write_json`" };
            return Err(cell.malformed(&format!("still has parameters: {advice}")));
        }
        self.grow(name.len())?;
        let is_in_library = model.is_some() || module.attributes.is_set(LIBRARY);
        let is_public = parent.is_public && !cell.name.starts_with('$') && !is_in_library;
        let (scope, ports) = (format!("{name}.").into(), self.ports_of(module));
        if is_public {
            self.note_escapes(cell, &scope)?;
        }
        let mut child = Instance { module, scope, depth: parent.depth + 1, is_public, nets: FxHashMap::default() };
        for (port, outer) in cell.ports.iter().filter(|(_, bits)| !bits.is_empty()) {
            let inner = match ports.by_name.get(port) {
                Some(inner) if inner.bits.len() == outer.len() => inner,
                None if model.is_some_and(|model| model.inputs.contains(*port) || is_supply(port)) => continue,
                _ => return Err(cell.malformed(&format!("does not fit its module at the port {port}"))),
            };
            for (inner, &outer) in self.bits(&mut child, &inner.bits)?.into_iter().zip(outer) {
                if let (Bit::Undefined, net @ Bit::Net(_)) | (net @ Bit::Net(_), Bit::Undefined) = (inner, outer) {
                    let (scope, ports) = (Rc::clone(&cell.scope), vec![("A", vec![Bit::Undefined]), ("Y", vec![net])]);
                    let (name, json, parameters) = (cell.name, cell.json, Cow::Borrowed(&cell.json.parameters));
                    self.left_open.push(Cell { scope, name, json, kind: "$buf", parameters, ports });
                } else if !self.join(inner, outer) {
                    return Err(Problem::SeveralDrivers(format!("{name}.{port}")));
                }
            }
        }
        Ok(Some(child))
    }

    /// An instance `\u.v` has the name of an instance `v` in a block `u`. Only its `hdlname` tells them apart.
    fn note_escapes(&mut self, instance: &Cell<'_>, scope: &Rc<str>) -> Result<(), Problem> {
        let declared = instance.json.attributes.text("hdlname").and_then(|path| path.split_whitespace().next_back());
        let blocks = declared.filter(|declared| declared.contains('.')).and_then(|declared| {
            let blocks = [instance.name, without_indices(instance.name)].map(|name| name.strip_suffix(declared));
            blocks.into_iter().flatten().find(|blocks| blocks.is_empty() || blocks.ends_with('.'))
        });
        let mut parts = match self.flat.escaped_scopes.get(&instance.scope) {
            Some(parts) => parts.clone(),
            None if blocks.is_none() => return Ok(()),
            None => instance.scope.split_terminator('.').map(str::to_owned).collect(),
        };
        parts.extend(blocks.unwrap_or(instance.name).split_terminator('.').map(str::to_owned));
        parts.extend(blocks.map(|blocks| instance.name[blocks.len()..].to_owned()));
        self.flat.escaped_scopes.insert(Rc::clone(scope), parts);
        self.grow(scope.len())
    }

    fn bits(&mut self, instance: &mut Instance<'a>, bits: &[Bit]) -> Result<Vec<Bit>, Problem> {
        self.grow(bits.len() + 1)?;
        let mut number = |net| {
            *instance.nets.entry(net).or_insert_with(|| {
                let new = self.joined.len() as u32;
                self.joined.push(Bit::Net(new));
                new
            })
        };
        Ok(bits.iter().map(|&bit| if let Bit::Net(net) = bit { Bit::Net(number(net)) } else { bit }).collect())
    }

    fn grow(&mut self, amount: usize) -> Result<(), Problem> {
        self.size += amount;
        self.limit.check(self.size)
    }

    /// False if the two are different constants.
    fn join(&mut self, a: Bit, b: Bit) -> bool {
        match (resolve(&mut self.joined, a), resolve(&mut self.joined, b)) {
            // A net that nothing else drives is undefined anyway.
            (Bit::Undefined, _) | (_, Bit::Undefined) => {}
            (Bit::Net(net), other) | (other, Bit::Net(net)) => self.joined[net as usize] = other,
            (a, b) => return a == b,
        }
        true
    }

    fn finish(self) -> Flat<'a> {
        let (mut flat, mut joined) = (self.flat, self.joined);
        let first_open = flat.cells.len();
        flat.cells.extend(self.left_open);
        let of_ports = flat.ports.iter_mut().map(|(_, _, bits)| bits);
        let of_cells = flat.cells.iter_mut().flat_map(|cell| &mut cell.ports).map(|(_, bits)| bits);
        for bit in of_ports.chain(of_cells).chain(flat.wires.iter_mut().map(|wire| &mut wire.bits)).flatten() {
            *bit = resolve(&mut joined, *bit);
        }
        let on_power_pins = flat.on_power_pins.iter().filter_map(|&net| resolve(&mut joined, Bit::Net(net)).net());
        flat.on_power_pins = on_power_pins.collect();
        if flat.cells.len() > first_open {
            // An `x` yields to any other driver of its net.
            let left_open = flat.cells.split_off(first_open);
            let mut driven = driven_nets(&flat);
            let is_alone = |cell: &Cell<'_>| matches!(cell.bit("Y", 0), Ok(Bit::Net(net)) if driven.insert(net));
            flat.cells.extend(left_open.into_iter().filter(is_alone));
        }
        Flat { nets: joined.len(), ..flat }
    }
}

fn driven_nets(flat: &Flat<'_>) -> HashSet<u32> {
    let inputs = flat.ports.iter().filter(|(_, port, _)| port.direction != Direction::Output).map(|(.., bits)| bits);
    let mut driven: HashSet<u32> = inputs.flatten().filter_map(|bit| bit.net()).collect();
    for cell in &flat.cells {
        let is_output = |port| {
            matches!(port, "Y" | "X" | "CO" | "Q" | "RD_DATA") || port == "DATA" && cell.kind().starts_with("$memrd")
        };
        let outputs = cell.ports.iter().filter(|(port, _)| is_output(*port)).flat_map(|(_, bits)| bits);
        driven.extend(outputs.filter_map(|bit| bit.net()));
    }
    driven
}

/// Follows the ties to their end, and halves the way for the next time.
fn resolve(joined: &mut [Bit], mut bit: Bit) -> Bit {
    while let Bit::Net(net) = bit
        && joined[net as usize] != bit
    {
        if let Bit::Net(next) = joined[net as usize] {
            joined[net as usize] = joined[next as usize];
        }
        bit = joined[net as usize];
    }
    bit
}
