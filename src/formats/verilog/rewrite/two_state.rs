//! Variables of types such as `bit` and `int`, which start at 0.

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::verilog::outline::UnitKind;

/// The attribute of a variable that starts at 0, as its type has no `x`.
pub(in crate::formats::verilog) const TWO_STATE: &str = "fraig_bmc_two_state";

impl Rewriter<'_, '_> {
    /// `read_verilog` takes `bit` and `int` for `logic` and `integer`. `mend` gives such variables their start value.
    pub(super) fn mark_two_state_variables(&mut self) {
        if self.is_for_slang() || !self.is_instantiable() {
            return;
        }
        let mut marked = None;
        for declaration in &self.unit.body.declarations {
            let start = declaration.head.start;
            let is_statement = !declaration.is_local || matches!(self.tokens.word(start - 1), ";" | "begin" | "");
            let is_never_assigned = || {
                let is_plain = self.unit.kind == UnitKind::Module
                    && !declaration.has(self.tokens, &["rand"])
                    && declaration.unpacked.is_empty()
                    && declaration.value(self.tokens).is_none()
                    && !declaration.is_local;
                let may_be_connected = || {
                    self.unit.body.instances.iter().flat_map(|own| own.span.clone()).any(|at| {
                        self.tokens.word(at) == ".*" || self.tokens.name(at) == self.tokens.name(declaration.name)
                    })
                };
                let is_free = ["anyconst", "anyseq"].iter().any(|name| self.tokens.has_attribute(start, name));
                is_plain
                    && !is_free
                    && !may_be_connected()
                    && self
                        .uses(declaration, declaration.visible.clone())
                        .all(|at| matches!(self.role(at), Role::Read) && !self.is_loop_variable(at))
            };
            if declaration.is_signal(self.tokens) && self.types.is_two_state(declaration) && is_never_assigned() {
                self.edits.append(declaration.name, "= 0");
            }
            if is_statement
                && declaration.is_signal(self.tokens)
                && self.types.is_two_state(declaration)
                && marked.replace(start) != Some(start)
            {
                self.edits.prepend(start, &format!("(* {TWO_STATE} *)"));
            }
        }
    }
}
