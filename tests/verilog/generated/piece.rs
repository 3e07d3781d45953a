//! One generated module with all that it needs, and the means to write it.
//!
//! Its text has two marks. `ID` stands for the piece's name, which keeps its modules, packages and macros apart from
//! those of other pieces. `«this¦that»` gives `this` to the readers and `that` to the simulator, for a form that Icarus
//! lacks or gets wrong.

use std::fmt;

use super::choices::Choices;
use super::kinds::Kind;

/// Appends a line to the body of a piece's module.
macro_rules! emit {
    ($piece:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $piece.body += &format!("  {line}\n");
    }};
}

/// Appends a line to what stands before a piece's module.
macro_rules! emit_before {
    ($piece:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $piece.before += &format!("{line}\n");
    }};
}

pub(super) use {emit, emit_before};

/// A vector `[width - 1:0]`. It is shown as its name.
#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub width: usize,
    pub is_signed: bool,
}

impl Variable {
    pub fn new(name: &str, width: usize, is_signed: bool) -> Variable {
        Variable { name: name.to_owned(), width, is_signed }
    }

    /// Such as `signed [3:0]`.
    pub fn shape(&self) -> String {
        format!("{}[{}:0]", if self.is_signed { "signed " } else { "" }, self.width - 1)
    }

    /// Such as `signed [3:0] a`.
    pub fn declared(&self) -> String {
        format!("{} {self}", self.shape())
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    Reader,
    Simulator,
}

#[derive(Clone)]
pub struct Piece {
    pub kind: &'static Kind,
    pub seed: u64,
    pub choices: Choices,
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// What an expression may read.
    pub scope: Vec<Variable>,
    pub before: String,
    pub body: String,
    /// The file `ID.vh`.
    pub header: String,
    pub line_end: &'static str,
    /// The design leaves some values open that the simulator settles in one way.
    pub is_open: bool,
    /// Each `x` goes straight to an output, so the model must leave that bit open.
    pub shows_unknowns: bool,
    /// It has assertions, and the simulator's text has a variable `fails` that says whether one of them does.
    pub has_assertions: bool,
    names: usize,
}

impl Piece {
    pub fn new(kind: &'static Kind, seed: u64, choices: Choices) -> Piece {
        let mut piece = Piece {
            kind,
            seed,
            choices,
            inputs: Vec::new(),
            outputs: Vec::new(),
            scope: Vec::new(),
            before: String::new(),
            body: String::new(),
            header: String::new(),
            line_end: "\n",
            is_open: false,
            shows_unknowns: false,
            has_assertions: false,
            names: 0,
        };
        (kind.write)(&mut piece);
        piece
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.choices.below(end)
    }

    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// One of some words with spaces between them.
    pub fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&words.split(' ').collect::<Vec<_>>())
    }

    pub fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    /// A new name with any width and sign. It is not yet declared.
    pub fn variable(&mut self, stem: &str) -> Variable {
        Variable { name: self.name(stem), width: self.pick(&[4, 1, 2, 3, 5, 7, 8]), is_signed: self.flip() }
    }

    /// A new input, which expressions do not read by themselves.
    pub fn input(&mut self, width: usize, is_signed: bool) -> Variable {
        let input = Variable { name: self.name("a"), width, is_signed };
        self.inputs.push(input.clone());
        input
    }

    /// A new input of any width and sign, for expressions to read.
    pub fn operand(&mut self) -> Variable {
        let input = self.variable("a");
        self.inputs.push(input.clone());
        self.scope.push(input.clone());
        input
    }

    pub fn operands(&mut self, count: usize) {
        for _ in 0..count {
            self.operand();
        }
    }

    /// Assigns a value to a new output.
    pub fn show_as(&mut self, width: usize, value: impl fmt::Display) {
        let output = Variable { name: self.name("y"), width, is_signed: false };
        emit!(self, "assign {output} = {value};");
        self.outputs.push(output);
    }

    /// As `show_as`, with an output so wide that it shows the sign of most values.
    pub fn show(&mut self, value: impl fmt::Display) {
        self.show_as(12, value);
    }

    /// Runs `write` with only these variables in scope.
    pub fn within<T>(&mut self, scope: &[Variable], write: impl FnOnce(&mut Piece) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope.to_vec());
        let written = write(self);
        self.scope = outer;
        written
    }

    /// The name and text of each file. The first is the source.
    pub fn files(&self, name: &str, audience: Audience) -> Vec<(String, String)> {
        let inputs = self.inputs.iter().map(|input| format!(", input {}", input.declared()));
        let outputs = self.outputs.iter().map(|output| format!(", output {}", output.declared()));
        let ports: String = inputs.chain(outputs).collect();
        let source = format!("{}module ID(input clk{ports});\n{}endmodule\n", self.before, self.body);
        let line_end = if audience == Audience::Reader { self.line_end } else { "\n" };
        let finish = |text: &str| version_for(audience, text).replace("ID", name).replace('\n', line_end);
        let mut files = vec![(format!("{name}.{}", self.kind.extension), finish(&source))];
        if !self.header.is_empty() {
            files.push((format!("{name}.vh"), finish(&self.header)));
        }
        files
    }
}

fn version_for(audience: Audience, text: &str) -> String {
    let mut version = String::new();
    // Whom the text is for, within each mark that is open.
    let mut marks = Vec::new();
    for character in text.chars() {
        match character {
            '«' => marks.push(Audience::Reader),
            '¦' => *marks.last_mut().unwrap() = Audience::Simulator,
            '»' => marks.truncate(marks.len() - 1),
            _ if marks.iter().all(|&mark| mark == audience) => version.push(character),
            _ => {}
        }
    }
    version
}
