//! Finding where the cells of a library start, without parsing them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::lexer::{Kind, Lexer};
use super::source::{Place, Source};
use crate::formats::netlist::{Limit, Problem};

/// Deeper nesting of `include_file` is taken for a file that includes itself.
pub(super) const DEEPEST_INCLUDE: usize = 16;
/// The number of open groups directly inside `library`.
const IN_LIBRARY: usize = 1;

#[derive(Default)]
pub(super) struct Index {
    pub sources: Vec<Source>,
    /// Each with the place of its group, and the number of its library. A later cell replaces one of the same name.
    pub cells: HashMap<String, (Place, usize)>,
    /// For each library, the places of its types of buses.
    pub types: Vec<HashMap<String, Place>>,
}

impl Index {
    /// `unpacked` is the most bytes that a packed file may hold.
    pub fn add(&mut self, path: &Path, unpacked: u64, limit: Limit<'_>) -> Result<(), Problem> {
        let file = self.sources.len();
        self.sources.push(Source::read(path, unpacked)?);
        self.types.push(HashMap::new());
        let mut scanner =
            Scanner { index: self, included: HashMap::new(), depth: 0, is_liberty: false, unpacked, limit };
        scanner.scan(file, 0)?;
        if !scanner.is_liberty {
            let cause = "this is no Liberty file, as it has no group `library` or `cell`";
            return Err(Problem::Malformed(format!("{}: {cause}", path.display())));
        }
        Ok(())
    }
}

struct Scanner<'a> {
    index: &'a mut Index,
    /// Each file is read once, however often it is included.
    included: HashMap<PathBuf, usize>,
    /// The number of open groups.
    depth: usize,
    is_liberty: bool,
    unpacked: u64,
    limit: Limit<'a>,
}

impl Scanner<'_> {
    fn scan(&mut self, file: usize, nesting: usize) -> Result<(), Problem> {
        let text = std::mem::take(&mut self.index.sources[file].text);
        let mut lexer = Lexer::new(&text, 0);
        let mut missing = None;
        while let Some(token) = lexer.next() {
            let place = Place { file, offset: token.start };
            match (token.kind, token.text) {
                (Kind::Sign(b'{'), _) => self.depth += 1,
                (Kind::Sign(b'}'), _) => self.depth = self.depth.saturating_sub(1),
                (Kind::Word, "library" | "cell" | "type") => {
                    if let Some(names) = lexer.arguments()
                        && lexer.peek().is_some_and(|token| token.is(b'{'))
                    {
                        self.limit.check(0)?;
                        self.open(token.text, names.first().copied().unwrap_or_default(), place);
                    }
                }
                (Kind::Word, "include_file") => {
                    let Some(names) = lexer.arguments() else { continue };
                    let is_in_cell = self.depth > IN_LIBRARY;
                    let included = self.include(file, &names.join(" "), nesting)?;
                    if let Err(cause) = &included
                        && !is_in_cell
                    {
                        missing = Some((token.start, cause.clone()));
                        break;
                    }
                    self.index.sources[file].includes.insert(token.start, included);
                }
                _ => {}
            }
        }
        let source = &mut self.index.sources[file];
        source.text = text;
        match missing {
            Some((offset, cause)) => Err(Problem::Malformed(format!("{}: {cause}", source.locate(offset)))),
            None => Ok(()),
        }
    }

    fn open(&mut self, kind: &str, name: &str, place: Place) {
        let library = self.index.types.len() - 1;
        match kind {
            "type" if self.depth <= IN_LIBRARY => drop(self.index.types[library].insert(name.to_owned(), place)),
            "type" => {}
            "library" => (self.depth, self.is_liberty) = (0, true),
            _ => {
                // Cells do not nest, so a brace too many or too few in one of them does not harm the next.
                (self.depth, self.is_liberty) = (IN_LIBRARY, true);
                self.index.cells.insert(name.to_owned(), (place, library));
            }
        }
    }

    /// The inner error says why the file cannot be read, which may concern an unused cell only.
    fn include(&mut self, from: usize, name: &str, nesting: usize) -> Result<Result<usize, String>, Problem> {
        let beside = self.index.sources[from].path.with_file_name(name);
        let Some(path) = [beside, PathBuf::from(name)].into_iter().find(|path| path.is_file()) else {
            return Ok(Err(format!("the included file {name} is not found")));
        };
        let identity = path.canonicalize()?;
        if let Some(&file) = self.included.get(&identity) {
            return Ok(Ok(file));
        }
        if nesting == DEEPEST_INCLUDE {
            return Ok(Err(format!("files are included more than {DEEPEST_INCLUDE} deep")));
        }
        let file = self.index.sources.len();
        match Source::read(&path, self.unpacked) {
            Ok(source) => self.index.sources.push(source),
            Err(problem) => return Ok(Err(problem.to_string())),
        }
        self.included.insert(identity, file);
        self.scan(file, nesting + 1).map(|()| Ok(file))
    }
}
