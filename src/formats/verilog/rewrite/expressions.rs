//! The expressions to which `read_verilog` gives another sign or width than the standard does.

use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Unit};
use crate::formats::verilog::text::{Kind, Span, Tokens};

/// More bits than a parameter or an argument has.
const WIDEST: usize = 4096;
/// The same for a value that may become gates, where each bit has a cost.
const WIDEST_IN_GATES: usize = 256;
/// The integer types, with their widths.
const ATOMS: [(&str, usize); 6] =
    [("byte", 8), ("shortint", 16), ("int", 32), ("integer", 32), ("longint", 64), ("time", 64)];

/// How a name is used at one place.
pub(super) enum Role {
    Read,
    /// It is assigned in a procedure, in this target.
    Written(Span),
    /// It is the target of an `assign`.
    Driven,
    /// It is given to an instance, a task or an event, which may need the variable and not just its value.
    Passed,
}

/// Whether an expression would have other upper bits if it were worked out with more of them.
pub(in crate::formats::verilog) fn depends_on_width(tokens: &Tokens, span: Span) -> bool {
    let mut at = span.start;
    while at < span.end {
        if matches!(tokens.word(at), "+" | "-" | "*" | "**" | "<<" | "<<<" | "~") {
            return true;
        }
        // Parentheses pass the width on, unless they are those of a call.
        let is_call = at > span.start && (tokens.kind(at - 1) != Some(Kind::Symbol) || tokens.word(at - 1) == "'");
        at = if tokens.word(at) == "(" && !is_call { at + 1 } else { tokens.after(at) };
    }
    false
}

impl Rewriter<'_, '_> {
    pub(super) fn spell_out_signs_and_widths(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for at in self.unit.span.clone() {
            if self.edits.is_removed(at) {
                continue;
            }
            match (tokens.word(at), tokens.word(at + 1)) {
                ("enum", "{") => self.edits.respell(at, "enum int"),
                ("$countones", "(") => self.edits.wrap(at..tokens.after(at + 1), "$signed(", ")"),
                ("$signed" | "$unsigned", "(") => self.shield_from_port(at..tokens.after(at + 1)),
                (_, "'") if tokens.word(at + 2) == "(" => {
                    self.widen_operand_of_cast(at)?;
                    self.give_cast_its_sign(at);
                }
                // Older versions do not fill a parameter with it.
                ("'1", _) if self.is_in_parameter(at) => self.edits.respell(at, "(~1'b0)"),
                (number, _) if number.starts_with('\'') => self.give_number_its_size(at),
                ("", "[") => self.make_select_unsigned(at),
                ("", "(") => self.widen_arguments(at)?,
                ("", _) => self.give_parameter_its_sign(at),
                _ => {}
            }
        }
        // The value of a parameter of a named type would be worked out with its own width.
        for parameter in
            self.unit.body.declarations.iter().filter(|own| !own.is_signal(tokens) && !own.has(tokens, &["type"]))
        {
            let value = parameter.value(tokens).filter(|_| parameter.type_name(tokens).is_some());
            if let Some(value) = value.filter(|value| self.grows_with_width(value.clone())) {
                self.widen_constant(value)?;
            }
        }
        for instance in &self.unit.body.instances {
            self.widen_overrides(instance.span.start)?;
        }
        for assignment in self.unit.body.assignments.iter().filter(|own| own.procedure.is_some()) {
            self.widen_value_of_part(assignment.target.clone());
        }
        Ok(())
    }

    /// `read_verilog` crashes on a port that gets `$signed(a)` and nothing else.
    fn shield_from_port(&mut self, Span { start: at, end }: Span) {
        let tokens = self.tokens;
        let is_alone = matches!(tokens.word(at - 1), "(" | ",") && matches!(tokens.word(end), ")" | ",");
        if is_alone && self.is_connection(at) {
            self.edits.wrap(at..end, "", "| 1'sb0");
        }
    }

