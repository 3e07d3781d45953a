//! A trace as a waveform in the Value Change Dump format.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, BufWriter, Write};

use bitvec::prelude::*;

use super::evaluator::Evaluator;
use super::{Probe, Trace};
use crate::aig::Aig;
use crate::aig::symbol::{bus_and_index, is_made_up};
use crate::design::{is_identifier, without_indices};
use crate::formats::YosysMap;

/// The most missing bits in a row that a bus shows as `x`. At a wider gap it is split.
const WIDEST_GAP: i64 = 64;

impl Trace {
    /// Writes a VCD waveform of every input, latch, output, property and constraint, with step `n` at time `n`.
    ///
    /// Names come from the symbols: `cpu.pc[3]` is bit 3 of the bus `pc` in the scope `cpu`. A lasso also gets a
    /// signal `loop`, which is 1 on the steps that repeat. The writer needs no buffer, and is flushed.
    ///
    /// # Errors
    /// The writer fails.
    pub fn write_vcd(&self, writer: impl Write) -> io::Result<()> {
        self.dump(Probe::all(&self.aig), writer)
    }

    /// As [`Trace::write_vcd`], with the names of a Yosys map, and with the inner wires if it lists them.
    ///
    /// # Errors
    /// The writer fails, or the map [does not fit](YosysMap::apply) the circuit. Then nothing is written.
    pub fn write_vcd_with_map(&self, writer: impl Write, map: &YosysMap) -> io::Result<()> {
        let mut named = Aig::clone(&self.aig);
        map.apply(&mut named).map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))?;
        let mut probes = Probe::all(&named);
        probes.extend(map.wires().map(|(name, lit)| Probe::new(name, lit)));
        self.dump(probes, writer)
    }

    /// Shows each step as a cycle of a clock: the input at a position, or else a signal `clock` of its own.
    pub(crate) fn write_clocked_vcd(
        &self,
        probes: Vec<Probe>,
        clock: Option<usize>,
        writer: impl Write,
    ) -> io::Result<()> {
        let (mut evaluator, mut waves) = (Evaluator::new(&self.aig), vec![BitVec::new(); probes.len()]);
        for (step, inputs) in self.inputs.iter().enumerate() {
            for is_high in [true, false] {
                let mut inputs = inputs.clone();
                clock.into_iter().for_each(|position| inputs.set(position, is_high));
                evaluator.step(&self.states()[step], &inputs);
                sample(&evaluator, step, &probes, &mut waves);
            }
        }
        let (mut groups, halves) = (group(&probes, waves), 2 * self.inputs.len());
        if clock.is_none() {
            groups.push((Bus::named("clock"), Waves::from([(None, (0..halves).map(|half| half % 2 == 0).collect())])));
        }
        self.write_groups(groups, 2, writer)
    }

    fn dump(&self, probes: Vec<Probe>, writer: impl Write) -> io::Result<()> {
        let (mut evaluator, mut waves) = (Evaluator::new(&self.aig), vec![BitVec::new(); probes.len()]);
        for (step, inputs) in self.inputs.iter().enumerate() {
            evaluator.step(&self.states()[step], inputs);
            sample(&evaluator, step, &probes, &mut waves);
        }
        self.write_groups(group(&probes, waves), 1, writer)
    }

    /// A step has one sample or two, and lasts 1 ns.
    fn write_groups(&self, mut groups: Vec<(Bus<'_>, Waves)>, per_step: usize, writer: impl Write) -> io::Result<()> {
        let samples = self.inputs.len() * per_step;
        if let Some(start) = self.loop_start {
            groups.push((
                Bus::named("loop"),
                Waves::from([(None, (0..samples).map(|at| at / per_step >= start).collect())]),
            ));
        }
        let variables = variables(groups);
        let (unit, units_per_sample) = if per_step == 1 { ("1 ns", 1) } else { ("100 ps", 10 / per_step) };

        let mut out = BufWriter::new(writer);
        writeln!(out, "$version fraig-bmc {} $end", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "$comment {} fails at step {} $end", self.property, self.depth())?;
        writeln!(out, "$timescale {unit} $end")?;
        write_definitions(&mut out, &variables)?;
        write_changes(&mut out, &variables, samples, units_per_sample)?;
        out.flush()
    }
}

