//! Many pieces under one top module, as files, and the stimuli that they all get.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::piece::{Audience, Piece, Variable};

/// The width of the top module's input `in`. Each piece takes its inputs from the low end.
pub const INPUTS: usize = 128;
pub const STEPS: usize = 96;
/// So many pieces take about as long as starting a program does.
const FEW: usize = 16;

/// The value of `in` in each step, from bit 0 on. Some steps have few ones or few zeros, to reach the ends of ranges.
pub fn stimuli() -> Vec<Vec<bool>> {
    let mut random = fastrand::Rng::with_seed(1);
    let biases = [0.5, 0.5, 0.2, 0.5, 0.5, 0.8].iter().cycle().take(STEPS);
    biases.map(|&bias| (0..INPUTS).map(|_| random.f64() < bias).collect()).collect()
}

/// The module and the instance of the piece at a position. Its outputs are the top module's `NAME_out`.
pub fn name(position: usize) -> String {
    format!("piece{position}")
}

/// The position of the first piece whose file and line a message gives.
pub fn place_in(message: &str) -> Option<usize> {
    message.split("piece").skip(1).find_map(|rest| {
        let (position, rest) = rest.split_once('.')?;
        let line = ["v:", "sv:", "vh:"].iter().find_map(|extension| rest.strip_prefix(extension))?;
        position.parse().ok().filter(|_| line.starts_with(|digit| ('1'..='9').contains(&digit)))
    })
}

/// The position of the piece that a refusal is about. A loop or a second driver has no one line, so its net will do.
pub fn culprit(message: &str) -> Option<usize> {
    let mut causes = [" has more than one driver", " is on a combinational loop"].into_iter();
    place_in(message).or_else(|| {
        let (before, _) = causes.find_map(|cause| message.split_once(cause))?;
        before.rsplit_once("piece")?.1.split(['.', '_']).next()?.parse().ok()
    })
}

pub struct Files {
    folder: TempDir,
    pub sources: Vec<PathBuf>,
}

impl Files {
    pub fn write(pieces: &[&Piece], audience: Audience) -> Files {
        let mut files = Files { folder: tempfile::tempdir().unwrap(), sources: Vec::new() };
        for (position, piece) in pieces.iter().enumerate() {
            for (name, text) in piece.files(&name(position), audience) {
                files.add(&name, &text);
            }
        }
        files.add("top.v", &top(pieces));
        files
    }

    pub fn add(&mut self, name: &str, text: &str) {
        let path = self.folder().join(name);
        std::fs::write(&path, text).unwrap();
        if !name.ends_with(".vh") {
            self.sources.push(path);
        }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }
}

fn top(pieces: &[&Piece]) -> String {
    let (mut ports, mut instances) = (String::new(), String::new());
    for (position, piece) in pieces.iter().enumerate() {
        let name = name(position);
        let width: usize = piece.outputs.iter().map(|output| output.width).sum();
        write!(ports, ",\n  output [{}:0] {name}_out", width - 1).unwrap();
        let connections = slices("in", &piece.inputs) + &slices(&format!("{name}_out"), &piece.outputs);
        writeln!(instances, "  {name} {name}(.clk(clk){connections});").unwrap();
    }
    format!("module top(input clk, input [{}:0] in{ports});\n{instances}endmodule\n", INPUTS - 1)
}

fn slices(bus: &str, ports: &[Variable]) -> String {
    let (mut connections, mut low) = (String::new(), 0);
    for port in ports {
        write!(connections, ", .{port}({bus}[{}:{low}])", low + port.width - 1).unwrap();
        low += port.width;
    }
    connections
}

/// What a piece does in one step. A value that is unknown or open is `None`.
#[derive(Clone)]
pub struct Step {
    /// From bit 0 of the first output on.
    pub outputs: Vec<Option<bool>>,
    /// Whether one of its assertions fails.
    pub fails: Option<bool>,
}

/// What a piece does in each step, or why a program refused it.
pub type Behaviour = Result<Vec<Step>, String>;

/// Runs a program on all pieces at once, as starting it costs more than a piece does. If it refuses the design, the
/// piece that it names is taken out. The rest is tried in halves, so that many refusals do not take quadratic time.
pub fn behaviours(pieces: &[&Piece], run: &impl Fn(&[&Piece]) -> Result<Vec<Vec<Step>>, String>) -> Vec<Behaviour> {
    if pieces.is_empty() {
        return Vec::new();
    }
    let message = match run(pieces) {
        Ok(all) => return all.into_iter().map(Ok).collect(),
        Err(message) if pieces.len() == 1 => return vec![Err(message)],
        Err(message) => message,
    };
    let (mut rest, named) = (pieces.to_vec(), culprit(&message));
    if let Some(named) = named {
        rest.remove(named);
    }
    let size = if named.is_some() && rest.len() < FEW { rest.len() } else { rest.len().div_ceil(2) };
    let mut all: Vec<Behaviour> = rest.chunks(size).flat_map(|part| behaviours(part, run)).collect();
    if let Some(named) = named {
        all.insert(named, Err(message));
    }
    all
}
