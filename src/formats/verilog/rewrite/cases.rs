//! `case` statements, and the promises that a designer can attach to them.
//!
//! By the standard the first item that matches is taken, and nothing is if none matches, whether or not the statement
//! is `unique` or `priority`. The readers take those words as leave to forget a value that was assigned before, so they
//! go. The attributes `full_case` and `parallel_case` are meant for synthesis, and do leave values open.

use rustc_hash::FxHashSet;

use super::expressions::depends_on_width;
use super::named_types::ALL_UNKNOWN;
use super::rewriter::{PREFIX, Rewriter};
use crate::formats::verilog::outline::{Assignment, Case};
use crate::formats::verilog::text::{Kind, Span};

/// With more labels than this, what each needs to know of the others is worked out once.
const MOST_COPIED_LABELS: usize = 16;
const QUALIFIERS: &[&str] = &["unique", "unique0", "priority"];

impl Rewriter<'_, '_> {
    pub(super) fn rewrite_cases(&mut self) {
        let tokens = self.tokens;
        for at in self.unit.span.clone() {
            let qualifies = matches!(tokens.word(at + 1), "if" | "case" | "casez" | "casex");
            if qualifies && QUALIFIERS.contains(&tokens.word(at)) {
                self.edits.respell(at, "");
            }
        }
        for case in &self.unit.body.cases {
            let (start, last) = (case.span.start, case.span.end - 1);
            if self.edits.is_removed(start) {
                continue;
            }
            self.compare_unknown_labels(case);
            self.widen_computed_labels(case);
            let head = if QUALIFIERS.contains(&tokens.word(start - 1)) { start - 1 } else { start };
            // As a comment, the attribute follows the expression.
            let has = |name| [head, tokens.after(start + 1)].iter().any(|&at| tokens.has_attribute(at, name));
            let is_promised_full = matches!(tokens.word(head), "unique" | "priority");
            let mut new_default = String::new();
            if case.default.is_none() && (has("full_case") || is_promised_full) {
                new_default = self.undefined_default(case, has("full_case"));
            }
            let default_is_last = case.default.as_ref().is_none_or(|default| default.end == last);
            // A check would count in an item that an earlier one hides.
            let has_checks = || {
                self.unit.body.checks.iter().any(|check| {
                    case.span.contains(&check.keyword) || self.is_called_in(check.keyword, case.span.clone())
                })
            };
            if has("parallel_case") && !has_checks() && default_is_last && self.may_overlap(case) {
                self.leave_overlaps_open(case, &new_default);
            } else {
                self.edits.prepend(last, &new_default);
            }
        }
    }

    /// Yosys lets an `x` or a `z` in a label hide later items, as if it were a wildcard. As a comparison it cannot.
    fn compare_unknown_labels(&mut self, case: &Case) {
        let tokens = self.tokens;
        let selector = case.span.start + 1..tokens.after(case.span.start + 1);
        let unknown_digits = match tokens.word(case.span.start) {
            "case" if tokens.word(selector.end) != "inside" => "xXzZ?",
            "casez" => "xX",
            _ => return,
        };
        for label in case.labels.iter().flat_map(|labels| tokens.split(labels.clone(), &[","])) {
            if label.clone().any(|at| self.types.has_digit(at, unknown_digits)) {
                // `read_slang` takes a `z` here for a tri-state value. To the comparison it is as unknown as an `x`.
                for at in label.clone().filter(|&at| tokens.kind(at) == Some(Kind::Number)) {
                    self.edits.respell(at, &tokens.word(at).replace(['z', 'Z', '?'], "x"));
                }
                let (selector, text) = (self.edits.text(selector.clone()), self.edits.text(label.clone()));
                self.edits.replace(label, &format!("({selector} === ({text}) ? {selector} : ~{selector})"));
            }
        }
    }

    /// `read_verilog` works out a constant label before it widens it, so `-1` or `A + B` lose their upper bits. It does
    /// not if the label seems to depend on the selector.
    fn widen_computed_labels(&mut self, case: &Case) {
        let tokens = self.tokens;
        let labels: Vec<Span> = case.labels.iter().flat_map(|labels| tokens.split(labels.clone(), &[","])).collect();
        if self.is_for_slang() || !labels.iter().any(|label| depends_on_width(tokens, label.clone())) {
            return;
        }
        // A zero with the width and the sign of the whole comparison. Labels that differ only in digits count once.
        let (mut operands, mut seen) =
            (self.edits.text(case.span.start + 1..tokens.after(case.span.start + 1)), FxHashSet::default());
        let mut constants = Vec::new();
        for label in &labels {
            let text = |at: usize| match tokens.word(at).split_once('\'') {
                Some((size, value)) if !size.is_empty() => {
                    format!("{size}'{}d0", if value.starts_with(['s', 'S']) { "s" } else { "" })
                }
                _ => self.edits.text(at..at + 1),
            };
            let is_simple = |at: usize| !matches!(tokens.word(at), "[" | "(" | "{" | "/" | "%" | "**");
            let operand = match label.clone().all(is_simple) {
                true => label.clone().map(text).collect::<Vec<_>>().join(" "),
                false => self.edits.text(label.clone()),
            };
            if !seen.insert(operand.clone()) {
                continue;
            } else if self.reads_signal(label.clone()) || labels.len() <= MOST_COPIED_LABELS {
                operands += &format!(" ^ ({operand})");
            } else {
                constants.push(format!("({operand})"));
            }
        }
        if !constants.is_empty() {
            let (name, procedure) =
                (format!("{PREFIX}labels_{}", case.span.start), &self.unit.body.procedures[case.procedure]);
            self.edits.prepend(procedure.span.start, &format!("localparam {name} = {};", constants.join(" ^ ")));
            self.grown_scopes.insert(procedure.scope);
            operands += &format!(" ^ {name}");
        }
        for label in labels {
            if depends_on_width(tokens, label.clone()) && !self.edits.is_removed(label.start) {
                self.edits.wrap(label, "(", &format!(") ^ (({operands}) & 1'sb0)"));
            }
        }
    }