fn sample(evaluator: &Evaluator<'_>, step: usize, probes: &[Probe], waves: &mut [BitVec]) {
    for (wave, probe) in waves.iter_mut().zip(probes) {
        wave.push(evaluator.get(if step == 0 { probe.first } else { probe.later }));
    }
}

/// The values over time of each bit of a bus, or of a single bit with no index.
type Waves = BTreeMap<Option<i32>, BitVec>;

/// What the bits of one bus have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Bus<'a> {
    name: &'a str,
    path: Option<&'a [String]>,
    is_ascending: bool,
}

impl Bus<'_> {
    fn named(name: &str) -> Bus<'_> {
        Bus { name, path: None, is_ascending: false }
    }

    /// Its scopes and its name, as VCD can hold them.
    fn identifiers(self) -> Vec<String> {
        match self.path {
            Some(path) => path.iter().map(|part| declared(part)).collect(),
            // Made-up names hold file names, whose dots are no scopes.
            None if is_made_up(self.name) || self.name.split('.').any(str::is_empty) => vec![identifier(self.name)],
            None => self.name.split('.').map(identifier).collect(),
        }
    }
}

struct Variable {
    scopes: Vec<String>,
    name: String,
    /// The left and the right index of a bus.
    range: Option<(i32, i32)>,
    waves: Waves,
}

impl Variable {
    fn value(&self, step: usize) -> String {
        let bit = |index| self.waves.get(&index).map_or('x', |wave| if wave[step] { '1' } else { '0' });
        match self.range {
            Some((left, right)) if left > right => {
                format!("b{} ", (right..=left).rev().map(|index| bit(Some(index))).collect::<String>())
            }
            Some((left, right)) if left < right => {
                format!("b{} ", (left..=right).map(|index| bit(Some(index))).collect::<String>())
            }
            range => bit(range.map(|(index, _)| index)).into(),
        }
    }
}

/// Gathers bits into buses. A bit whose name was taken starts another bus of that name.
fn group(probes: &[Probe], waves: Vec<BitVec>) -> Vec<(Bus<'_>, Waves)> {
    let (mut groups, mut places, mut repeats) = (Vec::new(), HashMap::new(), HashMap::new());
    for (probe, wave) in probes.iter().zip(waves) {
        let (name, index) = bus_and_index(&probe.name);
        let bus = Bus { name, path: probe.path.as_deref(), is_ascending: probe.is_ascending };
        let repeat = *repeats.entry((probe.kind, bus, index)).and_modify(|count| *count += 1).or_insert(0usize);
        let place = *places.entry((probe.kind, bus, index.is_some(), repeat)).or_insert_with(|| {
            groups.push((bus, Waves::new()));
            groups.len() - 1
        });
        groups[place].1.insert(index, wave);
    }

    // A register that is also a port would show twice. Wide ones go first, as synthesis may have dropped bits.
    groups.sort_by_key(|(_, waves)| std::cmp::Reverse(waves.len()));
    let mut shown = HashSet::new();
    let count_new = |(bus, waves): &(Bus<'_>, Waves), shown: &mut HashSet<_>| {
        waves.iter().filter(|&(&index, wave)| shown.insert((bus.identifiers(), index, wave.clone()))).count()
    };
    groups.retain(|group| count_new(group, &mut shown) > 0);
    groups
}

