//! Indices beyond their ranges.
//!
//! By the standard a read there is undefined, and a write is lost. `read_verilog` adds up the indices of an array into
//! one address, and may cut that to the width of the array, so such an index names another element. Both readers may
//! take a negative index for a positive one.

use super::expressions::Role;
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::Declaration;
use crate::formats::verilog::text::Span;

impl Rewriter<'_, '_> {
    /// For `read_slang`, which goes wrong only if the index is as narrow as the address.
    pub(super) fn widen_signed_indices(&mut self) {
        let tokens = self.tokens;
        for at in self.unit.span.clone().rev().filter(|&at| tokens.word(at + 1) == "[") {
            let is_memory = |array: &Declaration| array.name != at && !array.unpacked.is_empty();
            let is_narrow_and_signed = |at: usize| {
                let is_such = |own: &Declaration| {
                    !own.has(tokens, &["integer", "int", "genvar"]) && self.types.is_signed(own) != Some(false)
                };
                matches!(tokens.word(at), "$signed" | "signed") || self.declaration(at).is_some_and(is_such)
            };
            let index = tokens.inside(at + 1);
            if self.declaration(at).is_some_and(is_memory)
                && !self.edits.is_removed(at)
                && self.split_select(at + 1).is_none()
                && index.clone().any(is_narrow_and_signed)
            {
                self.edits.replace(index.clone(), &as_integer(&self.edits.text(index)));
            }
        }
    }

    /// For `read_verilog`, each access to an array gets a test of its indices.
    pub(super) fn guard_indices(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        // An index is rewritten before the access around it copies it.
        for at in self.unit.span.clone().rev().filter(|&at| tokens.word(at + 1) == "[") {
            let Some(array) = self.declaration(at).filter(|array| array.name != at && array.is_signal(tokens)) else {
                continue;
            };
            if self.edits.is_removed(at) {
                continue;
            }
            let selects = self.selects_after(at);
            self.refuse_select_in_odd_word(at, array, &selects)?;
            self.sign_written_part(at, array, selects[selects.len() - 1])?;
            self.guard_access(at, array, &selects)?;
        }
        Ok(())
    }

    /// Beyond its range, an array of a two-state type reads as 0. `read_slang` would give `x`.
    pub(super) fn guard_two_state_arrays(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for at in self.unit.span.clone().rev().filter(|&at| tokens.word(at + 1) == "[") {
            let is_such = |own: &&Declaration| {
                own.name != at && own.is_signal(tokens) && !own.unpacked.is_empty() && self.types.is_two_state(own)
            };
            let (Some(array), selects) = (self.declaration(at).filter(is_such), self.selects_after(at)) else {
                continue;
            };
            let is_word =
                selects.len() >= array.unpacked.len() && tokens.word(tokens.after(selects[selects.len() - 1])) != ".";
            if is_word && !self.edits.is_removed(at) && matches!(self.role(at), Role::Read) {
                self.guard_access(at, array, &selects)?;
            }
        }
        Ok(())
    }

    /// `a[n:0]` is illegal if `n` is a signal. `read_verilog` would make one bit of it.
    pub(super) fn refuse_variable_range(&self, name: usize) -> Result<(), Problem> {
        let tokens = self.tokens;
        for select in self.selects_after(name).into_iter().filter(|_| !self.edits.is_removed(name)) {
            let inside = tokens.inside(select);
            let width = tokens.find(inside.clone(), &["+:", "-:"]).map(|operator| operator + 1..inside.end);
            let Some(bounds) = width.or(tokens.find_colon(inside.clone()).map(|_| inside)) else { continue };
            // In a function that only gives constants, its variables are constants too.
            let routine = self.procedure_around(name).and_then(|own| self.name_of(own));
            if self.reads_changing_signal(bounds) && routine.is_none_or(|own| self.callers_of(own).at_run_time) {
                return Err(
                    tokens.malformed(select, "the width of a select must be a constant; write `[start +: WIDTH]`")
                );
            }
        }
        Ok(())
    }

    /// The positions of the brackets that follow a name.
    pub(super) fn selects_after(&self, name: usize) -> Vec<usize> {
        let selects = std::iter::successors(Some(name + 1), |&select| Some(self.tokens.after(select)));
        selects.take_while(|&select| self.tokens.word(select) == "[").collect()
    }

