//! Named types, of which the readers lose some dimensions and widths.

use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Declaration;

/// `'x`, for a variable that may be an enum. `read_slang` gives a value that it converts to an enum only its own width.
pub(super) const ALL_UNKNOWN: &str = "('x | 64'bx)";

impl Rewriter<'_, '_> {
    pub(super) fn widen_fills_of_enums(&mut self) {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let may_be_enum = |own: &Declaration| own.type_name(tokens).is_some() || own.has(tokens, &["enum", "struct"]);
        let assigned = body.assignments.iter().filter(|own| self.declaration(own.target.start).is_none_or(may_be_enum));
        let declared = body.declarations.iter().filter(|own| may_be_enum(own)).filter_map(|own| own.value(tokens));
        let starts: Vec<usize> = assigned.map(|own| own.target.end + 1).chain(declared.map(|own| own.start)).collect();
        for at in starts.into_iter().filter(|&at| matches!(tokens.word(at + 1), ";" | "," | ")")) {
            match tokens.word(at) {
                "'1" => self.edits.respell(at, "('1 | ~64'b0)"),
                "'x" | "'X" | "'bx" | "'hx" | "'dx" => self.edits.respell(at, ALL_UNKNOWN),
                _ => {}
            }
        }
    }

    /// The outline has no declarations for members, so those are found by their tokens.
    pub(super) fn refuse_arrays_of_structures(&self) -> Result<(), Problem> {
        let tokens = self.tokens;
        let is_array = |own: &&Declaration| !own.packed.is_empty() || !own.unpacked.is_empty();
        let declared = self.unit.body.declarations.iter().filter(is_array).find(|own| self.types.is_structure(own));
        let ends_type = |at: usize| match tokens.name(at) {
            Some(name) => self.types.names_structure(name),
            None => tokens.word(at) == "}" && tokens.word(at - 1) == ";",
        };
        let has_dimension = |at: usize| {
            let end = tokens.find(at + 1..self.unit.span.end, &[";", ")", "=", "(", ","]).unwrap_or(at);
            tokens.word(at + 1) == "[" || (tokens.name(at + 1).is_some() && tokens.find(at + 1..end, &["["]).is_some())
        };
        match declared
            .map(|own| own.name)
            .or_else(|| self.unit.span.clone().find(|&at| ends_type(at) && has_dimension(at)))
        {
            Some(at) => Err(tokens.unsupported(at, "read_verilog misreads an array of structures")),
            None => Ok(()),
        }
    }

    pub(super) fn refuse_arrays_of_named_types(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for own in self.unit.body.declarations.iter().filter(|own| own.type_name(tokens).is_some()) {
            if own.has(tokens, &["typedef"]) && !own.packed.is_empty() {
                return Err(
                    tokens.unsupported(own.name, "read_verilog misreads a type that is a packed array of a named type")
                );
            } else if !own.packed.is_empty() || (own.has(tokens, &["typedef"]) && !own.unpacked.is_empty()) {
                self.refuse_if_old(own.name, "an array of a named type");
            }
        }
        for keyword in self.unit.span.clone().filter(|&at| matches!(tokens.word(at), "struct" | "union")) {
            let Some(members) = tokens.find(keyword..self.unit.span.end, &["{"]) else { continue };
            let is_odd = |&at: &usize| {
                tokens.name(at).is_some_and(|name| {
                    self.types.is_type(name) && (tokens.word(at + 1) == "[" || self.types.is_alias(name))
                })
            };
            if let Some(at) = tokens.inside(members).find(is_odd) {
                self.refuse_if_old(at, "a member whose type is an array of a named type, or another name for one");
            }
        }
        Ok(())
    }
}
