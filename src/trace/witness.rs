//! The AIGER witness format, out and in.

use std::io::{self, BufWriter, Read, Write};
use std::sync::Arc;

use super::evaluator::reset_state;
use super::replay::{Failure, check_shape};
use super::{Error, Trace, abc, btor2, claims};
use crate::aig::Aig;
use crate::formats::text::{self, Lines};

impl Trace {
    /// Writes an AIGER witness: `1`, the property, the initial state, a line of inputs per step, and `.`.
    ///
    /// The writer needs no buffer, and is flushed.
    ///
    /// # Errors
    /// The writer fails.
    pub fn write_witness(&self, writer: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(writer);
        writeln!(out, "1\n{}", self.property)?;
        for bits in [&self.first_state()].into_iter().chain(&self.inputs) {
            let line: Vec<u8> = bits.iter().map(|bit| b'0' + u8::from(*bit)).chain([b'\n']).collect();
            out.write_all(&line)?;
        }
        writeln!(out, ".")?;
        out.flush()
    }

    /// Reads a file of one or more AIGER witnesses, and replays every violation that it claims, in order.
    ///
    /// It also takes what ABC's `write_cex -a` writes, and BTOR2 witnesses for a circuit [from BTOR2](Aig::is_from_btor2).
    ///
    /// The result is never empty. The trace of a safety property ends at its first failing step. An `x` stands for the
    /// reset value of a latch that has one, and otherwise for 0.
    ///
    /// # Errors
    /// The file is malformed, claims no violation, or claims one that does not [replay](Trace::replay).
    pub fn read_witness(aig: &Arc<Aig>, mut reader: impl Read) -> Result<Vec<Trace>, Error> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        let bytes = text::decode(&bytes);
        let traces = match (aig.layout(), abc::body(&bytes)) {
            (Some(layout), _) if btor2::recognises(&bytes) => btor2::read(aig, layout, &bytes)?,
            (_, Some(body)) => abc::read(aig, body)?,
            _ => Parser { lines: Lines::new(&bytes) }.witnesses(aig)?,
        };
        if traces.is_empty() { Err(Error::NoCounterexample) } else { Ok(traces) }
    }
}

struct Parser<'a> {
    lines: Lines<'a>,
}

impl<'a> Parser<'a> {
    fn witnesses(&mut self, aig: &Arc<Aig>) -> Result<Vec<Trace>, Error> {
        let mut traces = Vec::new();
        while let Some(status) = self.line(false) {
            match status {
                b"1" => traces.extend(self.witness(aig)?),
                b"0" | b"2" => while self.line(false).is_some_and(|line| line != b".") {},
                _ => return Err(self.error(format!("expected the status 0, 1 or 2, found {}", text::quote(status)))),
            }
        }
        Ok(traces)
    }

    /// All that follows a status of 1.
    fn witness(&mut self, aig: &Arc<Aig>) -> Result<Vec<Trace>, Error> {
        let line = self.required(false)?;
        let properties = claims::parse(line).map_err(|cause| self.error(cause))?;
        let (latches, width) = (aig.latches().len(), aig.inputs().len());

        let first = self.required(latches == 0)?;
        // For SymbiYosys, which drops empty lines, the state of no latches is written as 0.
        let first = if latches == 0 && first == b"0" { &[] } else { first };
        let mut initial = claims::vector(first, self.lines.number, latches, "latches")?;
        let mut inputs = Vec::new();
        loop {
            match self.required(width == 0)? {
                b"." => break,
                line => inputs.push(claims::vector(line, self.lines.number, width, "inputs")?),
            }
        }

        check_shape(aig, &initial, &inputs)?;
        let reset = reset_state(aig, &initial, &inputs[0])?;
        for (position, _) in first.iter().enumerate().filter(|(_, value)| value.eq_ignore_ascii_case(&b'x')) {
            initial.set(position, reset[position]);
        }
        let replay = |property| Trace::run(aig, property, initial.clone(), inputs.clone(), Failure::AtAnyStep);
        properties.into_iter().map(replay).collect()
    }

    /// Skips comments, the `u` lines of progress, and blank lines unless they can be a vector of no values.
    fn line(&mut self, keep_blank: bool) -> Option<&'a [u8]> {
        self.lines.find(|line| line.first().map_or(keep_blank, |first| !b"cu".contains(first)))
    }

    fn required(&mut self, keep_blank: bool) -> Result<&'a [u8], Error> {
        self.line(keep_blank).ok_or_else(|| self.error("the witness ends before its \".\"".into()))
    }

    fn error(&self, cause: String) -> Error {
        Error::Malformed { line: self.lines.number, cause }
    }
}
