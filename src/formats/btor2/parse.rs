//! From text to lines whose references and sorts are right.

use std::collections::HashMap;

use super::constant::Constant;
use super::operator::Operator;
use super::syntax::{Kind, Line, Operand};
use crate::aig::origin::Sort;
use crate::aig::{Error, Position};
use crate::formats::text::{self, Lines};

const BIT: Sort = Sort::vector(1);

/// The cause of an error on the current line.
type Outcome<T> = Result<T, String>;

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Line<'_>>, Error> {
    let (mut parser, mut lines) = (Parser::default(), Lines::new(bytes));
    while let Some(line) = lines.next_filled() {
        if !line.starts_with(b";") {
            parser.rest = line;
            parser.line(lines.number).map_err(|cause| Error::malformed(Position::Line(lines.number), cause))?;
        }
    }
    if parser.lines.is_empty() {
        return Err(Error::malformed(Position::Line(lines.number), "this BTOR2 file defines no signal"));
    }
    Ok(parser.lines)
}

#[derive(Clone, Copy)]
enum Definition {
    Sort(Sort),
    Line(usize),
}

#[derive(Default)]
struct Parser<'a> {
    definitions: HashMap<usize, Definition>,
    lines: Vec<Line<'a>>,
    /// What is left of the current line.
    rest: &'a [u8],
}

impl<'a> Parser<'a> {
    fn line(&mut self, number: usize) -> Outcome<()> {
        let id = self.number("an identifier")?;
        if id == 0 || self.definitions.contains_key(&id) {
            return Err(format!("the identifier {id} is {}", if id == 0 { "not allowed" } else { "defined twice" }));
        }
        let definition = match self.word("a keyword")? {
            b"sort" => {
                let sort = self.sort_definition()?;
                self.symbol()?;
                Definition::Sort(sort)
            }
            keyword => {
                let (kind, sort, operands) = self.node(keyword)?;
                let (symbol, index) = (self.symbol()?, self.lines.len());
                operands.iter().for_each(|operand| self.lines[operand.line].last_use = index);
                self.lines.push(Line { number, kind, sort, operands, symbol, last_use: index });
                Definition::Line(index)
            }
        };
        self.definitions.insert(id, definition);
        Ok(())
    }

    fn sort_definition(&mut self) -> Outcome<Sort> {
        match self.word("bitvec or array")? {
            b"bitvec" => match self.number("a width")? {
                0 => Err("a bit-vector needs a width of at least 1".into()),
                width => Ok(Sort::vector(width)),
            },
            b"array" => match (self.sort()?, self.sort()?) {
                (Sort { index: None, width: index }, Sort { index: None, width }) => {
                    Ok(Sort { index: Some(index), width })
                }
                _ => Err("arrays cannot be nested here: the index and the element must be bit-vectors".into()),
            },
            other => Err(format!("expected bitvec or array, found {}", text::quote(other))),
        }
    }

    fn node(&mut self, keyword: &[u8]) -> Outcome<(Kind<'a>, Sort, Vec<Operand>)> {
        match keyword {
            b"input" => Ok((Kind::Input, self.sort()?, Vec::new())),
            b"state" => Ok((Kind::State { has_init: false, has_next: false }, self.sort()?, Vec::new())),
            b"zero" | b"one" | b"ones" | b"const" | b"constd" | b"consth" => self.constant(keyword),
            b"init" => self.assignment(Kind::Init),
            b"next" => self.assignment(Kind::Next),
            b"output" => self.operand().map(|operand| (Kind::Output, self.sort_of(operand), vec![operand])),
            b"bad" => Ok((Kind::Bad, BIT, vec![self.condition()?])),
            b"constraint" => Ok((Kind::Constraint, BIT, vec![self.condition()?])),
            b"fair" => Ok((Kind::Fair, BIT, vec![self.condition()?])),
            b"justice" => {
                let count = self.number("the number of conditions")?;
                Ok((Kind::Justice, BIT, (0..count).map(|_| self.condition()).collect::<Outcome<_>>()?))
            }
            _ => self.operation(keyword),
        }
    }

    fn constant(&mut self, keyword: &[u8]) -> Outcome<(Kind<'a>, Sort, Vec<Operand>)> {
        let sort = self.sort()?;
        if sort.index.is_some() {
            return Err("a constant cannot be an array".into());
        }
        let constant = match keyword {
            b"zero" => Constant::ZERO,
            b"one" => Constant::ONE,
            b"ones" => Constant::ONES,
            _ => {
                let digits = self.word("a number")?;
                let radix = match keyword {
                    b"constd" => 10,
                    b"consth" => 16,
                    _ if digits.len() == sort.width => 2,
                    _ => return Err(format!("expected {} binary digits, found {}", sort.width, digits.len())),
                };
                Constant::parse(digits, radix)
                    .ok_or_else(|| format!("expected a number in base {radix}, found {}", text::quote(digits)))?
            }
        };
        Ok((Kind::Constant(constant), sort, Vec::new()))
    }

