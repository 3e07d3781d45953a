//! All the code of a design: its sources, and the library files that they turn out to need.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::outline::{self, Unit, UnitKind};
use super::sources::{Sources, has_extension};
use super::text::{Language, Lexer, Place, Preprocessor, Tokens};
use crate::formats::netlist::{Netlist, Problem};

/// The choices that decide which tokens the sources have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lexing {
    /// That of the sources whose names do not end in `.sv`.
    pub language: Language,
    pub heeds_translate_off: bool,
}

#[derive(Default)]
pub(super) struct Code {
    pub tokens: Tokens,
    /// In the order of the sources.
    pub units: Vec<Unit>,
    pub skipped_formal_code: bool,
    pub translate_offs: Vec<Place>,
    /// Whether what `translate_off` has hidden could check something: it has an assertion, or names a module or a task.
    pub hides_checks: bool,
    /// Whether a source that may be plain Verilog has a keyword of SystemVerilog.
    pub depends_on_language: bool,
}

impl Code {
    /// After an error it still has what was found out so far.
    pub fn load(&mut self, sources: &Sources, lexing: Lexing, settings: &Netlist) -> Result<(), Problem> {
        let mut loader = Loader {
            preprocessor: Preprocessor::new(&sources.includes, settings),
            lexer: Lexer::new(lexing.heeds_translate_off),
            language: lexing.language,
            seen: FxHashSet::default(),
            settings,
        };
        let result = loader.load_all(sources, self);
        self.skipped_formal_code = loader.preprocessor.skipped_formal_code;
        self.translate_offs = loader.lexer.translate_offs;
        let modules = self.units.iter().filter(|unit| unit.kind != UnitKind::Package).map(|unit| &*unit.name);
        let tasks = (0..self.tokens.list.len()).filter(|&at| self.tokens.word(at) == "task");
        let tasks = tasks.filter_map(|at| self.tokens.name(at + 1).or(self.tokens.name(at + 2)));
        let mut telling = modules.chain(tasks).chain(["assert", "assume", "restrict", "cover", "expect", "bind"]);
        self.hides_checks = telling.any(|word| loader.lexer.skipped_words.contains(word));
        result
    }
}

struct Loader<'a> {
    preprocessor: Preprocessor<'a>,
    lexer: Lexer,
    language: Language,
    seen: FxHashSet<PathBuf>,
    settings: &'a Netlist,
}

impl Loader<'_> {
    fn load_all(&mut self, sources: &Sources, code: &mut Code) -> Result<(), Problem> {
        self.preprocessor.define("YOSYS", "1")?;
        self.preprocessor.define(if sources.is_formal { "FORMAL" } else { "SYNTHESIS" }, "1")?;
        for (name, value) in &sources.defines {
            self.preprocessor.define(name, value)?;
        }
        for (position, path) in sources.files.iter().enumerate() {
            self.load(path, sources.library_positions.binary_search(&position).is_ok(), code)?;
        }
        if sources.library_folders.is_empty() {
            return Ok(());
        }
        let mut known: FxHashSet<String> = code.units.iter().map(|unit| unit.name.clone()).collect();
        let mut wanted: Vec<String> = self.settings.top.iter().chain(&sources.top).cloned().collect();
        let mut searched = 0;
        loop {
            for unit in &code.units[searched..] {
                known.insert(unit.name.clone());
                wanted.extend(unit.needs(&code.tokens).map(str::to_owned));
            }
            searched = code.units.len();
            let Some(name) = wanted.pop() else { return Ok(()) };
            if known.insert(name.clone())
                && let Some(path) = sources.find_in_libraries(&name)
            {
                self.load(&path, true, code)?;
            }
        }
    }

    /// A file that is named again is left out, under whatever path.
    fn load(&mut self, path: &Path, is_library: bool, code: &mut Code) -> Result<(), Problem> {
        if self.settings.stop.should_stop() {
            return Err(Problem::Stopped);
        } else if !self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return Ok(());
        }
        let expanded = self.preprocessor.expand(path, &mut code.tokens.files)?;
        let (start, is_system_verilog) = (code.tokens.list.len(), has_extension(path, &["sv", "svh"]));
        let language = if is_system_verilog { Language::SystemVerilog } else { self.language };
        let depends_on_language = self.lexer.read(&expanded, language, &mut code.tokens)?;
        code.depends_on_language |= depends_on_language && !is_system_verilog;
        code.units.extend(outline::read(&code.tokens, start..code.tokens.list.len(), is_library)?);
        Ok(())
    }
}
