//! The header and the items of a unit. `statements` has what can nest.

use super::declaration::{self, Declaration};
use super::{Assignment, Bind, Body, Instance, Procedure, Scope};
use crate::formats::netlist::Problem;
use crate::formats::verilog::text::{Kind, Span, Tokens};

const GATES: &[&str] = &[
    "and", "buf", "bufif0", "bufif1", "cmos", "nand", "nmos", "nor", "not", "notif0", "notif1", "or", "pmos",
    "pulldown", "pullup", "rcmos", "rnmos", "rpmos", "rtran", "rtranif0", "rtranif1", "tran", "tranif0", "tranif1",
    "xnor", "xor",
];
/// A simple statement that runs into one of these lacks its semicolon.
const STARTERS: &[&str] = &[
    "always",
    "always_comb",
    "always_ff",
    "always_latch",
    "assert",
    "assign",
    "assume",
    "begin",
    "bind",
    "case",
    "cover",
    "else",
    "end",
    "endcase",
    "endfunction",
    "endgenerate",
    "endtask",
    "for",
    "if",
    "initial",
    "module",
    "restrict",
];

/// Where an item or a statement stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    pub scope: usize,
    pub procedure: Option<usize>,
    pub is_conditional: bool,
    pub is_repeated: bool,
    pub depth: usize,
}