    /// A constant operand would be worked out with its own width. In a function, any operand may be constant.
    fn widen_operand_of_cast(&mut self, at: usize) -> Result<(), Problem> {
        let (tokens, operand) = (self.tokens, self.tokens.inside(at + 2));
        let is_in_routine = self.procedure_around(at).is_some_and(|own| self.name_of(own).is_some());
        let varies = self.reads_changing_signal(operand.clone());
        if !self.grows_with_width(operand.clone()) || (varies && !is_in_routine) {
            return Ok(());
        }
        let width = match ATOMS.iter().find(|(word, _)| *word == tokens.word(at)) {
            Some((_, width)) => width.to_string(),
            None if tokens.kind(at) == Some(Kind::Keyword) => return Ok(()),
            // It cannot tell the width of a type. More bits do as well, unless upper ones can move down.
            None if tokens.name(at).is_some_and(|name| self.types.is_type(name)) => {
                if operand.clone().any(|at| matches!(tokens.word(at), ">>" | ">>>" | "/" | "%")) {
                    return Err(tokens.unsupported(at, "read_verilog may work out this operand with too few bits"));
                }
                if varies { WIDEST_IN_GATES } else { WIDEST }.to_string()
            }
            None => self.edits.text(if tokens.word(at - 1) == "::" { at - 2 } else { tokens.before(at + 1) }..at + 1),
        };
        // Older versions do not fill an operand of `|` with it.
        for fill in operand.clone().filter(|&at| tokens.word(at) == "'1") {
            self.edits.respell(fill, "(~1'b0)");
        }
        self.edits.wrap(operand, "(", &format!(") | ({width})'(1'sb0)"));
        Ok(())
    }

    /// It would keep the sign of the operand.
    fn give_cast_its_sign(&mut self, at: usize) {
        let tokens = self.tokens;
        let is_signed = match tokens.word(at) {
            "int" | "integer" | "byte" | "shortint" | "longint" => Some(true),
            "bit" | "logic" | "reg" | "time" => Some(false),
            _ => tokens.name(at).and_then(|name| self.types.is_signed_type(name)),
        };
        if let Some(is_signed) = is_signed {
            let start = if tokens.word(at - 1) == "::" { at - 2 } else { at };
            self.edits.wrap(start..tokens.after(at + 2), if is_signed { "$signed(" } else { "$unsigned(" }, ")");
        }
    }

    /// A number without a size whose 32nd bit is set would be extended the wrong way.
    fn give_number_its_size(&mut self, at: usize) {
        let text = self.tokens.word(at);
        let mut letters = text[1..].trim_start_matches(['s', 'S']).chars();
        let radix = match letters.next().map(|base| base.to_ascii_lowercase()) {
            Some('b') => 2,
            Some('o') => 8,
            Some('d') => 10,
            Some('h') => 16,
            _ => return,
        };
        if u32::from_str_radix(&letters.as_str().replace('_', ""), radix).is_ok_and(|value| value >> 31 == 1) {
            self.edits.respell(at, &format!("32{text}"));
        }
    }

    /// Some bits of a signed word are unsigned. They would not be of a member of a structure, or in a function that is
    /// called with constants.
    fn make_select_unsigned(&mut self, at: usize) {
        let (tokens, end) = (self.tokens, self.tokens.after(at + 1));
        let start = self.structure_before(at).unwrap_or(at);
        let is_at_risk = if tokens.word(at - 1) == "." {
            self.types.has_signed_members && start != at
        } else {
            let is_in_function = self.procedure_around(at).is_some_and(|own| tokens.word(own.span.start) == "function");
            let is_signed_word = |own: &Declaration| {
                own.name != at && own.unpacked.is_empty() && self.types.is_signed(own) == Some(true)
            };
            is_in_function && self.declaration(at).is_some_and(is_signed_word)
        };
        if is_at_risk && !matches!(tokens.word(end), "[" | ".") && matches!(self.role(start), Role::Read) {
            self.edits.wrap(start..end, "$unsigned(", ")");
        }
    }

    /// For a member, as in `a[1].b.c`, the position of the structure that it is in.
    pub(super) fn structure_before(&self, member: usize) -> Option<usize> {
        let (tokens, mut start) = (self.tokens, member);
        while tokens.word(start - 1) == "." && start > self.unit.span.start + 2 {
            start -= 2;
            while tokens.word(start) == "]" {
                start = tokens.before(start + 1) - 1;
            }
        }
        let is_structure = |own: &Declaration| self.types.inherited_rank(own) != Some(0);
        (start != member && self.declaration(start).is_some_and(is_structure)).then_some(start)
    }

