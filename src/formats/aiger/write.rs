//! Writing AIGER.

use std::io::{self, BufWriter, Write};

use crate::aig::{Aig, Lit, Node};

impl Aig {
    /// Writes binary AIGER (`.aig`) with the symbols. Positions stay, and nodes are numbered as the format demands.
    ///
    /// The writer needs no buffer, and is flushed.
    ///
    /// # Errors
    /// The writer fails, or the circuit is [not valid](Aig::validate).
    pub fn write_binary(&self, writer: impl Write) -> io::Result<()> {
        self.write(&mut BufWriter::new(writer), true)
    }

    /// As [`Aig::write_binary`], in ASCII AIGER (`.aag`).
    pub fn write_ascii(&self, writer: impl Write) -> io::Result<()> {
        self.write(&mut BufWriter::new(writer), false)
    }

    fn write(&self, out: &mut impl Write, binary: bool) -> io::Result<()> {
        self.validate().map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let variables = self.variables();
        let code = |lit: Lit| Lit::new(variables[lit.index()], lit.is_negated()).code();

        self.write_header(out, binary)?;
        for &input in self.inputs().iter().filter(|_| !binary) {
            writeln!(out, "{}", code(input))?;
        }
        for latch in self.latches() {
            if !binary {
                write!(out, "{} ", code(latch.lit()))?;
            }
            match latch.reset_lit() {
                Lit::FALSE => writeln!(out, "{}", code(latch.next()))?,
                reset => writeln!(out, "{} {}", code(latch.next()), code(reset))?,
            }
        }
        for &lit in self.outputs().iter().chain(self.bads()).chain(self.constraints()) {
            writeln!(out, "{}", code(lit))?;
        }
        for lits in self.justice() {
            writeln!(out, "{}", lits.len())?;
        }
        for &lit in self.justice().iter().flatten().chain(self.fairness()) {
            writeln!(out, "{}", code(lit))?;
        }
        for (node, &variable) in self.nodes().zip(&variables) {
            let Node::And(a, b) = node else { continue };
            let (own, high, low) = (2 * variable, code(a).max(code(b)), code(a).min(code(b)));
            if binary {
                write_delta(out, own - high)?;
                write_delta(out, high - low)?;
            } else {
                writeln!(out, "{own} {high} {low}")?;
            }
        }
        for (signal, name) in self.names() {
            writeln!(out, "{signal} {name}")?;
        }
        out.flush()
    }

    fn write_header(&self, out: &mut impl Write, binary: bool) -> io::Result<()> {
        let old =
            [self.num_nodes() - 1, self.inputs().len(), self.latches().len(), self.outputs().len(), self.num_gates()];
        let new = [self.bads().len(), self.constraints().len(), self.justice().len(), self.fairness().len()];
        let used = new.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        out.write_all(if binary { b"aig" } else { b"aag" })?;
        for count in old.iter().chain(&new[..used]) {
            write!(out, " {count}")?;
        }
        writeln!(out)
    }

    /// The file's variable for each node: inputs, then latches, then gates.
    fn variables(&self) -> Vec<u32> {
        let inputs = self.inputs().len() as u32;
        let mut last = inputs + self.latches().len() as u32;
        let variable = |node| match node {
            Node::False => 0,
            Node::Input(position) => 1 + position,
            Node::Latch(position) => 1 + inputs + position,
            Node::And(..) => {
                last += 1;
                last
            }
        };
        self.nodes().map(variable).collect()
    }
}

fn write_delta(out: &mut impl Write, mut delta: u32) -> io::Result<()> {
    while delta >= 0x80 {
        out.write_all(&[delta as u8 | 0x80])?;
        delta >>= 7;
    }
    out.write_all(&[delta as u8])
}
