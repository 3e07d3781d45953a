//! Random expressions and statements over the variables in scope. None of them makes an `x` of known values.

use super::piece::{Piece, Variable};

impl Piece {
    /// Binary digits, each one of `digits`.
    pub fn digits(&mut self, width: usize, digits: &'static str) -> String {
        (0..width).map(|_| self.word(digits)).collect()
    }

    pub fn sized_constant(&mut self) -> String {
        let (width, sign) = (self.between(1, 6), self.pick(&["", "s"]));
        let value = self.below(1 << width);
        match self.below(3) {
            0 => format!("{width}'{sign}d{value}"),
            1 => format!("{width}'{sign}b{value:b}"),
            _ => format!("{width}'{sign}h{value:x}"),
        }
    }

    pub fn constant(&mut self) -> String {
        match self.below(6) {
            0..3 => self.sized_constant(),
            3 => self.below(10).to_string(),
            4 => format!("(-{})", self.below(10)),
            _ => format!("'d{}", self.below(20)),
        }
    }

    pub fn expression(&mut self, depth: usize) -> String {
        self.term(depth, false)
    }

    /// An expression that may stand in a concatenation, as it has no number without a size.
    pub fn sized_expression(&mut self, depth: usize) -> String {
        self.term(depth, true)
    }

    /// An expression whose value is likely to depend on the width that it is worked out in.
    pub fn widening_expression(&mut self) -> String {
        match self.below(3) {
            0 => format!("{}{}", self.word("~ -"), self.leaf(true)),
            _ => format!("{} {} {}", self.leaf(true), self.word("+ - << *"), self.leaf(true)),
        }
    }

    /// One bit, which is true about as often as not.
    pub fn condition(&mut self) -> String {
        match self.below(3) {
            0 => format!("(^{})", self.leaf(true)),
            _ => format!("({} {} {})", self.expression(1), self.word("< >= > <="), self.leaf(false)),
        }
    }

    fn term(&mut self, depth: usize, is_sized: bool) -> String {
        if depth == 0 {
            return self.leaf(is_sized);
        }
        let inner = |piece: &mut Piece| piece.term(depth - 1, is_sized);
        match self.below(14) {
            0 | 1 => self.leaf(is_sized),
            2..5 => format!("({} {} {})", inner(self), self.word("+ - & | ^ ~^ + -"), inner(self)),
            5 => format!("({} {} {})", inner(self), self.word("< <= > >= == != && ||"), inner(self)),
            6 | 7 => {
                let (word, operator, amount) = (inner(self), self.word(">> << >>> <<<"), self.leaf(true));
                // Icarus 11 takes all of a signed vector of one bit, as in `s[0]`, for a negative amount.
                if amount.ends_with(']') {
                    format!("({word} {operator} {{{amount}}})")
                } else {
                    format!("({word} {operator} {amount})")
                }
            }
            8 => format!("({}{})", self.word("- ~ ! & | ^ ~& ~| ~^ +"), inner(self)),
            9 => format!("({} ? {} : {})", inner(self), inner(self), inner(self)),
            10 => format!("{}({})", self.word("$signed $unsigned"), self.sized_expression(depth - 1)),
            11 => format!("{{{}, {}}}", self.sized_expression(depth - 1), self.leaf(true)),
            12 => format!("{{{}{{{}}}}}", self.between(1, 3), self.sized_expression(depth - 1)),
            _ => format!("({} * {})", self.leaf(true), self.leaf(true)),
        }
    }

    fn leaf(&mut self, is_sized: bool) -> String {
        let form = self.below(6);
        if form == 5 || self.scope.is_empty() {
            return if is_sized { self.sized_constant() } else { self.constant() };
        }
        let variable = self.pick(&self.scope.clone());
        if form == 4 { self.part_of(&variable) } else { variable.name }
    }

    fn part_of(&mut self, variable: &Variable) -> String {
        let low = self.below(variable.width);
        let high = self.between(low, variable.width - 1);
        match self.below(4) {
            0 => format!("{variable}[{low}]"),
            1 => format!("{variable}[{high}:{low}]"),
            2 => format!("{variable}[{low} +: {}]", high - low + 1),
            _ => format!("{variable}[{high} -: {}]", high - low + 1),
        }
    }

    /// A statement that writes to some of `targets` with `operator`, which is `=` or `<=`.
    pub fn statement(&mut self, targets: &[Variable], operator: &str, depth: usize) -> String {
        let inner = |piece: &mut Piece| piece.statement(targets, operator, depth - 1);
        match self.below(if depth == 0 { 3 } else { 8 }) {
            0 | 1 => format!("{} {operator} {};", self.pick(targets), self.expression(2)),
            2 => {
                let parts: Vec<String> = targets.iter().map(|target| self.part_of(target)).collect();
                format!("{{{}}} {operator} {};", parts.join(", "), self.expression(1))
            }
            3 => format!("if ({}) begin {} end", self.condition(), inner(self)),
            4 => format!("if ({}) begin {} end else {}", self.expression(1), inner(self), inner(self)),
            5 => {
                let (subject, item) = (self.leaf(false), self.constant());
                // Icarus 11 can extend the sign of a narrow subject though an item is unsigned.
                let (head, between) =
                    (format!("«case ({subject}) {item}:¦if ({subject} == {item})»"), "«default:¦else»");
                format!("{head} begin {} end {between} begin {} end« endcase¦»", inner(self), inner(self))
            }
            _ => format!("begin {} {} end", inner(self), inner(self)),
        }
    }
}
