//! A backend that writes down what it is asked.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::formula::write_clause;
use super::{Answer, Error, Limits, Lit, SatBackend};

/// Passes all calls on to another backend, and writes them into a folder as incremental CNF.
///
/// Each solver that is asked anything gets a file, from `000001.icnf` up: `p inccnf`, the clauses, and for each call
/// a line `a ASSUMPTIONS 0`. A comment before that has its budget, and one after it the answer. A call is written
/// before it is made, so the file of a solver that crashed ends with the fatal one. No file is ever replaced.
#[derive(Debug)]
pub struct Recorder<B> {
    solver: B,
    folder: Arc<Folder>,
    /// It is open only during a call, as a run may hold more solvers than a process may hold files.
    path: Option<PathBuf>,
    /// The lines since the last call.
    pending: Vec<u8>,
}

#[derive(Debug)]
struct Folder {
    path: PathBuf,
    files: AtomicU64,
}

impl<B: SatBackend> Recorder<B> {
    /// Records `solver`, which must have no clauses yet, and all solvers that are made from it.
    ///
    /// # Errors
    /// The folder cannot be made.
    pub fn new(solver: B, folder: impl Into<PathBuf>) -> Result<Self, Error> {
        let folder = Arc::new(Folder { path: folder.into(), files: AtomicU64::new(0) });
        let recorder = Recorder { solver, folder, path: None, pending: Vec::new() };
        fs::create_dir_all(&recorder.folder.path).map_err(|error| recorder.failure(&error))?;
        Ok(recorder)
    }

    fn beside(&self, solver: B) -> Self {
        Recorder { solver, folder: Arc::clone(&self.folder), path: None, pending: Vec::new() }
    }

    fn write_call(&mut self, assumptions: &[Lit], limits: &Limits) -> io::Result<File> {
        if let Some(budget) = limits.conflicts().filter(|&budget| budget < u64::MAX) {
            writeln!(self.pending, "c budget {budget}")?;
        }
        self.pending.extend(b"a ");
        write_clause(&mut self.pending, assumptions)?;
        let mut file = match &self.path {
            Some(path) => File::options().append(true).open(path)?,
            None => {
                let number = 1 + self.folder.files.fetch_add(1, Ordering::Relaxed);
                let mut file = File::create_new(self.path.insert(self.folder.path.join(format!("{number:06}.icnf"))))?;
                writeln!(file, "p inccnf")?;
                file
            }
        };
        file.write_all(&std::mem::take(&mut self.pending))?;
        Ok(file)
    }

    fn failure(&self, error: &io::Error) -> Error {
        Error::failed(self.name(), format!("cannot write its queries to {}: {error}", self.folder.path.display()))
    }
}

impl<B: SatBackend> SatBackend for Recorder<B> {
    fn name(&self) -> &str {
        self.solver.name()
    }

    fn version(&self) -> Option<String> {
        self.solver.version()
    }

    fn fresh(&self) -> Result<Self, Error> {
        self.solver.fresh().map(|solver| self.beside(solver))
    }

    fn fresh_light(&self) -> Result<Self, Error> {
        self.solver.fresh_light().map(|solver| self.beside(solver))
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        write_clause(&mut self.pending, clause).map_err(|error| self.failure(&error))?;
        self.solver.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        let mut file = self.write_call(assumptions, limits).map_err(|error| self.failure(&error))?;
        let answer = self.solver.solve(assumptions, limits)?;
        let comment = match answer {
            Answer::Sat(_) => "c sat\n",
            Answer::Unsat => "c unsat\n",
            Answer::Unknown => "c unknown\n",
        };
        file.write_all(comment.as_bytes()).map_err(|error| self.failure(&error))?;
        Ok(answer)
    }

    fn conflicts(&self) -> Option<u64> {
        self.solver.conflicts()
    }
}
