//! The map file of Yosys, which ties a circuit's positions to the names in the Verilog.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use super::text::{self, Lines};
use crate::aig::symbol::{self, Alias};
use crate::aig::{Aig, Error, ErrorKind, Lit, Position, Signal};

/// The names that `write_aiger -map FILE` or `-vmap FILE` lists.
///
/// ```
/// use fraig_bmc::aig::{Aig, Signal};
/// use fraig_bmc::formats::YosysMap;
///
/// let mut aig = Aig::from_bytes("aag 2 2 0 0 0\n2\n4\n")?;
/// YosysMap::from_bytes("input 0 0 data\ninput 1 1 data\n")?.apply(&mut aig)?;
/// assert_eq!(aig.name(Signal::Input(1)), Some("data[1]"));
/// # Ok::<(), fraig_bmc::aig::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct YosysMap {
    entries: Vec<Entry>,
    /// The names that need their bit as an index.
    buses: HashSet<String>,
    source: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Entry {
    line: usize,
    target: Target,
    alias: Alias<'static>,
    bit: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Signal(Signal),
    Wire(Lit),
}

impl YosysMap {
    /// Reads a map file.
    ///
    /// # Errors
    /// The file cannot be read or is malformed. The error names the file, the line and the cause.
    pub fn from_path(path: impl AsRef<Path>) -> Result<YosysMap, Error> {
        let source = path.as_ref().display().to_string();
        let map = std::fs::read(path).map_err(Error::from).and_then(YosysMap::from_bytes);
        let map = map.map_err(|error| error.in_file(Some(&source)))?;
        Ok(YosysMap { source: Some(source), ..map })
    }

    /// As [`YosysMap::from_path`], from a stream.
    pub fn from_reader(mut reader: impl Read) -> Result<YosysMap, Error> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        YosysMap::from_bytes(bytes)
    }

    /// As [`YosysMap::from_path`], from the file's content.
    pub fn from_bytes(bytes: impl AsRef<[u8]>) -> Result<YosysMap, Error> {
        let bytes = text::decode(bytes.as_ref());
        let (mut lines, mut map) = (Lines::new(&bytes), YosysMap::default());
        while let Some(line) = lines.next_filled() {
            // This latch is Yosys's own, and has no name.
            if text::split_word(line).0 == b"ninitff" {
                continue;
            }
            let entry = Entry::parse(line, lines.number).ok_or_else(|| malformed(line, lines.number))?;
            map.entries.push(entry);
        }
        map.buses = buses(&map.entries);
        Ok(map)
    }

    /// Gives the circuit the symbols that `write_aiger -symbols` would have. Signals outside the map keep theirs.
    ///
    /// # Errors
    /// The map lists a signal that the circuit lacks. The circuit is then unchanged.
    pub fn apply(&self, aig: &mut Aig) -> Result<(), Error> {
        let mut symbols: BTreeMap<Signal, Vec<Alias<'_>>> = BTreeMap::new();
        for entry in &self.entries {
            let missing = match entry.target {
                Target::Wire(lit) if lit.index() < aig.num_nodes() => continue,
                Target::Wire(lit) => format!("literal {}", lit.code()),
                Target::Signal(listed) => {
                    let signal = match listed {
                        // `write_aiger -miter` turns the outputs into bad states.
                        Signal::Output(position) if aig.outputs().is_empty() => Signal::Bad(position),
                        _ => listed,
                    };
                    if aig.has(signal) {
                        let alias = Alias { name: self.name(entry).into(), ..entry.alias };
                        symbols.entry(signal).or_default().push(alias);
                        continue;
                    }
                    listed.to_string()
                }
            };
            let cause =
                format!("the map is for another circuit: {} has no {missing}", aig.source().unwrap_or("this one"));
            return Err(Error::malformed(Position::Line(entry.line), cause).in_file(self.source.as_deref()));
        }
        spread_outputs(aig, &mut symbols);
        for (signal, mut aliases) in symbols {
            if !matches!(signal, Signal::Latch(_)) && !aliases[0].initial {
                aliases.truncate(1);
            }
            aig.set_name(signal, symbol::join(aliases));
        }
        Ok(())
    }

    /// The inner wires that `-vmap` lists, without those whose names Yosys made up.
    pub(crate) fn wires(&self) -> impl Iterator<Item = (String, Lit)> {
        self.entries.iter().filter_map(|entry| match entry.target {
            Target::Wire(lit) if !symbol::is_made_up(&entry.alias.name) => Some((self.name(entry), lit)),
            _ => None,
        })
    }

    fn name(&self, entry: &Entry) -> String {
        let name = &*entry.alias.name;
        if self.buses.contains(name) { format!("{name}[{}]", entry.bit) } else { name.to_owned() }
    }
}