/// Each method takes the position at which something starts, and returns the position after it.
pub(super) struct Parser<'a> {
    pub tokens: &'a Tokens,
    pub body: Body,
    /// The tokens that it may take.
    pub span: Span,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a Tokens, span: Span) -> Parser<'a> {
        let scopes = vec![Scope { parent: None, span: span.clone(), is_bare: false }];
        Parser { tokens, body: Body { scopes, ..Body::default() }, span }
    }

    pub fn outside_item(&mut self, at: usize) -> Result<usize, Problem> {
        self.statement(at, Context::default())
    }

    /// Reads all of a module, an interface or a package, from its name on.
    pub fn unit(&mut self, name: usize) -> Result<(), Problem> {
        let (tokens, context) = (self.tokens, Context::default());
        let mut at = name + 1;
        while tokens.word(at) == "import" {
            at = self.simple(at)?;
        }
        let end = self.simple(at)?;
        if tokens.word(at) == "#" {
            let first = self.body.declarations.len();
            self.declare(tokens.inside(at + 1), end - 1, context);
            for parameter in &mut self.body.declarations[first..] {
                parameter.is_in_parameter_list = true;
            }
            at = tokens.after(at + 1);
        }
        if tokens.word(at) == "(" {
            let first = self.body.declarations.len();
            self.declare(tokens.inside(at), end - 1, context);
            self.body.has_contents = tokens.find(tokens.inside(at), &["="]).is_some();
            self.body.ports = self.body.declarations[first..].iter().map(|port| port.name).collect();
            // A bare name in the header is declared further down.
            let headers = self.body.declarations.split_off(first);
            self.body.declarations.extend(headers.into_iter().filter(|port| !port.head.is_empty()));
        }
        self.body.scopes[0].span.start = end;
        at = end;
        while at < self.span.end {
            let is_interface = matches!(tokens.word(at), "input" | "output" | "inout" | "parameter" | "localparam");
            let is_bare_net = matches!(tokens.word(at), "wire" | "reg" | "specify" | ";");
            let next = self.statement(at, context)?;
            let may_have_value = matches!(tokens.word(at), "wire" | "reg" | "output");
            let has_value = may_have_value && tokens.find(at..next, &["="]).is_some();
            self.body.has_contents |= has_value || !(is_interface || is_bare_net);
            at = next;
        }
        Ok(())
    }

    /// What can only stand outside procedures, and all simple statements.
    pub fn item(&mut self, at: usize, context: Context) -> Result<usize, Problem> {
        let tokens = self.tokens;
        match tokens.word(at) {
            ";" | "generate" | "endgenerate" => Ok(at + 1),
            _ if tokens.kind(at) == Some(Kind::Directive) => Ok(at + 1),
            "always" | "always_comb" | "always_ff" | "always_latch" | "initial" | "final" => self.block(at, context),
            "function" => self.routine(at, "endfunction", context),
            "task" => self.routine(at, "endtask", context),
            "property" | "sequence" => {
                let end = self.until(at, &format!("end{}", tokens.word(at)))?;
                self.body.properties.push(at..end);
                Ok(end)
            }
            "specify" | "timeunit" | "timeprecision" => {
                let end = if tokens.word(at) == "specify" { self.until(at, "endspecify")? } else { self.simple(at)? };
                self.body.timing.push(at..end);
                Ok(end)
            }
            "default" if tokens.word(at + 1) == "disable" => {
                let end = self.simple(at)?;
                self.body.default_disables.push((at..end, context.scope));
                Ok(end)
            }
            "default" | "global" | "clocking" => {
                let is_reference = tokens.word(at) == "default" && tokens.word(at + 3) == ";";
                let end = if is_reference { at + 4 } else { self.until(at, "endclocking")? };
                self.body.clockings.push(at..end);
                Ok(end)
            }
            "checker" => self.until(at, "endchecker"),
            "class" => self.until(at, "endclass"),
            "covergroup" => self.until(at, "endgroup"),
            "module" | "program" | "interface" => {
                let what = tokens.word(at);
                Err(tokens.unsupported(at, format!("this {what} is inside another, which is not read")))
            }
            "bind" => self.bind(at, context),
            _ => {
                let end = self.simple(at)?;
                self.classify(at..end, context);
                Ok(end)
            }
        }
    }

    /// Records a statement that ends at its first semicolon.
    fn classify(&mut self, span: Span, context: Context) {
        let (tokens, at, semicolon) = (self.tokens, span.start, span.end - 1);
        let is_gate = GATES.contains(&tokens.word(at));
        let operator = tokens.find(span.clone(), &["=", "<=", "+=", "-=", "*=", "&=", "|=", "^=", "++", "--"]);
        let has_ports = tokens.word(semicolon - 1) == ")" && operator.is_none();
        if context.procedure.is_none() && (is_gate || (tokens.name(at).is_some() && has_ports)) {
            let ends = tokens.split(at..semicolon, &[","]).into_iter().map(|instance| tokens.before(instance.end));
            let connections = ends.filter(|&last| tokens.word(last) == "(").collect();
            self.body.instances.push(Instance { span: span.clone(), scope: context.scope, connections });
            if !is_gate {
                return;
            }
        } else if let (Some(Kind::System), Some(procedure)) = (tokens.kind(at), context.procedure) {
            self.body.system_calls.push((span.clone(), procedure));
        } else if declaration::starts_at(tokens, at) {
            self.declare(at..semicolon, semicolon, context);
        } else if tokens.word(at) == "assign" {
            let mut start = if tokens.word(at + 1) == "(" { tokens.after(at + 1) } else { at + 1 };
            if tokens.word(start) == "#" {
                start = tokens.after(start + 1);
            }
            for part in tokens.split(start..semicolon, &[","]) {
                let target = part.start..tokens.find(part.clone(), &["="]).unwrap_or(part.end);
                self.body.assignments.push(Assignment { target, procedure: context.procedure });
            }
        } else if let (Some(operator), Some(_)) = (operator, context.procedure) {
            let target = if operator == at { at + 1..semicolon } else { at..operator };
            self.body.assignments.push(Assignment { target, procedure: context.procedure });
        }
        // After the name of a type, `#` gives parameters.
        let is_delay = |&at: &usize| tokens.word(at) == "#" && tokens.name(at.wrapping_sub(1)).is_none();
        for hash in tokens.outermost(span).filter(is_delay) {
            // A delay in a blocking assignment holds up the statements after it.
            let procedure =
                context.procedure.filter(|&procedure| self.is_initial(procedure) || tokens.word(hash - 1) == "=");
            self.body.delays.push((hash..tokens.after(hash + 1), procedure));
        }
    }

    fn is_initial(&self, procedure: usize) -> bool {
        self.tokens.word(self.body.procedures[procedure].span.start) == "initial"
    }

    pub fn declare(&mut self, list: Span, end: usize, context: Context) {
        let like = Declaration {
            name: 0,
            head: 0..0,
            packed: Vec::new(),
            unpacked: Vec::new(),
            end,
            visible: self.span.clone(),
            scope: context.scope,
            is_in_parameter_list: false,
            is_local: context.procedure.is_some(),
        };
        self.body.declarations.extend(declaration::list(self.tokens, list, &like));
    }

    /// Limits the declarations since `first` to a block, unless they are in a narrower one.
    pub fn confine(&mut self, first: usize, block: Span) {
        for declaration in &mut self.body.declarations[first..] {
            if declaration.visible == self.span {
                declaration.visible = block.clone();
            }
        }
    }

    fn begin_procedure(&mut self, at: usize, context: Context) -> (usize, Context) {
        let (span, scope) = (at..at, context.scope);
        let procedure = Procedure { span: span.clone(), scope, event: None, statement: span, branchings: Vec::new() };
        self.body.procedures.push(procedure);
        let index = self.body.procedures.len() - 1;
        (index, Context { procedure: Some(index), is_conditional: false, is_repeated: false, ..context })
    }

    fn block(&mut self, at: usize, context: Context) -> Result<usize, Problem> {
        let (index, inner) = self.begin_procedure(at, context);
        let event = (self.tokens.word(at + 1) == "@").then(|| at + 2..self.event_end(at + 1));
        let start = event.as_ref().map_or(at + 1, |event| event.end);
        let end = self.statement(start, inner)?;
        let procedure = &mut self.body.procedures[index];
        (procedure.span, procedure.event, procedure.statement) = (at..end, event, start..end);
        procedure.branchings.sort_by_key(|branching| branching.span.start);
        Ok(end)
    }

    /// The position after the event that follows an `@`.
    pub fn event_end(&self, at: usize) -> usize {
        let mut end = self.tokens.after(at + 1);
        while self.tokens.word(end) == "." {
            end += 2;
        }
        end
    }

    fn routine(&mut self, at: usize, closer: &str, context: Context) -> Result<usize, Problem> {
        let (index, inner) = self.begin_procedure(at, context);
        let inner = Context { is_conditional: true, is_repeated: true, ..inner };
        let (first, start) = (self.body.declarations.len(), self.simple(at)?);
        if self.tokens.word(start - 2) == ")" {
            self.declare(self.tokens.inside(self.tokens.before(start - 1)), start - 1, inner);
        }
        let last = self.statements(start, &[closer], inner)?;
        let end = self.after_closer(last);
        self.confine(first, at..end);
        (self.body.procedures[index].span, self.body.procedures[index].statement) = (at..end, start..last);
        Ok(end)
    }

    fn bind(&mut self, at: usize, context: Context) -> Result<usize, Problem> {
        let (tokens, end) = (self.tokens, self.simple(at)?);
        // The target ends where one name follows another without a dot, a colon or a comma.
        let follows_target = |&module: &usize| {
            tokens.name(module).is_some() && (tokens.name(module - 1).is_some() || tokens.word(module - 1) == "]")
        };
        let module = tokens.outermost(at + 1..end).find(follows_target);
        let module = module.ok_or_else(|| tokens.malformed(at, "syntax error: this bind names no module"))?;
        self.body.binds.push(Bind { span: at..end, module, scope: context.scope });
        Ok(end)
    }

    /// To the next semicolon.
    pub fn simple(&self, start: usize) -> Result<usize, Problem> {
        for at in self.tokens.outermost(start..self.span.end) {
            let word = self.tokens.word(at);
            if word == ";" {
                return Ok(at + 1);
            }
            let is_closer = word.starts_with("end") || word == "else";
            if self.tokens.kind(at) == Some(Kind::Keyword) && (at > start || is_closer) && STARTERS.contains(&word) {
                return Err(self.unexpected(at));
            }
        }
        Err(self.unexpected(self.span.end))
    }

    /// To a keyword such as `endproperty`, whatever is before it.
    fn until(&self, start: usize, closer: &str) -> Result<usize, Problem> {
        let last = self.tokens.find(start..self.span.end, &[closer]);
        let missing = || self.tokens.malformed(start, format!("syntax error: {closer} is missing"));
        last.map(|last| self.after_closer(last)).ok_or_else(missing)
    }

    /// Steps over a keyword such as `begin` or `end`, and the label after it.
    pub fn after_closer(&self, at: usize) -> usize {
        if self.tokens.word(at + 1) == ":" && self.tokens.name(at + 2).is_some() { at + 3 } else { at + 1 }
    }

    pub fn unexpected(&self, at: usize) -> Problem {
        let text = self.tokens.list.get(at).map_or("the end of the file", |token| &token.text);
        self.tokens.malformed(at, format!("syntax error before {text}"))
    }
}
