//! Which module is the top, and which units it needs. Only those go to Yosys.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::Code;
use super::outline::{Bind, Unit, UnitKind};
use super::sources::Sources;
use super::text::Tokens;
use crate::design::Note;
use crate::formats::liberty::Library;
use crate::formats::netlist::Problem;

pub(super) struct Hierarchy<'a> {
    pub tokens: &'a Tokens,
    pub top: &'a Unit,
    /// In the order of the sources. One that only an untaken generate branch instantiates is among them.
    pub used: Vec<&'a Unit>,
    /// The definition that counts, for each name.
    pub definitions: FxHashMap<&'a str, &'a Unit>,
    /// The cells of the Liberty files that are instantiated.
    pub cells: BTreeSet<&'a str>,
    /// The binds whose target is not in the design.
    pub idle_binds: Vec<&'a Bind>,
    /// Where the binds start whose target is an instance beside them.
    binds_to_instances: FxHashSet<usize>,
    pub has_interfaces: bool,
    pub notes: Vec<Note>,
}

impl<'a> Hierarchy<'a> {
    pub fn new(code: &'a Code, top: Option<&str>, sources: &Sources, library: &Library) -> Result<Self, Problem> {
        let tokens = &code.tokens;
        let definitions = definitions(code, library)?;
        let top = choose_top(code, &definitions, top)?;
        let (used, cells, idle_binds, notes) = Default::default();
        let has_interfaces = code.units.iter().any(|unit| unit.kind == UnitKind::Interface);
        let mut binds_to_instances = FxHashSet::default();
        for unit in &code.units {
            for bind in &unit.body.binds {
                let mut names =
                    unit.body.instances.iter().flat_map(|own| &own.connections).map(|&list| tokens.name(list - 1));
                if names.any(|name| name.is_some() && name == tokens.name(bind.span.start + 1)) {
                    binds_to_instances.insert(bind.span.start);
                }
            }
        }
        let mut hierarchy =
            Hierarchy { tokens, top, used, definitions, cells, idle_binds, binds_to_instances, has_interfaces, notes };
        hierarchy.collect(code, sources.is_formal)?;

        for unit in &hierarchy.used {
            if let Some(error) = &unit.error {
                return Err(Problem::Malformed(error.clone()));
            }
            let is_cell = |name: &&str| !hierarchy.definitions.contains_key(name) && library.has(name);
            hierarchy.cells.extend(unit.instantiated(tokens).filter(is_cell));
        }
        let is_parameter = |name: &str| {
            top.body.declarations.iter().any(|own| tokens.name(own.name) == Some(name) && own.is_parameter(tokens))
        };
        match sources.parameters.iter().find(|(name, _)| !is_parameter(name)) {
            Some((unknown, _)) => Err(Problem::UnknownParameter(unknown.clone())),
            None => Ok(hierarchy),
        }
    }

