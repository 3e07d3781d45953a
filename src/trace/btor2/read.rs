//! From a BTOR2 witness to the traces that it claims.

use std::collections::HashSet;
use std::ptr;
use std::sync::Arc;

use bitvec::prelude::*;

use crate::aig::origin::{Layout, Storage, Variable};
use crate::aig::{Aig, Property};
use crate::formats::text::{self, Lines};
use crate::trace::evaluator::{Evaluator, reset_state};
use crate::trace::replay::{Failure, check_shape};
use crate::trace::{Error, Trace, claims};

/// A step may be just `@7`, so the size of the file does not bound that of the trace.
const MAX_TRACE_BITS: usize = 1 << 31;

pub(in crate::trace) fn recognises(text: &[u8]) -> bool {
    matches!(next_line(&mut Lines::new(text)), Some(b"sat" | b"unsat" | b"unknown"))
}

pub(in crate::trace) fn read(aig: &Arc<Aig>, layout: &Layout, text: &[u8]) -> Result<Vec<Trace>, Error> {
    let (mut parser, mut traces) = (Parser { aig, layout, lines: Lines::new(text) }, Vec::new());
    while let Some(line) = next_line(&mut parser.lines) {
        match line {
            b"sat" => traces.extend(parser.witness()?),
            b"unsat" | b"unknown" | b"." => {}
            _ if claims::parse(line).is_ok() => {}
            _ => return Err(parser.error(format!("expected sat or unsat, found {}", text::quote(line)))),
        }
    }
    Ok(traces)
}

/// Skips comments, and the log lines of a checker.
fn next_line<'a>(lines: &mut Lines<'a>) -> Option<&'a [u8]> {
    lines.find(|line| line.first().is_some_and(|first| !b";[".contains(first)))
}

/// The value of a bit-vector, or of one element of an array or all of them.
struct Assignment<'a> {
    line: usize,
    step: usize,
    variable: &'a Variable,
    address: Option<usize>,
    value: BitVec,
}

impl Assignment<'_> {
    /// Sets the variable that begins at `first`.
    fn apply(&self, bits: &mut BitSlice, first: usize) {
        let width = self.variable.sort.width;
        for address in self.address.map_or(0..self.variable.sort.elements(), |address| address..address + 1) {
            bits[first + address * width..][..width].copy_from_bitslice(&self.value);
        }
    }
}

struct Parser<'a> {
    aig: &'a Arc<Aig>,
    layout: &'a Layout,
    lines: Lines<'a>,
}

impl<'a> Parser<'a> {
    /// All that follows `sat`.
    fn witness(&mut self) -> Result<Vec<Trace>, Error> {
        let line = self.required()?;
        let properties = claims::parse(line).map_err(|cause| self.error(cause))?;
        let (mut assignments, mut steps, mut part) = (Vec::new(), 0, None);
        loop {
            match self.required()? {
                b"." => break,
                line @ [mark @ (b'#' | b'@'), number @ ..] => {
                    if text::number(text::split_word(number).0) != Some(steps as u64) {
                        return Err(self.error(format!("expected #{steps} or @{steps}, found {}", text::quote(line))));
                    }
                    part = Some((steps, if *mark == b'#' { &self.layout.states } else { &self.layout.inputs }));
                    steps += usize::from(*mark == b'@');
                }
                line => {
                    let (step, variables) = part.ok_or_else(|| self.error("expected #0 or @0".into()))?;
                    assignments.push(self.assignment(line, step, variables)?);
                }
            }
        }
        if steps.saturating_mul(self.aig.inputs().len() + self.aig.latches().len()) > MAX_TRACE_BITS {
            return Err(
                self.error(format!("{steps} steps of this circuit are over the limit of {MAX_TRACE_BITS} bits"))
            );
        }
        // The last of two values counts, and elements with one of their own override the one for all.
        assignments.retain(|assignment| assignment.step < steps);
        assignments.reverse();
        let mut seen = HashSet::new();
        assignments.retain(|assignment| {
            seen.insert((assignment.step, ptr::from_ref(assignment.variable), assignment.address))
        });
        assignments.sort_by_key(|assignment| (assignment.step, assignment.address.is_some(), assignment.line));
        properties.into_iter().map(|property| self.replay(property, steps, &assignments)).collect()
    }