/// Gives each group a place among the scopes and a name that is safe and unique there.
fn variables(groups: Vec<(Bus<'_>, Waves)>) -> Vec<Variable> {
    let (mut variables, mut taken) = (Vec::new(), HashMap::new());
    for (bus, mut waves) in groups {
        let mut scopes = bus.identifiers();
        let mut name = scopes.pop().unwrap_or_default();
        while let count @ 2.. = *taken.entry((scopes.clone(), name.clone())).and_modify(|n| *n += 1).or_insert(1usize) {
            name = format!("{name}_{count}");
        }

        let indices: Vec<i32> = waves.keys().flatten().copied().collect();
        for run in indices.chunk_by(|&low, &high| i64::from(high) - i64::from(low) <= WIDEST_GAP + 1).rev() {
            let (low, high) = (run[0], run[run.len() - 1]);
            let (range, waves) =
                (Some(if bus.is_ascending { (low, high) } else { (high, low) }), waves.split_off(&Some(low)));
            variables.push(Variable { scopes: scopes.clone(), name: name.clone(), range, waves });
        }
        if indices.is_empty() {
            variables.push(Variable { scopes, name, range: None, waves });
        }
    }
    variables.sort_by(|a, b| (&a.scopes, &a.name).cmp(&(&b.scopes, &b.name)));
    variables
}

/// A name from Verilog, with an escape if it has one there. The indices of an element or a scope go in parentheses.
fn declared(name: &str) -> String {
    if is_identifier(without_indices(name)) {
        name.replace('[', "(").replace(']', ")")
    } else if !name.is_empty() && name.chars().all(|c| c.is_ascii_graphic()) {
        format!("\\{name}")
    } else {
        identifier(name)
    }
}

/// Replaces all that a reader could take for a separator, a keyword, an escape or an index.
fn identifier(name: &str) -> String {
    let safe = |c| match c {
        '[' => '(',
        ']' => ')',
        '$' | '\\' | '"' | '.' => '_',
        '!'..='~' => c,
        _ => '_',
    };
    name.chars().map(safe).collect()
}

/// The short name by which changes refer to a variable. It has letters only, which no reader misreads.
fn code(mut index: usize) -> String {
    const LETTERS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    let mut code = String::new();
    loop {
        code.push(LETTERS[index % LETTERS.len()].into());
        let Some(rest) = (index / LETTERS.len()).checked_sub(1) else { return code };
        index = rest;
    }
}

fn write_definitions(out: &mut impl Write, variables: &[Variable]) -> io::Result<()> {
    writeln!(out, "$scope module top $end")?;
    let mut open: &[String] = &[];
    for (index, Variable { scopes, name, range, .. }) in variables.iter().enumerate() {
        let shared = open.iter().zip(scopes).take_while(|(a, b)| a == b).count();
        write!(out, "{}", "$upscope $end\n".repeat(open.len() - shared))?;
        for scope in &scopes[shared..] {
            writeln!(out, "$scope module {scope} $end")?;
        }
        open = scopes;
        let (width, select) = match *range {
            None => (1, String::new()),
            Some((left, right)) if left == right => (1, format!(" [{left}]")),
            Some((left, right)) => (u64::from(left.abs_diff(right)) + 1, format!(" [{left}:{right}]")),
        };
        writeln!(out, "$var wire {width} {} {name}{select} $end", code(index))?;
    }
    writeln!(out, "{}$enddefinitions $end", "$upscope $end\n".repeat(open.len() + 1))
}

fn write_changes(out: &mut impl Write, variables: &[Variable], steps: usize, length: usize) -> io::Result<()> {
    writeln!(out, "#0\n$dumpvars")?;
    for step in 0..steps {
        for (index, variable) in variables.iter().enumerate() {
            if step == 0 || variable.waves.values().any(|wave| wave[step] != wave[step - 1]) {
                writeln!(out, "{}{}", variable.value(step), code(index))?;
            }
        }
        // The last time stamp gives the failing step a width on the screen.
        writeln!(out, "{}#{}", if step == 0 { "$end\n" } else { "" }, (step + 1) * length)?;
    }
    Ok(())
}