    /// The module into which a bind puts its instance, or the one where the path to that instance starts.
    pub fn target_of(&self, bind: &Bind) -> Option<&'a Unit> {
        let first = if self.tokens.word(bind.span.start + 1) == "$root" { 3 } else { 1 };
        let name = self.tokens.name(bind.span.start + first)?;
        self.definitions.get(name).copied().filter(|_| !self.binds_to_instances.contains(&bind.span.start))
    }

    fn collect(&mut self, code: &'a Code, is_formal: bool) -> Result<(), Problem> {
        let is_bind = |unit: &Unit| unit.kind == UnitKind::Outside && !unit.body.binds.is_empty();
        let mut is_used = FxHashSet::default();
        let mut waiting: Vec<&Unit> =
            code.units.iter().filter(|unit| unit.kind == UnitKind::Outside && !is_bind(unit)).collect();
        waiting.push(self.top);
        // A bind whose target is no module at all stays, for the reader to refuse.
        let applies = |bind: &Bind, is_used: &FxHashSet<usize>| {
            self.target_of(bind).is_none_or(|target| is_used.contains(&target.span.start))
        };
        while !waiting.is_empty() {
            while let Some(unit) = waiting.pop() {
                if is_used.insert(unit.span.start) {
                    waiting.extend(self.mentioned_by(unit));
                }
            }
            let unused = code.units.iter().filter(|unit| !is_used.contains(&unit.span.start));
            waiting.extend(unused.filter(|unit| is_bind(unit) && applies(&unit.body.binds[0], &is_used)));
        }

        let (mut unused, mut idle_binds) = (Vec::new(), Vec::new());
        for unit in &code.units {
            let is_in_design = is_used.contains(&unit.span.start);
            for bind in &unit.body.binds {
                let is_for_design = self.target_of(bind).is_some_and(|target| is_used.contains(&target.span.start));
                if !is_in_design && is_for_design && is_formal {
                    let complaint = format!("this bind is in {}, which nothing instantiates; move it out", unit.name);
                    return Err(self.tokens.unsupported(bind.span.start, complaint));
                } else if !is_in_design || !applies(bind, &is_used) {
                    idle_binds.push(bind);
                }
            }
            let sets_parameter = |&at: &usize| {
                let root = self.tokens.name(at + 1).and_then(|name| self.definitions.get(name));
                self.tokens.word(at) == "defparam" && root.is_some_and(|root| is_used.contains(&root.span.start))
            };
            if let Some(at) = unit.span.clone().take_while(|_| !is_in_design).find(sets_parameter) {
                let complaint = format!("this defparam is in {}, which nothing instantiates; use -P", unit.name);
                return Err(self.tokens.unsupported(at, complaint));
            }
            let is_counted = self.definitions.get(&*unit.name).is_some_and(|own| own.span == unit.span);
            if !is_in_design && is_counted && !unit.is_library && unit.kind != UnitKind::Package {
                unused.push(unit.name.clone());
            }
        }
        self.used = code.units.iter().filter(|unit| is_used.contains(&unit.span.start)).collect();
        let places: Vec<String> = idle_binds.iter().map(|bind| self.tokens.describe(bind.span.start)).collect();
        self.idle_binds = idle_binds;
        self.notes.extend((!unused.is_empty()).then_some(Note::UnusedModules { names: unused }));
        self.notes.extend((!places.is_empty()).then_some(Note::IdleBinds { places }));
        Ok(())
    }

    /// A module must be instantiated to be needed. Anything else is needed wherever its name stands.
    fn mentioned_by(&self, unit: &'a Unit) -> Vec<&'a Unit> {
        let find = |name| self.definitions.get(name).copied();
        let mut mentioned: Vec<&Unit> = unit.instantiated(self.tokens).filter_map(find).collect();
        let named = unit.span.clone().filter_map(|at| self.tokens.own_name(at)).filter_map(find);
        mentioned.extend(named.filter(|own| own.kind != UnitKind::Module));
        mentioned
    }
}

/// A source wins over a library file, and contents win over a black box, also those of a Liberty cell.
fn definitions<'a>(code: &'a Code, library: &Library) -> Result<FxHashMap<&'a str, &'a Unit>, Problem> {
    let (tokens, mut definitions) = (&code.tokens, FxHashMap::<&str, &Unit>::default());
    for unit in code.units.iter().filter(|unit| unit.kind != UnitKind::Outside) {
        if unit.is_black_box(tokens) && library.has(&unit.name) {
            continue;
        }
        let known = definitions.entry(&unit.name).or_insert(unit);
        if unit.is_black_box(tokens) || tokens.are_alike(known.span.clone(), unit.span.clone()) {
            continue;
        } else if known.is_black_box(tokens) || (known.is_library && !unit.is_library) {
            *known = unit;
        } else if !unit.is_library {
            let complaint = format!("{} is also defined at {}", unit.name, tokens.describe(known.span.start));
            return Err(tokens.malformed(unit.span.start, complaint));
        }
    }
    Ok(definitions)
}

fn choose_top<'a>(
    code: &'a Code,
    definitions: &FxHashMap<&str, &'a Unit>,
    wanted: Option<&str>,
) -> Result<&'a Unit, Problem> {
    let tokens = &code.tokens;
    let mut instantiated = FxHashSet::default();
    for unit in &code.units {
        // Perhaps the instance that makes another module no candidate comes after the error.
        if let (Some(error), None, false) = (&unit.error, wanted, unit.is_library) {
            return Err(Problem::Malformed(error.clone()));
        }
        instantiated.extend(unit.instantiated(tokens).filter(|&name| name != unit.name));
    }
    let mut modules: Vec<&Unit> = definitions.values().copied().filter(|unit| unit.kind == UnitKind::Module).collect();
    modules.sort_by_key(|unit| &unit.name);
    let is_root = |unit: &&Unit| !instantiated.contains(&*unit.name) && !unit.is_library && !unit.is_black_box(tokens);
    let roots: Vec<&Unit> = modules.iter().copied().filter(is_root).collect();
    let marked: Vec<&Unit> =
        modules.iter().copied().filter(|unit| tokens.has_attribute(unit.span.start, "top")).collect();
    let found = match (wanted, &marked[..], &roots[..]) {
        (Some(name), ..) => modules.iter().copied().find(|unit| unit.name == name),
        (None, [only], _) | (None, _, [only]) => Some(*only),
        _ => None,
    };
    let top = found.ok_or_else(|| Problem::UnknownTop(roots.iter().map(|root| root.name.clone()).collect()))?;
    if top.is_black_box(tokens) {
        return Err(Problem::BlackBox { instance: "the top".to_owned(), module: top.name.clone() });
    }
    Ok(top)
}