    /// A value for a parameter would be worked out with its own width, and not with that of the parameter.
    fn widen_overrides(&mut self, instance: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let module = tokens.name(instance).and_then(|name| self.hierarchy.definitions.get(name));
        let Some(module) = module.filter(|_| tokens.word(instance + 1) == "#" && tokens.word(instance + 2) == "(")
        else {
            return Ok(());
        };
        let parameters: Vec<&Declaration> =
            module.body.declarations.iter().filter(|own| own.is_parameter(tokens)).collect();
        for (position, setting) in tokens.split(tokens.inside(instance + 2), &[","]).into_iter().enumerate() {
            let (parameter, value) = match tokens.word(setting.start) {
                "." => {
                    let is_named = |own: &&&Declaration| tokens.name(own.name) == tokens.name(setting.start + 1);
                    (parameters.iter().find(is_named), tokens.inside(setting.start + 2))
                }
                _ => (parameters.get(position), setting),
            };
            let has_width = |own: &&Declaration| !own.packed.is_empty() || own.has(tokens, &["longint", "time"]);
            let may_be_wider = |own: &&Declaration| has_width(own) || own.type_name(tokens).is_some();
            // An `integer` matters only to a value with a number of fewer bits.
            let has_sized_number = value.clone().any(|at| tokens.word(at).contains('\''));
            let is_integer =
                |own: &&Declaration| has_sized_number && own.has(tokens, &["int", "integer", "byte", "shortint"]);
            let fills = value.clone().any(|at| tokens.word(at) == "'1");
            if parameter.is_some_and(|own| may_be_wider(own) || is_integer(own))
                && (fills || depends_on_width(tokens, value.clone()))
            {
                self.widen_constant(value)?;
            }
        }
        Ok(())
    }

    /// Works out a constant with more bits than anything has that takes it. Only the lower ones count, so that is the
    /// same unless upper bits can move down.
    fn widen_constant(&mut self, value: Span) -> Result<(), Problem> {
        let tokens = self.tokens;
        if !value.clone().any(|at| matches!(tokens.word(at), ">>" | ">>>" | "/" | "%")) {
            self.edits.wrap(value, "(", &format!(") | {WIDEST}'sb0"));
        } else if value.clone().any(|at| matches!(tokens.word(at), "~" | "<<" | "**") || tokens.word(at).contains('\''))
        {
            return Err(tokens.unsupported(value.start, "read_verilog may work out this constant with too few bits"));
        }
        Ok(())
    }

    /// Older versions work out the value for `v[i +: W]` with its own width, and without its sign.
    fn widen_value_of_part(&mut self, target: Span) {
        let (tokens, select) = (self.tokens, self.tokens.before(target.end));
        let is_plain = tokens.word(select) == "[" && matches!(tokens.word(target.end), "=" | "<=");
        let Some(operator) = tokens.find(tokens.inside(select), &["+:", "-:"]).filter(|_| is_plain) else { return };
        let Some(semicolon) = tokens.find(target.end..self.unit.span.end, &[";"]) else { return };
        let is_of_bits = self
            .declaration(target.start)
            .is_some_and(|own| own.packed.len() + self.types.inherited_rank(own).unwrap_or(2) == 1);
        if is_of_bits && self.reads_changing_signal(select..operator) {
            let width = self.edits.text(operator + 1..target.end - 1);
            for fill in tokens.outermost(target.end + 1..semicolon).filter(|&at| tokens.word(at) == "'1") {
                self.edits.respell(fill, &format!("{{({width}){{1'b1}}}}"));
            }
            self.edits.wrap(target.end + 1..semicolon, "(", &format!(") | ({width})'(1'sb0)"));
        }
    }

    /// `parameter signed P` without a range would take the sign of its value.
    fn give_parameter_its_sign(&mut self, at: usize) {
        let tokens = self.tokens;
        let is_such = |own: &Declaration| {
            own.name != at && !own.is_signal(tokens) && tokens.word(own.head.end.wrapping_sub(1)) == "signed"
        };
        if self.declaration(at).is_some_and(is_such) {
            self.edits.wrap(at..at + 1, "$signed(", ")");
        }
    }

