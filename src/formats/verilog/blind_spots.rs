//! What Yosys passes over without a trace in its netlist, found by a glance at the text.

use std::path::Path;

use super::script::Sources;
use crate::design::Note;
use crate::formats::netlist::Problem;

pub(super) fn notes(sources: &Sources) -> Result<Vec<Note>, Problem> {
    let reads_formal_code = sources.is_formal || sources.defines.iter().any(|(name, _)| name == "FORMAL");
    let mut notes = Vec::new();
    for path in &sources.files {
        for (line, number) in text(path).lines().zip(1..) {
            let code = line.split("//").next().unwrap_or_default().trim();
            if sources.is_formal && code.starts_with("bind ") && code.contains('(') {
                return Err(Problem::Unsupported(format!(
                    "{}:{number}: Yosys ignores `bind`; instantiate the checker instead",
                    path.display()
                )));
            }
            let found = [
                (!reads_formal_code && code.starts_with("`ifdef FORMAL"), Note::FormalCodeLeftOut),
                (sources.is_formal && line.contains("translate_off"), Note::TranslateOff),
                (declares_packed_array(code), Note::PackedArrays),
            ];
            for (_, note) in found.into_iter().filter(|(is_there, _)| *is_there) {
                notes.extend((!notes.contains(&note)).then_some(note));
            }
        }
    }
    Ok(notes)
}

/// A keyword and then two ranges, as in `logic [3:0][7:0] key`.
fn declares_packed_array(code: &str) -> bool {
    code.match_indices('[').any(|(at, _)| {
        let keyword = code[..at].split(|c: char| !c.is_alphanumeric() && c != '_').rfind(|word| !word.is_empty());
        let has_second = code[at..].split_once(']').is_some_and(|(_, rest)| rest.trim_start().starts_with('['));
        has_second && matches!(keyword, Some("input" | "output" | "logic" | "wire" | "reg" | "bit" | "signed"))
    })
}

/// The cells of the Liberty files that have a `three_state` output.
pub(super) fn tri_states(sources: &Sources) -> Vec<String> {
    let mut cells = Vec::new();
    for text in sources.libraries.iter().map(|path| text(path)) {
        let words: Vec<&str> =
            text.split(|c: char| c.is_whitespace() || "(){}:;\"".contains(c)).filter(|word| !word.is_empty()).collect();
        let mut cell = None;
        for pair in words.windows(2) {
            match pair[0] {
                "cell" => cell = Some(pair[1]),
                "three_state" => cells.extend(cell.take().map(str::to_owned)),
                _ => {}
            }
        }
    }
    cells
}

/// A file that cannot be read gets its error when it is handed to Yosys.
fn text(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}
