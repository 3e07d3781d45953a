//! The sections of an AIGER file, in order.

use super::header::Header;
use super::renumber::{Flaw, Numbering};
use crate::aig::origin::Origin;
use crate::aig::{Aig, Error, ErrorKind, Lists, Lit, Position, Signal};
use crate::formats::ReadOptions;
use crate::formats::text::{self, Lines};

const GET_IT_AGAIN: &str = "copy or write it again in binary mode (for Git: `*.aig binary` in .gitattributes), \
                            or use the ASCII form";

pub(crate) fn parse(bytes: &[u8], max_nodes: u64) -> Result<Aig, Error> {
    let decoded = text::decode(bytes);
    let mut lines = Lines::new(&decoded);
    let header = Header::parse(&mut lines, max_nodes)?;
    let mut parser = Parser { header, body: lines.clone(), lines, len: bytes.len(), by_byte: false };
    if header.binary && header.gates > 0 && text::utf16(bytes).is_some() {
        return Err(parser.error(format!("this binary file was damaged by conversion to UTF-16; {GET_IT_AGAIN}")));
    }

    let (lists, mut defined) = parser.lists()?;
    let (mut aig, gates) = if header.binary {
        (parser.binary_gates(lists, max_nodes)?, None)
    } else {
        let gates = parser.ascii_gates(&mut defined)?;
        let renumbered = Numbering::new(&header, &defined).and_then(|numbering| numbering.apply(lists, gates));
        renumbered.map_err(|flaw| parser.locate(&flaw))?
    };
    parser.symbols(&mut aig)?;
    let aig = aig.with_origin(Origin::Aiger { comment: mappings(parser.lines.clone()), gates });

    aig.validate().map_err(|error| match *error.kind() {
        ErrorKind::ResetCycle(latch) => error.at(parser.line_of(parser.input_lines() + latch)),
        _ => error,
    })?;
    Ok(aig)
}

/// The comment from the first line on that begins a mapping of a certificate.
fn mappings(comment: Lines<'_>) -> String {
    let lines = comment.skip_while(|line| !matches!(text::split_word(line).0, b"MAPPING" | b"INTERVENTION"));
    lines.flat_map(|line| [text::string(line), "\n".into()]).collect()
}

/// The signal that a symbol is for. ABC's `&w` labels the bad states and then the constraints `o0`, `o1` and so on.
fn labelled(aig: &Aig, label: Signal) -> Signal {
    let (bads, constraints) = (aig.bads().len(), aig.constraints().len());
    match label {
        Signal::Output(_) if !aig.outputs().is_empty() => label,
        Signal::Output(position) if position < bads => Signal::Bad(position),
        Signal::Output(position) if position < bads + constraints => Signal::Constraint(position - bads),
        _ => label,
    }
}

struct Parser<'a> {
    header: Header,
    lines: Lines<'a>,
    /// The lines after the header, for finding one again.
    body: Lines<'a>,
    len: usize,
    /// Lines cannot be counted past binary data.
    by_byte: bool,
}

