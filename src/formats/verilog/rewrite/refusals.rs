//! What `read_verilog` gets wrong, and what cannot be said in other words.

use super::expressions::Role;
use super::rewriter::Rewriter;
use super::types::holder_before;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Assignment, Declaration, Instance, UnitKind};
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    pub(super) fn refuse_for_read_verilog(&mut self) -> Result<(), Problem> {
        self.refuse_overtaken_assignments()?;
        let tokens = self.tokens;
        self.refuse_arrays_of_structures()?;
        self.refuse_arrays_of_named_types()?;
        self.refuse_interfaces_by_position()?;
        self.refuse_odd_members_of_interface()?;
        self.refuse_hidden_outer_names()?;
        self.refuse_unknowns_in_two_state_variables()?;
        for case in self.unit.body.cases.iter().filter(|case| tokens.word(case.span.start) != "case") {
            let has_wildcards = case.labels.iter().cloned().flatten().any(|at| self.types.has_digit(at, "xXzZ?"));
            if has_wildcards && !self.reads_changing_signal(tokens.inside(case.span.start + 1)) {
                self.refuse_if_old(case.span.start, "wildcards in a case on a constant");
            }
        }
        for at in self.unit.span.clone() {
            match (tokens.word(at), tokens.word(at + 1)) {
                ("", "[") => {
                    self.refuse_variable_range(at)?;
                    self.refuse_select(at)?;
                }
                ("", "(") => self.refuse_constant_call(at)?,
                ("enum", _) => {
                    let list = tokens.find(at..self.unit.span.end, &["{", ";"]).unwrap_or(at);
                    if tokens.inside(list).any(|at| tokens.word(at) == "'1") {
                        self.refuse_if_old(at, "`'1` as the value of an enum");
                    }
                }
                ("defparam", _) => self.refuse_second_override(at)?,
                ("$past", "(")
                    if tokens
                        .split(tokens.inside(at + 1), &[","])
                        .get(1)
                        .is_some_and(|steps| tokens.word(steps.start) == "0" && steps.len() == 1) =>
                {
                    return Err(tokens.malformed(at, "$past must go back at least one step"));
                }
                ("inout", _) if self.procedure_around(at).is_some() => self.refuse_if_old(at, "an `inout` of a task"),
                ("$bits" | "$size", "(")
                    if tokens.word(at + 3) == "["
                        && self.declaration(at + 2).is_some_and(|own| own.unpacked.is_empty()) =>
                {
                    self.refuse_if_old(at, "the size of a select");
                }
                ("$left" | "$right", "(") if self.declaration(at + 2).is_some_and(|own| !own.unpacked.is_empty()) => {
                    self.refuse_if_old(at, "the ends of an unpacked array");
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// What a module declares hides what is declared outside. `read_verilog` has it the other way round.
    fn refuse_hidden_outer_names(&self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let declared = body
            .declarations
            .iter()
            .filter(|own| !own.is_local)
            .filter_map(|own| Some((own.name, tokens.name(own.name)?)));
        let routines = body.procedures.iter().filter_map(|own| Some((own.span.start, self.name_of(own)?)));
        // A header may be included in both places.
        let is_alike = |at: usize| {
            let outside = self
                .hierarchy
                .used
                .iter()
                .filter(|unit| unit.kind == UnitKind::Outside)
                .flat_map(|unit| &unit.body.declarations);
            let whole = |own: &Declaration| own.head.start..own.end;
            let inner = self.declaration(at).filter(|own| {
                !own.is_parameter(tokens) && whole(own).all(|other| other == at || tokens.name(other).is_none())
            });
            inner.is_some_and(|inner| outside.into_iter().any(|outer| tokens.are_alike(whole(inner), whole(outer))))
        };
        let enums = body.declarations.iter().filter(|own| own.has(tokens, &["enum"])).flat_map(|own| own.head.clone());
        let items =
            enums.filter(|&at| matches!(tokens.word(at - 1), "{" | ",")).filter_map(|at| Some((at, tokens.name(at)?)));
        match declared
            .chain(routines)
            .chain(items)
            .find(|&(at, name)| self.is_instantiable() && self.types.outside.contains(name) && !is_alike(at))
        {
            Some((at, name)) => {
                Err(tokens.unsupported(at, format!("read_verilog would take the {name} from outside this module")))
            }
            None => Ok(()),
        }
    }

    /// Such a variable takes 0 for an `x`.
    fn refuse_unknowns_in_two_state_variables(&self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for Assignment { target, .. } in &self.unit.body.assignments {
            if self.declaration(target.start).is_some_and(|own| self.types.is_two_state(own)) {
                let end = tokens.find(target.end..self.unit.span.end, &[";", ","]).unwrap_or(target.end);
                if let Some(at) = (target.end..end).find(|&at| self.types.has_digit(at, "xXzZ")) {
                    return Err(
                        tokens.unsupported(at, "read_verilog would keep this x in a variable of a two-state type")
                    );
                }
            }
        }
        Ok(())
    }

    /// Through a port, a member of an interface would be a plain unsigned bus.
    fn refuse_odd_members_of_interface(&self) -> Result<(), Problem> {
        let is_odd = |own: &&Declaration| {
            let rank = own.packed.len() + own.unpacked.len() + self.types.inherited_rank(own).unwrap_or(2);
            own.is_signal(self.tokens)
                && !own.is_local
                && (rank > 1 || self.has_odd_range(own) || self.types.is_signed(own) != Some(false))
        };
        match self.unit.body.declarations.iter().filter(|_| self.unit.kind == UnitKind::Interface).find(is_odd) {
            Some(member) => Err(self
                .tokens
                .unsupported(member.name, "read_verilog loses the sign and the ranges of this member of an interface")),
            None => Ok(()),
        }
    }

    /// A `defparam` wins over the value that an instance gives, and over an earlier one. With `read_verilog` it loses.
    fn refuse_second_override(&self, keyword: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let end = tokens.find(keyword..self.unit.span.end, &[";"]).unwrap_or(keyword);
        for equals in tokens.outermost(keyword..end).filter(|&at| tokens.word(at) == "=") {
            let holder = holder_before(tokens, equals);
            let (instance, parameter) = (tokens.name(holder), tokens.name(equals - 1));
            // A path of one step stays in this unit.
            let is_near = tokens.word(holder - 1) != ".";
            let units = self.hierarchy.used.iter().filter(|unit| !is_near || unit.span == self.unit.span);
            let sets_it = |own: &Instance| {
                let list = own.span.start + 2;
                let has_value = || {
                    tokens.word(list + 1) != "."
                        || tokens.outermost(tokens.inside(list)).any(|at| tokens.name(at) == parameter)
                };
                tokens.word(list - 1) == "#"
                    && own.connections.iter().any(|&at| tokens.name(at - 1) == instance)
                    && has_value()
            };
            if units.flat_map(|unit| &unit.body.instances).any(sets_it)
                || self.has_other_defparam(holder..equals, is_near)
            {
                return Err(tokens.unsupported(
                    keyword,
                    "read_verilog may ignore a defparam of a parameter that is set elsewhere too",
                ));
            }
        }
        Ok(())
    }

    /// Whether another `defparam` ends in the same instance and parameter, and may mean the same one.
    fn has_other_defparam(&self, path: Span, is_near: bool) -> bool {
        let tokens = self.tokens;
        let others =
            self.types.defparams.get(&(tokens.name(path.start), tokens.name(path.end - 1))).into_iter().flatten();
        others.filter(|other| **other != path).any(|other| {
            let is_in_reach = !is_near
                || tokens.word(other.start - 1) == "."
                || self
                    .unit
                    .body
                    .scopes
                    .iter()
                    .rev()
                    .find(|scope| scope.span.contains(&path.start))
                    .is_some_and(|scope| scope.span.contains(&other.start));
            is_in_reach && tokens.are_alike(other.clone(), path.clone())
        })
    }

    fn refuse_interfaces_by_position(&self) -> Result<(), Problem> {
        let (tokens, definitions) = (self.tokens, &self.hierarchy.definitions);
        if !self.hierarchy.has_interfaces {
            return Ok(());
        }
        let is_interface = |at: usize| {
            tokens.name(at).and_then(|name| definitions.get(name)).is_some_and(|own| own.kind == UnitKind::Interface)
        };
        let is_port = |own: &&Declaration| is_interface(own.head.start) && self.unit.body.ports.contains(&own.name);
        if let Some(port) =
            self.unit.body.declarations.iter().find(is_port).filter(|_| self.unit.span == self.hierarchy.top.span)
        {
            return Err(
                tokens.unsupported(port.name, "the top module cannot have an interface as a port; wrap it in another")
            );
        }
        for instance in &self.unit.body.instances {
            let Some(module) = tokens.name(instance.span.start).and_then(|name| definitions.get(name)) else {
                continue;
            };
            let is_by_position = instance.connections.iter().any(|&list| !matches!(tokens.word(list + 1), "." | ".*"));
            if is_by_position && module.body.declarations.iter().any(|port| is_interface(port.head.start)) {
                return Err(
                    tokens.unsupported(instance.span.start, "read_verilog does not connect an interface by position")
                );
            }
        }
        Ok(())
    }

    /// The version of Yosys is known only once it has run.
    pub(super) fn refuse_if_old(&mut self, at: usize, what: &str) {
        let complaint = || self.tokens.unsupported(at, format!("this version of read_verilog misreads {what}"));
        self.result.refusal_if_old.get_or_insert_with(complaint);
    }

    fn refuse_select(&mut self, at: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let varies = self.reads_changing_signal(tokens.inside(at + 1));
        if tokens.word(at - 1) == "." {
            if self.structure_before(at).is_some() && (varies || self.types.has_odd_members) {
                self.refuse_if_old(at, "this select in a member of a structure");
            }
            return Ok(());
        }
        let Some(variable) = self.declaration(at).filter(|own| own.name != at) else { return Ok(()) };
        let refuse = |what: &str| Err(tokens.unsupported(at, format!("read_verilog misreads {what}")));
        if varies && matches!(self.role(at), Role::Written(target) if target.start != at) {
            return refuse("a variable index in a concatenation that is assigned");
        }
        let is_part = tokens.find(tokens.inside(at + 1), &["+:", "-:"]).is_some();
        let rank = variable.packed.len() + self.types.inherited_rank(variable).unwrap_or(1);
        let has_odd_element = self.types.definition(variable).is_some_and(|own| self.has_odd_range(own));
        let is_written_freely =
            matches!(self.role(at), Role::Written(target) if self.reads_changing_signal(at + 1..target.end));
        let is_odd_part = is_part && variable.unpacked.is_empty() && self.has_odd_range(variable);
        if rank > 1 && (is_odd_part || (has_odd_element && is_written_freely)) {
            return refuse("a part of a packed array whose range does not end in 0");
        }
        if !variable.packed.is_empty() && self.types.inherited_rank(variable) != Some(0) {
            if self.types.definition(variable).and_then(|element| self.types.is_signed(element)) == Some(true) {
                return refuse("the sign of an element of this packed array");
            }
            self.refuse_if_old(at, "an index into a packed array of a named type");
        }
        Ok(())
    }

    pub(super) fn has_odd_range(&self, declaration: &Declaration) -> bool {
        declaration.packed.iter().any(|&range| self.ends(range).is_some_and(|[_, right]| right != "0"))
    }

    /// A call with constant arguments is worked out by an interpreter of its own, which knows less.
    fn refuse_constant_call(&self, at: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let Some((unit, function)) = tokens.name(at).and_then(|name| self.types.function(name, self.unit)) else {
            return Ok(());
        };
        if function.contains(&at) || self.reads_changing_signal(tokens.inside(at + 1)) {
            return Ok(());
        }
        let cases = unit.body.cases.iter().filter(|case| function.contains(&case.span.start));
        let mut labels = cases.flat_map(|case| case.labels.iter().cloned().flatten());
        let is_selected = |own: &Declaration| {
            let mut others = function.clone().filter(|&at| at != own.name && tokens.word(at + 1) == "[");
            others.any(|at| tokens.name(at) == tokens.name(own.name))
        };
        let mut locals = unit.body.declarations.iter().filter(|own| function.contains(&own.name));
        let mut targets =
            unit.body.assignments.iter().map(|own| &own.target).filter(|own| function.contains(&own.start));
        if labels.any(|at| self.types.has_digit(at, "xXzZ?"))
            || locals.any(|own| self.has_odd_range(own) && is_selected(own))
            || targets.any(|target| tokens.word(target.start) == "{")
        {
            let complaint = "read_verilog misreads a call with constants of a function that has wildcards, a range \
                that does not end in 0, or a concatenation that is assigned";
            return Err(tokens.unsupported(at, complaint));
        }
        Ok(())
    }

    /// Whether a declaration's value reads only variables that never change, which `read_slang` works out rightly.
    fn is_start_value(&self, declaration: &Declaration) -> bool {
        let mut read =
            self.signals_in(declaration.value(self.tokens).unwrap_or_default()).filter_map(|at| self.declaration(at));
        self.is_for_slang()
            && read.all(|own| own.value(self.tokens).is_some() && !own.has(self.tokens, &["wire", "input"]))
    }

    /// `logic v = a;` assigns once, before time 0. `read_verilog` would keep `v` equal to `a`, and `read_slang` may take 0.
    pub(super) fn refuse_changing_initialisers(&self) -> Result<(), Problem> {
        let tokens = self.tokens;
        let nets = ["wire", "tri", "wand", "wor", "triand", "trior", "uwire", "input", "inout"];
        for declaration in self.unit.body.declarations.iter().filter(|own| own.is_signal(tokens) && !own.is_local) {
            if !declaration.has(tokens, &nets)
                && declaration
                    .value(tokens)
                    .is_some_and(|value| self.reads_signal(value) && !self.is_start_value(declaration))
            {
                let complaint = "this variable gets a signal's value only once, which is not modelled; declare a wire";
                return Err(tokens.unsupported(declaration.name, complaint));
            }
        }
        let initials = self.unit.body.procedures.iter().filter(|own| tokens.word(own.span.start) == "initial");
        for assignment in initials.flat_map(|own| self.assignments_in(own.span.clone())) {
            let start = assignment.target.start + 1;
            let value = start..tokens.find(start..self.unit.span.end, &[";"]).unwrap_or(start);
            let changes = |&at: &usize| {
                let block = self.procedure_around(at).map_or(at, |own| own.span.start);
                let is_just_set = tokens
                    .name(at)
                    .is_some_and(|name| self.assigned_at_once(block..assignment.target.start).contains(name));
                matches!(self.role(at), Role::Read)
                    && !self.is_loop_variable(at)
                    && !is_just_set
                    && self.declaration(at).is_some_and(|own| self.can_change(own))
            };
            if let Some(at) = self.signals_in(value).find(changes) {
                return Err(tokens.unsupported(at, "a start value that comes from a signal is not modelled"));
            }
        }
        Ok(())
    }

    /// After `r <= a; r = b;` the value is `a`. `read_verilog` lets the later one win.
    fn refuse_overtaken_assignments(&self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for procedure in &self.unit.body.procedures {
            let assignments = self.assignments_in(procedure.span.clone()).iter();
            let (delayed, blocking): (Vec<_>, Vec<_>) =
                assignments.partition(|own| tokens.word(own.target.end) == "<=");
            for (early, late) in
                blocking.iter().flat_map(|late| delayed.iter().map(move |early| (&early.target, &late.target)))
            {
                let overlap = tokens.name(early.start).is_some_and(|name| tokens.name(late.start) == Some(name))
                    && (early.len() == 1 || late.len() == 1 || tokens.are_alike(early.clone(), late.clone()));
                if !overlap || late.start < early.start {
                    continue;
                }
                if !self.are_in_other_arms(procedure, early.start, late.start) {
                    let complaint =
                        "read_verilog misreads a blocking assignment after a nonblocking one to the same variable";
                    return Err(tokens.unsupported(late.start, complaint));
                }
            }
        }
        Ok(())
    }
}
