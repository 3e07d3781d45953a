//! Blocks, branches, loops and assertions. They are written alike in procedures and as generate constructs.

use super::parser::{Context, Parser};
use super::{Branching, Case, Check, Loop, Scope, declaration};
use crate::formats::netlist::Problem;

/// The parser recurses, and this keeps it well inside the stack of any thread.
const DEEPEST: usize = 200;
const VERBS: &[&str] = &["assert", "assume", "cover", "restrict"];

impl Parser<'_> {
    pub fn statement(&mut self, start: usize, context: Context) -> Result<usize, Problem> {
        let tokens = self.tokens;
        if start >= self.span.end {
            return Err(self.unexpected(self.span.end));
        } else if context.depth > DEEPEST {
            return Err(tokens.unsupported(start, format!("statements are nested more than {DEEPEST} deep")));
        }
        let context = Context { depth: context.depth + 1, ..context };
        let at = if tokens.name(start).is_some() && tokens.word(start + 1) == ":" { start + 2 } else { start };
        let repeated = Context { is_conditional: true, is_repeated: true, ..context };
        match tokens.word(at) {
            "begin" | "fork" => self.sequence(at, context),
            "unique" | "unique0" | "priority" => self.statement(at + 1, context),
            "if" => self.branching(at, context),
            "case" | "casez" | "casex" => self.case(at, context),
            "for" => self.for_loop(at, repeated),
            "foreach" | "while" | "repeat" | "wait" if tokens.word(at + 1) == "(" => {
                self.statement(tokens.after(at + 1), repeated)
            }
            "forever" => self.statement(at + 1, repeated),
            "do" => self.statement(at + 1, repeated).and_then(|end| self.simple(end)),
            "@" => self.statement(self.event_end(at), context),
            "#" => {
                self.body.delays.push((at..tokens.after(at + 1), context.procedure));
                self.statement(tokens.after(at + 1), context)
            }
            verb if VERBS.contains(&verb) => self.check(start, at, context),
            _ => self.item(at, context),
        }
    }

    /// Reads statements up to one of some keywords, and returns its position.
    pub fn statements(&mut self, mut at: usize, closers: &[&str], context: Context) -> Result<usize, Problem> {
        while !closers.contains(&self.tokens.word(at)) {
            at = self.statement(at, context)?;
        }
        Ok(at)
    }

    fn sequence(&mut self, at: usize, mut context: Context) -> Result<usize, Problem> {
        let (first, start) = (self.body.declarations.len(), self.after_closer(at));
        if context.procedure.is_none() {
            context.scope = self.open_scope(start, false, context);
        }
        let last = self.statements(start, &["end", "join", "join_any", "join_none"], context)?;
        if context.procedure.is_none() {
            self.body.scopes[context.scope].span.end = last;
        }
        self.confine(first, at..last);
        Ok(self.after_closer(last))
    }

    /// What a branch or a loop controls. In a generate construct that is a scope, with `begin` or without.
    fn arm(&mut self, at: usize, context: Context) -> Result<usize, Problem> {
        let context = Context { is_conditional: true, ..context };
        let is_labelled = self.tokens.word(at + 1) == ":" && self.tokens.word(at + 2) == "begin";
        if context.procedure.is_some() || self.tokens.word(at) == "begin" || is_labelled {
            return self.statement(at, context);
        }
        let scope = self.open_scope(at, true, context);
        let end = self.statement(at, Context { scope, ..context })?;
        self.body.scopes[scope].span.end = end;
        Ok(end)
    }

    fn open_scope(&mut self, start: usize, is_bare: bool, context: Context) -> usize {
        self.body.scopes.push(Scope { parent: Some(context.scope), span: start..start, is_bare });
        self.body.scopes.len() - 1
    }

    /// The position after the parenthesis that must stand at `at`.
    fn after_parenthesis(&self, at: usize) -> Result<usize, Problem> {
        if self.tokens.word(at) == "(" { Ok(self.tokens.after(at)) } else { Err(self.unexpected(at)) }
    }

    /// A chain of `else if` may be long, so it is followed in a loop.
    fn branching(&mut self, first: usize, context: Context) -> Result<usize, Problem> {
        let (mut at, mut arms) = (first, Vec::new());
        let end = loop {
            let start = self.after_parenthesis(at + 1)?;
            let end = self.arm(start, context)?;
            arms.push((at, start..end));
            match (self.tokens.word(end), self.tokens.word(end + 1)) {
                ("else", "if") => at = end + 1,
                ("else", _) => break self.arm(end + 1, context)?,
                _ => break end,
            }
        };
        if let Some(procedure) = context.procedure {
            self.body.procedures[procedure].branchings.push(Branching { span: first..end, arms });
        }
        Ok(end)
    }

    fn case(&mut self, first: usize, context: Context) -> Result<usize, Problem> {
        let tokens = self.tokens;
        let mut at = self.after_parenthesis(first + 1)?;
        if tokens.word(at) == "inside" {
            at += 1;
        }
        let (mut labels, mut default) = (Vec::new(), None);
        while tokens.word(at) != "endcase" {
            if tokens.word(at) == "default" {
                if default.is_some() {
                    return Err(tokens.malformed(at, "syntax error: this case has a second default"));
                }
                let end = self.arm(if tokens.word(at + 1) == ":" { at + 2 } else { at + 1 }, context)?;
                default = Some(at..end);
                at = end;
                continue;
            }
            let colon = tokens.find_colon(at..self.span.end).filter(|&colon| tokens.find(at..colon, &[";"]).is_none());
            let colon = colon.ok_or_else(|| self.unexpected(at))?;
            labels.push(at..colon);
            at = self.arm(colon + 1, context)?;
        }
        if let Some(procedure) = context.procedure {
            self.body.cases.push(Case { span: first..at + 1, procedure, labels, default });
        }
        Ok(at + 1)
    }

    fn for_loop(&mut self, at: usize, context: Context) -> Result<usize, Problem> {
        let (first, inside) = (self.body.declarations.len(), self.after_parenthesis(at + 1)?);
        let header = self.tokens.split(self.tokens.inside(at + 1), &[";"]);
        let Ok([start, condition, step]) = <[_; 3]>::try_from(header) else { return Err(self.unexpected(inside - 1)) };
        if declaration::starts_at(self.tokens, start.start) {
            self.declare(start.clone(), start.end, context);
        }
        let end = self.arm(inside, context)?;
        self.confine(first, at..end);
        self.body.loops.push(Loop { span: at..end, start, condition, step, procedure: context.procedure });
        Ok(end)
    }

    fn check(&mut self, start: usize, keyword: usize, context: Context) -> Result<usize, Problem> {
        let tokens = self.tokens;
        let condition = match tokens.word(keyword + 1) {
            "property" | "sequence" | "final" => keyword + 2,
            "#" => keyword + 3,
            _ => keyword + 1,
        };
        // The action is parsed only to find its end, so what it holds is not recorded.
        let mut action = Parser::new(tokens, self.span.clone());
        let inner = Context { depth: context.depth, ..Context::default() };
        let mut end = self.after_parenthesis(condition)?;
        if tokens.word(end) == ";" {
            end += 1;
        } else {
            if tokens.word(end) != "else" {
                end = action.statement(end, inner)?;
            }
            if tokens.word(end) == "else" && tokens.word(keyword) != "cover" {
                end = action.statement(end + 1, inner)?;
            }
        }
        let is_in_procedure = context.procedure.is_some();
        self.body.checks.push(Check {
            span: start..end,
            keyword,
            condition,
            scope: context.scope,
            procedure: context.procedure,
            is_conditional: is_in_procedure && context.is_conditional,
            is_repeated: is_in_procedure && context.is_repeated,
        });
        Ok(end)
    }
}
