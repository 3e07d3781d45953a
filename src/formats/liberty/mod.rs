//! Libraries of standard cells, in the Liberty format.
//!
//! A library is mostly tables of timing and power, and a netlist uses few of its cells. So one quick pass only finds
//! where each cell starts, and a cell is parsed when a netlist first asks for it. An unused cell can thus never cause
//! an error.
//!
//! | step | in |
//! |---|---|
//! | read the files, and find the cells | `source`, `lexer`, `index` |
//! | parse a cell, and list its pins | `group`, `pins` |
//! | work out its gates and registers | `meaning`, with `function` and `table` |
//! | write those as a module of a netlist | `circuit` |

mod circuit;
mod function;
mod group;
mod index;
mod lexer;
mod meaning;
mod pins;
mod source;
mod table;

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::OnceLock;

use self::group::Group;
use self::index::Index;
use self::pins::{Direction, Pins};
use self::source::Flaw;
use super::netlist::json::Module;
use super::netlist::{Limit, Problem};

/// The cells of some Liberty files.
#[derive(Default)]
pub(super) struct Library {
    index: Index,
    models: HashMap<String, OnceLock<Model>>,
}

/// What a netlist needs to know of a cell.
pub(super) struct Model {
    /// The ports that can drive nothing: its inputs and its power pins.
    pub inputs: HashSet<String>,
    /// Its power pins.
    pub power: HashSet<String>,
    /// The ports that are not among `inputs`.
    pub drivers: HashSet<String>,
    module: Result<Module, Flaw>,
}

impl Model {
    fn new<'a>(cell: &'a Group<'a>, pins: &'a Pins<'a>, flaw: Option<Flaw>) -> Model {
        let power: HashSet<String> = pins.power.iter().map(|&(name, _)| name.to_owned()).collect();
        let (mut inputs, mut drivers) = (power.clone(), HashSet::new());
        for port in &pins.ports {
            let is_input = port.pins.iter().all(|&pin| pins.pins[pin].direction() == Some(Direction::Input));
            if is_input { &mut inputs } else { &mut drivers }.insert(port.name.clone());
        }
        let circuit = flaw.map_or_else(|| meaning::circuit(cell, pins), Err);
        let module = circuit.map(|circuit| circuit.module());
        Model { inputs, power, drivers, module }
    }
}

impl Library {
    /// `unpacked` is the most bytes that a packed file may hold.
    pub fn read(paths: &[PathBuf], unpacked: u64, limit: Limit<'_>) -> Result<Library, Problem> {
        let mut index = Index::default();
        for path in paths {
            index.add(path, unpacked, limit)?;
        }
        let models = index.cells.keys().map(|name| (name.clone(), OnceLock::new())).collect();
        Ok(Library { index, models })
    }

    pub fn has(&self, name: &str) -> bool {
        self.models.contains_key(name)
    }

    /// Every file that was read, with the included ones.
    pub fn files(&self) -> Vec<PathBuf> {
        self.index.sources.iter().map(|source| source.path.clone()).collect()
    }

    /// One line of Verilog that declares a cell as a black box. Its power pins come last, as inputs.
    pub fn stub(&self, name: &str) -> Option<String> {
        self.with_cell(name, |_, pins, _| pins.stub(name))?
    }

    pub fn model(&self, name: &str) -> Option<&Model> {
        let once = self.models.get(name)?;
        once.get().or_else(|| {
            let model = self.with_cell(name, Model::new)?;
            Some(once.get_or_init(|| model))
        })
    }

    /// The contents of the cell `name`, without its power pins, or the error for an instance that needs them.
    pub fn module<'a>(
        &self,
        model: &'a Model,
        name: &str,
        instance: impl Fn() -> String,
    ) -> Result<&'a Module, Problem> {
        model.module.as_ref().map_err(|Flaw { place, cause, is_tri_state }| {
            let (location, instance) = (self.index.sources[place.file].locate(place.offset), instance());
            if *is_tri_state {
                Problem::TriState(format!("{location}: the pin {cause} of the cell {name}, which {instance} uses,"))
            } else {
                Problem::Unsupported(format!(
                    "{location}: the cell {name}, which {instance} uses, is not modelled: {cause}"
                ))
            }
        })
    }

    /// Parses a cell, and hands over its group, its pins, and the first flaw in them.
    fn with_cell<T>(
        &self,
        name: &str,
        work: impl for<'a> FnOnce(&'a Group<'a>, &'a Pins<'a>, Option<Flaw>) -> T,
    ) -> Option<T> {
        let &(place, library) = self.index.cells.get(name)?;
        let (cell, mut flaw) = group::parse(&self.index.sources, place);
        let mut types = HashMap::new();
        for name in cell.groups.iter().filter_map(|group| group.get("bus_type")).map(|kind| kind.value()) {
            if let Some(&place) = self.index.types[library].get(name) {
                let (kind, in_type) = group::parse(&self.index.sources, place);
                types.insert(name, kind);
                flaw = flaw.or(in_type);
            }
        }
        let pins = Pins::of(&cell, &types);
        Some(work(&cell, &pins, flaw.or(pins.flaw.clone())))
    }
}
