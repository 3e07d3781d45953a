//! What can be told of types and constants by their names alone.
//!
//! Scopes are not resolved: where several declarations share a name, the answer is the cautious one for all of them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::outline::{Declaration, Names, Unit, UnitKind};
use crate::formats::verilog::text::{Kind, Span, Tokens};

/// A longer chain of definitions is taken for a cycle.
const LONGEST_CHAIN: usize = 8;
const ATOMS: &[&str] = &["byte", "int", "integer", "longint", "shortint", "time"];

pub(super) struct Types<'a> {
    tokens: &'a Tokens,
    types: Names<'a>,
    constants: Names<'a>,
    /// The functions and tasks, each with its unit.
    routines: FxHashMap<&'a str, Vec<(&'a Unit, Span)>>,
    /// Whether any structure or union has a signed member.
    pub has_signed_members: bool,
    /// The last two steps of the path of each `defparam`, by the names in them.
    pub defparams: FxHashMap<(Option<&'a str>, Option<&'a str>), Vec<Span>>,
    /// What is declared outside all units.
    pub outside: FxHashSet<&'a str>,
    /// Whether any has a member whose range does not end in 0, or that has several.
    pub has_odd_members: bool,
}

impl<'a> Types<'a> {
    pub fn new(hierarchy: &Hierarchy<'a>) -> Types<'a> {
        let tokens = hierarchy.tokens;
        let having = |words: &[&str]| {
            let declarations = hierarchy.used.iter().flat_map(|unit| &unit.body.declarations);
            Names::new(tokens, declarations.filter(|own| own.has(tokens, words)))
        };
        let mut routines: FxHashMap<&str, Vec<_>> = FxHashMap::default();
        for &unit in &hierarchy.used {
            for routine in
                unit.body.procedures.iter().filter(|own| matches!(tokens.word(own.span.start), "function" | "task"))
            {
                let after_name = tokens.find(routine.span.clone(), &["(", ";"]).unwrap_or(routine.span.end);
                if let Some(name) = tokens.name(after_name - 1) {
                    routines.entry(name).or_default().push((unit, routine.span.clone()));
                }
            }
        }
        let declarations = hierarchy.used.iter().flat_map(|unit| &unit.body.declarations);
        let members = declarations.filter(|own| own.has(tokens, &["struct", "union"])).flat_map(|own| own.head.clone());
        let has_signed_members =
            members.clone().any(|at| tokens.word(at) == "signed" || ATOMS.contains(&tokens.word(at)));
        let is_odd_end =
            |at: usize| (tokens.word(at - 2), tokens.word(at - 1)) != (":", "0") || tokens.word(at + 1) == "[";
        let has_odd_members = members.filter(|&at| tokens.word(at) == "]").any(is_odd_end);
        let mut defparams: FxHashMap<_, Vec<Span>> = FxHashMap::default();
        for keyword in
            hierarchy.used.iter().flat_map(|unit| unit.span.clone()).filter(|&at| tokens.word(at) == "defparam")
        {
            let statement = tokens.outermost(keyword..tokens.list.len()).take_while(|&at| tokens.word(at) != ";");
            for equals in statement.filter(|&at| tokens.word(at) == "=") {
                let holder = holder_before(tokens, equals);
                defparams.entry((tokens.name(holder), tokens.name(equals - 1))).or_default().push(holder..equals);
            }
        }
        let is_outside = |unit: &Unit| unit.kind == UnitKind::Outside;
        let declared_outside =
            hierarchy.used.iter().filter(|unit| is_outside(unit)).flat_map(|unit| &unit.body.declarations);
        let mut outside: FxHashSet<&str> =
            declared_outside.filter(|own| !own.is_local).filter_map(|own| tokens.name(own.name)).collect();
        outside.extend(
            routines.iter().filter(|(_, all)| all.iter().any(|(unit, _)| is_outside(unit))).map(|(name, _)| *name),
        );
        let (types, constants) = (having(&["typedef", "type"]), having(&["parameter", "localparam"]));
        Types { tokens, types, constants, routines, defparams, outside, has_signed_members, has_odd_members }
    }

    /// The function that a unit means by a name: its own, or else one of a package.
    pub fn function(&self, name: &str, caller: &Unit) -> Option<(&'a Unit, Span)> {
        let all = self.routines.get(name)?.iter().filter(|(_, span)| self.tokens.word(span.start) == "function");
        let is_shared = |unit: &Unit| matches!(unit.kind, UnitKind::Package | UnitKind::Outside);
        all.clone()
            .find(|(unit, _)| unit.span == caller.span)
            .or_else(|| all.clone().find(|(unit, _)| is_shared(unit)))
            .cloned()
    }

    /// The function or the task of a name in a unit.
    pub fn routine_in(&self, name: &str, unit: &Unit) -> Option<Span> {
        self.routines.get(name)?.iter().find(|(own, _)| own.span == unit.span).map(|(_, span)| span.clone())
    }

    pub fn is_task(&self, name: &str) -> bool {
        self.routines.get(name).is_some_and(|all| all.iter().any(|(_, span)| self.tokens.word(span.start) == "task"))
    }

    /// How many dimensions the named type of a declaration has, beside its own. A structure has one. A type that is a
    /// parameter could have any number.
    pub fn inherited_rank(&self, declaration: &Declaration) -> Option<usize> {
        self.rank_within(declaration, LONGEST_CHAIN)
    }

    fn rank_within(&self, declaration: &Declaration, steps: usize) -> Option<usize> {
        let Some(name) = declaration.type_name(self.tokens) else {
            let is_word =
                declaration.has(self.tokens, ATOMS) || declaration.has(self.tokens, &["enum", "struct", "union"]);
            return Some(usize::from(is_word));
        };
        let mut highest = 0;
        for definition in self.types.all(name) {
            if definition.has(self.tokens, &["type"]) {
                return None;
            }
            // An unpacked dimension counts double, as it needs a shape even if it is the only one.
            let own = definition.packed.len() + 2 * definition.unpacked.len();
            highest = highest.max(own + self.rank_within(definition, steps.checked_sub(1)?)?);
        }
        Some(highest)
    }

    /// Whether the elements of a declaration are structures or unions.
    pub fn is_structure(&self, declaration: &Declaration) -> bool {
        self.is_structure_within(declaration, LONGEST_CHAIN)
    }

    pub fn names_structure(&self, name: &str) -> bool {
        self.types.all(name).iter().any(|definition| self.is_structure(definition))
    }

    /// Whether the elements of a declaration are certain to be of an enum.
    pub fn is_enum(&self, declaration: &Declaration) -> bool {
        let chain =
            std::iter::successors(Some(declaration), |own| self.definition(own).filter(|own| own.unpacked.is_empty()));
        chain.take(LONGEST_CHAIN).any(|own| own.has(self.tokens, &["enum"]))
    }

    /// A parameter may be any type.
    pub fn may_name_enum(&self, name: &str) -> bool {
        self.types
            .all(name)
            .iter()
            .any(|own| own.has(self.tokens, &["enum", "type"]) || own.type_name(self.tokens).is_some())
    }

    /// Whether a type is defined by the name of another.
    pub fn is_alias(&self, name: &str) -> bool {
        self.types.all(name).iter().any(|definition| definition.type_name(self.tokens).is_some())
    }

    fn is_structure_within(&self, declaration: &Declaration, steps: usize) -> bool {
        let definitions = declaration.type_name(self.tokens).map_or(&[][..], |name| self.types.all(name));
        declaration.has(self.tokens, &["struct", "union"])
            || (steps > 0 && definitions.iter().any(|own| self.is_structure_within(own, steps - 1)))
    }

    /// The one definition of the named type of a declaration.
    pub fn definition(&self, declaration: &Declaration) -> Option<&'a Declaration> {
        match self.types.all(declaration.type_name(self.tokens)?) {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn is_type(&self, name: &str) -> bool {
        !self.types.all(name).is_empty()
    }

    /// Whether a variable or a type is signed, if that is known.
    pub fn is_signed(&self, declaration: &Declaration) -> Option<bool> {
        self.is_signed_within(declaration, LONGEST_CHAIN)
    }

    /// Whether the types of a name are signed, if they agree.
    pub fn is_signed_type(&self, name: &str) -> Option<bool> {
        self.is_signed_type_within(name, LONGEST_CHAIN)
    }

    fn is_signed_within(&self, declaration: &Declaration, steps: usize) -> Option<bool> {
        let (tokens, head) = (self.tokens, declaration.head.clone());
        let has = |words: &[&str]| declaration.has(tokens, words);
        let base = tokens.find(head.clone(), &["enum"]).map(|keyword| keyword + 1);
        let base_name = base.and_then(|base| tokens.name(if tokens.word(base + 1) == "::" { base + 2 } else { base }));
        match declaration.type_name(tokens).or(base_name).filter(|_| declaration.packed.is_empty()) {
            _ if has(&["type"]) => None,
            Some(name) => self.is_signed_type_within(name, steps.checked_sub(1)?),
            None => {
                let is_integer = (has(ATOMS) && !has(&["time"])) || base.is_some_and(|base| tokens.word(base) == "{");
                Some(has(&["signed"]) || (is_integer && !has(&["unsigned"])))
            }
        }
    }

    fn is_signed_type_within(&self, name: &str, steps: usize) -> Option<bool> {
        let mut signs = self.types.all(name).iter().map(|definition| self.is_signed_within(definition, steps));
        let first = signs.next()??;
        signs.all(|sign| sign == Some(first)).then_some(first)
    }

    /// Whether the type of a declaration may bring a range that does not end in 0.
    pub fn inherits_odd_range(&self, declaration: &Declaration) -> bool {
        let (tokens, mut waiting) = (self.tokens, vec![(declaration, 0)]);
        while let Some((own, steps)) = waiting.pop() {
            let is_odd = |at: usize| {
                tokens.word(at) == "["
                    && (tokens.word(tokens.after(at) - 3), tokens.word(tokens.after(at) - 2)) != (":", "0")
            };
            if (steps > 0 || own.has(tokens, &["enum"])) && tokens.outermost(own.head.clone()).any(is_odd) {
                return true;
            }
            let names =
                tokens.outermost(own.head.clone()).filter_map(|at| tokens.name(at)).filter(|_| steps < LONGEST_CHAIN);
            waiting.extend(names.flat_map(|name| self.types.all(name)).map(|&definition| (definition, steps + 1)));
        }
        false
    }

    /// Whether a variable is known to have no `x`.
    pub fn is_two_state(&self, declaration: &Declaration) -> bool {
        self.is_two_state_within(declaration, LONGEST_CHAIN)
    }

    fn is_two_state_within(&self, declaration: &Declaration, steps: usize) -> bool {
        let (tokens, mut has_two_state_word) = (self.tokens, false);
        for at in declaration.head.clone() {
            match (tokens.word(at), tokens.name(at).map(|name| self.types.all(name))) {
                ("logic" | "reg" | "integer" | "time" | "wire" | "input" | "type", _) => return false,
                ("bit" | "byte" | "int" | "shortint" | "longint" | "enum", _) => has_two_state_word = true,
                (_, Some(definitions)) if !definitions.is_empty() => {
                    if steps == 0 || !definitions.iter().all(|own| self.is_two_state_within(own, steps - 1)) {
                        return false;
                    }
                    has_two_state_word = true;
                }
                _ => {}
            }
        }
        has_two_state_word
    }

    /// Whether a token is a number with one of some digits, or names a constant whose value has such a number.
    pub fn has_digit(&self, at: usize, digits: &str) -> bool {
        let tokens = self.tokens;
        let is_such_number = |at: usize| {
            let after_quote = tokens.word(at).split_once('\'').filter(|_| tokens.kind(at) == Some(Kind::Number));
            after_quote.is_some_and(|(_, value)| value.contains(|c| digits.contains(c)))
        };
        let is_in_value =
            |constant: &&Declaration| constant.value(tokens).is_some_and(|mut value| value.any(is_such_number));
        is_such_number(at) || tokens.name(at).is_some_and(|name| self.constants.all(name).iter().any(is_in_value))
    }
}

/// In `defparam a.b[1].P = 0`, the position of `b` from that of `=`.
pub(super) fn holder_before(tokens: &Tokens, equals: usize) -> usize {
    let last = equals.saturating_sub(3);
    if tokens.word(last) == "]" { tokens.before(last + 1).saturating_sub(1) } else { last }.max(1)
}
