//! Compiler directives, by chapter 22 of IEEE 1800.
//!
//! Macros are text, so a stack of inputs is copied to one output: a source, the headers that it includes, and the
//! expansions under way. Comments go, but for those that tools act on. Macros last from one source to the next.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::files::{Files, Place, folder_of};
use super::macros::{self, Macro};
use super::scan;
use crate::formats::netlist::{Netlist, Problem};

/// These stand in the output for the comments `translate_off` and `translate_on`.
pub(super) const TRANSLATE_OFF: char = '\u{e000}';
pub(super) const TRANSLATE_ON: char = '\u{e001}';

/// Deeper nesting is taken for a header or a macro that contains itself.
const DEEPEST: usize = 500;
/// Directives that say nothing about the logic, with or without arguments to the end of their line.
const IGNORED: &[&str] = &[
    "celldefine",
    "delay_mode_distributed",
    "delay_mode_path",
    "delay_mode_unit",
    "delay_mode_zero",
    "disable_portfaults",
    "enable_portfaults",
    "end_keywords",
    "endcelldefine",
    "endprotect",
    "nosuppress_faults",
    "nounconnected_drive",
    "protect",
    "suppress_faults",
];
const IGNORED_LINES: &[&str] = &["default_decay_time", "default_trireg_strength", "line", "pragma"];

/// A source without directives, but for `` `default_nettype ``.
#[derive(Default)]
pub(in crate::formats::verilog) struct Expanded {
    pub(super) text: String,
    /// Where each line of the text comes from.
    pub(super) places: Vec<Place>,
}

struct Input {
    text: Rc<str>,
    at: usize,
    /// For an expansion, where the macro is used.
    place: Place,
    is_file: bool,
}

/// An `` `ifdef `` that has not ended.
struct Condition {
    place: Place,
    is_active: bool,
    /// No later branch can be taken.
    is_decided: bool,
}

pub(in crate::formats::verilog) struct Preprocessor<'a> {
    /// Whether some code was left out because `FORMAL` is not defined.
    pub skipped_formal_code: bool,
    includes: &'a [PathBuf],
    settings: &'a Netlist,
    macros: FxHashMap<String, Rc<Macro>>,
    inputs: Vec<Input>,
    conditions: Vec<Condition>,
    output: Expanded,
    /// Between the quotes that a macro makes, `//` starts no comment.
    is_in_quotes: bool,
    has_net_type: bool,
    /// The bytes that macros and headers have added.
    added: u64,
}