    fn assignment(&mut self, kind: Kind<'a>) -> Outcome<(Kind<'a>, Sort, Vec<Operand>)> {
        let (sort, state, value) = (self.sort()?, self.operand()?, self.operand()?);
        let is_init = matches!(kind, Kind::Init);
        let fills_array = is_init && self.sort_of(value) == Sort::vector(sort.width);
        if self.sort_of(state) != sort || (self.sort_of(value) != sort && !fills_array) {
            let sorts = [sort, self.sort_of(state), self.sort_of(value)];
            return Err(format!("the line, the state and the value have different sorts: {}", describe(&sorts)));
        }
        let (Kind::State { has_init, has_next }, false) = (&mut self.lines[state.line].kind, state.is_negated) else {
            return Err("only a state can have an init or a next".into());
        };
        if std::mem::replace(if is_init { has_init } else { has_next }, true) {
            return Err(format!("the state has a second {}", if is_init { "init" } else { "next" }));
        }
        Ok((kind, sort, vec![state, value]))
    }

    fn operation(&mut self, keyword: &[u8]) -> Outcome<(Kind<'a>, Sort, Vec<Operand>)> {
        let name = text::quote(keyword);
        let mut operator = Operator::from_keyword(keyword).ok_or_else(|| format!("{name} is no keyword of BTOR2"))?;
        let sort = self.sort()?;
        let operands: Vec<Operand> = (0..operator.arity()).map(|_| self.operand()).collect::<Outcome<_>>()?;
        match &mut operator {
            Operator::Extend { by, .. } => *by = self.number("the number of new bits")?,
            Operator::Slice { upper, lower } => (*upper, *lower) = (self.number("a bit")?, self.number("a bit")?),
            _ => {}
        }
        let sorts: Vec<Sort> = operands.iter().map(|&operand| self.sort_of(operand)).collect();
        match operator.result(&sorts) {
            Some(result) if result == sort => Ok((Kind::Operator(operator), sort, operands)),
            Some(result) => Err(format!("{name} gives {} here, and not {}", describe(&[result]), describe(&[sort]))),
            None => Err(format!("{name} does not suit its operands: {}", describe(&sorts))),
        }
    }

    fn condition(&mut self) -> Outcome<Operand> {
        let operand = self.operand()?;
        match self.sort_of(operand) {
            BIT => Ok(operand),
            other => Err(format!("a condition must be one bit, and not {}", describe(&[other]))),
        }
    }

    fn operand(&mut self) -> Outcome<Operand> {
        let negated = self.rest.strip_prefix(b"-");
        self.rest = negated.unwrap_or(self.rest);
        let id = self.number("an operand")?;
        match self.definitions.get(&id) {
            Some(&Definition::Line(line)) if negated.is_some() && self.lines[line].sort.index.is_some() => {
                Err(format!("{id} is an array, which has no complement"))
            }
            Some(&Definition::Line(line)) if self.lines[line].kind.has_value() => {
                Ok(Operand { line, is_negated: negated.is_some() })
            }
            Some(_) => Err(format!("{id} has no value, so it cannot be an operand")),
            None => Err(format!("{id} is used before it is defined")),
        }
    }

    fn sort(&mut self) -> Outcome<Sort> {
        let id = self.number("a sort")?;
        match self.definitions.get(&id) {
            Some(&Definition::Sort(sort)) => Ok(sort),
            _ => Err(format!("{id} is not a sort that is defined above")),
        }
    }

    fn sort_of(&self, operand: Operand) -> Sort {
        self.lines[operand.line].sort
    }

    fn symbol(&mut self) -> Outcome<Option<&'a [u8]>> {
        let symbol = self.next_word();
        match self.next_word() {
            Some(extra) => Err(format!("expected a comment or the end of the line, found {}", text::quote(extra))),
            None => Ok(symbol),
        }
    }

    fn number(&mut self, what: &str) -> Outcome<usize> {
        let word = self.word(what)?;
        let number = text::number(word).and_then(|number| usize::try_from(number).ok());
        number.ok_or_else(|| format!("expected {what}, found {}", text::quote(word)))
    }

    fn word(&mut self, what: &str) -> Outcome<&'a [u8]> {
        self.next_word().ok_or_else(|| format!("expected {what}, found the end of the line"))
    }

    fn next_word(&mut self) -> Option<&'a [u8]> {
        let (word, rest) = text::split_word(self.rest);
        if word.is_empty() || word.starts_with(b";") {
            return None;
        }
        self.rest = rest;
        Some(word)
    }
}

fn describe(sorts: &[Sort]) -> String {
    let one = |sort: &Sort| match sort.index {
        Some(index) => format!("array of bitvec {} by bitvec {index}", sort.width),
        None => format!("bitvec {}", sort.width),
    };
    sorts.iter().map(one).collect::<Vec<_>>().join(", ")
}