/// The names that have a bit other than 0, except those that `splitnets` made of a bus: `d[3]` has its index already.
fn buses(entries: &[Entry]) -> HashSet<String> {
    let bits: HashSet<(&str, i32)> = entries.iter().map(|entry| (&*entry.alias.name, entry.bit)).collect();
    // Unlike the words of a memory, the parts of a split bus have one bit each, and no two the same.
    let (mut names, mut places, mut memories) = (HashSet::new(), HashSet::new(), HashSet::new());
    for &(name, bit) in &bits {
        if let Some((bus, _)) = symbol::split_index(name)
            && !(names.insert(name) && places.insert((bus, bit)))
        {
            memories.insert(bus);
        }
    }
    let is_split = |name| symbol::split_index(name).is_some_and(|(bus, _)| !memories.contains(bus));
    bits.iter().filter(|&&(name, bit)| bit != 0 && !is_split(name)).map(|(name, _)| (*name).to_owned()).collect()
}

/// Yosys 0.23 lists all outputs of one net at one position. The spare names go to the outputs that it leaves out.
fn spread_outputs(aig: &Aig, symbols: &mut BTreeMap<Signal, Vec<Alias<'_>>>) {
    let outputs = || aig.signals().filter(|signal| matches!(signal, Signal::Output(_) | Signal::Bad(_)));
    let key = |signal: Signal| (matches!(signal, Signal::Bad(_)), aig.lit(signal));
    let mut spare: HashMap<_, Vec<Alias<'_>>> = HashMap::new();
    for signal in outputs() {
        if let Some(aliases) = symbols.get_mut(&signal) {
            spare.entry(key(signal)).or_default().extend(aliases.drain(1..).rev());
        }
    }
    for signal in outputs() {
        if !symbols.contains_key(&signal)
            && let Some(alias) = spare.get_mut(&key(signal)).and_then(Vec::pop)
        {
            symbols.insert(signal, vec![alias]);
        }
    }
}

impl Entry {
    fn parse(text: &[u8], line: usize) -> Option<Entry> {
        let (kind, rest) = text::split_word(text);
        let (position, rest) = text::split_word(rest);
        let (bit, name) = text::split_word(rest);
        let position = u32::try_from(text::number(position)?).ok()?;
        let target = match kind {
            b"input" | b"init" => Target::Signal(Signal::Input(position as usize)),
            b"latch" | b"invlatch" => Target::Signal(Signal::Latch(position as usize)),
            b"output" => Target::Signal(Signal::Output(position as usize)),
            b"wire" => Target::Wire(Lit::from_code(position)),
            _ => return None,
        };
        let name = Some(text::string(name).into_owned()).filter(|name| !name.is_empty())?;
        let alias = Alias { name: name.into(), inverted: kind == b"invlatch", initial: kind == b"init" };
        Some(Entry { line, target, alias, bit: text::string(bit).parse().ok()? })
    }
}

fn malformed(text: &[u8], line: usize) -> Error {
    let kind = if text.starts_with(b"{") {
        ErrorKind::WrongFormat("this is JSON, as from `write_aiger -ywmap`; write the map with `-map`".into())
    } else {
        let expected = "input|output|latch|invlatch|init|wire POSITION BIT NAME";
        ErrorKind::Malformed(format!("expected \"{expected}\", found {}", text::quote(text)))
    };
    Error::from(kind).at(Position::Line(line))
}
