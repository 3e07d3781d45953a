//! Any program that reads DIMACS and answers as in the SAT Competition.

mod reply;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::formula::write_clause;
use super::{Answer, Error, Formula, Limits, Lit, OneShot, OneShotSolver, Stop};
use crate::process::{self, Scratch};

/// How long a program gets for its version, and for its first formula.
const PATIENCE: Duration = Duration::from_secs(1);

/// A solver that runs as a process for each call. Needs the feature `exec`.
///
/// The program gets the formula as the file in its last argument, and on standard input. It must print one `s` line,
/// `v` lines for a model, and else only comments. Each model is checked, but `s UNSATISFIABLE` is believed. A crash or
/// any other reply is an error.
///
/// `$TMPDIR` names a folder that is removed after the call. The program and that folder go even if this process is
/// killed: from the first call on, one idle shell waits for the process to end, and then cleans up.
///
/// A budget of conflicts becomes one of time, so runs with the same seed can differ.
///
/// ```no_run
/// let backend = fraig_bmc::sat::Program::new("kissat").with_arg("--unsat").start()?;
/// # Ok::<(), fraig_bmc::sat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    name: String,
    path: PathBuf,
    arguments: Vec<OsString>,
}

impl Program {
    /// A path without a folder is looked up in `PATH`.
    pub fn new(path: impl Into<PathBuf>) -> Program {
        let path = path.into();
        Program { name: format!("exec:{}", path.display()), path, arguments: Vec::new() }
    }

    /// Adds an argument before the file.
    #[must_use]
    pub fn with_arg(mut self, argument: impl Into<OsString>) -> Program {
        self.arguments.push(argument.into());
        self
    }

    /// The backend, once the program has been tried on a tiny formula.
    ///
    /// # Errors
    /// The program cannot be run, or gives a wrong reply.
    pub fn start(mut self) -> Result<OneShot<Program>, Error> {
        let (x, y, mut formula) = (Lit::new(0, false), Lit::new(1, false), Formula::new());
        formula.add_clause(&[x, y]);
        formula.add_clause(&[!y]);
        match self.solve(&formula, &Limits::new(soon()))? {
            Answer::Sat(model) if !formula.is_satisfied_by(&model) => {
                Err(self.failure("its model leaves a clause false"))
            }
            Answer::Unsat => Err(self.failure("it calls a satisfiable formula unsatisfiable")),
            _ => Ok(OneShot::new(self)),
        }
    }

    fn failure(&self, reason: impl std::fmt::Display) -> Error {
        Error::failed(&self.name, reason)
    }
}

impl OneShotSolver for Program {
    fn name(&self) -> &str {
        &self.name
    }

    /// The first line that `--version` prints.
    fn version(&self) -> Option<String> {
        let ended = process::run(Command::new(&self.path).arg("--version").stdin(Stdio::null()), &soon()).ok()??;
        let line = ended.output.lines().next()?.ok()?;
        (ended.status.success() && !line.trim().is_empty()).then(|| line.trim().chars().take(80).collect())
    }

    fn solve(&mut self, formula: &Formula, limits: &Limits) -> Result<Answer, Error> {
        let unwritten = |error: io::Error| self.failure(format!("cannot write its formula: {error}"));
        let folder = Scratch::new_in(&std::env::temp_dir()).map_err(unwritten)?;
        let file = folder.path().join("formula.cnf");
        write_formula(formula, &file).map_err(unwritten)?;
        let run = || {
            let mut command = Command::new(&self.path);
            // A program that is killed cannot remove its own temporary files, so they go with the formula.
            command.args(&self.arguments).arg(&file).stdin(File::open(&file)?).env("TMPDIR", folder.path());
            process::run(&mut command, &limits.as_time(formula.clauses().len()))
        };
        match run().map_err(|error| self.failure(format!("cannot run it: {error}")))? {
            Some(ended) => reply::read(ended, formula.variables()).map_err(|reason| self.failure(reason)),
            None => Ok(Answer::Unknown),
        }
    }
}

fn soon() -> Stop {
    Stop::new().with_deadline(Instant::now() + PATIENCE)
}

fn write_formula(formula: &Formula, path: &Path) -> io::Result<()> {
    let mut out = BufWriter::new(File::create_new(path)?);
    writeln!(out, "p cnf {} {}", formula.variables(), formula.clauses().len())?;
    formula.clauses().try_for_each(|clause| write_clause(&mut out, clause))?;
    out.flush()
}
