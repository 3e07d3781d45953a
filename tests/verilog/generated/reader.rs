//! What our model makes of some pieces, with one Yosys and one of its front ends.

use std::fmt;
use std::process::Command;
use std::time::{Duration, Instant};

use fraig_bmc::Design;
use fraig_bmc::aig::{Lit, Node, Signal};
use fraig_bmc::design::Frontend;
use fraig_bmc::formats::{Netlist, Verilog};
use fraig_bmc::sat::Stop;

use super::design::{self, Behaviour, Files, Step};
use super::kinds::{Kind, ReadBy};
use super::piece::{Audience, Piece};
use crate::support::Runs;

/// A Yosys that misreads a loop may unroll it for ever.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Reader {
    program: String,
    frontend: Frontend,
    /// This Yosys is recent enough to have `read_slang`.
    is_current: bool,
}

impl Reader {
    /// One for each front end that a Yosys has.
    pub fn all_of(program: &str) -> Vec<Reader> {
        let help = Command::new(program).args(["-Q", "-p", "help"]).output().expect(program);
        let is_current = String::from_utf8_lossy(&help.stdout).contains("read_slang");
        let frontends = if is_current { &[Frontend::Yosys, Frontend::Slang][..] } else { &[Frontend::Yosys] };
        frontends.iter().map(|&frontend| Reader { program: program.to_owned(), frontend, is_current }).collect()
    }

    pub fn must_read(&self, kind: &Kind) -> bool {
        match kind.read_by {
            ReadBy::All => true,
            ReadBy::Current => self.is_current,
            ReadBy::Slang => self.frontend == Frontend::Slang,
            ReadBy::ReadVerilog => self.frontend == Frontend::Yosys,
            ReadBy::Any | ReadBy::None => false,
        }
    }

    pub fn read(&self, pieces: &[&Piece]) -> Vec<Behaviour> {
        design::behaviours(pieces, &|pieces| self.run(pieces))
    }

    fn run(&self, pieces: &[&Piece]) -> Result<Vec<Vec<Step>>, String> {
        let files = Files::write(pieces, Audience::Reader);
        let mut verilog = Verilog::new().with_yosys(&self.program).with_frontend(self.frontend).with_formal(true);
        for source in &files.sources {
            verilog = verilog.with_file(source);
        }
        let netlist = Netlist::new().with_top("top").with_stop(Stop::new().with_deadline(Instant::now() + PATIENCE));
        let model = verilog.with_netlist(netlist).read().map_err(|error| error.to_string())?;
        Ok(behaviours(&model, pieces.len()))
    }
}

impl fmt::Display for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} with the front end {}", self.program, self.frontend)
    }
}

fn behaviours(model: &Design, pieces: usize) -> Vec<Vec<Step>> {
    let bits = |name: &str| model.net(name).expect(name).bits();
    let outputs: Vec<&[Lit]> = (0..pieces).map(|at| bits(&format!("{}_out", design::name(at)))).collect();
    let mut bads = vec![Vec::new(); pieces];
    for (at, &bad) in model.aig().bads().iter().enumerate() {
        let position = model.location(Signal::Bad(at)).and_then(design::place_in);
        // An assertion without a place counts for no piece, so its own piece is seen to lack it.
        if let Some(position) = position {
            bads[position].push(bad);
        }
    }

    let (mut runs, mut behaviours) = (Runs::new(model.aig()), vec![Vec::new(); pieces]);
    for values in design::stimuli() {
        // The ports are the model's first inputs, and the clock stays 0.
        let mut inputs = vec![false; design::INPUTS + 1];
        for (lit, value) in bits("in").iter().zip(values) {
            let Some(Node::Input(at)) = model.aig().node(lit.node()) else { panic!("a port is no input") };
            inputs[at as usize] = value;
        }
        runs.step(&inputs);
        for (position, steps) in behaviours.iter_mut().enumerate() {
            let failing: Vec<Option<bool>> = bads[position].iter().map(|&bad| runs.get(bad)).collect();
            let fails = [Some(true), None].into_iter().find(|value| failing.contains(value)).unwrap_or(Some(false));
            steps.push(Step { outputs: outputs[position].iter().map(|&bit| runs.get(bit)).collect(), fails });
        }
    }
    behaviours
}
