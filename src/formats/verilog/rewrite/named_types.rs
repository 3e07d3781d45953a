//! Named types, of which the readers lose some dimensions and widths.

use super::expressions::depends_on_width;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Declaration;
use crate::formats::verilog::text::{Kind, Span};

/// How far the values of parameters are followed.
const LONGEST_CHAIN: usize = 3;
const UNKNOWN_FILLS: &[&str] = &["'x", "'X", "'bx", "'hx", "'dx"];
/// `'x`, for a variable that may be an enum. `read_slang` gives a value that it converts to an enum only its own width.
pub(super) const ALL_UNKNOWN: &str = "('x | 64'bx)";

impl Rewriter<'_, '_> {
    /// Gives a value the width of the enum that it is cast or assigned to.
    pub(super) fn widen_values_of_enums(&mut self) {
        let (tokens, body) = (self.tokens, &self.unit.body);
        for at in self.unit.span.clone().filter(|&at| tokens.word(at + 1) == "'" && tokens.word(at + 2) == "(") {
            let operand = tokens.inside(at + 2);
            if tokens.name(at).is_some_and(|name| self.types.may_name_enum(name))
                && self.grows_with_width(operand.clone())
            {
                let start = if tokens.word(at - 1) == "::" { at - 2 } else { at };
                self.edits.wrap(operand, &format!("($bits({}))'(", self.edits.text(start..at + 1)), ")");
            }
        }
        let may_have_enum = |own: &Declaration| own.type_name(tokens).is_some() || own.has(tokens, &["enum", "struct"]);
        let mut fills: Vec<usize> = body
            .declarations
            .iter()
            .filter(|own| may_have_enum(own))
            .filter_map(|own| Some(own.value(tokens)?.start))
            .collect();
        for target in body.assignments.iter().map(|own| own.target.clone()) {
            let variable = self.declaration(target.start);
            let value = target.end + 1..tokens.find(target.end..self.unit.span.end, &[";", ","]).unwrap_or(target.end);
            let is_enum = |own: &Declaration| {
                target.len() == 1 && own.packed.is_empty() && own.unpacked.is_empty() && self.types.is_enum(own)
            };
            if variable.is_some_and(is_enum)
                && matches!(tokens.word(target.end), "=" | "<=")
                && self.grows_with_width(value.clone())
            {
                self.edits.wrap(value, &format!("($bits({}))'(", self.edits.text(target)), ")");
            } else if variable.is_none_or(may_have_enum) {
                fills.push(value.start);
            }
        }
        for instance in &body.instances {
            let module = tokens.name(instance.span.start).and_then(|name| self.hierarchy.definitions.get(name));
            if module.is_some_and(|module| {
                module.body.declarations.iter().any(|own| own.has(tokens, &["input"]) && self.types.is_enum(own))
            }) {
                let parts = instance.connections.iter().flat_map(|&list| tokens.split(tokens.inside(list), &[","]));
                fills
                    .extend(parts.map(|part| if tokens.word(part.start) == "." { part.start + 3 } else { part.start }));
            }
        }
        let starts_value = |&at: &usize| {
            tokens.word(at - 1) == "return" || (tokens.word(at - 1) == ":" && tokens.word(at - 2) == "default")
        };
        fills.extend(self.unit.span.clone().skip(2).filter(starts_value));
        for at in fills.into_iter().filter(|&at| matches!(tokens.word(at + 1), ";" | "," | ")" | "}")) {
            match tokens.word(at) {
                "'1" => self.edits.respell(at, "('1 | ~64'b0)"),
                fill if UNKNOWN_FILLS.contains(&fill) => self.edits.respell(at, ALL_UNKNOWN),
                _ => {}
            }
        }
    }

    /// Whether a value would be another if it were worked out with more bits.
    pub(super) fn grows_with_width(&self, value: Span) -> bool {
        let is_fill = |at: usize| self.tokens.word(at) == "'1" || UNKNOWN_FILLS.contains(&self.tokens.word(at));
        self.tokens.word(value.start) != "'{"
            && !self.may_be_real(value.clone(), LONGEST_CHAIN)
            && (depends_on_width(self.tokens, value.clone()) || value.into_iter().any(is_fill))
    }

    fn may_be_real(&self, value: Span, steps: usize) -> bool {
        let tokens = self.tokens;
        // What a conversion gives has a type of its own.
        let is_call =
            |at: usize| tokens.word(at) == "(" && (tokens.word(at - 1) == "'" || tokens.word(at - 1) == "$rtoi");
        let next = |&at: &usize| Some(if is_call(at) { tokens.after(at) } else { at + 1 });
        std::iter::successors(Some(value.start), next).take_while(|&at| at < value.end).any(|at| {
            let word = tokens.word(at);
            let is_number =
                tokens.kind(at) == Some(Kind::Number) && !word.contains('\'') && word.contains(['.', 'e', 'E']);
            let is_parameter = self.declaration(at).is_some_and(|own| {
                let is_untyped = own.head.len() <= 1 && !own.is_signal(tokens);
                own.has(tokens, &["real", "realtime", "shortreal"])
                    || (is_untyped
                        && steps > 0
                        && own.value(tokens).is_some_and(|value| self.may_be_real(value, steps - 1)))
            });
            is_number
                || is_parameter
                || matches!(word, "real" | "$itor" | "$ceil" | "$floor" | "$pow" | "$sqrt" | "$ln")
        })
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
