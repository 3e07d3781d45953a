//! What Yosys says. Each warning is known to be harmless, is known to mean a misreading, or is shown.

use rustc_hash::FxHashSet;

use super::hierarchy::Hierarchy;
use super::implicit::ImplicitNets;
use super::rewrite::{Listing, depends_on_width, is_power_pin};
use super::script::DESIGN;
use super::text::{Kind, Tokens};
use super::yosys::Log;
use crate::design::Note;
use crate::formats::netlist::Problem;

/// Parts of the warnings after which the netlist is still what the standard says.
const HARMLESS: &[&str] = &[
    // The array becomes registers.
    "Replacing memory",
    // A strict reader would ask for `reg` or `wire`, and the meaning is plain.
    "is assigned in a block",
    "is assigned in a continuous assignment",
    // The netlist has these as loads and as set and reset, and they are modelled so.
    "Async reset value",
    "Complex async reset",
    "asynchronous load value missing",
    // What is tri-state in the netlist is refused there.
    "only limited support for tri-state",
    // `check` has made sure that the list is complete, and the other questions take it as synthesis does.
    "non-edge sensitivity on a signal",
    // An output that nothing reads.
    "-Wunconnected-output-port",
    "-Wempty-output-connection",
    "-Wempty-member",
    "-Wunused",
];
/// Parts of the warnings that mean that the netlist is not what the standard says, with our words for each.
const MISREADINGS: &[(&str, &str)] = &[
    ("high-impedance state (Z) will be treated as", "z is tri-state, which is not modelled"),
    ("failed to open file", "a memory image is missing"),
    ("will not be synthesized", "the reader would pass over something"),
    ("unsupported", "the reader would pass over something"),
    ("ignoring", "the reader would pass over something"),
];
/// More warnings or errors than this are only counted.
const MOST_SHOWN: usize = 10;

/// A warning or an error.
struct Message<'a> {
    /// The first token of the line that it is about.
    token: Option<usize>,
    is_error: bool,
    text: &'a str,
}

pub(super) struct Messages<'a> {
    pub hierarchy: &'a Hierarchy<'a>,
    pub listing: &'a Listing,
    pub log: &'a Log,
}

impl Messages<'_> {
    pub fn lacks_slang(&self) -> bool {
        !self.log.status.success() && self.log.text.contains("No such command: read_slang")
    }

    /// Why Yosys has failed.
    pub fn failure(&self) -> Problem {
        let mut errors: Vec<Message<'_>> = self.all().filter(|message| message.is_error).collect();
        if let Some(first) = errors.first()
            && let (Some(token), Some(module)) = (first.token, between(first.text, "unknown module '", "'"))
        {
            let tokens = self.hierarchy.tokens;
            let instances = self.hierarchy.used.iter().flat_map(|unit| &unit.body.instances);
            let mut instances =
                instances.filter(|own| own.span.start >= token && tokens.name(own.span.start) == Some(module));
            let name =
                instances.next().and_then(|own| tokens.name(own.connections.first()? - 1)).unwrap_or("an instance");
            let instance = format!("{}: {name}", tokens.describe(token));
            return Problem::BlackBox { instance, module: module.to_owned() };
        }
        // After errors with a place, one without only says that there were some.
        if errors.iter().any(|error| error.token.is_some()) {
            errors.retain(|error| error.token.is_some());
        }
        if errors.is_empty() {
            let lines: Vec<&str> = self.log.text.trim().lines().collect();
            let last = self.with_places(&lines[lines.len().saturating_sub(5)..].join("\n"));
            return Problem::Yosys(format!("Yosys ended with {}\n{last}", self.log.status).trim_end().to_owned());
        }
        // A crash of `read_slang` has its place on a line of its own.
        let crashed_at = self.log.text.lines().find_map(|line| self.place(line.strip_prefix("Source line ")?).0);
        for error in &mut errors {
            error.token = error.token.or(crashed_at);
        }
        Problem::Yosys(self.show(&errors, "ERROR: ").join("\n"))
    }

    /// The warnings to show, after a run that has succeeded.
    pub fn warnings(&self) -> Result<Vec<Note>, Problem> {
        let (mut shown, mut implicit_nets) = (Vec::new(), ImplicitNets::new(self.hierarchy));
        let mut judged_ports = FxHashSet::default();
        for message in self.all() {
            let misreading =
                MISREADINGS.iter().find(|(part, _)| message.text.to_lowercase().contains(&part.to_lowercase()));
            if let Some(name) = between(message.text, "Identifier `", "' is implicitly declared") {
                implicit_nets.judge(name.strip_prefix('\\').unwrap_or(name), message.token)?;
            } else if let Some(port) = widened_port(message.text) {
                if judged_ports.insert(port) {
                    refuse_narrow_expression(self.hierarchy, port)?;
                }
                shown.push(message);
            } else if between(message.text, "Replacing floating point parameter", " with string")
                .is_some_and(|text| is_rounded(text) || has_long_real(self.hierarchy.tokens))
            {
                return Err(Problem::Unsupported(format!(
                    "read_verilog would round a parameter: {}",
                    self.show(&[message], "").concat()
                )));
            } else if message.text.contains("doesn't match the range") && has_image_with_last_address(self.hierarchy) {
                let warning = self.show(&[message], "").concat();
                return Err(Problem::Unsupported(format!(
                    "{warning} (read_slang would load words beyond the last address)"
                )));
            } else if message.is_error {
                return Err(self.failure());
            } else if let Some((_, meaning)) = misreading {
                return Err(Problem::Unsupported(format!("{} ({meaning})", self.show(&[message], "").concat())));
            } else if !HARMLESS.iter().any(|part| message.text.contains(part))
                && !between(message.text, "input port '", "' has no connection").is_some_and(is_power_pin)
            {
                shown.push(message);
            }
        }
        Ok(self.show(&shown, "").into_iter().map(|text| Note::ReaderWarning { text }).collect())
    }

    fn all(&self) -> impl Iterator<Item = Message<'_>> {
        self.log.text.lines().filter_map(|line| {
            // A path may stand before the name of the file.
            let start = line.find(DESIGN).filter(|&at| !line[..at].contains(' ')).unwrap_or(0);
            let (token, rest) = self.place(&line[start..]);
            let (severity, text) = rest.split_once(':').map(|(severity, text)| (severity, text.trim_start()))?;
            let is_error = matches!(severity, "ERROR" | "error" | "fatal error");
            let (inner_token, text) = self.place(text);
            let token = token.or(inner_token).or_else(|| self.place(&text[text.find(DESIGN)?..]).0);
            (is_error || matches!(severity, "Warning" | "warning")).then_some(Message { token, is_error, text })
        })
    }

    /// The token for the place at the start of a text, if there is one, and the rest of the text.
    fn place<'t>(&self, text: &'t str) -> (Option<usize>, &'t str) {
        let Some(numbers) = text.strip_prefix(DESIGN).and_then(|rest| rest.strip_prefix(':')) else {
            return (None, text);
        };
        let line = numbers.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse().ok());
        let rest = numbers.trim_start_matches(|c: char| c.is_ascii_digit() || ".-:".contains(c));
        (line.and_then(|line| self.listing.token_on(line)), rest.trim_start())
    }

    /// One line for each message that differs from those before it.
    fn show(&self, messages: &[Message<'_>], label: &str) -> Vec<String> {
        let (mut lines, mut seen) = (Vec::new(), FxHashSet::default());
        for message in messages.iter().filter(|message| seen.insert((message.token, message.text))) {
            let place = message.token.map(|token| self.hierarchy.tokens.describe(token) + ": ").unwrap_or_default();
            lines.push(format!("{place}{label}{}", self.with_places(message.text)));
        }
        if lines.len() > MOST_SHOWN + 1 {
            let rest = lines.split_off(MOST_SHOWN).len();
            lines.push(format!("and {rest} more"));
        }
        lines
    }

    /// Puts the places in the sources for those in the file that Yosys has read.
    fn with_places(&self, mut text: &str) -> String {
        let mut result = String::new();
        while let Some(at) = text.find(DESIGN) {
            let (token, rest) = self.place(&text[at..]);
            result += &text[..at];
            result += &token.map_or_else(|| "the design".to_owned(), |token| self.hierarchy.tokens.describe(token));
            text = if rest.len() < text.len() - at { rest } else { &text[at + DESIGN.len()..] };
            result += if text.is_empty() { "" } else { " " };
        }
        result + text
    }
}

