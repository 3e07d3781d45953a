//! Illegal code to which `read_verilog` gives a meaning without a word. `read_slang` refuses it by itself.

use rustc_hash::FxHashSet;

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Declaration;

impl Rewriter<'_, '_> {
    pub(super) fn refuse_slips(&self) -> Result<(), Problem> {
        let tokens = self.tokens;
        self.refuse_second_definitions()?;
        for at in self.unit.span.clone().filter(|&at| !self.edits.is_removed(at)) {
            if tokens.word(at) == "enum" {
                self.refuse_odd_values_of_enum(at)?;
            } else if let Some(declaration) = self.declaration(at).filter(|own| own.name != at) {
                let is_constant =
                    declaration.is_in_parameter_list || declaration.has(tokens, &["parameter", "localparam"]);
                if is_constant && matches!(self.role(at), Role::Written(_) | Role::Driven) {
                    return Err(
                        tokens.malformed(at, format!("the parameter {} cannot be assigned", tokens.list[at].text))
                    );
                }
                if !declaration.has(tokens, &["typedef", "type"]) {
                    self.refuse_odd_selects(at, declaration)?;
                }
            } else if tokens.own_name(at).is_some() && tokens.word(at + 1) == "(" {
                self.refuse_other_number_of_arguments(at)?;
            }
        }
        for instance in &self.unit.body.instances {
            let parameters = (tokens.word(instance.span.start + 1) == "#").then_some(instance.span.start + 2);
            for &list in instance.connections.iter().chain(&parameters) {
                let mut seen = FxHashSet::default();
                for part in tokens.split(tokens.inside(list), &[","]).iter().filter(|own| tokens.word(own.start) == ".")
                {
                    if let Some(name) = tokens.name(part.start + 1).filter(|&name| !seen.insert(name)) {
                        return Err(tokens.malformed(part.start, format!("this instance has .{name} twice")));
                    }
                }
            }
        }
        Ok(())
    }

    fn refuse_second_definitions(&self) -> Result<(), Problem> {
        let (tokens, body, mut seen) = (self.tokens, &self.unit.body, FxHashSet::default());
        let constants =
            body.declarations.iter().filter(|own| own.has(tokens, &["parameter", "localparam"]) && !own.is_local);
        let constants = constants.filter_map(|own| Some((tokens.name(own.name)?, own.scope, own.name)));
        let routines = body.procedures.iter().filter_map(|own| Some((self.name_of(own)?, own.scope, own.span.start)));
        for (name, scope, at) in constants.chain(routines) {
            if !seen.insert((name, scope)) {
                return Err(tokens.malformed(at, format!("{name} is defined twice")));
            }
        }
        Ok(())
    }

    fn refuse_other_number_of_arguments(&self, call: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let Some(name) = tokens.name(call) else { return Ok(()) };
        // Generate blocks may each have a routine of this name.
        let mut routines = self.unit.body.procedures.iter().filter(|own| self.name_of(own) == Some(name));
        let (Some(routine), None) =
            (self.types.routine_in(name, self.unit).and_then(|_| routines.next()), routines.next())
        else {
            return Ok(());
        };
        if routine.span.contains(&call) || tokens.word(call - 1) == "::" {
            return Ok(());
        }
        let is_argument = |own: &&Declaration| {
            routine.span.contains(&own.name)
                && (own.name < routine.statement.start || own.has(tokens, &["input", "output", "inout"]))
        };
        let arguments: Vec<&Declaration> = self.unit.body.declarations.iter().filter(is_argument).collect();
        let needed = arguments.iter().filter(|own| own.value(tokens).is_none()).count();
        let given = tokens.split(tokens.inside(call + 1), &[","]).iter().filter(|own| !own.is_empty()).count();
        if given < needed || given > arguments.len() {
            return Err(tokens.malformed(call, format!("{name} takes {} arguments, and gets {given}", arguments.len())));
        }
        Ok(())
    }

    /// More selects than dimensions, and a range that runs against that of its dimension.
    fn refuse_odd_selects(&self, at: usize, declaration: &Declaration) -> Result<(), Problem> {
        let (tokens, selects) = (self.tokens, self.selects_after(at));
        let dimensions: Vec<usize> = declaration.unpacked.iter().chain(&declaration.packed).copied().collect();
        let is_plain = !declaration.packed.is_empty() && self.types.inherited_rank(declaration) == Some(0);
        if is_plain && selects.len() > dimensions.len() {
            return Err(tokens.malformed(at, format!("{} has fewer dimensions than selects", tokens.list[at].text)));
        }
        let ends = |bracket: usize| {
            let inside = tokens.inside(bracket);
            tokens.find_colon(inside.clone()).map(|colon| (inside.start..colon, colon + 1..inside.end))
        };
        let is_descending = |bracket: usize| {
            let (left, right) = ends(bracket)?;
            match (self.number(left), self.number(right)) {
                (Some(left), Some(right)) => (left != right).then_some(left > right),
                _ => None,
            }
        };
        for (&select, &dimension) in selects.iter().zip(&dimensions) {
            let (Some((left, right)), Some((first, last))) = (ends(select), ends(dimension)) else { continue };
            // `[W-1:0]` descends unless it has one bit, and then no select has two.
            let declared = match (self.number(first.clone()), self.number(last.clone())) {
                (None, Some(0)) => Some(true),
                (Some(0), None) => Some(false),
                _ => is_descending(dimension),
            };
            // A generate branch may be for other parameters.
            let is_mirrored =
                declared.is_some() && tokens.are_alike(left.clone(), last) && tokens.are_alike(right.clone(), first);
            if (is_mirrored && !tokens.are_alike(left, right))
                || is_descending(select).zip(declared).is_some_and(|(own, other)| own != other)
            {
                let complaint = format!("this select runs against the range of {}", tokens.list[at].text);
                return Err(tokens.malformed(select, complaint));
            }
        }
        Ok(())
    }

    /// Two names with one value, and a value that its type has no bits for.
    fn refuse_odd_values_of_enum(&self, keyword: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        let Some(list) = tokens.find(keyword..self.unit.span.end, &["{", ";"]) else { return Ok(()) };
        let width = match tokens.find(keyword..list, &["["]) {
            Some(range) => self.indices(range).map(|own| (own.end() - own.start()).saturating_add(1)),
            None => matches!(tokens.word(list - 1), "logic" | "reg" | "bit").then_some(1),
        };
        let (mut next, mut seen) = (Some(0u64), FxHashSet::default());
        for item in tokens.split(tokens.inside(list), &[","]) {
            let value = match tokens.word(item.start + 1) {
                "=" => self.number(item.start + 2..item.end),
                _ => next.filter(|_| item.len() == 1),
            };
            if value.is_some_and(|value| {
                !seen.insert(value) || width.is_some_and(|width| width < 64 && value >> width != 0)
            }) {
                return Err(tokens
                    .malformed(item.start, "this name of an enum has the value of another, or one beyond its type"));
            }
            next = value.and_then(|value| value.checked_add(1));
        }
        Ok(())
    }
}
