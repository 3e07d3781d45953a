//! Refuses a file that is too large in bits, before any time or memory goes into it.

use super::operator::Operator::{self, *};
use super::syntax::{Kind, Line};
use crate::aig::{Error, ErrorKind, Position};
use crate::formats::{ReadOptions, text};

/// The gates of a multiplexer or an exclusive or.
const MUX: usize = 3;
const FULL_ADDER: usize = 9;
const BYTES_PER_NODE: usize = 32;

pub(super) fn check(lines: &[Line<'_>], limits: &ReadOptions) -> Result<(), Error> {
    let refuse =
        |line: &Line<'_>, cause| Err(Error::from(ErrorKind::TooManyBits(cause)).at(Position::Line(line.number)));
    let is_over = |line: &&Line<'_>| line.sort.index.is_some() && line.sort.bits() as u64 > limits.max_array_bits;
    if let Some(line) = lines.iter().find(is_over) {
        let name = line.symbol.map_or("an array".to_owned(), |name| format!("the array {}", text::quote(name)));
        let size = format!("2^{} elements of {} bits", line.sort.index.unwrap_or(0), line.sort.width);
        let total =
            if line.sort.bits() == usize::MAX { String::new() } else { format!(", {} in all", line.sort.bits()) };
        return refuse(
            line,
            format!("{name} has {size}{total}, more than the limit of {} bits", limits.max_array_bits),
        );
    }
    let costs = || (0..lines.len()).map(|index| cost(lines, index).saturating_add(cost_of_names(&lines[index])));
    let total = costs().fold(0, usize::saturating_add);
    match costs().zip(lines).max_by_key(|&(cost, _)| cost) {
        Some((own, line)) if total as u64 > limits.max_nodes => refuse(
            line,
            format!(
                "in bits the circuit may take {total} nodes, {own} of them for this line, more than the limit of {}",
                limits.max_nodes
            ),
        ),
        _ => Ok(()),
    }
}

/// A bound on the nodes of a line. A bit that is only copied counts as one, so this bounds time and memory too.
fn cost(lines: &[Line<'_>], index: usize) -> usize {
    let line = &lines[index];
    let operand = |position: usize| &lines[line.operands[position].line];
    let has_constant_index = || matches!(operand(1).kind, Kind::Constant(_));
    match line.kind {
        Kind::Constant(constant) => constant.cost().saturating_add(line.sort.bits()),
        // Files give an array its first contents by one such write for each element.
        Kind::Operator(Write) if has_constant_index() && operand(0).last_use == index => line.sort.width,
        Kind::Operator(Read) if has_constant_index() => line.sort.width,
        Kind::Operator(Slice { .. }) if !line.operands[0].is_negated => line.sort.width,
        Kind::Operator(operator) => {
            let bits = line.sort.bits().max(operand(0).sort.bits());
            bits.saturating_mul(gates_per_bit(operator, bits))
        }
        Kind::State { has_init: true, has_next: false } => line.sort.bits().saturating_mul(2),
        _ => line.sort.bits(),
    }
}

/// Each bit has a copy of the name.
fn cost_of_names(line: &Line<'_>) -> usize {
    line.symbol.map_or(0, |symbol| line.sort.bits().saturating_mul(1 + symbol.len() / BYTES_PER_NODE))
}

fn gates_per_bit(operator: Operator, bits: usize) -> usize {
    let stages = bits.ilog2() as usize + 2;
    let rows = |gates: usize| bits.saturating_add(8).saturating_mul(gates);
    match operator {
        Not | Extend { .. } | Slice { .. } | Concatenate => 1,
        And | Nand | Or | Nor | Implies | ReduceAnd | ReduceOr => 1,
        Xor | Xnor | Iff | ReduceXor | IfThenElse | Read | DivideOverflows => MUX,
        Equal | NotEqual | Less(_) | LessOrEqual(_) | Greater(_) | GreaterOrEqual(_) => MUX + 1,
        Write => MUX + 2,
        Increment | Decrement | Negate | Add | Subtract => FULL_ADDER,
        AddOverflows(_) | SubtractOverflows(_) => 2 * FULL_ADDER,
        ShiftLeft | ShiftRight(_) => MUX * stages + 1,
        RotateLeft | RotateRight if bits.is_power_of_two() => MUX * stages,
        RotateLeft | RotateRight => rows(MUX),
        Multiply => rows(FULL_ADDER.div_ceil(2)),
        Divide(_) | Remainder(_) | Modulo => rows((FULL_ADDER + MUX + 2) / 2),
        MultiplyOverflows(_) => rows(2 * (FULL_ADDER + 1)),
    }
}