    /// A constant argument would be worked out with its own width, and not with that of the function's input.
    fn widen_arguments(&mut self, at: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let Some((unit, function)) = tokens.name(at).and_then(|name| self.types.function(name, self.unit)) else {
            return Ok(());
        };
        let header_end = tokens.find(function.clone(), &[";"]).unwrap_or(function.end);
        if (function.start..header_end).contains(&at) {
            return Ok(());
        }
        let is_input =
            |own: &&Declaration| function.contains(&own.name) && (own.name < header_end || own.has(tokens, &["input"]));
        let inputs = unit.body.declarations.iter().filter(is_input);
        for (argument, input) in tokens.split(tokens.inside(at + 1), &[","]).into_iter().zip(inputs) {
            if !depends_on_width(tokens, argument.clone()) {
                continue;
            }
            match self.width_of(input, unit) {
                Some(width) => self.edits.wrap(argument, "(", &format!(") | ({width})'(1'sb0)")),
                None if self.reads_signal(argument.clone()) => {}
                None => self.widen_constant(argument)?,
            }
        }
        Ok(())
    }

    /// The width of something declared in `unit`, if it can be written down in this unit.
    fn width_of(&self, declaration: &Declaration, unit: &Unit) -> Option<String> {
        let tokens = self.tokens;
        if declaration.type_name(tokens).is_some() {
            let is_here = unit.span == self.unit.span && declaration.packed.is_empty();
            let definition = self.types.definition(declaration).filter(|_| is_here);
            return definition.filter(|own| own.type_name(tokens).is_none()).and_then(|own| self.width_of(own, unit));
        }
        match declaration.packed[..] {
            _ if declaration.has(tokens, &["real", "struct", "enum", "union"]) => None,
            [] => Some(
                ATOMS.iter().find(|(word, _)| declaration.has(tokens, &[word])).map_or(1, |atom| atom.1).to_string(),
            ),
            [range] if self.unit.span.contains(&range) || tokens.inside(range).all(|at| tokens.name(at).is_none()) => {
                let [left, right] = self.ends(range)?;
                Some(format!("(({left}) > ({right}) ? ({left}) - ({right}) : ({right}) - ({left})) + 1"))
            }
            _ => None,
        }
    }

    pub(super) fn role(&self, at: usize) -> Role {
        let tokens = self.tokens;
        let is_outside_selects = |span: &Span| {
            let next = |&at: &usize| Some(if tokens.word(at) == "[" { tokens.after(at) } else { at + 1 });
            span.contains(&at) && std::iter::successors(Some(span.start), next).find(|&own| own >= at) == Some(at)
        };
        if let Some(assignment) = self.assignments_in(0..at + 1).last().filter(|own| is_outside_selects(&own.target)) {
            return if assignment.procedure.is_some() {
                Role::Written(assignment.target.clone())
            } else {
                Role::Driven
            };
        }
        let procedure = self.procedure_around(at);
        let is_in_event = procedure.and_then(|own| own.event.as_ref()).is_some_and(|event| event.contains(&at));
        let is_argument = procedure.is_some() && self.is_argument_of_task(at);
        if is_in_event || is_argument || self.is_connection(at) { Role::Passed } else { Role::Read }
    }

    pub(super) fn is_argument_of_task(&self, at: usize) -> bool {
        let (tokens, mut first) = (self.tokens, at);
        while tokens.word(first - 1) == "," {
            first -= 1;
            while !matches!(tokens.word(first - 1), "," | "(" | "{" | "'{" | ";" | "[")
                && first > self.unit.span.start + 1
            {
                first = tokens.before(first);
            }
        }
        tokens.word(first - 1) == "(" && tokens.name(first - 2).is_some_and(|name| self.types.is_task(name))
    }

    /// Whether a position is in the value of a parameter, where it is declared or where an instance sets it.
    fn is_in_parameter(&self, at: usize) -> bool {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let declared = body.declarations[..body.declarations.partition_point(|own| own.name < at)].last();
        let instance = body.instances.get(body.instances.partition_point(|own| own.span.end <= at));
        declared.is_some_and(|own| !own.is_signal(tokens) && own.value(tokens).is_some_and(|value| value.contains(&at)))
            || (instance.is_some_and(|own| own.span.contains(&at)) && !self.is_connection(at))
    }

    fn is_connection(&self, at: usize) -> bool {
        let instances = &self.unit.body.instances;
        let instance = instances.get(instances.partition_point(|own| own.span.end <= at));
        instance.is_some_and(|own| own.connections.iter().any(|&list| self.tokens.inside(list).contains(&at)))
    }
}
