//! The operators, and the sorts that they take and give.

use crate::aig::origin::Sort;

/// Where an operator has a flag, that says whether it is the signed one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Not,
    Increment,
    Decrement,
    Negate,
    ReduceAnd,
    ReduceOr,
    ReduceXor,
    Extend { is_signed: bool, by: usize },
    Slice { upper: usize, lower: usize },
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
    Iff,
    Implies,
    Equal,
    NotEqual,
    Less(bool),
    LessOrEqual(bool),
    Greater(bool),
    GreaterOrEqual(bool),
    ShiftLeft,
    ShiftRight(bool),
    RotateLeft,
    RotateRight,
    Add,
    Subtract,
    Multiply,
    Divide(bool),
    Remainder(bool),
    Modulo,
    AddOverflows(bool),
    SubtractOverflows(bool),
    MultiplyOverflows(bool),
    DivideOverflows,
    Concatenate,
    Read,
    Write,
    IfThenElse,
}

use Operator::*;

impl Operator {
    /// The indices of an extension or a slice are left at 0.
    pub fn from_keyword(keyword: &[u8]) -> Option<Operator> {
        let is_signed = keyword.starts_with(b"s");
        Some(match keyword {
            b"not" => Not,
            b"inc" => Increment,
            b"dec" => Decrement,
            b"neg" => Negate,
            b"redand" => ReduceAnd,
            b"redor" => ReduceOr,
            b"redxor" => ReduceXor,
            b"uext" | b"sext" => Extend { is_signed, by: 0 },
            b"slice" => Slice { upper: 0, lower: 0 },
            b"and" => And,
            b"nand" => Nand,
            b"or" => Or,
            b"nor" => Nor,
            b"xor" => Xor,
            b"xnor" => Xnor,
            b"iff" => Iff,
            b"implies" => Implies,
            b"eq" => Equal,
            b"neq" => NotEqual,
            b"ult" | b"slt" => Less(is_signed),
            b"ulte" | b"slte" => LessOrEqual(is_signed),
            b"ugt" | b"sgt" => Greater(is_signed),
            b"ugte" | b"sgte" => GreaterOrEqual(is_signed),
            b"sll" => ShiftLeft,
            b"srl" => ShiftRight(false),
            b"sra" => ShiftRight(true),
            b"rol" => RotateLeft,
            b"ror" => RotateRight,
            b"add" => Add,
            b"sub" => Subtract,
            b"mul" => Multiply,
            b"udiv" | b"sdiv" => Divide(is_signed),
            b"urem" | b"srem" => Remainder(is_signed),
            b"smod" => Modulo,
            b"uaddo" | b"saddo" => AddOverflows(is_signed),
            b"usubo" | b"ssubo" => SubtractOverflows(is_signed),
            b"umulo" | b"smulo" => MultiplyOverflows(is_signed),
            b"sdivo" => DivideOverflows,
            b"concat" => Concatenate,
            b"read" => Read,
            b"write" => Write,
            b"ite" => IfThenElse,
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        match self {
            Not | Increment | Decrement | Negate | ReduceAnd | ReduceOr | ReduceXor | Extend { .. } | Slice { .. } => 1,
            Write | IfThenElse => 3,
            _ => 2,
        }
    }

    /// The sort of the result, or `None` if the operands do not suit it. There are as many as its arity.
    pub fn result(self, operands: &[Sort]) -> Option<Sort> {
        const BIT: Sort = Sort::vector(1);
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let is_index = |sort| first.index.map(Sort::vector) == Some(sort);
        match self {
            Equal | NotEqual => (first == last).then_some(BIT),
            IfThenElse => (first == BIT && operands[1] == last).then_some(last),
            Read => is_index(last).then_some(Sort::vector(first.width)),
            Write => (is_index(operands[1]) && last == Sort::vector(first.width)).then_some(first),
            _ if first.index.is_some() || last.index.is_some() => None,
            Concatenate => first.width.checked_add(last.width).map(Sort::vector),
            _ if first != last => None,
            Extend { by, .. } => first.width.checked_add(by).map(Sort::vector),
            Slice { upper, lower } => (lower <= upper && upper < first.width).then(|| Sort::vector(upper - lower + 1)),
            Iff | Implies => (first == BIT).then_some(BIT),
            ReduceAnd | ReduceOr | ReduceXor => Some(BIT),
            Less(_) | LessOrEqual(_) | Greater(_) | GreaterOrEqual(_) => Some(BIT),
            AddOverflows(_) | SubtractOverflows(_) | MultiplyOverflows(_) | DivideOverflows => Some(BIT),
            _ => Some(first),
        }
    }
}
