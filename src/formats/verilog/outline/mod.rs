//! The outline of the sources: which modules there are, and where their declarations, blocks and assertions stand.
//!
//! This is no full parser. It follows the nesting of statements and leaves expressions as spans of tokens, which is
//! enough to choose the top, to rewrite what a reader would get wrong, and to look for each assertion in the netlist.
//! Whether the code is legal is for Yosys to say.

mod declaration;
mod parser;
mod statements;
mod units;

pub(super) use self::declaration::{Declaration, Names};
pub(super) use self::units::read;
use super::text::{Span, Tokens};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum UnitKind {
    Module,
    Interface,
    Package,
    /// A primitive, a program, a checker or a class. The readers refuse one that is used.
    Opaque,
    /// One item outside all of those, such as a `typedef` or a `bind`.
    Outside,
}

/// A module, or something else at the outermost level of a source.
pub(super) struct Unit {
    pub kind: UnitKind,
    pub name: String,
    pub span: Span,
    /// It is from `-v` or `-y`, and so is never the top.
    pub is_library: bool,
    pub body: Body,
    /// Why the body is incomplete. That matters only if the design uses the unit.
    pub error: Option<String>,
}

#[derive(Default)]
pub(super) struct Body {
    /// The names in the header, in their order.
    pub ports: Vec<usize>,
    /// The first is the unit itself, and the others are its generate blocks.
    pub scopes: Vec<Scope>,
    pub declarations: Vec<Declaration>,
    pub instances: Vec<Instance>,
    pub binds: Vec<Bind>,
    pub procedures: Vec<Procedure>,
    pub assignments: Vec<Assignment>,
    pub checks: Vec<Check>,
    pub loops: Vec<Loop>,
    pub cases: Vec<Case>,
    /// Calls of system tasks, each with its procedure.
    pub system_calls: Vec<(Span, usize)>,
    /// Each `#` with its value, and the procedure if it delays a statement of one.
    pub delays: Vec<(Span, Option<usize>)>,
    /// Each `default disable iff` with its scope.
    pub default_disables: Vec<(Span, usize)>,
    /// Named properties and sequences.
    pub properties: Vec<Span>,
    pub clockings: Vec<Span>,
    /// What says nothing about the logic, such as `timeunit` and `specify`.
    pub timing: Vec<Span>,
    /// Whether it has anything but declarations of ports and parameters.
    pub has_contents: bool,
}

pub(super) struct Scope {
    pub parent: Option<usize>,
    /// Its items.
    pub span: Span,
    /// It is one item without `begin` and `end`.
    pub is_bare: bool,
}

/// A statement that instantiates a module or a gate, perhaps several times.
pub(super) struct Instance {
    pub span: Span,
    pub scope: usize,
    /// The positions of the parentheses around the connections of each instance.
    pub connections: Vec<usize>,
}

pub(super) struct Bind {
    pub span: Span,
    /// The position of the name of the module that it instantiates.
    pub module: usize,
    pub scope: usize,
}

/// An `always`, `initial` or `final` block, a function or a task.
pub(super) struct Procedure {
    pub span: Span,
    pub scope: usize,
    /// What follows the `@` that it starts with.
    pub event: Option<Span>,
    /// Its statement, after that event.
    pub statement: Span,
    /// Each `if` with its `else if`s, in the order of the source.
    pub branchings: Vec<Branching>,
}

pub(super) struct Branching {
    pub span: Span,
    /// The position of each `if`, and the statement after its condition.
    pub arms: Vec<(usize, Span)>,
}

pub(super) struct Assignment {
    pub target: Span,
    /// A continuous one has none.
    pub procedure: Option<usize>,
}

/// An assertion, an assumption or a cover.
pub(super) struct Check {
    /// From its label to the end of its action.
    pub span: Span,
    pub keyword: usize,
    /// The position of the parenthesis around its condition.
    pub condition: usize,
    pub scope: usize,
    pub procedure: Option<usize>,
    /// Elaboration may find that its statement is never reached.
    pub is_conditional: bool,
    /// It is in a loop or a function, and so may be elaborated several times in one scope.
    pub is_repeated: bool,
}

pub(super) struct Loop {
    pub span: Span,
    /// The three parts of its header.
    pub start: Span,
    pub condition: Span,
    pub step: Span,
    /// A generate loop has none.
    pub procedure: Option<usize>,
}

/// A `case` in a procedure.
pub(super) struct Case {
    /// From `case`, `casez` or `casex` to `endcase`.
    pub span: Span,
    pub procedure: usize,
    /// The expressions before the colon of each item.
    pub labels: Vec<Span>,
    /// The whole default item.
    pub default: Option<Span>,
}

impl Unit {
    /// The modules that it instantiates or binds.
    pub fn instantiated<'t>(&self, tokens: &'t Tokens) -> impl Iterator<Item = &'t str> {
        let instances = self.body.instances.iter().map(|instance| instance.span.start);
        instances.chain(self.body.binds.iter().map(|bind| bind.module)).filter_map(|at| tokens.name(at))
    }

    /// Those, and the packages that it names.
    pub fn needs<'t>(&self, tokens: &'t Tokens) -> impl Iterator<Item = &'t str> {
        let packages = self.span.clone().filter(|&at| tokens.word(at + 1) == "::").filter_map(|at| tokens.name(at));
        self.instantiated(tokens).chain(packages)
    }

    /// Whether it declares only its ports, or says that it is a black box.
    pub fn is_black_box(&self, tokens: &Tokens) -> bool {
        let is_empty = self.kind == UnitKind::Module && self.error.is_none() && !self.body.has_contents;
        is_empty || tokens.has_attribute(self.span.start, "blackbox")
    }
}

impl Check {
    pub fn label(&self) -> Option<usize> {
        (self.keyword > self.span.start).then_some(self.span.start)
    }
}

impl Body {
    /// A scope and those around it, from the inside out.
    pub fn enclosing(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&scope| self.scopes[scope].parent)
    }
}
