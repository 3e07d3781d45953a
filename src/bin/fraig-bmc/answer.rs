//! What a report says about the question, beside the verdict.

use fraig_bmc::miter::{self, Miter, Warning};
use fraig_bmc::trace::Trace;
use fraig_bmc::{PropertyOutcome, Verdict};

use crate::output;
use crate::report::{Difference, Explanation, Registers, Report};

/// Says what is about to be checked.
pub fn announce(question: &miter::Report) {
    let text = question.to_string();
    if !text.is_empty() {
        output::note(text);
    }
}

pub fn add(report: &mut Report, miter: &Miter, trace: Option<&Trace>) {
    let snake_case = |role: miter::Role| {
        let name = format!("{role:?}");
        let words =
            name.char_indices().flat_map(|(at, c)| (at > 0 && c.is_uppercase()).then_some('_').into_iter().chain([c]));
        words.collect::<String>().to_lowercase()
    };
    report.question = miter.report().roles().map(|(role, names)| (snake_case(role), names.to_vec())).collect();
    let warnings: Vec<String> = miter.report().warnings().iter().map(Warning::to_string).collect();
    report.question.extend((!warnings.is_empty()).then(|| ("warnings".to_owned(), warnings)));
    report.explanation = trace.and_then(|trace| miter.explain(trace)).map(|explanation| {
        let difference = |own: &miter::Difference| Difference { name: own.name.clone(), values: own.values.clone() };
        let registers = |(step, names): &(usize, Vec<String>)| Registers { step: *step, names: names.clone() };
        Explanation {
            text: explanation.to_string(),
            outputs: explanation.differences.iter().map(difference).collect(),
            registers: explanation.registers.iter().map(registers).collect(),
            from_start_values: explanation.is_from_start_values,
        }
    });
}

/// The warning for something that should happen in some run, unless it does.
pub fn unmet(outcome: &PropertyOutcome, warning: &Warning) -> Option<String> {
    match outcome.verdict() {
        Verdict::Unsafe(_) => None,
        _ if outcome.fails_by().is_some() => None,
        Verdict::Proved => Some(warning.to_string()),
        _ => Some(format!("in the first {} steps at least, {warning}", outcome.frames())),
    }
}
