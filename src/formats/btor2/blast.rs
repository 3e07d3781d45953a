//! From lines to a circuit.

use std::borrow::Cow;
use std::sync::Arc;

use super::names::{Names, bit_names};
use super::operator::Operator;
use super::semantics;
use super::syntax::{Kind, Line, Operand};
use crate::aig::origin::{Layout, Origin, Sort, Storage, Variable};
use crate::aig::{Aig, Error, ErrorKind, Lit, Position, Reset, Signal, words};
use crate::formats::text;

pub(super) fn blast(lines: &[Line<'_>]) -> Result<Aig, Error> {
    let mut blaster = Blaster {
        lines,
        aig: Aig::new(),
        layout: Layout::default(),
        values: vec![Vec::new(); lines.len()],
        names: Names::default(),
    };
    (0..lines.len()).try_for_each(|index| blaster.line(index))?;
    let Blaster { mut aig, layout, names, .. } = blaster;
    let wires = names.apply(&mut aig);
    aig.validate().map_err(|error| locate_cycle(error, lines, &layout))?;
    Ok(aig.with_origin(Origin::Btor2 { layout: Arc::new(layout), wires }))
}

struct Blaster<'a> {
    lines: &'a [Line<'a>],
    aig: Aig,
    layout: Layout,
    /// The bits of each line, until its last use.
    values: Vec<Vec<Lit>>,
    names: Names,
}

impl Blaster<'_> {
    fn line(&mut self, index: usize) -> Result<(), Error> {
        let line = &self.lines[index];
        let value = match line.kind {
            Kind::Input | Kind::State { .. } => self.variable(line),
            Kind::Constant(constant) => constant.bits(line.sort.width).ok_or_else(|| {
                Error::malformed(
                    Position::Line(line.number),
                    format!("the number does not fit in {} bits", line.sort.width),
                )
            })?,
            Kind::Operator(operator) => self.operation(index, operator),
            Kind::Output => self.output(line),
            _ => {
                self.statement(line);
                Vec::new()
            }
        };
        if !value.is_empty() {
            self.names.add(&self.aig, line, &value);
        }
        self.values[index] = value;
        for used in line.operands.iter().map(|operand| operand.line).chain([index]) {
            if self.lines[used].last_use == index {
                self.values[used] = Vec::new();
            }
        }
        Ok(())
    }

    fn variable(&mut self, line: &Line<'_>) -> Vec<Lit> {
        let (first, inputs) = (self.aig.latches().len(), self.aig.inputs().len());
        let (storage, bits) = match line.kind {
            Kind::State { has_init, has_next: true } => (Storage::Latches { first, has_init }, self.latches(line.sort)),
            Kind::State { has_init: true, has_next: false } => {
                let latches = self.latches(line.sort);
                let name = line.symbol.map(|symbol| [symbol, b"$next"].concat());
                for (&latch, input) in latches.iter().zip(self.inputs(name.as_deref(), line.sort)) {
                    self.aig.set_next(latch, input);
                }
                (Storage::LatchesBehindInputs { first, inputs }, latches)
            }
            _ => (Storage::Inputs(inputs), self.inputs(line.symbol, line.sort)),
        };
        let list = if matches!(line.kind, Kind::Input) { &mut self.layout.inputs } else { &mut self.layout.states };
        list.push(Variable { name: line.symbol.map(|symbol| text::string(symbol).into()), sort: line.sort, storage });
        bits
    }

    fn latches(&mut self, sort: Sort) -> Vec<Lit> {
        (0..sort.bits()).map(|_| self.aig.latch(Reset::Free)).collect()
    }

    fn inputs(&mut self, symbol: Option<&[u8]>, sort: Sort) -> Vec<Lit> {
        match symbol {
            Some(symbol) => bit_names(symbol, sort).map(|name| self.aig.named_input(name)).collect(),
            None => (0..sort.bits()).map(|_| self.aig.input()).collect(),
        }
    }

    fn operation(&mut self, index: usize, operator: Operator) -> Vec<Lit> {
        let operands = &self.lines[index].operands;
        let first = operands[0].line;
        let is_spent = operator == Operator::Write && self.lines[first].last_use == index;
        let array = is_spent.then(|| std::mem::take(&mut self.values[first]));
        let mut words: Vec<_> = operands.iter().map(|&operand| value(&self.values, operand)).collect();
        if let Some(array) = array {
            words[0] = Cow::Owned(array);
        }
        let result = semantics::apply(&mut self.aig, operator, &mut words);
        if operator == Operator::IfThenElse {
            self.names.add_choice(&self.aig, &words, &result);
        }
        result
    }

    fn output(&mut self, line: &Line<'_>) -> Vec<Lit> {
        let bits = value(&self.values, line.operands[0]).into_owned();
        let outputs: Vec<Signal> = bits.iter().map(|&bit| self.aig.add_output(bit)).collect();
        for (output, name) in
            outputs.into_iter().zip(line.symbol.into_iter().flat_map(|symbol| bit_names(symbol, line.sort)))
        {
            self.aig.set_name(output, name);
        }
        bits
    }

    fn statement(&mut self, line: &Line<'_>) {
        let words: Vec<_> = line.operands.iter().map(|&operand| value(&self.values, operand)).collect();
        let aig = &mut self.aig;
        let signal: Signal = match line.kind {
            Kind::Init => {
                // One element may stand for all of an array.
                let pairs = words[0].iter().zip(words[1].iter().cycle());
                return pairs.for_each(|(&latch, &first)| aig.set_reset(latch, Reset::Function(first)));
            }
            Kind::Next => return words[0].iter().zip(&*words[1]).for_each(|(&latch, &next)| aig.set_next(latch, next)),

            Kind::Bad => aig.add_bad(words[0][0]).into(),
            Kind::Constraint => aig.add_constraint(words[0][0]),
            Kind::Fair => aig.add_fairness(words[0][0]),
            Kind::Justice => aig.add_justice(words.iter().map(|word| word[0])).into(),
            Kind::Input | Kind::State { .. } | Kind::Constant(_) | Kind::Operator(_) | Kind::Output => return,
        };
        aig.set_name(signal, text::string(line.symbol.unwrap_or_default()));
    }
}

fn value(values: &[Vec<Lit>], operand: Operand) -> Cow<'_, [Lit]> {
    let bits = &values[operand.line];
    if operand.is_negated { Cow::Owned(words::complement(bits)) } else { Cow::Borrowed(bits) }
}

/// Points at the state whose `init` depends on itself.
fn locate_cycle(error: Error, lines: &[Line<'_>], layout: &Layout) -> Error {
    let ErrorKind::ResetCycle(latch) = *error.kind() else { return error };
    let holds_latch = |state: &Variable| match state.storage {
        Storage::Latches { first, .. } | Storage::LatchesBehindInputs { first, .. } => {
            (first..first + state.sort.bits()).contains(&latch)
        }
        Storage::Inputs(_) => false,
    };
    let mut states = lines.iter().filter(|line| matches!(line.kind, Kind::State { .. })).zip(&layout.states);
    match states.find(|(_, state)| holds_latch(state)) {
        Some((line, _)) => error.at(Position::Line(line.number)),
        None => error,
    }
}
