//! The result of one run, and whether it contradicts another.

use serde::Serialize;

use crate::report::Word;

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
    pub word: Word,
    /// Seconds, and the frames cleared by then.
    #[serde(skip)]
    pub curve: Vec<(f64, usize)>,
}

impl Row {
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
