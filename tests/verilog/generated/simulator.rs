//! What Icarus Verilog makes of some pieces.

use std::fmt::Write;
use std::process::Command;

use super::design::{self, Behaviour, Files, INPUTS, STEPS, Step};
use super::piece::{Audience, Piece};

pub fn simulate(pieces: &[&Piece]) -> Vec<Behaviour> {
    design::behaviours(pieces, &run)
}

fn run(pieces: &[&Piece]) -> Result<Vec<Vec<Step>>, String> {
    let mut files = Files::write(pieces, Audience::Simulator);
    files.add("bench.v", &bench(pieces));
    // By default Icarus widens an expression that has a number without a size, against the standard.
    let flags = ["-g2012", "-gstrict-expr-width", "-sbench"];
    output(Command::new("iverilog").args(flags).args(&files.sources).current_dir(files.folder()))?;
    let printed = output(Command::new("vvp").args(["-n", "a.out"]).current_dir(files.folder()))?;

    let mut behaviours = vec![Vec::new(); pieces.len()];
    let lines = printed.lines().filter_map(|line| line.strip_prefix("step ")?.split_once(' '));
    let value = |digit: char| digit.to_digit(2).map(|bit| bit == 1);
    for (at, (fails, outputs)) in lines.enumerate() {
        let step = Step { outputs: outputs.chars().rev().map(value).collect(), fails: fails.chars().find_map(value) };
        behaviours[at % pieces.len()].push(step);
    }
    if behaviours.iter().any(|steps| steps.len() != STEPS) {
        return Err(format!("the simulation ended early\n{printed}"));
    }
    Ok(behaviours)
}

/// In each step the inputs change, the clock falls, the values are printed, and the clock rises.
fn bench(pieces: &[&Piece]) -> String {
    let mut text = format!("module bench;\nreg clk = 0;\nreg [{}:0] in;\ntop top(.clk(clk), .in(in));\n", INPUTS - 1);
    text += "task step; begin\n#1 clk = 0;\n#1;\n";
    for (position, piece) in pieces.iter().enumerate() {
        let name = design::name(position);
        let fails = if piece.has_assertions { &format!("top.{name}.fails") } else { "1'b0" };
        writeln!(text, "$display(\"step %b %b\", {fails}, top.{name}_out);").unwrap();
    }
    text += "clk = 1;\nend endtask\ninitial begin\n";
    for values in design::stimuli() {
        let digits: String = values.iter().rev().map(|&value| if value { '1' } else { '0' }).collect();
        writeln!(text, "#1 in = {INPUTS}'b{digits}; step;").unwrap();
    }
    text + "$finish;\nend\nendmodule\n"
}

fn output(command: &mut Command) -> Result<String, String> {
    let output = command.output().expect("Icarus Verilog is installed");
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        let errors: Vec<&str> = complaint.lines().filter(|line| !line.contains("warning")).collect();
        return Err(errors.join("\n"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
