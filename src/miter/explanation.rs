//! A failure in the design's own names.

use std::fmt;

use super::listing::{list, ranges};

/// Why a [`Miter`](super::Miter) fails on a trace. It prints as a few lines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The step in which it fails.
    pub step: usize,
    /// The names of the copies, such as `golden` and `revised`.
    pub copies: [&'static str; 2],
    /// The outputs and buses that differ in that step.
    pub differences: Vec<Difference>,
    /// Steps, each with the registers that differ from then on, bit by bit.
    ///
    /// For two designs that is the first step in which corresponding registers differ that those outputs read. For two
    /// copies of one design it is the whole way of the secret, or of the lost values.
    pub registers: Vec<(usize, Vec<String>)>,
    /// Whether the same inputs show no difference from other start values.
    pub is_from_start_values: bool,
    /// The nets without a driver whose values change what the failing outputs show, each with its file and line.
    pub undriven: Vec<String>,
    /// The file and line of each `if` or `case` that has branched on an undefined value on the way to those outputs.
    pub branches: Vec<String>,
    pub(super) has_reset: bool,
}

/// An output or a bus with its two values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The name, with the range of a bus.
    pub name: String,
    /// The value in each copy, as a number of Verilog. A bit that is not compared is `x`.
    pub values: [String; 2],
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_LINES: usize = 12;
        let [left, right] = self.copies;
        let outputs = self.differences.iter().map(|Difference { name, values: [one, other] }| {
            format!("{name} differs at step {}: {left} {one}, {right} {other}", self.step)
        });
        let registers = self.registers.iter().enumerate().map(|(at, (step, names))| {
            let lead = if at == 0 { "registers that differ first" } else { "then" };
            format!("{lead}, at step {step}: {}", list(&ranges(names)))
        });
        let mut lines = Vec::new();
        for mut part in [outputs.collect::<Vec<_>>(), registers.collect()] {
            if part.len() > MOST_LINES {
                let left_out = part.len() - MOST_LINES + 1;
                part.splice(MOST_LINES - 2..part.len() - 1, [format!("({left_out} more lines)")]);
            }
            lines.extend(part);
        }
        if !self.undriven.is_empty() {
            lines.push(format!("this rests on nets without a driver, which have any value: {}", list(&self.undriven)));
        }
        if !self.branches.is_empty() {
            lines.push(format!(
                "this rests on a branch on x, which takes one of its arms and excuses nothing: {}",
                list(&self.branches)
            ));
        }
        if self.is_from_start_values {
            let cure = if self.has_reset { "--pair, --init zero or more --reset-steps" } else { "--reset" };
            lines.push(format!(
                "this comes from start values alone: from others, the same inputs show no difference; try {cure}"
            ));
        }
        f.write_str(&lines.join("\n").replace(|c: char| c.is_control() && c != '\n', "?"))
    }
}
