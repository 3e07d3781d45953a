//! What can be told before elaboration, where the source has plain numbers.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::rewriter::Rewriter;
use crate::formats::verilog::outline::Case;
use crate::formats::verilog::text::{Kind, Span};

impl Rewriter<'_, '_> {
    /// The value of an expression that is one number without a sign or an unknown digit.
    pub(super) fn number(&self, span: Span) -> Option<u64> {
        if span.len() != 1 || self.tokens.kind(span.start) != Some(Kind::Number) {
            return None;
        }
        let text = self.tokens.word(span.start).replace(['_', ' '], "").to_ascii_lowercase();
        let Some((size, based)) = text.split_once('\'') else { return text.parse().ok() };
        let (base, digits) = based.split_at_checked(1)?;
        let (_, radix) = [("b", 2), ("o", 8), ("d", 10), ("h", 16)].into_iter().find(|&(letter, _)| letter == base)?;
        let value = u64::from_str_radix(digits, radix).ok()?;
        let is_cut = size.parse().is_ok_and(|size: u32| value.checked_shr(size).is_some_and(|rest| rest != 0));
        (!is_cut).then_some(value)
    }

    /// The indices of the `[3:0]`, the `[4 +: 2]` or the `[2]` at a position.
    pub(super) fn indices(&self, bracket: usize) -> Option<RangeInclusive<u64>> {
        let inside = Some(self.tokens.inside(bracket)).filter(|_| self.tokens.word(bracket) == "[")?;
        if let Some(operator) = self.tokens.find(inside.clone(), &["+:", "-:"]) {
            let (start, rest) =
                (self.number(inside.start..operator)?, self.number(operator + 1..inside.end)?.checked_sub(1)?);
            return Some(if self.tokens.word(operator) == "+:" {
                start..=start.checked_add(rest)?
            } else {
                start.checked_sub(rest)?..=start
            });
        }
        let (left, right) = match self.tokens.find_colon(inside.clone()) {
            Some(colon) => (self.number(inside.start..colon)?, self.number(colon + 1..inside.end)?),
            None => (self.number(inside.clone())?, self.number(inside)?),
        };
        Some(left.min(right)..=left.max(right))
    }

    /// Whether one of the items of a case is certain to be taken.
    pub(super) fn is_full(&self, case: &Case) -> bool {
        if case.default.is_some() {
            return true;
        }
        let width = self.unsigned_width(self.tokens.inside(case.span.start + 1));
        let Some(count) = width.filter(|&width| width < 32).map(|width| 1 << width) else { return false };
        let labels = case.labels.iter().flat_map(|labels| self.tokens.split(labels.clone(), &[","]));
        let values: FxHashSet<u64> = labels.filter_map(|label| self.number(label)).filter(|&own| own < count).collect();
        values.len() as u64 == count
    }

    /// The width of an unsigned vector, of a select of one, or of a concatenation of those.
    fn unsigned_width(&self, span: Span) -> Option<u64> {
        let tokens = self.tokens;
        if tokens.word(span.start) == "{" && tokens.after(span.start) == span.end {
            let parts = tokens.split(tokens.inside(span.start), &[","]);
            let is_flat = parts.iter().all(|part| tokens.word(part.start) != "{");
            return parts.into_iter().map(|part| self.unsigned_width(Some(part).filter(|_| is_flat)?)).sum();
        }
        let vector = self.declaration(span.start).filter(|own| own.is_signal(tokens) && own.unpacked.is_empty())?;
        let is_plain =
            |at: usize| matches!(tokens.word(at), "input" | "output" | "wire" | "reg" | "logic" | "bit" | "[");
        if vector.head.is_empty() || !tokens.outermost(vector.head.clone()).all(is_plain) || vector.packed.len() > 1 {
            return None;
        }
        let bracket = match (span.len(), vector.packed.first()) {
            (1, None) => return Some(1),
            (1, Some(&declared)) => declared,
            _ if tokens.after(span.start + 1) == span.end => span.start + 1,
            _ => return None,
        };
        let indices = self.indices(bracket)?;
        u32::try_from(indices.end() - indices.start()).ok().map(|last| u64::from(last) + 1)
    }
}
