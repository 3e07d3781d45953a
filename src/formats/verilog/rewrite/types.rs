//! What can be told of types and constants by their names alone.
//!
//! Scopes are not resolved: where several declarations share a name, the answer is the cautious one for all of them.

use rustc_hash::FxHashMap;

use super::Rewriter;
use super::expressions::Role;
use crate::formats::verilog::hierarchy::Hierarchy;
use crate::formats::verilog::outline::{Declaration, Names, Unit, UnitKind};
use crate::formats::verilog::text::{Kind, Span, Tokens};

/// The attribute of a variable that starts at 0, as its type has no `x`.
pub(in crate::formats::verilog) const TWO_STATE: &str = "fraig_bmc_two_state";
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
        let (types, constants) = (having(&["typedef", "type"]), having(&["parameter", "localparam"]));
        Types { tokens, types, constants, routines, has_signed_members, has_odd_members }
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
    pub fn is_signed(&self, mut declaration: &'a Declaration) -> Option<bool> {
        for _ in 0..LONGEST_CHAIN {
            let has = |words: &[&str]| declaration.has(self.tokens, words);
            let has_no_base =
                self.tokens.find(declaration.head.clone(), &["enum"]).is_some_and(|at| self.tokens.word(at + 1) == "{");
            if declaration.type_name(self.tokens).is_none() || !declaration.packed.is_empty() {
                let is_integer = (has(ATOMS) && !has(&["time"])) || has_no_base;
                return (!has(&["type"])).then(|| has(&["signed"]) || (is_integer && !has(&["unsigned"])));
            }
            declaration = self.definition(declaration)?;
        }
        None
    }

    /// Whether the one type of a name is signed, if that is known.
    pub fn is_signed_type(&self, name: &str) -> Option<bool> {
        match self.types.all(name) {
            [only] => self.is_signed(only),
            _ => None,
        }
    }

    fn is_two_state(&self, declaration: &Declaration, steps: usize) -> bool {
        let (tokens, mut has_two_state_word) = (self.tokens, false);
        for at in declaration.head.clone() {
            match (tokens.word(at), tokens.name(at).map(|name| self.types.all(name))) {
                ("logic" | "reg" | "integer" | "time" | "wire" | "input" | "type", _) => return false,
                ("bit" | "byte" | "int" | "shortint" | "longint" | "enum", _) => has_two_state_word = true,
                (_, Some(definitions)) if !definitions.is_empty() => {
                    if steps == 0 || !definitions.iter().all(|own| self.is_two_state(own, steps - 1)) {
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

impl Rewriter<'_, '_> {
    /// `read_verilog` takes `bit` and `int` for `logic` and `integer`. `mend` gives such variables their start value.
    pub(super) fn mark_two_state_variables(&mut self) {
        if self.is_for_slang() || !self.is_instantiable() {
            return;
        }
        self.clear_two_state_locals();
        let mut marked = None;
        for declaration in &self.unit.body.declarations {
            let start = declaration.head.start;
            let is_statement = !declaration.is_local || matches!(self.tokens.word(start - 1), ";" | "begin" | "");
            let is_never_assigned = || {
                let is_plain = self.unit.kind == UnitKind::Module
                    && !declaration.has(self.tokens, &["rand"])
                    && declaration.unpacked.is_empty()
                    && declaration.value(self.tokens).is_none()
                    && !declaration.is_local;
                let is_free = ["anyconst", "anyseq"].iter().any(|name| self.tokens.has_attribute(start, name));
                is_plain
                    && !is_free
                    && self
                        .uses(declaration, declaration.visible.clone())
                        .all(|at| matches!(self.role(at), Role::Read) && !self.is_loop_variable(at))
            };
            if declaration.is_signal(self.tokens)
                && self.types.is_two_state(declaration, LONGEST_CHAIN)
                && is_never_assigned()
            {
                self.edits.append(declaration.name, "= 0");
            }
            if is_statement
                && declaration.is_signal(self.tokens)
                && self.types.is_two_state(declaration, LONGEST_CHAIN)
                && marked.replace(start) != Some(start)
            {
                self.edits.prepend(start, &format!("(* {TWO_STATE} *)"));
            }
        }
    }

    /// Those of an automatic function or task start at 0 in each call.
    fn clear_two_state_locals(&mut self) {
        let (tokens, declarations) = (self.tokens, &self.unit.body.declarations);
        for local in declarations.iter().filter(|own| own.is_local && own.is_signal(tokens) && own.unpacked.is_empty())
        {
            let is_automatic =
                self.procedure_around(local.name).is_some_and(|own| tokens.word(own.span.start + 1) == "automatic");
            let is_statement = tokens.word(local.end) == ";"
                && tokens.word(local.head.start - 1) != "("
                && tokens.word(local.head.start - 1) != ",";
            if is_automatic
                && is_statement
                && local.value(tokens).is_none()
                && self.types.is_two_state(local, LONGEST_CHAIN)
            {
                let beside = declarations.iter().filter(|own| own.visible == local.visible);
                let last = beside.map(|own| own.end).max().unwrap_or(local.end);
                self.edits.append(last, &format!("{} = 0;", self.edits.text(local.name..local.name + 1)));
            }
        }
    }
}