    fn guard_access(&mut self, at: usize, array: &Declaration, selects: &[usize]) -> Result<(), Problem> {
        let tokens = self.tokens;
        let mut ranges = array.unpacked.clone();
        // The bits of a plain word are selected after the word is read, and that is done rightly.
        if array.packed.len() > 1 || (array.packed.len() == 1 && self.types.inherited_rank(array) != Some(0)) {
            ranges.extend(&array.packed);
            ranges.extend(self.types.definition(array).into_iter().flat_map(|element| &element.packed));
        }
        let guarded: Vec<(usize, usize)> = selects.iter().copied().zip(ranges).collect();
        let varies = guarded.iter().any(|&(select, _)| self.reads_signal(tokens.inside(select)));
        let is_in_initial = self.procedure_around(at).is_some_and(|own| tokens.word(own.span.start) == "initial");
        // Yosys knows what to do with one index that is constant, as that of an `initial` block is.
        if guarded.len() < 2 && (!varies || is_in_initial) {
            return Ok(());
        }
        let conditions: Vec<String> =
            guarded.iter().filter_map(|&(select, range)| self.is_within(select, range)).collect();
        if conditions.is_empty() {
            return Ok(());
        }
        let (is_valid, end) = (conditions.join(" && "), tokens.after(selects[selects.len() - 1]));
        let role = self.role(at);
        match role {
            Role::Written(target) if target.start == at => {
                let semicolon = tokens.find(at..self.unit.span.end, &[";"]).unwrap_or(at);
                self.edits.wrap(at..semicolon + 1, &format!("begin if ({is_valid})"), "end");
            }
            Role::Driven | Role::Passed | Role::Written(_) if !self.reads_changing_signal(at + 1..end) => return Ok(()),

            Role::Read | Role::Passed if tokens.word(end) != "." => {
                let is_whole_element = selects.len() == array.unpacked.len()
                    || (selects.len() == array.unpacked.len() + array.packed.len()
                        && array.type_name(tokens).is_some());
                let element =
                    self.types.definition(array).filter(|_| selects.len() > array.unpacked.len()).unwrap_or(array);
                let is_signed = is_whole_element && self.types.is_signed(element) == Some(true);
                let cast = if is_signed { "$signed" } else { "$unsigned" };
                let beyond = if self.types.is_two_state(array) { ": '0)" } else { ": 'x)" };
                self.edits.wrap(at..end, &format!("{cast}(({is_valid}) ?"), beyond);
            }
            _ => return Err(tokens.unsupported(at, "read_verilog misreads an index beyond its range in this place")),
        }
        // An index has its own width, and not that of the address.
        for (select, range) in guarded {
            let is_negative = |end: &String| end.starts_with('-');
            let has_negative_end = self.ends(range).is_some_and(|ends| ends.iter().any(is_negative));
            let index = tokens.inside(select);
            if self.split_select(select).is_some() {
                continue;
            } else if has_negative_end {
                self.edits.replace(index.clone(), &as_integer(&self.edits.text(index)));
            } else {
                self.edits.wrap(index, "$unsigned(", ")");
            }
        }
        Ok(())
    }

    /// The condition that a select is inside a range, unless that is plain to see.
    fn is_within(&self, select: usize, range: usize) -> Option<String> {
        let [left, right] = self.ends(range)?;
        let number = |text: &str| text.trim().parse::<u32>().ok();
        let is_plain = |index: &str| match (number(index), number(&left), number(&right)) {
            (Some(index), Some(left), Some(right)) => (left.min(right)..=left.max(right)).contains(&index),
            _ => false,
        };
        let text = |span| self.edits.text(span);
        // A part that lies partly outside is taken as wholly so.
        let indices = match self.split_select(select) {
            None => vec![text(self.tokens.inside(select))],
            Some((first, ":", second)) => vec![text(first), text(second)],
            Some((base, operator, width)) => {
                let far = format!(
                    "{} {} ($signed(({}) + 0) - 1)",
                    as_integer(&text(base.clone())),
                    &operator[..1],
                    text(width)
                );
                vec![text(base), far]
            }
        };
        let [left_end, right_end] = [&left, &right].map(|end| format!("$signed(({end}) + 0)"));
        let [low, high] =
            ["<", ">"].map(|order| format!("({left_end} {order} {right_end} ? {left_end} : {right_end})"));
        let values = indices.iter().filter(|index| !is_plain(index)).map(|index| as_integer(index));
        let conditions: Vec<String> = values.map(|value| format!("{value} >= {low} && {value} <= {high}")).collect();
        (!conditions.is_empty()).then(|| conditions.join(" && "))
    }

    /// The two sides of a part select, and what is between them.
    pub(super) fn split_select(&self, select: usize) -> Option<(Span, &str, Span)> {
        let (tokens, inside) = (self.tokens, self.tokens.inside(select));
        let at = tokens.find(inside.clone(), &["+:", "-:"]).or_else(|| tokens.find_colon(inside.clone()))?;
        Some((inside.start..at, tokens.word(at), at + 1..inside.end))
    }

    /// `read_verilog` counts the bits of a memory's word from 0, whatever its range.
    fn refuse_select_in_odd_word(&self, at: usize, array: &Declaration, selects: &[usize]) -> Result<(), Problem> {
        let tokens = self.tokens;
        let is_odd = array.packed.len() == 1 && self.has_odd_range(array);
        if !is_odd || array.unpacked.is_empty() || selects.len() <= array.unpacked.len() {
            return Ok(());
        }
        let is_fixed = !selects[..array.unpacked.len()].iter().any(|&select| self.reads_signal(tokens.inside(select)));
        // Only a true memory is read rightly at any index, and there is no telling here whether this becomes one.
        if is_fixed && (array.has(tokens, &["wire"]) || matches!(self.role(at), Role::Read | Role::Passed)) {
            return Ok(());
        }
        Err(tokens
            .unsupported(at, "read_verilog misreads a select in a word of an array whose range does not end in 0"))
    }

    /// `v[i -: 2] = d` still writes `v[0]` where `i` is 0, which `read_verilog` sees only if `i` is signed.
    fn sign_written_part(&mut self, at: usize, variable: &Declaration, select: usize) -> Result<(), Problem> {
        let Some((base, operator @ ("+:" | "-:"), width)) = self.split_select(select) else { return Ok(()) };
        let is_one_bit = width.len() == 1 && self.tokens.word(width.start) == "1";
        let may_start_below = (operator == "-:" && !is_one_bit) || self.has_odd_range(variable);
        if !may_start_below || !matches!(self.role(at), Role::Written(_)) || !self.reads_changing_signal(base.clone()) {
            return Ok(());
        } else if !variable.unpacked.is_empty() {
            return Err(self.tokens.unsupported(at, "read_verilog may lose this write to a part of a word; use `+:`"));
        }
        self.edits.replace(base.clone(), &as_integer(&self.edits.text(base)));
        Ok(())
    }
}

/// The value of an expression at its own width and sign, as a signed number of at least 32 bits.
fn as_integer(expression: &str) -> String {
    format!("($signed({{({expression}) < 1'sb0, $unsigned({expression})}}) + 0)")
}
