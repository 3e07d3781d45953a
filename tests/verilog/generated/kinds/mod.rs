//! The kinds of piece. Each file has a table of its kinds, and a function that writes each.

mod arrays;
mod assertions;
mod cases;
mod expressions;
mod functions;
mod hierarchy;
mod loops;
mod registers;
mod slips;
mod text;
mod types;

use super::piece::Piece;

pub struct Kind {
    pub name: &'static str,
    pub extension: &'static str,
    pub read_by: ReadBy,
    pub write: fn(&mut Piece),
}

/// The readers that must take a kind.
#[derive(Clone, Copy, PartialEq)]
pub enum ReadBy {
    All,
    /// Both front ends of a current Yosys.
    Current,
    Slang,
    ReadVerilog,
    /// None has to, and any may.
    Any,
    /// It is illegal, so none may.
    None,
}

const fn verilog(name: &'static str, read_by: ReadBy, write: fn(&mut Piece)) -> Kind {
    Kind { name, extension: "v", read_by, write }
}

const fn system_verilog(name: &'static str, read_by: ReadBy, write: fn(&mut Piece)) -> Kind {
    Kind { name, extension: "sv", read_by, write }
}

pub fn all() -> impl Iterator<Item = &'static Kind> {
    let tables = [
        expressions::KINDS,
        loops::KINDS,
        cases::KINDS,
        functions::KINDS,
        arrays::KINDS,
        registers::KINDS,
        hierarchy::KINDS,
        types::KINDS,
        text::KINDS,
        assertions::KINDS,
        slips::KINDS,
    ];
    tables.into_iter().flatten()
}