    fn assignment(&self, line: &[u8], step: usize, variables: &'a [Variable]) -> Result<Assignment<'a>, Error> {
        let malformed =
            || self.error(format!("expected a position and a value in binary, found {}", text::quote(line)));
        let binary = |digits: &[u8], width: usize| -> Result<BitVec, Error> {
            if digits.is_empty() || !digits.iter().all(|digit| b"01xX".contains(digit)) {
                return Err(malformed());
            } else if digits.len() != width {
                return Err(Error::misfit(self.lines.number, format!("{} digits for {width} bits", digits.len())));
            }
            Ok(digits.iter().rev().map(|&digit| digit == b'1').collect())
        };
        let (position, rest) = text::split_word(line);
        let position = text::number(position).and_then(|number| usize::try_from(number).ok()).ok_or_else(malformed)?;
        let absent =
            || Error::misfit(self.lines.number, format!("a value at position {position} of {}", variables.len()));
        let variable = variables.get(position).ok_or_else(absent)?;
        let (address, rest) = match rest.strip_prefix(b"[") {
            Some(inner) => {
                let (index, rest) = inner.split_at(inner.iter().position(|&byte| byte == b']').ok_or_else(malformed)?);
                let index = (index != b"*").then(|| binary(index, variable.sort.index.unwrap_or(0))).transpose()?;
                (index.map(|index| index.load_le()), rest[1..].trim_ascii())
            }
            None => (None, rest),
        };
        let value = binary(text::split_word(rest).0, variable.sort.width)?;
        Ok(Assignment { line: self.lines.number, step, variable, address, value })
    }

    /// What the witness leaves out is 0, or what the circuit makes it.
    fn replay(&self, property: Property, steps: usize, assignments: &[Assignment<'_>]) -> Result<Trace, Error> {
        let mut initial = bitvec![0; self.aig.latches().len()];
        let mut inputs = vec![bitvec![0; self.aig.inputs().len()]; steps];
        let mut implied = Vec::new();
        for assignment in assignments {
            match (assignment.variable.storage, assignment.step) {
                (Storage::Inputs(first), step) => assignment.apply(&mut inputs[step], first),
                (Storage::Latches { first, has_init: false }, 0) => assignment.apply(&mut initial, first),
                (Storage::LatchesBehindInputs { inputs: first, .. }, step @ 1..) => {
                    assignment.apply(&mut inputs[step - 1], first)
                }
                (Storage::Latches { first, .. } | Storage::LatchesBehindInputs { first, .. }, _) => {
                    implied.push((assignment, first))
                }
            }
        }
        check_shape(self.aig, &initial, &inputs)?;
        let initial = reset_state(self.aig, &initial, &inputs[0])?;
        if matches!(property, Property::Justice(_)) {
            self.close_lasso(&initial, &mut inputs);
        }
        let trace = Trace::run(self.aig, property, initial, inputs, Failure::AtAnyStep)?;
        // A checker may give one value for all of an array and leave out elements that differ, so those are not compared.
        for (assignment, first) in implied.into_iter().filter(|(assignment, _)| assignment.step <= trace.depth()) {
            let Some(address) = assignment.address.or(assignment.variable.sort.index.is_none().then_some(0)) else {
                continue;
            };
            let width = assignment.value.len();
            if trace.states()[assignment.step][first + address * width..][..width] != assignment.value {
                return Err(Error::misfit(
                    assignment.line,
                    "another value for this state than the circuit gives it".into(),
                ));
            }
        }
        Ok(trace)
    }

    /// A witness does not say what a state without `next` is after the last step. It gets the value that closes a lasso.
    fn close_lasso(&self, initial: &BitVec, inputs: &mut [BitVec]) {
        let open: Vec<(usize, usize)> = self.layout.latches_behind_inputs().collect();
        let (mut evaluator, mut states, mut state) = (Evaluator::new(self.aig), Vec::new(), initial.clone());
        for vector in inputs.iter() {
            evaluator.step(&state, vector);
            states.push(std::mem::replace(&mut state, evaluator.next_state()));
        }
        let comes_again = |earlier: &&BitVec| {
            open.iter().for_each(|&(latch, _)| state.set(latch, earlier[latch]));
            **earlier == state
        };
        if let (Some(start), Some(last)) = (states.iter().find(comes_again), inputs.last_mut()) {
            open.iter().for_each(|&(latch, input)| last.set(input, start[latch]));
        }
    }

    fn required(&mut self) -> Result<&'a [u8], Error> {
        next_line(&mut self.lines).ok_or_else(|| self.error("the witness ends before its \".\"".into()))
    }

    fn error(&self, cause: String) -> Error {
        Error::Malformed { line: self.lines.number, cause }
    }
}
