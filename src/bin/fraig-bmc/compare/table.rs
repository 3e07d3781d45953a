//! The rows as a table for people, as CSV and as JSON.

use std::io::{self, Write};
use std::path::PathBuf;

use serde::Serialize;

use super::row::{Row, Source};
use crate::summary::printable;

const COLUMNS: [&str; 13] = [
    "file",
    "backend",
    "reduce",
    "verdict",
    "frames",
    "seconds",
    "trivial",
    "structural",
    "functional",
    "SAT calls",
    "SAT time",
    "engine",
    "version",
];
/// The first columns hold words, as does the last. Those are set flush left.
const WORDS: usize = 4;

pub(super) struct Table {
    widths: [usize; COLUMNS.len()],
}

impl Table {
    pub fn new(files: &[PathBuf], backends: &[String]) -> Table {
        let mut widths = COLUMNS.map(|title| title.len().max(10));
        widths[0] = files.iter().map(|file| file.to_string_lossy().chars().count()).fold(4, usize::max);
        widths[1] = backends.iter().map(|name| name.chars().count()).fold(7, usize::max);
        Table { widths }
    }

    pub fn head(&self) -> String {
        self.set(&COLUMNS.map(str::to_owned))
    }

    pub fn line(&self, row: &Row) -> String {
        let mut cells = vec![printable(&row.file), printable(&row.backend), row.reduce.clone(), row.verdict.clone()];
        if row.error.is_none() {
            cells.extend([row.frames.to_string(), format!("{:.2}", row.seconds)]);
            cells.extend([row.trivial, row.structural, row.functional, row.sat_calls].map(|count| count.to_string()));
            cells.push(format!("{:.2}", row.sat_seconds));
            cells.push(row.engine.unwrap_or("-").to_owned());
            cells.push(printable(row.version.as_deref().unwrap_or("-")));
        }
        self.set(&cells) + if row.contradicted { "  CONTRADICTION" } else { "" }
    }

    fn set(&self, cells: &[String]) -> String {
        let pad = |(at, (cell, &width))| {
            if at < WORDS || at + 1 == COLUMNS.len() { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        };
        cells.iter().zip(&self.widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end().to_owned()
    }
}

pub(super) fn write_csv(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    for row in rows {
        let (file, backend, error) = (as_text(&row.file), as_text(&row.backend), row.error.as_deref().map(as_text));
        writer.serialize(Row {
            file,
            backend,
            error,
            reduce: row.reduce.clone(),
            version: row.version.as_deref().map(as_text),
            verdict: row.verdict.clone(),
            source: Source::default(),
            curve: Vec::new(),
            ..*row
        })?;
    }
    writer.flush()
}

pub(super) fn write_json(rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Entry<'a> {
        #[serde(flatten)]
        row: &'a Row,
        #[serde(flatten)]
        source: &'a Source,
    }
    let entries: Vec<Entry> = rows.iter().map(|row| Entry { row, source: &row.source }).collect();
    serde_json::to_writer_pretty(&mut *out, &entries)?;
    writeln!(out)
}

/// A spreadsheet would take a cell that starts like a formula for one.
fn as_text(cell: &str) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.to_owned() }
}
