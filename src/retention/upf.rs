//! Registers as UPF names them, in Tcl.

use std::io::{self, Write};

use crate::Design;
use crate::design::{is_identifier, split_path, without_indices};

/// The path of each register, with `/` between its scopes, or why one of them has none.
pub(super) fn elements(design: &Design, registers: &[String]) -> Result<Vec<String>, String> {
    let mut elements = Vec::new();
    for register in registers {
        let nets = design.nets_of(register);
        if nets.is_empty() {
            let (path, indices) = split_path(register);
            elements.push(element(&path, indices)?);
        }
        // The escaped name `a.b` and the `b` in the scope `a` are one register to the search.
        for net in nets {
            let (path, of_element) = net.path();
            let indices = format!("{of_element}{}", &register[net.name().len()..]);
            if net.is_helper {
                return Err(format!("{register} must be retained, and the source has no name for it"));
            }
            let array = &net.name()[..net.name().len() - of_element.len()];
            if !indices.is_empty() && design.has_unknown_shape(array) {
                return Err(format!("{register} must be retained, and the declared indices of {array} are not known"));
            }
            elements.push(element(&path, &indices)?);
        }
    }
    Ok(elements)
}

/// A part that is no plain identifier is escaped as in Verilog, from a backslash to a blank.
fn element(path: &[&str], indices: &str) -> Result<String, String> {
    let mut parts = Vec::new();
    for (at, &part) in path.iter().enumerate() {
        if part.is_empty() || part.contains(|c: char| c.is_whitespace() || c.is_control()) {
            return Err(format!("{:?} must be retained, and is no name in UPF", path.join(".")));
        }
        // A scope may have indices, as a generate loop or an array of instances gives them.
        let is_plain = is_identifier(if at + 1 < path.len() { without_indices(part) } else { part });
        parts.push(if is_plain { part.to_owned() } else { format!("\\{part} ") });
    }
    Ok(parts.join("/") + indices)
}

pub(super) fn write(elements: &[String], domain: &str, mut writer: impl Write) -> io::Result<()> {
    let (strategy, domain) = (word(&format!("{domain}_retention")), word(domain));
    for (number, element) in elements.iter().enumerate() {
        let update = if number == 0 { "" } else { " -update" };
        // The argument is a list. Braces make one of a plain path, and `list` of any other.
        let list = if element.contains('\\') { format!("[list {}]", word(element)) } else { format!("{{{element}}}") };
        writeln!(writer, "set_retention {strategy} -domain {domain}{update} -elements {list}")?;
    }
    writer.flush()
}

/// One word of Tcl that stands for the text.
fn word(text: &str) -> String {
    let mut word = String::new();
    for c in text.chars() {
        match c {
            _ if c.is_control() => word += &format!("\\u{:04x}", u32::from(c)),
            ' ' | '\\' | '[' | ']' | '{' | '}' | '$' | ';' | '"' | '#' => word.extend(['\\', c]),
            _ => word.push(c),
        }
    }
    if word.is_empty() { "{}".to_owned() } else { word }
}
