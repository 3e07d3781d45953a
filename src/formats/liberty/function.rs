//! Boolean functions, such as `A B' + !(C ^ D)`.
//!
//! Negation binds most tightly, then exclusive or, then and, and then or. That differs from Verilog, where `A & B ^ C`
//! means `(A & B) ^ C`. Two operands with no operator between them are a conjunction.

use crate::aig::{Aig, Lit};

const DEEPEST: usize = 100;

type Operator = fn(&mut Aig, Lit, Lit) -> Lit;

/// The spellings of each binary operator, from the loosest to the tightest.
const OPERATORS: [(&[char], Operator); 3] = [(&['+', '|'], Aig::or), (&['&', '*'], Aig::and), (&['^'], Aig::xor)];
const AND: usize = 1;

/// A parsed function, in postfix order.
pub(super) struct Function<'a>(Vec<Step<'a>>);

enum Step<'a> {
    Constant(bool),
    Name(&'a str),
    Not,
    Binary(Operator),
}

impl<'a> Function<'a> {
    pub fn parse(text: &'a str) -> Option<Function<'a>> {
        let mut parser = Parser { rest: text, steps: Vec::new() };
        parser.binary(0, 0)?;
        parser.peek().is_none().then_some(Function(parser.steps))
    }

    /// The names that it reads, in order and with repetitions.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter_map(|step| if let Step::Name(name) = step { Some(*name) } else { None })
    }

    /// `values` has a literal for each of [`Function::names`].
    pub fn build(&self, aig: &mut Aig, values: &[Lit]) -> Lit {
        let (mut stack, mut values) = (Vec::<Lit>::new(), values.iter().copied());
        for step in &self.0 {
            let mut pop = || stack.pop().unwrap_or_default();
            let value = match *step {
                Step::Constant(value) => Lit::from(value),
                Step::Name(_) => values.next().unwrap_or_default(),
                Step::Not => !pop(),
                Step::Binary(operator) => {
                    let (right, left) = (pop(), pop());
                    operator(aig, left, right)
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or_default()
    }
}

struct Parser<'a> {
    rest: &'a str,
    steps: Vec<Step<'a>>,
}

impl Parser<'_> {
    /// A backslash continues a line, or comes before the quotes around a name that starts with a digit.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\\' || c == '"');
        self.rest.chars().next()
    }

    fn accept(&mut self, signs: &[char]) -> bool {
        let is_there = self.peek().is_some_and(|c| signs.contains(&c));
        if is_there {
            self.rest = &self.rest[1..];
        }
        is_there
    }

    fn binary(&mut self, level: usize, depth: usize) -> Option<()> {
        let Some(&(signs, operator)) = OPERATORS.get(level) else { return self.operand(depth) };
        self.binary(level + 1, depth)?;
        while self.accept(signs) || level == AND && self.peek().is_some_and(|c| is_in_name(c) || "(!~".contains(c)) {
            self.binary(level + 1, depth)?;
            self.steps.push(Step::Binary(operator));
        }
        Some(())
    }

    fn operand(&mut self, depth: usize) -> Option<()> {
        let mut is_negated = false;
        while self.accept(&['!', '~']) {
            is_negated = !is_negated;
        }
        if depth < DEEPEST && self.accept(&['(']) {
            self.binary(0, depth + 1)?;
            self.accept(&[')']).then_some(())?;
        } else {
            let (name, rest) = self.rest.split_at(self.rest.find(|c| !is_in_name(c)).unwrap_or(self.rest.len()));
            self.rest = rest;
            self.steps.push(match name {
                "" => return None,
                "0" | "1" => Step::Constant(name == "1"),
                _ => Step::Name(name),
            });
        }
        while self.accept(&['\'']) {
            is_negated = !is_negated;
        }
        self.steps.extend(is_negated.then_some(Step::Not));
        Some(())
    }
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || "_[]:.$<>".contains(c)
}
