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
        self.clear_two_state_locals();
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

    /// Those of an automatic function or task start at 0 in each call.
    fn clear_two_state_locals(&mut self) {
        let (tokens, declarations) = (self.tokens, &self.unit.body.declarations);
        for local in declarations.iter().filter(|own| own.is_local && own.is_signal(tokens) && own.unpacked.is_empty())
        {
            let is_automatic =
                self.procedure_around(local.name).is_some_and(|own| tokens.word(own.span.start + 1) == "automatic");
            let is_statement = tokens.word(local.end) == ";"
                && tokens.word(local.head.start - 1) != "("
                && tokens.word(local.head.start - 1) != ",";
            if is_automatic && is_statement && local.value(tokens).is_none() && self.types.is_two_state(local) {
                let beside = declarations.iter().filter(|own| own.visible == local.visible);
                let last = beside.map(|own| own.end).max().unwrap_or(local.end);
                self.edits.append(last, &format!("{} = 0;", self.edits.text(local.name..local.name + 1)));
            }
        }
    }
}
