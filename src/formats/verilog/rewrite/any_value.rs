//! Statements that give a variable a value which may be anything.
//!
//! A plain `x` would not do: a reader folds it, and an `if` on a constant `x` takes its `else`. Combined with a wire, it
//! reaches the netlist, where it is free.

use super::named_types::ALL_UNKNOWN;
use super::rewriter::{PREFIX, Rewriter};
use crate::formats::verilog::outline::Declaration;

/// A longer chain of named types is taken for one that refers to itself.
const DEEPEST_TYPE: usize = 16;

impl Rewriter<'_, '_> {
    pub(super) fn assignment_of_any_value(&mut self, variable: &Declaration) -> String {
        let value = self.any_value(variable);
        self.assignment_to_all(variable, &value)
    }

    /// An expression of any width, for use on a variable.
    pub(super) fn any_value(&mut self, variable: &Declaration) -> String {
        let wire = format!("{PREFIX}zero_{}", variable.name);
        if self.zero_wires.insert(variable.name) {
            self.edits.append(self.unit.body.scopes[0].span.start - 1, &format!("wire {wire} = 1'b0;"));
        }
        format!("{ALL_UNKNOWN} ^ {wire}")
    }

    /// Assigns a variable, or each element of an array.
    pub(super) fn assignment_to_all(&self, variable: &Declaration, value: &str) -> String {
        let (mut target, mut loops, mut ends) =
            (self.edits.text(variable.name..variable.name + 1), String::new(), String::new());
        for &range in &variable.unpacked {
            let Some([left, right]) = self.ends(range) else { continue };
            let index = format!("{PREFIX}index_{range}");
            let [low, high] = ["<", ">"].map(|order| format!("(({left}) {order} ({right}) ? ({left}) : ({right}))"));
            loops += &format!("for (integer {index} = {low}; {index} <= {high}; {index} = {index} + 1) begin ");
            target += &format!("[{index}]");
            ends += " end";
        }
        let mut definitions =
            std::iter::successors(Some(variable), |own| self.types.definition(own)).take(DEEPEST_TYPE);
        let is_unpacked = |own: &Declaration| {
            (own.name != variable.name && !own.unpacked.is_empty())
                || (own.has(self.tokens, &["struct"]) && !own.has(self.tokens, &["packed"]))
        };
        if definitions.any(is_unpacked) {
            format!("{loops}{target} = '{{default: {value}}};{ends}")
        } else {
            format!("{loops}{target} = {value};{ends}")
        }
    }
}
