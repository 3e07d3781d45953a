//! Names that are not declared.
//!
//! The standard makes a net of one bit of such a name only where it is the target of an `assign`, or is connected to
//! an instance. `read_verilog` does so for any name that it cannot find: a typo, a name in another module such as
//! `u.count`, or a call such as `$random`. An assertion about that one bit is then easily proved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::Hierarchy;
use super::outline::{Names, Unit, UnitKind};
use super::text::{Span, Tokens};
use crate::formats::netlist::Problem;

/// Judges the nets that `read_verilog` says that it has made up.
pub(super) struct ImplicitNets<'a, 'h> {
    hierarchy: &'h Hierarchy<'a>,
    /// For each unit by its start, the names that may be implicit nets in it.
    allowed: FxHashMap<usize, FxHashSet<&'a str>>,
}

impl<'a, 'h> ImplicitNets<'a, 'h> {
    pub fn new(hierarchy: &'h Hierarchy<'a>) -> ImplicitNets<'a, 'h> {
        ImplicitNets { hierarchy, allowed: FxHashMap::default() }
    }

    /// `token` is on the line that Yosys has named.
    pub fn judge(&mut self, name: &str, token: Option<usize>) -> Result<(), Problem> {
        let (tokens, used) = (self.hierarchy.tokens, &self.hierarchy.used);
        let unit = token.and_then(|token| used.get(used.partition_point(|unit| unit.span.end <= token)));
        if let Some(unit) = unit {
            let allowed = self.allowed.entry(unit.span.start).or_insert_with(|| allowed_names(tokens, unit));
            // Newer versions put the generate block before the name, which then must not be written so in the source.
            let is_member = |leaf: &str| {
                unit.span.clone().any(|at| {
                    tokens.word(at) == "."
                        && tokens.name(at + 1) == Some(leaf)
                        && !matches!(tokens.word(at - 1), "(" | ",")
                })
            };
            let is_in_block = name.rsplit_once('.').is_some_and(|(_, leaf)| allowed.contains(leaf) && !is_member(leaf));
            if allowed.contains(name) || is_in_block || self.is_in_interface(name, unit) {
                return Ok(());
            }
        }
        let complaint = if name.starts_with('$') {
            format!("read_verilog does not know {name}, and would take it for a wire")
        } else if name.contains('.') {
            format!("read_verilog cannot follow the name {name}, and would take it for a new wire")
        } else {
            format!("{name} is not declared")
        };
        Err(match token {
            Some(token) => tokens.malformed(token, complaint),
            None => Problem::Malformed(complaint),
        })
    }

    /// `read_verilog` makes up the members of an interface too, and connects them later.
    fn is_in_interface(&self, name: &str, unit: &Unit) -> bool {
        let (tokens, Some((holder, member))) = (self.hierarchy.tokens, name.split_once('.')) else { return false };
        let ports = unit.body.declarations.iter().map(|port| (port.head.start, port.name));
        let instances = unit.body.instances.iter().filter(|instance| instance.scope == 0);
        let instances = instances.flat_map(|own| own.connections.iter().map(|&at| (own.span.start, at - 1)));
        ports.chain(instances).filter(|&(_, at)| tokens.name(at) == Some(holder)).any(|(kind, _)| {
            let interface = tokens.name(kind).and_then(|kind| self.hierarchy.definitions.get(kind));
            interface.filter(|interface| interface.kind == UnitKind::Interface).is_some_and(|interface| {
                interface
                    .body
                    .declarations
                    .iter()
                    .any(|own| own.is_signal(tokens) && tokens.name(own.name) == Some(member))
            })
        })
    }
}

/// An implicit net belongs to its generate block. Some versions give it to the module, so no other block may use its name.
/// It has one bit, so nothing may select from it.
fn allowed_names<'a>(tokens: &'a Tokens, unit: &Unit) -> FxHashSet<&'a str> {
    let body = &unit.body;
    let continuous = body.assignments.iter().filter(|assignment| assignment.procedure.is_none());
    let lists = body.instances.iter().flat_map(|instance| &instance.connections).map(|&at| tokens.inside(at));
    let mut scopes: FxHashMap<&str, &Span> = FxHashMap::default();
    for span in continuous.map(|assignment| assignment.target.clone()).chain(lists) {
        let around = body.scopes.iter().rev().find(|scope| scope.span.contains(&span.start)).unwrap_or(&body.scopes[0]);
        for name in plain_names(tokens, span).filter_map(|at| tokens.name(at)) {
            let widest = scopes.entry(name).or_insert(&around.span);
            if around.span.len() > widest.len() {
                *widest = &around.span;
            }
        }
    }
    let mut allowed: FxHashSet<&str> = scopes.keys().copied().collect();
    for at in body.scopes[0].span.clone() {
        if let Some(name) = tokens
            .own_name(at)
            .filter(|name| scopes.get(name).is_some_and(|scope| !scope.contains(&at) || tokens.word(at + 1) == "["))
        {
            allowed.remove(name);
        }
    }
    allowed
}

