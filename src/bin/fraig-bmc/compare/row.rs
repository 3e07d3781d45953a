//! The result of one run, and whether it contradicts another.

use fraig_bmc::Design;
use serde::Serialize;

use crate::origin::Origin;
use crate::report::Word;
use crate::watch::Stopped;

/// What the JSON of a row says about its design. The CSV has fixed columns, and leaves this out.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Source {
    #[serde(flatten)]
    origin: Origin,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

impl Source {
    pub fn new(design: &Design) -> Source {
        let warnings = design.notes().iter().map(ToString::to_string).collect();
        Source { origin: Origin::new(std::slice::from_ref(design)), warnings }
    }
}

/// One configuration on one file.
#[derive(Debug, Default, Serialize)]
pub(super) struct Row {
    pub file: String,
    pub backend: String,
    pub reduce: String,
    /// A verdict, or `error`.
    pub verdict: String,
    pub frames: usize,
    pub depth: Option<usize>,
    pub seconds: f64,
    pub trivial: u64,
    pub structural: u64,
    pub functional: u64,
    pub sat_calls: u64,
    pub sat_seconds: f64,
    pub contradicted: bool,
    pub error: Option<String>,
    /// The engine that gave the verdict.
    pub engine: Option<&'static str>,
    /// That of the backend.
    pub version: Option<String>,
    #[serde(skip)]
    pub source: Source,
    #[serde(skip)]
    pub word: Word,
    /// Seconds, and the frames cleared by then.
    #[serde(skip)]
    pub curve: Vec<(f64, usize)>,
}

impl Row {
    /// The row of a run that did not get to its end. A limit is no error.
    pub fn failed(error: &anyhow::Error) -> Row {
        if error.is::<Stopped>() {
            return Row { verdict: Word::Unknown.to_string(), ..Row::default() };
        }
        Row { verdict: "error".into(), error: Some(format!("{error:#}")), ..Row::default() }
    }

    /// Whether this row has a counterexample at a step that the other rules out.
    fn refutes(&self, other: &Row) -> bool {
        self.depth.is_some_and(|depth| other.word == Word::Proved || other.frames > depth)
    }
}

pub(super) fn flag_contradictions(rows: &mut [Row]) {
    for at in 0..rows.len() {
        rows[at].contradicted = rows.iter().any(|other| other.refutes(&rows[at]) || rows[at].refutes(other));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(results: &[(Word, usize)]) -> Vec<bool> {
        let row = |&(word, frames): &(Word, usize)| Row {
            word,
            frames,
            depth: (word == Word::Unsafe).then_some(frames),
            ..Row::default()
        };
        let mut rows: Vec<_> = results.iter().map(row).collect();
        flag_contradictions(&mut rows);
        rows.iter().map(|row| row.contradicted).collect()
    }

    #[test]
    fn a_counterexample_contradicts_whatever_clears_its_step() {
        assert_eq!(flags(&[(Word::Unsafe, 5), (Word::Unknown, 5), (Word::Unsafe, 5)]), [false; 3]);
        assert_eq!(flags(&[(Word::Unsafe, 5), (Word::Unknown, 6), (Word::Bounded, 2)]), [true, true, false]);
        assert_eq!(flags(&[(Word::Unsafe, 5), (Word::Unsafe, 6)]), [true; 2]);
        assert_eq!(flags(&[(Word::Proved, 1), (Word::Unsafe, 6)]), [true; 2]);
    }
}
