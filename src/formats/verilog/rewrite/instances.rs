//! Instances: black boxes, cells without signals, and `bind`.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::edits::Edits;
use super::rewriter::{Purpose, Rewriter};
use crate::design::Frontend;
use crate::formats::netlist::Problem;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::outline::UnitKind;
use crate::formats::verilog::text::Span;

/// What cell libraries call their supplies and wells.
const POWER_PINS: &[&str] = &[
    "GND", "KAPWR", "LOWLVPWR", "VBB", "VBN", "VBP", "VCC", "VDD", "VDDG", "VGND", "VNB", "VNW", "VPB", "VPP", "VPW",
    "VPWR", "VPWRIN", "VSS", "VSSG",
];

pub(in crate::formats::verilog) fn is_power_pin(name: &str) -> bool {
    POWER_PINS.iter().any(|pin| pin.eq_ignore_ascii_case(name))
}

impl Rewriter<'_, '_> {
    /// An empty module without outputs hides nothing, and may be there for a `bind`.
    pub(super) fn only_listens(&self) -> bool {
        let has_output = self.unit.body.declarations.iter().any(|own| own.has(self.tokens, &["output", "inout"]));
        !has_output && !self.unit.body.has_contents
    }

    pub(super) fn leave_only_ports(&mut self) -> Result<(), Problem> {
        let body = &self.unit.body;
        let mut binds = self.hierarchy.used.iter().flat_map(|unit| &unit.body.binds);
        let is_target =
            binds.any(|bind| self.hierarchy.target_of(bind).is_some_and(|target| target.span == self.unit.span));
        if self.purpose.is_formal && (is_target || !body.checks.is_empty() || !body.instances.is_empty()) {
            let complaint = "this module is marked as a black box, so the checks in it would be lost";
            return Err(self.tokens.unsupported(self.unit.span.start, complaint));
        }
        let declares_interface = ["input", "output", "inout", "parameter", "localparam"];
        let kept = body.declarations.iter().filter(|own| own.scope == 0 && !own.is_local);
        let kept: FxHashSet<usize> = kept
            .filter(|own| own.has(self.tokens, &declares_interface))
            .flat_map(|own| own.head.start..=own.end)
            .collect();
        for at in body.scopes[0].span.clone().filter(|at| !kept.contains(at)) {
            self.edits.remove(at..at + 1);
        }
        self.edits.prepend(self.unit.span.start, "(* blackbox *)");
        Ok(())
    }

    /// In the netlist of `read_verilog`, an instance `\u.v` looks like the `v` of a block `u`.
    pub(super) fn mark_escaped_instances(&mut self) {
        for instance in &self.unit.body.instances {
            let [list] = instance.connections[..] else { continue };
            if let Some(name) =
                self.tokens.name(list - 1).filter(|name| name.contains('.') && !name.contains(['"', '\\']))
            {
                self.edits.prepend(instance.span.start, &format!("(* hdlname = \"{name}\" *)"));
            }
        }
    }

    /// Placement adds fill and tap cells, which no library describes. They have no signal connected.
    pub(super) fn drop_fillers(&mut self, modules: &mut BTreeSet<String>) {
        let tokens = self.tokens;
        for instance in &self.unit.body.instances {
            let Some(module) = tokens.name(instance.span.start) else { continue };
            if self.hierarchy.definitions.contains_key(module) || self.hierarchy.cells.contains(module) {
                continue;
            }
            let mut connections = instance.connections.iter().flat_map(|&at| tokens.split(tokens.inside(at), &[","]));
            if connections.all(|connection| self.carries_no_signal(connection)) {
                self.drop_item(instance.span.clone(), instance.scope);
                modules.insert(module.to_owned());
            }
        }
    }

    fn carries_no_signal(&self, connection: Span) -> bool {
        let tokens = self.tokens;
        let is_named = tokens.word(connection.start) == "." && tokens.word(connection.start + 2) == "(";
        if is_named && tokens.name(connection.start + 1).is_some_and(is_power_pin) {
            return true;
        }
        let is_supply = |at: usize| {
            let declaration = tokens.name(at).and_then(|name| self.names.find(name, at));
            declaration.is_some_and(|net| net.has(tokens, &["supply0", "supply1"]))
        };
        if is_named { tokens.inside(connection.start + 2) } else { connection }.all(is_supply)
    }
}

/// The modules that are instantiated only inside generate constructs, or below such a module.
pub(super) fn conditionally_instantiated<'a>(hierarchy: &Hierarchy<'a>) -> FxHashSet<&'a str> {
    let is_module = |kind| kind == UnitKind::Module;
    let modules = hierarchy.used.iter().filter(|unit| is_module(unit.kind) && !unit.is_library);
    let mut optional: FxHashSet<&str> = modules.map(|unit| &*unit.name).collect();
    let mut waiting = vec![hierarchy.top];
    while let Some(unit) = waiting.pop() {
        if optional.remove(&*unit.name) {
            let certain = unit.body.instances.iter().filter(|instance| instance.scope == 0);
            let names = certain.filter_map(|instance| hierarchy.tokens.name(instance.span.start));
            waiting.extend(names.filter_map(|name| hierarchy.definitions.get(name).copied()));
        }
    }
    optional
}

/// `read_verilog` ignores `bind`. One that names a module means an instance at the end of that module.
pub(super) fn place_binds(hierarchy: &Hierarchy<'_>, purpose: Purpose, edits: &mut Edits<'_>) -> Result<(), Problem> {
    let tokens = hierarchy.tokens;
    for bind in &hierarchy.idle_binds {
        edits.remove(bind.span.clone());
    }
    if purpose.frontend == Frontend::Slang {
        return Ok(());
    }
    let optional = conditionally_instantiated(hierarchy);
    for unit in &hierarchy.used {
        for bind in &unit.body.binds {
            if edits.is_removed(bind.span.start) {
                continue;
            }
            let is_certain = bind.scope == 0 && !optional.contains(&*unit.name);
            let target = hierarchy.target_of(bind).filter(|_| is_certain && bind.module == bind.span.start + 2);
            let Some(target) = target.filter(|target| target.kind == UnitKind::Module && !target.is_black_box(tokens))
            else {
                let complaint = "read_verilog ignores `bind`, and this one does not name a module of the design";
                return Err(tokens.unsupported(bind.span.start, complaint));
            };
            let instance = edits.text(bind.module..bind.span.end);
            edits.remove(bind.span.clone());
            edits.prepend(target.body.scopes[0].span.end, &instance);
        }
    }
    Ok(())
}