impl<'a> Preprocessor<'a> {
    pub fn new(includes: &'a [PathBuf], settings: &'a Netlist) -> Preprocessor<'a> {
        Preprocessor {
            skipped_formal_code: false,
            includes,
            settings,
            macros: FxHashMap::default(),
            inputs: Vec::new(),
            conditions: Vec::new(),
            output: Expanded::default(),
            is_in_quotes: false,
            has_net_type: false,
            added: 0,
        }
    }

    pub fn define(&mut self, name: &str, value: &str) -> Result<(), Problem> {
        let is_one_line = !value.contains(char::is_control) && !value.ends_with('\\');
        if !scan::is_identifier(name) || !is_one_line {
            return Err(Problem::Malformed(format!("{name:?} cannot be defined as {value:?}")));
        }
        self.macros.insert(name.to_owned(), Rc::new(Macro { parameters: None, body: value.to_owned() }));
        Ok(())
    }

    pub fn expand(&mut self, path: &Path, files: &mut Files) -> Result<Expanded, Problem> {
        let (file, text) = files.load(path, &self.settings.limits)?;
        let place = Place { file, line: 1 };
        self.output.places.push(place);
        // As for Yosys, a source does not depend on the net type that the one before it has left.
        self.reset_net_type();
        self.inputs.push(Input { text: text.into(), at: 0, place, is_file: true });
        while let Some(input) = self.inputs.last() {
            let (text, at, place) = (Rc::clone(&input.text), input.at, input.place);
            if at < text.len() {
                self.step(&text[at..], place, files)?;
            } else if self.inputs.pop().is_some_and(|ended| ended.is_file) {
                self.new_line();
            }
        }
        match self.conditions.pop() {
            Some(open) => Err(files.malformed(open.place, "this `ifdef has no `endif")),
            None => Ok(std::mem::take(&mut self.output)),
        }
    }

    /// Takes one piece from the start of `rest`, which is what is left of the innermost input.
    fn step(&mut self, rest: &str, place: Place, files: &mut Files) -> Result<(), Problem> {
        if let Some(after) = rest.strip_prefix('`') {
            return self.directive(after, place, files);
        }
        let plain = rest.bytes().position(|byte| b"`\"/\\\n".contains(&byte)).unwrap_or(rest.len());
        let piece = match plain {
            0 if self.is_in_quotes => &rest[..1],
            0 => scan::piece(rest),
            _ => &rest[..plain],
        };
        self.advance(piece);
        if piece.starts_with("/*") && !piece[2..].ends_with("*/") {
            return Err(files.malformed(place, "this comment has no end"));
        } else if scan::comment(piece).is_some() {
            self.write(&meaning_of_comment(piece));
        } else if piece.starts_with('"') {
            self.write(&piece.replace("\\\n", ""));
        } else if piece != "\n" {
            self.write(piece);
        }
        if piece.contains('\n') {
            self.new_line();
        }
        Ok(())
    }

    /// `rest` follows a backtick.
    fn directive(&mut self, rest: &str, place: Place, files: &mut Files) -> Result<(), Problem> {
        self.advance("`");
        for (mark, meaning) in [("\"", "\""), ("\\`\"", "\\\""), ("`", "")] {
            if rest.starts_with(mark) {
                self.is_in_quotes ^= mark == "\"" && self.is_active();
                self.advance(mark);
                self.write(meaning);
                return Ok(());
            }
        }
        let name = scan::word(rest);
        self.advance(name);
        let rest = &rest[name.len()..];
        match name {
            "ifdef" | "ifndef" | "elsif" | "else" | "endif" => self.condition(name, rest, place, files)?,
            "define" => self.definition(rest, place, files)?,
            _ if !self.is_active() => {}
            "undef" => {
                let name = self.take_name(rest, place, files)?;
                self.macros.remove(name);
            }
            "undefineall" => self.macros.clear(),
            "include" => self.include(rest, place, files)?,
            "default_nettype" => {
                let kind = self.take_name(rest, place, files)?;
                self.write(&format!(" `default_nettype {kind} "));
                self.has_net_type = kind != "wire";
            }
            "resetall" => self.reset_net_type(),
            "timescale" => {
                let is_part = |c: char| c.is_ascii_digit() || " \t/.munpfs".contains(c);
                let candidate = &rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())];
                let length = candidate.match_indices('s').nth(1).map_or(scan::line(rest).len(), |(at, _)| at + 1);
                self.advance(&rest[..length]);
            }
            "begin_keywords" => {
                let version = rest.trim_start();
                self.advance(&rest[..rest.len() - version.len() + scan::string(version).map_or(0, str::len)]);
            }
            "__FILE__" => self.write(&format!("{:?}", files.path(place).display().to_string())),
            "__LINE__" => self.write(&place.line.to_string()),
            "pragma" if scan::word(rest.trim_start()) == "protect" => {
                return Err(files.unsupported(place, "encrypted code cannot be read"));
            }
            "unconnected_drive" => return Err(files.unsupported(place, "`unconnected_drive is not modelled")),
            _ if self.macros.contains_key(name) => self.use_macro(name, place, files)?,
            _ if IGNORED.contains(&name) => {}
            _ if IGNORED_LINES.contains(&name) => self.advance(scan::line(rest)),
            _ => return Err(files.malformed(place, format!("the macro `{name} is not defined"))),
        }
        Ok(())
    }

    fn condition(&mut self, directive: &str, rest: &str, place: Place, files: &Files) -> Result<(), Problem> {
        let mut holds = true;
        if !matches!(directive, "else" | "endif") {
            let name = self.take_name(rest, place, files)?;
            holds = self.macros.contains_key(name) != (directive == "ifndef");
            self.skipped_formal_code |= name == "FORMAL" && directive == "ifdef" && !holds && self.is_active();
        }
        let is_decided = if directive.starts_with("if") {
            !self.is_active()
        } else {
            let open = self.conditions.pop();
            open.ok_or_else(|| files.malformed(place, format!("this `{directive} has no `ifdef")))?.is_decided
        };
        if directive != "endif" {
            self.conditions.push(Condition { place, is_active: holds && !is_decided, is_decided: is_decided || holds });
        }
        Ok(())
    }

    /// A definition is stepped over in a branch that is not taken too, as its body may hold an `` `endif ``.
    fn definition(&mut self, rest: &str, place: Place, files: &Files) -> Result<(), Problem> {
        let start = rest.trim_start_matches([' ', '\t']);
        let name = scan::word(start);
        let head = rest.len() - start.len() + name.len();
        match Macro::parse(&rest[head..]) {
            Ok((definition, length)) if !name.is_empty() => {
                self.advance(&rest[..head + length]);
                if self.is_active() {
                    self.macros.insert(name.to_owned(), Rc::new(definition));
                }
                Ok(())
            }
            _ if !self.is_active() => Ok(()),
            Ok(_) => Err(files.malformed(place, "`define needs a name")),
            Err(cause) => Err(files.malformed(place, format!("`{name} cannot be defined, as {cause}"))),
        }
    }

    fn use_macro(&mut self, name: &str, place: Place, files: &Files) -> Result<(), Problem> {
        let definition = Rc::clone(&self.macros[name]);
        let complain = |complaint: &str| files.malformed(place, format!("the macro `{name} {complaint}"));
        let arguments = match definition.parameters {
            Some(_) => self.take_arguments().ok_or_else(|| complain("needs its arguments in parentheses"))?,
            None => Vec::new(),
        };
        let text = definition.expand(&arguments).map_err(complain)?;
        self.push(Input { text: text.into(), at: 0, place, is_file: false }, place, files)
    }

    /// The arguments may follow the expansion that ends in the macro's name.
    fn take_arguments(&mut self) -> Option<Vec<String>> {
        loop {
            let input = self.inputs.last()?;
            let (text, at) = (Rc::clone(&input.text), input.at);
            let rest = &text[at..];
            if rest.is_empty() && !input.is_file {
                self.inputs.pop();
            } else if rest.starts_with(scan::is_blank) || scan::comment(rest).is_some() {
                self.advance(scan::piece(rest));
            } else {
                let (arguments, length) = macros::arguments(rest)?;
                self.advance(&rest[..length]);
                return Some(arguments);
            }
        }
    }

    fn include(&mut self, rest: &str, place: Place, files: &mut Files) -> Result<(), Problem> {
        let name = self.take_file_name(rest, place, files)?;
        let source = self.inputs.first().map_or(place, |input| input.place);
        let beside = [place, source].map(|place| files.path(place).parent().unwrap_or(Path::new("")));
        let folders = beside.into_iter().chain(self.includes.iter().map(PathBuf::as_path)).chain([Path::new("")]);
        let Some(path) = folders.map(|folder| folder.join(&name)).find(|path| path.is_file()) else {
            let folder = folder_of(files.path(place)).display();
            return Err(files.malformed(place, format!("the header {name} is not in {folder} or an include folder")));
        };
        let (file, text) = files.load(&path, &self.settings.limits)?;
        self.push(Input { text: text.into(), at: 0, place: Place { file, line: 1 }, is_file: true }, place, files)?;
        self.new_line();
        Ok(())
    }

    /// The name in quotes or angle brackets, which macros may have to make first.
    fn take_file_name(&mut self, rest: &str, place: Place, files: &mut Files) -> Result<String, Problem> {
        let start = rest.trim_start_matches([' ', '\t']);
        self.advance(&rest[..rest.len() - start.len()]);
        let (depth, written) = (self.inputs.len(), self.output.text.len());
        if let Some(end) = start.strip_prefix('<').and_then(|inside| scan::line(inside).find('>')) {
            self.advance(&start[..end + 2]);
            return Ok(start[1..=end].to_owned());
        }
        let is_complete = |text: &str| scan::string(text.trim_start()).is_some();
        while let Some(input) = self.inputs.last().filter(|_| !is_complete(&self.output.text[written..])) {
            let (text, at) = (Rc::clone(&input.text), input.at);
            if at < text.len() && !text[at..].starts_with('\n') {
                self.step(&text[at..], place, files)?;
            } else if self.inputs.len() > depth {
                self.inputs.pop();
            } else {
                break;
            }
        }
        let quoted = self.output.text.split_off(written);
        let name = quoted.trim().strip_prefix('"').and_then(|name| name.strip_suffix('"'));
        name.map(str::to_owned).ok_or_else(|| files.malformed(place, "`include needs a name in quotes"))
    }

    fn take_name<'t>(&mut self, rest: &'t str, place: Place, files: &Files) -> Result<&'t str, Problem> {
        let start = rest.trim_start_matches(scan::is_blank);
        let name = scan::word(start);
        self.advance(&rest[..rest.len() - start.len() + name.len()]);
        if name.is_empty() { Err(files.malformed(place, "this directive needs a name")) } else { Ok(name) }
    }

    fn push(&mut self, input: Input, place: Place, files: &Files) -> Result<(), Problem> {
        let limit = self.settings.limits.max_decompressed_bytes;
        // A header that is read again behind its guard adds nothing, so only its output counts.
        self.added += if input.is_file { 1 } else { input.text.len() as u64 + 1 };
        if self.inputs.len() > DEEPEST {
            return Err(files.malformed(place, "a macro or a header contains itself"));
        } else if self.added > limit {
            return Err(files.malformed(place, format!("macros expand to more than the limit of {limit} bytes")));
        } else if self.settings.stop.should_stop() {
            return Err(Problem::Stopped);
        }
        self.inputs.push(input);
        Ok(())
    }

    fn reset_net_type(&mut self) {
        if std::mem::take(&mut self.has_net_type) {
            self.write(" `default_nettype wire ");
        }
    }

    fn is_active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_active)
    }

    /// Moves the innermost input past `taken`.
    fn advance(&mut self, taken: &str) {
        let Some(input) = self.inputs.last_mut() else { return };
        input.at += taken.len();
        if input.is_file {
            input.place.line += taken.bytes().filter(|&byte| byte == b'\n').count() as u32;
        }
    }

    fn write(&mut self, text: &str) {
        if self.is_active() {
            self.output.text += text;
        }
    }

    fn new_line(&mut self) {
        let Some(input) = self.inputs.last() else { return };
        if self.is_in_quotes {
            self.output.text.push(' ');
        } else if !self.is_active() && self.output.text.ends_with('\n') {
            self.output.places.pop();
            self.output.places.push(input.place);
        } else {
            self.output.text.push('\n');
            self.output.places.push(input.place);
        }
    }
}

/// What takes the place of a comment: a blank, unless it speaks to synthesis tools.
fn meaning_of_comment(comment: &str) -> String {
    if !["case", "ranslate", "RANSLATE"].iter().any(|part| comment.contains(part)) {
        return " ".to_owned();
    }
    let text = comment[2..].to_lowercase().replace("translate o", "translate_o");
    let mut words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    let mut meaning = " ".to_owned();
    if matches!(words.next(), Some("synopsys" | "synthesis" | "pragma")) {
        for word in words {
            match word {
                "translate_off" => meaning.extend([TRANSLATE_OFF, ' ']),
                "translate_on" => meaning.extend([TRANSLATE_ON, ' ']),
                "full_case" | "parallel_case" => meaning += &format!("(* {word} *) "),
                _ => break,
            }
        }
    }
    meaning
}
