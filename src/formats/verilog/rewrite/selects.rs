//! Whether two uses of a variable can mean the same bits, as far as the text tells.

use super::rewriter::Rewriter;
use crate::formats::verilog::outline::Loop;
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    /// A name with its selects and members.
    pub(super) fn selected(&self, at: usize) -> Span {
        let (tokens, mut end) = (self.tokens, at + 1);
        while matches!(tokens.word(end), "[" | ".") {
            end = if tokens.word(end) == "[" { tokens.after(end) } else { end + 2 };
        }
        at..end
    }

    /// Whether two uses of a variable name other members, or other constant indices, in one of its dimensions.
    pub(super) fn are_apart(&self, one: usize, other: usize) -> bool {
        let (tokens, mut one, mut other) = (self.tokens, one + 1, other + 1);
        loop {
            match (tokens.word(one), tokens.word(other)) {
                (".", ".") if tokens.name(one + 1) != tokens.name(other + 1) => return true,
                (".", ".") => (one, other) = (one + 2, other + 2),
                ("[", "[") => {
                    let is_apart = match self.indices(one).zip(self.indices(other)) {
                        Some((left, right)) => left.end() < right.start() || right.end() < left.start(),
                        // Such as `[g]` and `[g + 1]` in a generate loop.
                        None => tokens
                            .name(one + 1)
                            .filter(|_| self.is_constant(one + 1) && self.is_constant(other + 1))
                            .is_some_and(|name| {
                                self.offset(one, name)
                                    .zip(self.offset(other, name))
                                    .is_some_and(|(left, right)| left != right)
                            }),
                    };
                    if is_apart {
                        return true;
                    }
                    (one, other) = (tokens.after(one), tokens.after(other));
                }
                _ => return false,
            }
        }
    }

    /// Whether a name is that of a parameter or a `genvar`.
    fn is_constant(&self, at: usize) -> bool {
        self.declaration(at).is_some_and(|own| !own.is_signal(self.tokens))
    }

    /// Whether a read is in the value that a write gives to the very same bits, as in a latch `q = enable ? d : q`.
    pub(super) fn holds_own_value(&self, read: usize, write: usize) -> bool {
        write < read
            && self.tokens.find(write..read, &[";"]).is_none()
            && self.tokens.are_alike(self.selected(write), self.selected(read))
    }

    /// Whether a loop has passed the element that it reads, as one that counts up and has `c[i + 1] = c[i]`.
    pub(super) fn trails(&self, read: usize, write: usize) -> bool {
        let mut shared = self.loops_around(write).filter(|own| own.span.contains(&read));
        let (Some(only), None) = (shared.next(), shared.next()) else { return false };
        let Some((variable, counts_up)) = self.counter_of(only) else { return false };
        let (Some(behind), Some(ahead)) = (self.offset(read + 1, variable), self.offset(write + 1, variable)) else {
            return false;
        };
        let is_written_first = self.tokens.find(write..read.max(write), &[";"]).is_some();
        !self.has_other_loops_before(read.max(write))
            && if ahead == behind { is_written_first } else { (ahead > behind) == counts_up }
    }

    /// The variable of a loop that goes in steps of one, and whether it counts up.
    fn counter_of(&self, own: &Loop) -> Option<(&str, bool)> {
        let variable = own.step.clone().find_map(|at| self.tokens.name(at))?;
        let word = |at: usize| if self.tokens.name(at) == Some(variable) { "i" } else { self.tokens.word(at) };
        match &*own.step.clone().map(word).collect::<String>() {
            "i++" | "++i" | "i+=1" | "i=i+1" => Some((variable, true)),
            "i--" | "--i" | "i-=1" | "i=i-1" => Some((variable, false)),
            _ => None,
        }
    }

    /// The number that is added to a variable in the `[i]`, `[i + 1]` or `[i - 1]` at a position.
    fn offset(&self, bracket: usize, variable: &str) -> Option<i64> {
        let tokens = self.tokens;
        if tokens.word(bracket) != "[" || tokens.name(bracket + 1) != Some(variable) {
            return None;
        }
        let distance = || i64::try_from(self.number(bracket + 3..tokens.inside(bracket).end)?).ok();
        match tokens.word(bracket + 2) {
            "]" => Some(0),
            "+" => distance(),
            "-" => distance().map(|distance| -distance),
            _ => None,
        }
    }
}
