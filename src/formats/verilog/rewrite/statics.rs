//! Variables of functions and tasks that are not `automatic`.
//!
//! In a simulator such a variable keeps its value from one call to the next, so what a call reads before it assigns
//! depends on how often and in which order the callers have run. No netlist does that, and both readers start a call
//! with a constant. So each read is traced back along the paths of the routine. Where an old value might be read, the
//! call starts with a value that may be anything. Where it cannot be given one, or an old value is certain to be read,
//! the design is refused.

use super::calls::Callers;
use super::named_types::ALL_UNKNOWN;
use super::paths::{Assigned, Course};
use super::rewriter::Rewriter;
use crate::formats::netlist::Problem;
use crate::formats::verilog::outline::{Declaration, Procedure};
use crate::formats::verilog::text::Span;

/// A local variable, or the result of a function.
struct Variable {
    declaration: Declaration,
    /// The statements that can see it, and where they name it.
    statements: Span,
    uses: Vec<usize>,
    /// Whether the caller reads it.
    is_result: bool,
}

impl Rewriter<'_, '_> {
    pub(super) fn forget_earlier_calls(&mut self) -> Result<(), Problem> {
        let tokens = self.tokens;
        for routine in &self.unit.body.procedures {
            let Some(name) = self.name_of(routine) else { continue };
            let mut callers = None;
            for variable in self.variables_of(routine) {
                let course = Course::of(self, routine, &variable.uses, variable.statements.clone());
                // A function that returns without a value gives `x`, if its type has one.
                let gives_x = tokens.name(variable.declaration.name) == Some(name)
                    && !self.types.is_two_state(&variable.declaration);
                if course.least(variable.is_result && !gives_x) >= Assigned::Surely {
                    continue;
                }
                let callers = *callers.get_or_insert_with(|| self.callers_of(name));
                // For a parameter or a range, the standard starts each call afresh.
                if self.is_automatic(&variable.declaration, routine) || !callers.at_run_time {
                    self.clear_if_two_state(&variable);
                } else if !self.sets_same_bits_first(routine, &course) {
                    self.forget(routine, &variable, &course, callers)?;
                }
            }
        }
        Ok(())
    }

    fn forget(
        &mut self,
        routine: &Procedure,
        variable: &Variable,
        course: &Course,
        callers: Callers,
    ) -> Result<(), Problem> {
        let (tokens, declaration) = (self.tokens, &variable.declaration);
        // An undefined value excuses a difference, which a variable that starts with a value must not.
        let would_excuse = !self.purpose.is_formal && self.types.is_two_state(declaration) && {
            let promised = Course::with_full_cases(self, routine, &variable.uses, variable.statements.clone());
            promised.least(variable.is_result) < Assigned::Surely
        };
        let has_value = !variable.is_result && declaration.value(tokens).is_some();
        let can_have_wire = self.is_instantiable() && !callers.need_constant;
        // To synthesis it is undefined, so there a plain `x` will do.
        let needs_wire = self.purpose.is_formal || self.types.is_two_state(declaration);
        if course.at_reads == Assigned::No || has_value || would_excuse || (needs_wire && !can_have_wire) {
            let complaint = format!(
                "{} may keep its value from call to call, which is not modelled; assign it first, or write `automatic`",
                tokens.list[declaration.name].text
            );
            return Err(tokens.unsupported(declaration.name, complaint));
        }
        let statement = if can_have_wire {
            self.assignment_of_any_value(declaration)
        } else {
            self.assignment_to_all(declaration, ALL_UNKNOWN)
        };
        self.edits.append(variable.statements.start - 1, &statement);
        Ok(())
    }

    /// If every call assigns the same bits before it reads any, no call has left anything in the others.
    fn sets_same_bits_first(&self, routine: &Procedure, course: &Course) -> bool {
        let reads_too_early = course.doubtful_reads.iter().any(|&read| self.may_precede(routine, read, &course.writes));
        !reads_too_early && course.writes.iter().all(|&write| self.always_sets_same_bits(routine, write))
    }

    /// `read_verilog` starts it at `x`.
    fn clear_if_two_state(&mut self, variable: &Variable) {
        let declaration = &variable.declaration;
        let has_value = !variable.is_result && declaration.value(self.tokens).is_some();
        if !self.is_for_slang() && !has_value && self.types.is_two_state(declaration) {
            let statement = self.assignment_to_all(declaration, "0");
            self.edits.append(variable.statements.start - 1, &statement);
        }
    }

    /// The variables that a call does not set by its arguments.
    fn variables_of(&self, routine: &Procedure) -> Vec<Variable> {
        let (tokens, all) = (self.tokens, &self.unit.body.declarations);
        let locals: Vec<&Declaration> = all.iter().filter(|own| routine.span.contains(&own.name)).collect();
        // The statements of a block follow all of its declarations.
        let statements_of = |block: &Span| {
            let beside = locals.iter().filter(|own| own.visible == *block).map(|own| own.end + 1);
            beside.max().unwrap_or(0).max(routine.statement.start)..block.end.min(routine.statement.end)
        };
        let mut variables = Vec::new();
        for &local in locals.iter().filter(|own| own.is_signal(tokens) && !self.is_loop_variable(own.name)) {
            let mut alike =
                self.names.all(&tokens.list[local.name].text).iter().filter(|own| own.visible == local.visible);
            if !alike.any(|own| own.name < routine.statement.start || own.has(tokens, &["input", "inout"])) {
                let statements = statements_of(&local.visible);
                // The start values of later declarations may read it.
                let uses = self.uses(local, local.end..statements.end).collect();
                let is_result = local.has(tokens, &["output"]);
                variables.push(Variable { declaration: local.clone(), statements, uses, is_result });
            }
        }
        for &output in locals.iter().filter(|own| own.name < routine.statement.start && own.has(tokens, &["output"])) {
            let statements = statements_of(&routine.span);
            let uses = self.uses(output, statements.clone()).collect();
            variables.push(Variable { declaration: output.clone(), statements, uses, is_result: true });
        }
        if let Some(declaration) = self.result_of(routine) {
            let statements = statements_of(&routine.span);
            let is_use =
                |&at: &usize| tokens.own_name(at) == tokens.name(declaration.name) && tokens.word(at + 1) != "(";
            let uses = statements.clone().filter(is_use).collect();
            variables.push(Variable { declaration, statements, uses, is_result: true });
        }
        variables
    }

    /// The variable that has the name of a function.
    fn result_of(&self, routine: &Procedure) -> Option<Declaration> {
        let tokens = self.tokens;
        let name = tokens.find(routine.span.clone(), &["(", ";"])? - 1;
        (tokens.word(routine.span.start) == "function" && tokens.word(name - 1) != "void").then(|| Declaration {
            name,
            head: routine.span.start + 1..name,
            packed: Vec::new(),
            unpacked: Vec::new(),
            end: routine.statement.start,
            visible: routine.span.clone(),
            scope: routine.scope,
            is_in_parameter_list: false,
            is_local: true,
        })
    }

    /// A variable without a lifetime of its own has that of its routine, or else that of its module or package.
    fn is_automatic(&self, variable: &Declaration, routine: &Procedure) -> bool {
        let places = [variable.head.start, routine.span.start + 1, self.unit.span.start + 1];
        places.map(|at| self.tokens.word(at)).into_iter().find(|&word| matches!(word, "automatic" | "static"))
            == Some("automatic")
    }
}
