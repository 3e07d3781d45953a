//! From text to postfix order, by the shunting yard.

use super::number;
use super::syntax::{Operator, Step};

/// Each with how tightly it binds, as in Verilog. One that starts as another does comes first.
const OPERATORS: [(&str, Operator, u8); 11] = [
    ("||", Operator::LogicalOr, 1),
    ("&&", Operator::LogicalAnd, 2),
    ("|", Operator::Or, 3),
    ("^", Operator::Xor, 4),
    ("&", Operator::And, 5),
    ("==", Operator::Equal, 6),
    ("!=", Operator::NotEqual, 6),
    ("<=", Operator::LessOrEqual, 7),
    (">=", Operator::GreaterOrEqual, 7),
    ("<", Operator::Less, 7),
    (">", Operator::Greater, 7),
];
const UNARY: u8 = 8;

enum Waiting {
    Parenthesis,
    Operator(Step, u8),
}

#[derive(Default)]
struct Parser<'a> {
    rest: &'a str,
    steps: Vec<Step>,
    waiting: Vec<Waiting>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Step>, String> {
    let mut parser = Parser { rest: text, ..Parser::default() };
    loop {
        parser.operand()?;
        while parser.skip(")") {
            parser.release(0);
            parser.waiting.pop().ok_or("a ) closes nothing")?;
        }
        let Some(&(_, operator, binding)) = OPERATORS.iter().find(|(sign, ..)| parser.skip(sign)) else { break };
        parser.release(binding);
        parser.waiting.push(Waiting::Operator(Step::Binary(operator), binding));
    }
    parser.release(0);
    if !parser.rest.is_empty() {
        return Err(parser.expected("one of ! & | ^ == != < > or the end"));
    }
    if parser.waiting.is_empty() { Ok(parser.steps) } else { Err(parser.expected("a )")) }
}

impl<'a> Parser<'a> {
    /// Reads a name or a number, with what opens before it.
    fn operand(&mut self) -> Result<(), String> {
        loop {
            let opened = if self.skip("(") {
                Waiting::Parenthesis
            } else if self.skip("!") {
                Waiting::Operator(Step::Not, UNARY)
            } else if self.skip("~") {
                Waiting::Operator(Step::Invert, UNARY)
            } else if self.rest.strip_prefix("$past").is_some_and(|rest| rest.trim_start().starts_with('(')) {
                self.skip("$past");
                Waiting::Operator(Step::Past, UNARY)
            } else {
                break;
            };
            self.waiting.push(opened);
        }
        let step = match self.rest.chars().next() {
            Some('0'..='9' | '\'') => {
                Step::Number(number::parse(self.take(|c| c.is_alphanumeric() || "_'?".contains(c)))?)
            }
            Some('\\') => Step::Name(self.take(|c| !c.is_whitespace())[1..].to_owned()),
            Some(first) if first.is_alphabetic() || first == '_' => Step::Name(self.name()),
            _ => return Err(self.expected("a signal, a number, !, ( or $past(")),
        };
        self.steps.push(step);
        Ok(())
    }

    /// A path with its indices, such as `lane[2].data[7:4]`.
    fn name(&mut self) -> String {
        let mut name = String::new();
        loop {
            name += self.take(|c| c.is_alphanumeric() || "_$.".contains(c));
            let Some((index, rest)) = self.rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) else {
                return name;
            };
            name.extend(["[", &index.replace(' ', ""), "]"]);
            self.rest = rest;
        }
    }

    /// Ends the operators that bind at least this tightly, up to a parenthesis.
    fn release(&mut self, least: u8) {
        let is_due = |waiting: &mut Waiting| matches!(waiting, Waiting::Operator(_, binding) if *binding >= least);
        while let Some(Waiting::Operator(step, _)) = self.waiting.pop_if(is_due) {
            self.steps.push(step);
        }
    }

    fn skip(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn expected(&self, what: &str) -> String {
        if self.rest.is_empty() {
            format!("expected {what} at the end")
        } else {
            format!("expected {what} at {:?}", self.rest)
        }
    }
}
