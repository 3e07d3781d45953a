//! Each check of the sources is in the netlist, or a note says why not, or the design is refused.

use rustc_hash::FxHashSet;

use super::fields::{leaf, lines, set_text};
use crate::design::Note;
use crate::formats::netlist::json::{Cell, Module};
use crate::formats::netlist::{INSTANCE, Problem};
use crate::formats::verilog::rewrite::{LABEL, Rewritten};
use crate::formats::verilog::text::Tokens;

pub(super) struct Accounts<'a> {
    tokens: &'a Tokens,
    rewritten: &'a Rewritten,
    /// For each check of the sources, whether a cell was made from it.
    is_found: Vec<bool>,
}

impl<'a> Accounts<'a> {
    pub fn new(tokens: &'a Tokens, rewritten: &'a Rewritten) -> Accounts<'a> {
        Accounts { tokens, rewritten, is_found: vec![false; rewritten.checks.len()] }
    }

    /// Gives the checks of a module their names and places, and one order for both readers.
    ///
    /// Properties are known by their positions, such as `b2`, so the order is that of release 0.2.0: instance by
    /// instance, first those without a label by the text of their line numbers, and then the others by label.
    pub fn name_checks(&mut self, module: &mut Module) {
        let probes = self.rewritten.checks.iter().filter_map(|check| check.module.as_deref()).collect::<FxHashSet<_>>();
        let instances = module.netnames.0.iter().filter(|(name, _)| probes.contains(leaf(name)));
        let instances: FxHashSet<&str> = instances.filter_map(|(name, _)| Some(name.rsplit_once('.')?.0)).collect();

        let is_check =
            |(_, cell): &mut (String, Cell)| matches!(&*cell.kind, "$assert" | "$assume" | "$cover" | "$check");
        let mut checks = Vec::new();
        for (mut name, mut cell) in module.cells.0.extract_if(.., is_check) {
            let scopes = name.rmatch_indices('.').map(|(dot, _)| &name[..dot]);
            let instance = scopes.into_iter().find(|scope| instances.contains(scope)).unwrap_or_default().to_owned();
            let serial = name.rsplit('$').next().and_then(|number| number.parse::<usize>().ok());
            let mut key = name.clone();
            if let Some(index) = self.origin(&cell) {
                self.is_found[index] = true;
                let check = &self.rewritten.checks[index];
                set_text(&mut cell.attributes, "src", self.tokens.describe(check.keyword) + ".1");
                if let Some(label) = &check.label {
                    (name, key) = (label.clone(), label.clone());
                } else if name.starts_with('$') || leaf(&name).starts_with(LABEL) {
                    let place = self.tokens.place(check.keyword);
                    key = format!("\0{}:{}$", place.file, place.line);
                    name.insert(0, '$');
                }
            }
            if !instance.is_empty() {
                set_text(&mut cell.attributes, INSTANCE, instance.clone());
            }
            let path: Vec<String> = instance.split('.').map(str::to_owned).collect();
            checks.push(((path, key, serial), (name, cell)));
        }
        checks.sort_by(|a, b| a.0.cmp(&b.0));
        module.cells.0.extend(checks.into_iter().map(|(_, check)| check));
    }

    /// Which check of the sources a cell was made from. The older cells begin where the statement before them ends.
    fn origin(&self, cell: &Cell) -> Option<usize> {
        let token = self.rewritten.listing.token_on(lines(&cell.attributes)?[1])?;
        let index = self.rewritten.checks.partition_point(|check| check.span.end <= token);
        self.rewritten.checks.get(index).is_some_and(|check| check.span.contains(&token)).then_some(index)
    }

    /// `probes` are those in the netlist. A module that is not there has its own note.
    pub fn settle(&self, probes: &FxHashSet<String>, is_formal: bool) -> Result<Vec<Note>, Problem> {
        let is_elaborated = |probe: &Option<String>| probe.as_ref().is_none_or(|probe| probes.contains(probe));
        let mut places = Vec::new();
        for (check, _) in self.rewritten.checks.iter().zip(&self.is_found).filter(|(_, is_found)| !**is_found) {
            let verb = self.tokens.word(check.keyword);
            if !is_elaborated(&check.module) || !(is_formal || matches!(verb, "assume" | "restrict")) {
                continue;
            } else if is_elaborated(&check.scope) && !check.is_conditional {
                return Err(self.tokens.unsupported(check.keyword, format!("Yosys has dropped this `{verb}`")));
            }
            places.push(self.tokens.describe(check.keyword));
        }
        Ok((!places.is_empty()).then_some(Note::IdleChecks { places }).into_iter().collect())
    }
}