    fn may_overlap(&self, case: &Case) -> bool {
        let labels = case.labels.iter().flat_map(|labels| self.tokens.split(labels.clone(), &[","]));
        let mut seen = FxHashSet::default();
        let is_new_number = |label: Span| {
            let is_number = label.len() == 1 && self.tokens.kind(label.start) == Some(Kind::Number);
            is_number && !self.types.has_digit(label.start, "xXzZ?") && seen.insert(self.tokens.word(label.start))
        };
        case.labels.len() > 1 && !labels.into_iter().all(is_new_number)
    }

    /// Yosys drops an item that gives what the default gives, and so loses where it overlaps another. Here the items
    /// get a `case` of their own, which is entered only if one matches, and whose default is like none of them.
    fn leave_overlaps_open(&mut self, case: &Case, new_default: &str) {
        let (tokens, start, last) = (self.tokens, case.span.start, case.span.end - 1);
        let first_label = case.labels[0].start;
        let labels: Vec<String> = case.labels.iter().map(|labels| self.edits.text(labels.clone())).collect();
        let head = format!("{} {}", tokens.word(start), self.edits.text(start + 1..first_label));
        let unreachable = self.undefined_default(case, true);
        self.edits.prepend(first_label, &format!("{}: (* parallel_case *) {head}", labels.join(", ")));
        let end = case.default.as_ref().map_or(last, |default| default.start);
        self.edits.prepend(end, &format!("{unreachable} endcase {new_default}"));
    }

    /// A default item that gives `x` to what the other items assign. Unless `forgets_values`, that is only where the
    /// block has no value yet and would need a latch, which the designer has promised that it does not.
    fn undefined_default(&self, case: &Case, forgets_values: bool) -> String {
        let (tokens, procedure) = (self.tokens, &self.unit.body.procedures[case.procedure]);
        // In a loop, what follows the case has run before it too.
        let loops =
            self.unit.body.loops.iter().filter(|own| own.procedure.is_some() && own.span.contains(&case.span.start));
        let later = case.span.end..loops.map(|own| own.span.end).max().unwrap_or(case.span.end);
        let earlier = (procedure.statement.start..case.span.start).chain(later);
        let is_combinational =
            !self.is_clocked(procedure) && matches!(tokens.word(procedure.span.start), "always" | "always_comb");
        // A task may have given a value to anything.
        let follows_task = earlier.clone().any(|at| tokens.name(at).is_some_and(|name| self.types.is_task(name)));
        if !forgets_values && (!is_combinational || follows_task) {
            return String::new();
        }
        let assigned: FxHashSet<&str> = earlier.filter_map(|at| tokens.name(at)).collect();
        let (mut text, mut seen) = (String::new(), FxHashSet::default());
        for Assignment { target, .. } in self.assignments_in(case.span.clone()) {
            let has_value = target.clone().filter_map(|at| tokens.name(at)).any(|name| assigned.contains(name));
            if (forgets_values || !has_value) && self.is_fixed_target(target.clone(), case) {
                let operator = if tokens.word(target.end) == "<=" { "<=" } else { "=" };
                let target = self.edits.text(target.clone());
                // A cast would be needed for an enum, but the readers are told to convert freely.
                if seen.insert(target.clone()) {
                    text += &format!("{target} {operator} {ALL_UNKNOWN}; ");
                }
            }
        }
        format!("default: begin {text}end")
    }

    /// Whether a target means the same bits outside the item that it stands in.
    fn is_fixed_target(&self, target: Span, case: &Case) -> bool {
        let tokens = self.tokens;
        let is_fixed = |at: usize| {
            let Some(name) = tokens.own_name(at) else { return true };
            let Some(declaration) = self.names.find(name, at) else { return true };
            let is_index = !matches!(tokens.word(at - 1), "{" | ",") && at > target.start;
            let is_visible = declaration.visible.start < case.span.start;
            let is_whole_array = !declaration.unpacked.is_empty() && tokens.word(at + 1) != "[";
            is_visible && !is_whole_array && !(is_index && declaration.is_signal(tokens))
        };
        target.clone().all(is_fixed)
    }
}