/// The names in a span that are no index, and no part of a longer name or a call.
fn plain_names(tokens: &Tokens, span: Span) -> impl Iterator<Item = usize> {
    let next = |&at: &usize| Some(if tokens.word(at) == "[" { tokens.after(at) } else { at + 1 });
    let positions = std::iter::successors(Some(span.start), next).take_while(move |&at| at < span.end);
    positions.filter(|&at| tokens.own_name(at).is_some() && !matches!(tokens.word(at + 1), "." | "::" | "(" | "'"))
}

/// Refuses a misspelt name on the input of an instance, with either reader.
///
/// The standard makes it a net of one bit that floats. A simulator then fails an assertion about it, while a model,
/// in which that bit is 0 or 1 and the others are 0, may well prove it.
pub(super) fn refuse_floating_inputs(hierarchy: &Hierarchy<'_>) -> Result<(), Problem> {
    let tokens = hierarchy.tokens;
    let is_global =
        |unit: &&&Unit| matches!(unit.kind, UnitKind::Package | UnitKind::Outside) && unit.body.binds.is_empty();
    let global = hierarchy.used.iter().filter(is_global).flat_map(|unit| unit.span.clone());
    let global: FxHashSet<&str> = global.filter_map(|at| tokens.name(at)).collect();
    let declared: FxHashMap<&str, Names<'_>> =
        hierarchy.used.iter().map(|unit| (&*unit.name, Names::new(tokens, &unit.body.declarations))).collect();

    let mut lists: FxHashMap<&str, Vec<(usize, usize)>> = FxHashMap::default();
    for unit in &hierarchy.used {
        for instance in &unit.body.instances {
            lists
                .entry(&unit.name)
                .or_default()
                .extend(instance.connections.iter().map(|&at| (instance.span.start, at)));
        }
        for bind in &unit.body.binds {
            if let Some(target) = hierarchy.target_of(bind).filter(|_| bind.module == bind.span.start + 2) {
                lists.entry(&target.name).or_default().push((bind.module, tokens.before(bind.span.end - 1)));
            }
        }
    }
    for unit in hierarchy.used.iter().filter(|unit| unit.kind == UnitKind::Module) {
        let mut on_inputs = FxHashSet::default();
        for &(module, list) in lists.get(&*unit.name).into_iter().flatten() {
            let Some(module) = tokens.name(module).and_then(|name| hierarchy.definitions.get(name)) else { continue };
            let Some(names) = declared.get(&*module.name) else { continue };
            for (position, connection) in tokens.split(tokens.inside(list), &[","]).into_iter().enumerate() {
                let is_named = tokens.word(connection.start) == ".";
                let port = if is_named { Some(connection.start + 1) } else { module.body.ports.get(position).copied() };
                let declarations = port.and_then(|port| tokens.name(port)).map_or(&[][..], |port| names.all(port));
                if declarations.iter().any(|own| !own.is_local && own.has(tokens, &["input"])) {
                    on_inputs.extend(plain_names(tokens, connection).filter(|&at| tokens.word(at + 1) != ":"));
                }
            }
        }
        let elsewhere = unit.span.clone().filter(|at| !on_inputs.contains(at));
        let elsewhere: FxHashSet<&str> = elsewhere.filter_map(|at| tokens.own_name(at)).collect();
        let is_unknown = |name: &str| !elsewhere.contains(name) && !global.contains(name);
        if let Some(at) = on_inputs.into_iter().filter(|&at| tokens.name(at).is_some_and(is_unknown)).min() {
            let name = &tokens.list[at].text;
            return Err(tokens.malformed(at, format!("{name} is not declared, and nothing drives it")));
        }
    }
    Ok(())
}
