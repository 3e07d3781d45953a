//! The first line of an AIGER file, and what to say when it is something else.

use crate::aig::{Error, ErrorKind, Position};
use crate::formats::text::{self, Lines};

/// The counts that a file announces. None is trusted with memory before its lines have been read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub binary: bool,
    pub max_variable: u64,
    pub inputs: u64,
    pub latches: u64,
    pub outputs: u64,
    pub gates: u64,
    pub bads: u64,
    pub constraints: u64,
    pub justice: u64,
    pub fairness: u64,
}

impl Header {
    pub fn parse(lines: &mut Lines<'_>, max_nodes: u64) -> Result<Header, Error> {
        let all = lines.rest;
        let line = lines.next_filled().unwrap_or_default();
        let at = Position::Line(lines.number.max(1));
        let (magic, rest) = text::split_word(line);
        if magic != b"aag" && magic != b"aig" {
            return Err(Error::from(ErrorKind::WrongFormat(diagnose(all, line))).at(at));
        }

        let counts: Option<Vec<u64>> = text::words(rest).take(10).map(text::number).collect();
        let Some(mut counts) = counts.filter(|counts| (5..=9).contains(&counts.len())) else {
            let cause = format!("expected the header M I L O A [B C J F], found {}", text::quote(line));
            return Err(Error::malformed(at, cause));
        };
        counts.resize(9, 0);
        let header = Header {
            binary: magic == b"aig",
            max_variable: counts[0],
            inputs: counts[1],
            latches: counts[2],
            outputs: counts[3],
            gates: counts[4],
            bads: counts[5],
            constraints: counts[6],
            justice: counts[7],
            fairness: counts[8],
        };
        header.check(max_nodes).map_err(|kind| Error::from(kind).at(at))?;
        Ok(header)
    }

    pub fn nodes(&self) -> u64 {
        self.inputs.saturating_add(self.latches).saturating_add(self.gates)
    }

    fn check(&self, limit: u64) -> Result<(), ErrorKind> {
        let (nodes, max) = (self.nodes(), self.max_variable);
        let cause = if nodes > limit {
            return Err(ErrorKind::TooManyNodes { nodes, limit });
        } else if self.binary && max != nodes {
            format!("a binary file needs M = I + L + A, but M is {max} and the sum is {nodes}")
        } else if max < nodes {
            format!("M is {max}, less than I + L + A, which is {nodes}")
        } else if max > u64::from(u32::MAX / 2) {
            format!("M is {max}, but literals must fit in 32 bits")
        } else {
            return Ok(());
        };
        Err(ErrorKind::Malformed(cause))
    }
}

/// Names the format of a file that is not AIGER, and says how to get one that is.
fn diagnose(bytes: &[u8], first_line: &[u8]) -> String {
    const YOSYS: &str = "prep -flatten -top TOP; memory_map; async2sync; techmap; dffunmap; setundef -anyseq; \
                         opt_clean; aigmap; write_aiger -zinit -symbols";
    let has_line = |test: &dyn Fn(&[u8], &[u8]) -> bool| {
        Lines::new(&bytes[..bytes.len().min(1 << 16)]).map(text::split_word).any(|(word, rest)| test(word, rest))
    };
    let starts = |magics: &[&[u8]]| magics.iter().any(|magic| bytes.starts_with(magic));

    if first_line.is_empty() {
        "the file is empty".into()
    } else if starts(&[b"\x1f\x8b", b"\xfd7zXZ\0"]) {
        let why = if cfg!(feature = "compress") { "twice" } else { "and this build lacks the feature `compress`" };
        format!("the file is compressed {why}; unpack it with gunzip or unxz")
    } else if starts(&[b"BZh", b"\x28\xb5\x2f\xfd", b"PK\x03\x04", b"7z\xbc\xaf"])
        || bytes.get(257..262) == Some(b"ustar")
    {
        "this is a bzip2, zstd, zip, 7z or tar archive, not AIGER; unpack it first".into()
    } else if starts(&[b"version https://git-lfs"]) {
        "this is a Git LFS pointer, not AIGER; fetch the content with `git lfs pull`".into()
    } else if has_line(&|word, _| matches!(word, b".model" | b".inputs" | b".names")) {
        "this is BLIF, not AIGER; convert it with `abc -c \"read_blif FILE; strash; write_aiger -s OUT.aig\"`".into()
    } else if has_line(&|word, _| matches!(word, b"module" | b"endmodule" | b"`timescale" | b"`include" | b"`define")) {
        format!(
            "this is Verilog, not AIGER; the program reads it under a name that ends in .v or .sv, and the library with \
             `formats::Verilog`. If it has one clock, `yosys -p \"read_verilog -formal FILE; {YOSYS} OUT.aig\"` converts it"
        )
    } else if has_line(&|word, rest| word == b"p" && rest.starts_with(b"cnf")) {
        "this is DIMACS CNF, not AIGER; give it to a SAT solver".into()
    } else {
        format!("not an AIGER file: expected \"aag\" or \"aig\", found {}", text::quote(first_line))
    }
}
