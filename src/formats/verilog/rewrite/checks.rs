//! Assertions, assumptions and covers.

use rustc_hash::FxHashSet;

use super::rewriter::Rewriter;
use super::rewritten::CheckProbe;
use crate::design::Note;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Check;
use crate::formats::verilog::text::Kind;

/// The label of a check that has none. Only by its label does `read_slang` tell which instance a check is in.
pub(in crate::formats::verilog) const LABEL: &str = "fraig_bmc_check_";

impl Rewriter<'_, '_> {
    pub(super) fn rewrite_checks(&mut self) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        self.refuse_hidden_checks()?;
        let (mut kept, mut dropped) = (Vec::new(), Vec::new());
        for check in &body.checks {
            self.drop_action(check)?;
            if self.purpose.drops_assertions && matches!(tokens.word(check.keyword), "assert" | "cover") {
                match check.procedure {
                    Some(_) => self.edits.replace(check.span.clone(), "begin end"),
                    None => self.drop_item(check.span.clone(), check.scope),
                }
                dropped.push(tokens.describe(check.keyword));
            } else {
                self.rewrite_check(check)?;
                kept.push(check);
            }
        }
        for (span, scope) in &body.default_disables {
            self.drop_item(span.clone(), *scope);
        }
        self.drop_unused_declarations(&kept);
        match self.result.notes.iter_mut().find(|note| matches!(note, Note::UnreadAssertions { .. })) {
            Some(Note::UnreadAssertions { places }) => places.extend(dropped),
            _ => self.result.notes.extend((!dropped.is_empty()).then_some(Note::UnreadAssertions { places: dropped })),
        }
        Ok(())
    }

    /// The outline has every check of the unit, or the unit is refused.
    pub(super) fn refuse_hidden_checks(&self) -> Result<(), Problem> {
        let known: FxHashSet<usize> = self.unit.body.checks.iter().map(|check| check.keyword).collect();
        let is_verb = |at| matches!(self.tokens.word(at), "assert" | "assume" | "cover" | "restrict" | "expect");
        match self.unit.span.clone().find(|&at| is_verb(at) && !known.contains(&at)) {
            Some(at) => {
                Err(self.tokens.unsupported(at, format!("`{}` is not read in this place", self.tokens.word(at))))
            }
            None => Ok(()),
        }
    }

    /// What a simulator does when a check passes or fails may only be to say so.
    fn drop_action(&mut self, check: &Check) -> Result<(), Problem> {
        let (tokens, action) = (self.tokens, self.tokens.after(check.condition)..check.span.end);
        let is_label = |at: usize| tokens.word(at - 1) == ":" && matches!(tokens.word(at - 2), "begin" | "end");
        let acts = |&at: &usize| {
            (tokens.kind(at) == Some(Kind::Name) && !is_label(at)) || self.has_effect(at..tokens.after(at))
        };
        if let Some(at) = tokens.outermost(action.clone()).find(acts) {
            return Err(tokens.unsupported(at, "the action of an assertion may only call system tasks"));
        }
        self.edits.replace(action, ";");
        Ok(())
    }

    fn rewrite_check(&mut self, check: &Check) -> Result<(), Problem> {
        let tokens = self.tokens;
        if tokens.word(check.keyword) == "restrict" {
            self.edits.respell(check.keyword, "assume");
        }
        let is_concurrent = matches!(tokens.word(check.keyword + 1), "property" | "sequence");
        if is_concurrent {
            self.refuse_unsampled_values(check)?;
            self.apply_default_disable(check)?;
        } else {
            // A deferred check differs only in passing over glitches, which a model does not have.
            self.edits.remove(check.keyword + 1..check.condition);
        }

        // `read_verilog` may work out a wide condition as unsigned.
        if !self.is_for_slang() && tokens.find(tokens.inside(check.condition), &["@", "disable"]).is_none() {
            self.edits.wrap(check.condition..tokens.after(check.condition), "(|", ")");
        }

        let mut label = None;
        match check.label() {
            Some(at) if check.is_repeated => {
                label = tokens.name(at).map(str::to_owned);
                self.edits.remove(at..check.keyword);
            }
            None if self.is_for_slang() && !check.is_repeated => {
                self.edits.prepend(check.keyword, &format!("{LABEL}{}:", check.keyword));
            }
            _ => {}
        }
        if !is_concurrent && check.procedure.is_none() {
            self.edits.prepend(check.span.start, "always @*");
        }
        self.edits.isolate(check.span.clone());
        let (scope, module) = match self.is_instantiable() {
            true => (Some(self.probe_scope(check.scope)), Some(self.probe_scope(0))),
            false => (None, None),
        };
        let Check { keyword, is_conditional, .. } = *check;
        self.result.checks.push(CheckProbe { span: check.span.clone(), keyword, label, scope, module, is_conditional });
        Ok(())
    }

    /// A concurrent check reads the values from before the clock edge. Both readers give it those of its place in the
    /// block, which differ after a blocking assignment.
    fn refuse_unsampled_values(&self, check: &Check) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let procedure = check.procedure.map(|procedure| &body.procedures[procedure]);
        let Some(procedure) = procedure else { return Ok(()) };
        // Without a clock the block runs until all is settled, so there it is the values after the check that count.
        let span = match self.is_clocked(procedure) {
            true => procedure.span.start..check.keyword,
            false => check.keyword..procedure.span.end,
        };
        if self.calls_task(span.clone()) {
            return Err(tokens.unsupported(
                check.keyword,
                "a property beside the call of a task is not modelled; move it out of the block",
            ));
        }
        let assigned = self.assigned_at_once(span);
        match tokens.inside(check.condition).filter_map(|at| tokens.own_name(at)).find(|name| assigned.contains(name)) {
            Some(name) => Err(tokens.unsupported(
                check.keyword,
                format!("this property samples {name}, which its block assigns with `=`; move it out of the block"),
            )),
            None => Ok(()),
        }
    }

    /// `read_slang` ignores `default disable iff`.
    fn apply_default_disable(&mut self, check: &Check) -> Result<(), Problem> {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let in_scope = |scope| body.default_disables.iter().find(|(_, own)| *own == scope);
        let Some((default, _)) = body.enclosing(check.scope).find_map(in_scope) else { return Ok(()) };
        if tokens.find(tokens.inside(check.condition), &["disable"]).is_none() {
            let meaning = |name, at| self.names.find(name, at).map(|declaration| declaration.name);
            let is_hidden =
                |at| tokens.own_name(at).is_some_and(|name| meaning(name, at) != meaning(name, check.keyword));
            if default.clone().any(is_hidden) {
                return Err(tokens.unsupported(check.keyword, "a name in `default disable iff` is declared again here"));
            }
            let has_clock = tokens.word(check.condition + 1) == "@";
            let last = if has_clock { tokens.after(check.condition + 2) - 1 } else { check.condition };
            let condition = self.edits.text(default.start + 3..default.end - 1);
            self.edits.append(last, &format!("disable iff ({condition})"));
        }
        Ok(())
    }

    /// The readers refuse a named property or a clocking block even if no check needs it.
    fn drop_unused_declarations(&mut self, kept: &[&Check]) {
        let (tokens, body) = (self.tokens, &self.unit.body);
        let named: FxHashSet<&str> =
            kept.iter().flat_map(|check| tokens.inside(check.condition)).filter_map(|at| tokens.name(at)).collect();
        if !body.properties.iter().filter_map(|span| tokens.name(span.start + 1)).any(|name| named.contains(name)) {
            for span in &body.properties {
                self.edits.remove(span.clone());
            }
        }
        let needs_clock =
            |check: &&Check| tokens.word(check.keyword + 1) == "property" && tokens.word(check.condition + 1) != "@";
        if !kept.iter().any(needs_clock) {
            for span in &body.clockings {
                self.edits.remove(span.clone());
            }
        }
    }
}
