//! The lines of a file, other than its sorts, with their references resolved.

use super::constant::Constant;
use super::operator::Operator;
use crate::aig::origin::Sort;

pub(super) struct Line<'a> {
    /// Its number in the file.
    pub number: usize,
    pub kind: Kind<'a>,
    pub sort: Sort,
    pub operands: Vec<Operand>,
    pub symbol: Option<&'a [u8]>,
    /// The last line that reads its value, or itself.
    pub last_use: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    Input,
    State { has_init: bool, has_next: bool },
    Constant(Constant<'a>),
    Operator(Operator),
    Init,
    Next,
    Output,
    Bad,
    Constraint,
    Fair,
    Justice,
}

impl Kind<'_> {
    pub fn has_value(self) -> bool {
        matches!(self, Kind::Input | Kind::State { .. } | Kind::Constant(_) | Kind::Operator(_))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// An index into the lines.
    pub line: usize,
    pub is_negated: bool,
}
