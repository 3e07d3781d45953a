//! The outermost level of a source.

use super::parser::Parser;
use super::{Body, Unit, UnitKind};
use crate::formats::netlist::Problem;
use crate::formats::verilog::text::{Kind, Span, Tokens};

/// The units among the tokens of one source.
pub(in crate::formats::verilog) fn read(tokens: &Tokens, source: Span, is_library: bool) -> Result<Vec<Unit>, Problem> {
    let (mut units, mut at) = (Vec::new(), source.start);
    while at < source.end {
        let keyword = if tokens.word(at) == "virtual" { at + 1 } else { at };
        let (kind, closer) = match tokens.word(keyword) {
            "module" | "macromodule" => (UnitKind::Module, "endmodule"),
            "interface" => (UnitKind::Interface, "endinterface"),
            "package" => (UnitKind::Package, "endpackage"),
            "primitive" => (UnitKind::Opaque, "endprimitive"),
            "program" => (UnitKind::Opaque, "endprogram"),
            "checker" => (UnitKind::Opaque, "endchecker"),
            "class" => (UnitKind::Opaque, "endclass"),
            _ if tokens.name(at) == Some("config") => {
                return Err(tokens.unsupported(at, "configurations are not read; give only the sources to be used"));
            }
            _ => {
                let mut parser = Parser::new(tokens, at..source.end);
                let end = parser.outside_item(at)?;
                let (body, name) = (parser.body, String::new());
                units.push(Unit { kind: UnitKind::Outside, name, span: at..end, is_library, body, error: None });
                at = end;
                continue;
            }
        };
        let name = if tokens.kind(keyword + 1) == Some(Kind::Keyword) { keyword + 2 } else { keyword + 1 };
        let what = tokens.word(keyword);
        let text =
            tokens.name(name).ok_or_else(|| tokens.malformed(at, format!("syntax error: this {what} has no name")))?;
        let last = (name..source.end).find(|&last| tokens.word(last) == closer);
        let last =
            last.ok_or_else(|| tokens.malformed(at, format!("syntax error: the {what} {text} has no {closer}")))?;
        let end = if tokens.word(last + 1) == ":" { source.end.min(last + 3) } else { last + 1 };

        let (mut body, mut error) = (Body { has_contents: true, ..Body::default() }, None);
        if kind != UnitKind::Opaque {
            let mut parser = Parser::new(tokens, at..last);
            error = parser.unit(name).err().map(|problem| problem.to_string());
            body = parser.body;
            body.declarations.sort_by_key(|declaration| declaration.name);
        }
        units.push(Unit { kind, name: text.to_owned(), span: at..end, is_library, body, error });
        at = end;
    }
    Ok(units)
}
