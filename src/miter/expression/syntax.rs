//! The parts of an expression.

use crate::aig::Lit;

/// One step of an expression in postfix order.
pub(super) enum Step {
    Name(String),
    Number(Value),
    Not,
    /// Verilog's `~`, which is taken only for one bit.
    Invert,
    Past,
    Binary(Operator),
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    LogicalOr,
    LogicalAnd,
    Or,
    Xor,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Default)]
pub(in crate::miter) struct Value {
    /// From the least significant up.
    pub bits: Vec<Lit>,
    pub is_signed: bool,
    /// The name of an array's element that it comes from, if that leaves open whether it is signed.
    pub doubt: Option<String>,
    /// Some bit that it was computed from is undefined.
    pub is_undefined: Lit,
}

impl Value {
    pub fn bit(lit: Lit, is_undefined: Lit) -> Value {
        Value { bits: vec![lit], is_signed: false, doubt: None, is_undefined }
    }
}