/// Whether a real number may have lost digits, when it ends a text and is written with six decimals.
fn is_rounded(text: &str) -> bool {
    !text.ends_with('0') || text.ends_with(" 0.000000")
}

fn has_image_with_last_address(hierarchy: &Hierarchy<'_>) -> bool {
    let (tokens, mut calls) = (hierarchy.tokens, hierarchy.used.iter().flat_map(|unit| &unit.body.system_calls));
    calls.any(|(call, _)| {
        tokens.word(call.start).starts_with("$readmem") && tokens.split(tokens.inside(call.start + 1), &[","]).len() > 3
    })
}

fn has_long_real(tokens: &Tokens) -> bool {
    let is_long =
        |text: &str| text.contains('-') || text.split_once('.').is_some_and(|(_, decimals)| decimals.len() > 6);
    tokens.list.iter().any(|token| token.kind == Kind::Number && is_long(&token.text))
}

/// The path of the port, from a warning such as `Resizing cell port top.u.a from 4 bits to 5 bits.`
fn widened_port(warning: &str) -> Option<&str> {
    let words: Vec<&str> = warning.strip_prefix("Resizing cell port ")?.split(' ').collect();
    let width = |at: usize| words.get(at)?.parse::<u32>().ok();
    (width(2)? < width(5)?).then(|| words[0])
}

/// `read_verilog` works out the expression on a port before it widens it, so `a + b` loses its carry.
fn refuse_narrow_expression(hierarchy: &Hierarchy<'_>, path: &str) -> Result<(), Problem> {
    let tokens = hierarchy.tokens;
    for instance in hierarchy.used.iter().flat_map(|unit| &unit.body.instances) {
        let module = tokens.name(instance.span.start).and_then(|name| hierarchy.definitions.get(name));
        for &list in &instance.connections {
            if !tokens.name(list - 1).is_none_or(|name| path.contains(&format!(".{name}."))) {
                continue;
            }
            for (position, connection) in tokens.split(tokens.inside(list), &[","]).into_iter().enumerate() {
                let (port, expression) = match tokens.word(connection.start) {
                    "." => (Some(connection.start + 1), connection.start + 2..connection.end),
                    _ => (module.and_then(|module| module.body.ports.get(position).copied()), connection),
                };
                let is_that_port =
                    port.and_then(|port| tokens.name(port)).is_none_or(|name| path.ends_with(&format!(".{name}")));
                if is_that_port && depends_on_width(tokens, expression.clone()) {
                    let complaint = "read_verilog would work out this expression with fewer bits than its port has";
                    return Err(tokens.unsupported(expression.start, complaint));
                }
            }
        }
    }
    Ok(())
}

fn between<'t>(text: &'t str, before: &str, after: &str) -> Option<&'t str> {
    Some(text.split_once(before)?.1.rsplit_once(after)?.0)
}
