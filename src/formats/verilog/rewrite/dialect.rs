//! What only one of the readers knows: Yosys's words for formal tools, and some system functions.

use super::rewriter::Rewriter;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::text::Kind;

/// The wire that holds in step 0. `read_slang` leaves it without a driver, and `mend` adds one.
pub(in crate::formats::verilog) const FIRST_STEP: &str = "fraig_bmc_first_step";

/// The position and the name of the first thing that only `read_verilog` can read.
pub(in crate::formats::verilog) fn first_use_of_dialect(hierarchy: &Hierarchy<'_>) -> Option<(usize, String)> {
    let tokens = hierarchy.tokens;
    for unit in &hierarchy.used {
        for at in unit.span.clone() {
            if matches!(tokens.word(at), "$anyseq" | "$anyconst" | "$allseq" | "$allconst" | "$global_clock") {
                return Some((at, tokens.word(at).to_owned()));
            }
        }
        for declaration in &unit.body.declarations {
            let at = declaration.head.start;
            if declaration.has(tokens, &["rand"]) {
                return Some((at, "rand".to_owned()));
            }
            if let Some(name) = ["allconst", "allseq", "gclk"].iter().find(|name| tokens.has_attribute(at, name)) {
                return Some((at, format!("(* {name} *)")));
            }
        }
        for instance in &unit.body.instances {
            let is_internal = |name: &&str| name.starts_with('$') && !hierarchy.definitions.contains_key(name);
            if let Some(name) = tokens.name(instance.span.start).filter(is_internal) {
                return Some((instance.span.start, format!("the cell {name}")));
            }
        }
    }
    None
}

impl Rewriter<'_, '_> {
    /// `'bx` is unknown at any width. `read_slang` would fill it with zeros beyond 32 bits.
    pub(super) fn fill_unsized_unknowns(&mut self) {
        for at in self.unit.span.clone() {
            let text = self.tokens.word(at);
            if text.len() > 2 && text.starts_with('\'') && text[2..].chars().all(|digit| "xX_".contains(digit)) {
                self.edits.respell(at, "'x");
            }
        }
    }

    /// `read_slang` crashes on `supply0` and `supply1`.
    pub(super) fn drive_supplies(&mut self) {
        let tokens = self.tokens;
        for net in &self.unit.body.declarations {
            let Some(keyword) = tokens.find(net.head.clone(), &["supply0", "supply1"]) else { continue };
            self.edits.respell(keyword, "wire");
            let value = if tokens.word(keyword) == "supply1" { "'1" } else { "'0" };
            self.edits.append(net.end, &format!("assign {} = {value};", self.edits.text(net.name..net.name + 1)));
            self.grown_scopes.insert(net.scope);
        }
    }

    /// Spells out the functions that some versions of `read_slang` lack.
    pub(super) fn translate_system_functions(&mut self) {
        let tokens = self.tokens;
        let mut needs_first_step = false;
        // An argument is rewritten before the call around it copies it.
        for at in self.unit.span.clone().rev().filter(|&at| tokens.kind(at) == Some(Kind::System)) {
            let has_arguments = tokens.word(at + 1) == "(";
            if self.edits.is_removed(at) {
                continue;
            } else if tokens.word(at) == "$initstate" && self.is_instantiable() {
                self.edits.replace(at..if has_arguments { tokens.after(at + 1) } else { at + 1 }, FIRST_STEP);
                needs_first_step = true;
            } else if has_arguments && tokens.find(tokens.inside(at + 1), &[","]).is_none() {
                let argument = self.edits.text(tokens.inside(at + 1));
                let (now, past) = (format!("$unsigned({argument})"), format!("$past($unsigned({argument}))"));
                let meaning = match tokens.word(at) {
                    "$isunknown" => format!("((^{now}) === 1'bx)"),
                    "$onehot0" => format!("(({now} & ({now} - 1'b1)) == 1'b0)"),
                    "$onehot" => format!("({now} != 1'b0 && ({now} & ({now} - 1'b1)) == 1'b0)"),
                    "$stable" => format!("({past} == {now})"),
                    "$changed" => format!("({past} != {now})"),
                    "$rose" => format!("(!1'({past}) && 1'({now}))"),
                    "$fell" => format!("(1'({past}) && !1'({now}))"),
                    _ => continue,
                };
                self.edits.replace(at..tokens.after(at + 1), &meaning);
            }
        }
        if needs_first_step | self.move_initial_checks() {
            self.edits.append(self.unit.body.scopes[0].span.start - 1, &format!("wire {FIRST_STEP};"));
        }
    }

    /// `read_slang` runs an `initial` block as it elaborates, so a check there cannot read a signal. Returns whether
    /// there was a block of nothing but checks.
    fn move_initial_checks(&mut self) -> bool {
        let body = &self.unit.body;
        let is_initial = |&index: &usize| self.tokens.word(body.procedures[index].span.start) == "initial";
        let mut blocks: Vec<usize> =
            body.checks.iter().filter_map(|check| check.procedure).filter(is_initial).collect();
        blocks.dedup();
        blocks.retain(|&index| !self.calls_task(body.procedures[index].span.clone()));
        blocks.retain(|&index| body.assignments.iter().all(|assignment| assignment.procedure != Some(index)));
        for &index in &blocks {
            let span = &body.procedures[index].span;
            self.edits.respell(span.start, &format!("always @* if (!{FIRST_STEP}) begin end else"));
        }
        !blocks.is_empty()
    }
}
