//! Who calls a function or a task, and what a call reads.

use rustc_hash::FxHashSet;

use super::rewriter::Rewriter;
use crate::formats::verilog::outline::{Declaration, Procedure, Unit};
use crate::formats::verilog::text::Span;

/// From where a routine is called, directly or through others.
#[derive(Clone, Copy, Default)]
pub(super) struct Callers {
    /// A block, a driver or a check calls it.
    pub at_run_time: bool,
    /// A call has constant arguments, or gives a parameter, a range or a start value.
    pub need_constant: bool,
}

impl<'a> Rewriter<'a, '_> {
    pub(super) fn is_used(&self, name: &str, routine: &Procedure) -> bool {
        let positions = self.hierarchy.used.iter().flat_map(|unit| unit.span.clone());
        positions.filter(|at| !routine.span.contains(at)).any(|at| self.tokens.name(at) == Some(name))
    }

    /// The name of a function or a task.
    pub(super) fn name_of(&self, procedure: &Procedure) -> Option<&'a str> {
        let tokens = self.tokens;
        let is_routine = matches!(tokens.word(procedure.span.start), "function" | "task");
        tokens.name(tokens.find(procedure.span.clone(), &["(", ";"]).filter(|_| is_routine)? - 1)
    }

    /// The functions and tasks of this unit that a span calls, itself or through others.
    pub(super) fn routines_called_in(&self, span: Span) -> Vec<Span> {
        let (mut routines, mut waiting, mut seen) = (Vec::new(), vec![span], FxHashSet::default());
        while let Some(span) = waiting.pop() {
            for name in span.filter_map(|at| self.tokens.name(at)) {
                if let Some(routine) = self.types.routine_in(name, self.unit).filter(|_| seen.insert(name)) {
                    waiting.push(routine.clone());
                    routines.push(routine);
                }
            }
        }
        routines
    }

    /// Whether a position is in a function or a task that a span calls.
    pub(super) fn is_called_in(&self, at: usize, span: Span) -> bool {
        let Some(wanted) = self.procedure_around(at).and_then(|routine| self.name_of(routine)) else { return false };
        let mut spans = std::iter::once(span.clone()).chain(self.routines_called_in(span));
        spans.any(|mut span| span.any(|at| self.tokens.name(at) == Some(wanted)))
    }

    pub(super) fn calls_task(&self, mut span: Span) -> bool {
        span.any(|at| self.tokens.name(at).is_some_and(|name| self.types.is_task(name)))
    }

    /// Where the routines that a span calls name signals of the module.
    pub(super) fn signals_in_calls(&self, span: Span) -> Vec<(usize, &'a Declaration)> {
        let positions = self.routines_called_in(span).into_iter().flat_map(|routine| self.signals_in(routine));
        let kept = positions.filter(|&at| !self.edits.is_removed(at) && !self.is_loop_variable(at));
        kept.filter_map(|at| Some((at, self.declaration(at).filter(|own| !own.is_local)?))).collect()
    }

    pub(super) fn callers_of(&self, name: &'a str) -> Callers {
        let (tokens, mut callers) = (self.tokens, Callers::default());
        let (mut waiting, mut seen) = (vec![name], FxHashSet::from_iter([name]));
        while let Some(name) = waiting.pop() {
            for &unit in &self.hierarchy.used {
                // Another module means this routine only by a dotted name. What a package has, all can see.
                let is_visible = unit.span == self.unit.span || !self.is_instantiable();
                let means_it =
                    |&at: &usize| tokens.name(at) == Some(name) && (is_visible || tokens.word(at - 1) == ".");
                for at in unit.span.clone().filter(means_it) {
                    let procedure = unit.body.procedures.iter().find(|own| own.span.contains(&at));
                    let declared = unit.body.declarations.iter().filter(|own| (own.head.start..own.end).contains(&at));
                    let declared: Vec<&Declaration> = declared.collect();
                    let is_value = |own: &&Declaration| own.value(tokens).is_some_and(|value| value.contains(&at));
                    let initialised = declared.iter().copied().find(is_value).filter(|own| own.is_signal(tokens));
                    let is_header =
                        procedure.is_some_and(|own| self.name_of(own).is_some() && at < own.statement.start);
                    let is_constant = tokens.word(at + 1) == "("
                        && !is_header
                        && !self.types.is_task(name)
                        && !self.reads_changing_signal(tokens.inside(at + 1));
                    callers.need_constant |= is_constant;
                    match procedure {
                        _ if !declared.is_empty() && initialised.is_none() => callers.need_constant = true,
                        _ if is_constant && self.is_in_place_of_constant(unit, at) => {}
                        Some(caller) => match self.name_of(caller) {
                            Some(caller) => waiting.extend(seen.insert(caller).then_some(caller)),
                            None => {
                                callers.at_run_time = true;
                                callers.need_constant |= tokens.word(caller.span.start) == "initial";
                            }
                        },
                        None if initialised.is_some() || self.is_in_driver_or_check(unit, at) => {
                            callers.at_run_time = true;
                            callers.need_constant |= initialised.is_some_and(|own| !own.has(tokens, &["wire"]));
                        }
                        None => callers.need_constant |= !self.statement_has(unit, at, "import"),
                    }
                }
            }
        }
        callers
    }

    /// Whether a position is in a select, the count of a replication, the size of a cast, the header of a loop or a label.
    fn is_in_place_of_constant(&self, unit: &Unit, at: usize) -> bool {
        let tokens = self.tokens;
        let is_around = |open: usize| match tokens.word(open) {
            "[" => tokens.inside(open).contains(&at),
            "{" => {
                tokens.find(tokens.inside(open), &["{", ","]).is_some_and(|next| at < next && tokens.word(next) == "{")
            }
            _ => false,
        };
        let headers = unit.body.loops.iter().map(|own| own.start.start..own.step.end);
        let mut spans = headers.chain(unit.body.cases.iter().flat_map(|case| case.labels.iter().cloned()));
        (unit.span.start..at).rev().take_while(|&at| tokens.word(at) != ";").any(is_around)
            || tokens.word(tokens.after(at + 1)) == "'"
            || spans.any(|span| span.contains(&at))
    }

    fn is_in_driver_or_check(&self, unit: &Unit, at: usize) -> bool {
        let body = &unit.body;
        let connections = body.instances.iter().flat_map(|own| &own.connections).map(|&list| self.tokens.inside(list));
        let checks = body.checks.iter().map(|own| &own.span).chain(&body.properties);
        let mut spans = checks.chain(body.binds.iter().map(|own| &own.span)).cloned().chain(connections);
        self.statement_has(unit, at, "assign") || spans.any(|span| span.contains(&at))
    }

    /// Whether a keyword stands before a position, with no semicolon between them.
    fn statement_has(&self, unit: &Unit, at: usize, keyword: &str) -> bool {
        let mut words = (unit.span.start..at).rev().map(|at| self.tokens.word(at)).take_while(|&word| word != ";");
        words.any(|word| word == keyword)
    }
}