impl Parser<'_> {
    /// Reads all that comes before the gates, with the file's own literals, and the variables that it defines.
    fn lists(&mut self) -> Result<(Lists, Vec<u32>), Error> {
        let header = self.header;
        let mut lists = Lists::default();
        let mut defined = Vec::new();
        for index in 0..self.input_lines() as u64 {
            let [lit] = self.lits("input", index, 1)?;
            defined.push(self.variable(lit)?);
        }
        for index in 0..header.latches {
            let [lit, next, reset] = if header.binary {
                let [next, reset] = self.lits("latch", index, 1)?;
                [Lit::new((1 + header.inputs + index) as u32, false), next, reset]
            } else {
                self.lits("latch", index, 2)?
            };
            defined.push(self.variable(lit)?);
            lists.push_latch(lit, next, reset);
        }
        lists.outputs = self.list("output", header.outputs)?;
        lists.bads = self.list("bad state", header.bads)?;
        lists.constraints = self.list("constraint", header.constraints)?;
        let sizes = (0..header.justice).map(|index| self.numbers("the size of justice property", index, 1));
        for [size] in sizes.collect::<Result<Vec<_>, _>>()? {
            lists.justice.push(self.list("justice literal", size)?);
        }
        lists.fairness = self.list("fairness constraint", header.fairness)?;
        Ok((lists, defined))
    }

    fn ascii_gates(&mut self, defined: &mut Vec<u32>) -> Result<Vec<[Lit; 2]>, Error> {
        let mut gates = Vec::new();
        for index in 0..self.header.gates {
            let [lit, a, b] = self.lits("gate", index, 3)?;
            defined.push(self.variable(lit)?);
            gates.push([a, b]);
        }
        Ok(gates)
    }

    fn binary_gates(&mut self, lists: Lists, max_nodes: u64) -> Result<Aig, Error> {
        let Header { inputs, gates, .. } = self.header;
        // Whatever changed the line ends may have changed gates too, so even a file that parses cannot be trusted.
        if gates > 0 && self.lines.saw_return {
            return Err(self.error(format!("this binary file was damaged by line-end conversion; {GET_IT_AGAIN}")));
        }
        // Inputs are the one thing that takes memory here and no room in the file.
        let backed = self.len as u64 + max_nodes.max(ReadOptions::DEFAULT_MAX_NODES) / 10;
        if inputs > backed {
            let cause = format!(
                "{inputs} inputs are over the limit of {backed} for a file of this size; \
                 a higher limit on nodes raises it"
            );
            return Err(Error::malformed(Position::Line(self.body.number), cause));
        }
        self.by_byte = true;
        if gates > self.lines.rest.len() as u64 / 2 {
            self.lines.rest = &[];
            return Err(self.damaged(&format!("unexpected end of file: there is no room for {gates} gates")));
        }

        let mut aig = Aig::from_lists(inputs as u32, lists, gates as usize);
        for index in 0..gates {
            let own = 2 * aig.num_nodes() as u64;
            let a = own.checked_sub(self.delta(index)?).filter(|&a| a < own);
            let b = a.unwrap_or(0).checked_sub(self.delta(index)?);
            let (Some(a), Some(b)) = (a, b) else {
                return Err(self.damaged(&format!("gate {index} has a fanin that does not come before it")));
            };
            aig.push_gate(Lit::from_code(a as u32), Lit::from_code(b as u32));
        }
        Ok(aig)
    }

    #[inline]
    fn delta(&mut self, gate: u64) -> Result<u64, Error> {
        let mut delta = 0;
        for shift in [0, 7, 14, 21, 28] {
            let Some((&byte, rest)) = self.lines.rest.split_first() else {
                return Err(self.damaged(&format!("unexpected end of file in gate {gate}")));
            };
            self.lines.rest = rest;
            delta |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(delta);
            }
        }
        Err(self.damaged(&format!("gate {gate} has a number of over 32 bits")))
    }

    fn symbols(&mut self, aig: &mut Aig) -> Result<(), Error> {
        while let Some(line) = self.lines.next_filled() {
            let (word, name) = text::split_word(line);
            let position = text::number(&word[1..]).and_then(|position| usize::try_from(position).ok());
            let signal = position.and_then(|position| Signal::from_parts(word[0], position));
            match signal.map(|signal| labelled(aig, signal)) {
                Some(signal) if aig.has(signal) && aig.name(signal).is_some() => {
                    return Err(self.error(format!("{signal} is named twice")));
                }
                Some(signal) if aig.has(signal) => aig.set_name(signal, text::string(name)),
                Some(signal) => return Err(self.error(format!("a symbol names {signal}, which does not exist"))),
                // Some tools go on after the `c` with binary data and no line break.
                None if word[0] == b'c' => break,
                None => {
                    let cause = format!("expected a symbol, \"c\" or the end of the file, found {}", text::quote(line));
                    return Err(if self.by_byte { self.damaged(&cause) } else { self.error(cause) });
                }
            }
        }
        Ok(())
    }

    fn list(&mut self, what: &str, count: u64) -> Result<Vec<Lit>, Error> {
        (0..count).map(|index| self.lits(what, index, 1).map(|[lit]| lit)).collect()
    }

    fn lits<const N: usize>(&mut self, what: &str, index: u64, least: usize) -> Result<[Lit; N], Error> {
        let (numbers, max) = (self.numbers::<N>(what, index, least)?, 2 * self.header.max_variable + 1);
        match numbers.iter().find(|&&number| number > max) {
            Some(lit) => Err(self.error(format!("literal {lit} is out of range: the header allows up to {max}"))),
            None => Ok(numbers.map(|number| Lit::from_code(number as u32))),
        }
    }

    /// A line of `least` to `N` numbers, filled up with zeros.
    fn numbers<const N: usize>(&mut self, what: &str, index: u64, least: usize) -> Result<[u64; N], Error> {
        let Some(line) = self.lines.next_filled() else {
            return Err(self.error(format!("unexpected end of file: {what} {index} is missing")));
        };
        let (mut numbers, mut words) = ([0; N], text::words(line));
        let parsed = numbers.iter_mut().enumerate().all(|(at, slot)| match words.next() {
            Some(word) => text::number(word).map(|number| *slot = number).is_some(),
            None => at >= least,
        });
        if parsed && words.next().is_none() {
            return Ok(numbers);
        }
        let expected = match (least, N) {
            (_, 1) => "a number".to_owned(),
            _ if least == N => format!("{N} numbers"),
            _ => format!("{least} or {N} numbers"),
        };
        Err(self.error(format!("expected {expected} for {what} {index}, found {}", text::quote(line))))
    }

    fn variable(&self, lit: Lit) -> Result<u32, Error> {
        if lit.is_const() || lit.is_negated() {
            return Err(self.error(format!("literal {} cannot be defined: it must be even and not 0", lit.code())));
        }
        Ok(lit.node())
    }

    fn input_lines(&self) -> usize {
        if self.header.binary { 0 } else { self.header.inputs as usize }
    }

    /// Finds the line of a flaw that showed only after all lines were read.
    fn locate(&self, flaw: &Flaw) -> Error {
        let Header { inputs, latches, outputs, bads, constraints, justice, .. } = self.header;
        let sizes = inputs + latches + outputs + bads + constraints;
        let mentions = |line: &[u8], words: usize, variable: u32| {
            text::words(line).take(words).any(|word| text::number(word).is_some_and(|n| n / 2 == u64::from(variable)))
        };
        let lines = self.body.clone().filter(|line| !line.is_empty()).zip(0u64..);
        let mut lines = lines.filter(|(_, index)| !(sizes..sizes + justice).contains(index));
        let defines = |&(line, index): &(&[u8], u64), variable| {
            (index < inputs + latches || text::words(line).count() == 3) && mentions(line, 1, variable)
        };
        let (found, cause) = match *flaw {
            Flaw::Undefined(lit) => (
                lines.find(|(line, _)| mentions(line, 3, lit.node())),
                format!("literal {} is used but not defined", lit.code()),
            ),
            Flaw::Redefined(variable) => (
                lines.filter(|line| defines(line, variable)).nth(1),
                format!("literal {} is defined twice", 2 * variable),
            ),
            Flaw::Cycle(variable) => (
                lines.find(|line| defines(line, variable)),
                format!("the gates form a cycle through literal {}", 2 * variable),
            ),
        };
        Error::malformed(self.line_of(found.map_or(0, |(_, index)| index as usize)), cause)
    }

    /// The place of an entry after the header, counted without blank lines.
    fn line_of(&self, entry: usize) -> Position {
        let mut lines = self.body.clone();
        lines.by_ref().filter(|line| !line.is_empty()).nth(entry);
        Position::Line(lines.number)
    }

    #[cold]
    fn damaged(&self, cause: &str) -> Error {
        self.error(format!("{cause}; the file is truncated, or damaged as by line-end conversion; {GET_IT_AGAIN}"))
    }

    #[cold]
    fn error(&self, cause: String) -> Error {
        let byte = Position::Byte(self.len.saturating_sub(self.lines.rest.len()));
        Error::malformed(if self.by_byte { byte } else { Position::Line(self.lines.number) }, cause)
    }
}
