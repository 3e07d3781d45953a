//! One miter for all sets of lost registers, in which an input for each register says whether it is lost.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;

use super::lanes::{self, Stimuli};
use super::nets::{Purpose, select_sources};
use super::partret::Question;
use super::placement::register_name;
use super::start::is_marker;
use super::{Error, Miter, Options, Report, Role, outputs};
use crate::aig::symbol::bus_and_index;
use crate::aig::{Aig, Lit, Node, Signal};
use crate::design::Design;

/// The registers that may be lost. A set of them is a flag for each.
#[derive(Debug)]
pub(crate) struct Candidates {
    /// Each register's name, and the positions of its latches.
    registers: Vec<(String, Vec<usize>)>,
    /// The registers that are no candidates, or have latches that are none.
    others: Vec<String>,
    /// Whether an output reads a register of a netlist that has no name, which is retained and in no list.
    has_nameless: bool,
    miter: Miter,
    /// The register for the node of each of those inputs.
    switches: HashMap<usize, usize>,
    standby: Option<String>,
    options: Options,
}

/// The miter for one set.
pub(crate) struct Instance {
    /// It has the inputs and latches of the miter for all sets, so the same traces.
    pub aig: Arc<Aig>,
    /// For its nodes that are in the retained copy, the literal in the miter for all sets.
    origins: HashMap<u32, Lit>,
}

impl Candidates {
    /// `among` is a list of names. Without it, all registers are candidates.
    pub fn new(
        design: &Design,
        among: Option<&str>,
        standby: Option<&str>,
        options: &Options,
    ) -> Result<Candidates, Error> {
        let select = |names| select_sources(design, names, Purpose::Candidate);
        let chosen = among.map(select).transpose()?;
        let mut registers: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        let (mut others, mut has_nameless) = (Vec::new(), false);
        let is_read = design.aig().cone(outputs::of(design.aig()).into_iter().filter_map(|own| design.aig().lit(own)));

        for position in (0..design.aig().latches().len()).filter(|&at| !is_marker(design.aig(), at)) {
            let name = register_name(design, position);
            let is_read = is_read[design.aig().latches()[position].lit().index()];
            if design.top().is_some() && design.aig().name(Signal::Latch(position)).is_none() {
                has_nameless |= is_read;
            } else if !is_read && design.nets_of(&name).first().is_some_and(|net| net.is_helper) {
                // Yosys stores the variables of a loop or a function in a clocked block, and never reads them.
            } else if chosen.as_ref().is_some_and(|chosen| !chosen.signals.contains_key(&Signal::Latch(position))) {
                others.push(name);
            } else {
                registers.entry(bus_of(design, &name).to_owned()).or_default().push(position);
            }
        }
        // A register of which only some bits are candidates goes by its bits.
        let mut whole = Vec::new();
        for name in others {
            let bus = bus_of(design, &name).to_owned();
            whole.push(if registers.contains_key(&bus) { name } else { bus });
        }
        for bus in whole.iter().map(|name| bus_of(design, name)) {
            let bits = registers.remove(bus).into_iter().flatten();
            registers
                .extend(bits.map(|position| (register_name(design, position), vec![position])).collect::<Vec<_>>());
        }
        whole.sort_unstable();
        whole.dedup();
        let registers: Vec<_> = registers.into_iter().collect();

        let register_of: HashMap<usize, usize> =
            (0..).zip(&registers).flat_map(|(at, (_, bits))| bits.iter().map(move |&bit| (bit, at))).collect();
        let latches: Vec<Signal> = registers.iter().flat_map(|(_, bits)| bits).map(|&bit| Signal::Latch(bit)).collect();
        let mut inputs = HashMap::new();
        let switch = |aig: &mut Aig, position| *inputs.entry(register_of[&position]).or_insert_with(|| aig.input());
        let miter = Question { design, standby, options }.build(&latches, Report::new(), switch)?;
        let switches = inputs.into_iter().map(|(register, input): (usize, Lit)| (input.index(), register)).collect();
        Ok(Candidates {
            registers,
            others: whole,
            has_nameless,
            miter,
            switches,
            standby: standby.map(str::to_owned),
            options: options.clone(),
        })
    }

    pub fn len(&self) -> usize {
        self.registers.len()
    }

    pub fn name(&self, register: usize) -> &str {
        &self.registers[register].0
    }

    pub fn bits(&self, register: usize) -> usize {
        self.registers[register].1.len()
    }

    pub fn others(&self) -> &[String] {
        &self.others
    }

    pub fn has_nameless(&self) -> bool {
        self.has_nameless
    }

    pub fn design(&self) -> &Design {
        &self.miter.copies[0].design
    }

    pub fn report(&self) -> &Report {
        &self.miter.report
    }

    /// The miter for one set, as [`Miter::partret_with`] builds it.
    pub fn miter(&self, is_lost: &[bool]) -> Result<Miter, Error> {
        let design = &*self.miter.copies[0].design;
        let lost = self.registers.iter().zip(is_lost).filter(|(_, is_lost)| **is_lost).flat_map(|((_, bits), _)| bits);
        let (lost, mut report): (Vec<Signal>, _) = (lost.map(|&bit| Signal::Latch(bit)).collect(), Report::new());
        lost.iter().for_each(|latch| report.add(Role::Lost, register_name(design, latch.position())));
        Question { design, standby: self.standby.as_deref(), options: &self.options }
            .build(&lost, report, |_, _| Lit::TRUE)
    }

    /// The miter for one set, which assumes `invariants`: clauses that [`Candidates::carry`] has returned.
    pub fn instance(&self, is_lost: &[bool], invariants: &[Vec<Lit>]) -> Instance {
        let (whole, mut aig) = (&self.miter.aig, Aig::new());
        let inputs: Vec<Lit> = whole.inputs().iter().map(|_| aig.input()).collect();
        let copies = aig.embed(whole, |node| match (whole.node(node as u32)?, self.switches.get(&node)) {
            (_, Some(&register)) => Some(Lit::from(is_lost[register])),
            (Node::Input(position), None) => Some(inputs[position as usize]),
            _ => None,
        });
        let copy = |lit: &Lit| copies[lit.index()] ^ lit.is_negated();
        for lit in whole.bads() {
            aig.add_bad(copy(lit));
        }
        for lit in whole.constraints() {
            aig.add_constraint(copy(lit));
        }
        for clause in invariants {
            let holds = aig.or_all(clause.iter().map(copy));
            aig.add_constraint(holds);
        }
        let retained = &self.miter.copies[0];
        let state = (0..retained.design.aig().latches().len()).map(|position| retained.latch(position, 1));
        let is_in_copy = whole.cone(state);
        let latches = whole.latches().iter().map(|latch| latch.lit()).filter(|lit| is_in_copy[lit.index()]);
        let origins = latches.chain([Lit::FALSE]).map(|lit| (copy(&lit).node(), lit)).collect();
        Instance { aig: Arc::new(aig), origins }
    }

    /// Of the clauses that hold in every run of an instance, those that hold for any set.
    pub fn carry(&self, instance: &Instance, clauses: Vec<Vec<Lit>>) -> Vec<Vec<Lit>> {
        // The retained copy has the same runs for all sets, unless a constraint of the lossy one can cut them short.
        if !self.miter.copies[0].design.aig().constraints().is_empty() {
            return Vec::new();
        }
        let origin = |lit: &Lit| Some(*instance.origins.get(&lit.node())? ^ lit.is_negated());
        clauses.iter().filter_map(|clause| clause.iter().map(origin).collect()).collect()
    }

    /// The registers that no output reads.
    pub fn unread(&self) -> Vec<usize> {
        let (design, outputs) = (self.miter.copies[0].design.aig(), self.miter.comparisons.iter());
        let is_read = design.cone(outputs.map(|comparison| comparison.signal));
        let is_unread =
            |&at: &usize| self.registers[at].1.iter().all(|&bit| !is_read[design.latches()[bit].lit().index()]);
        (0..self.len()).filter(is_unread).collect()
    }

    /// Random runs in which each lane loses one more register, and the lanes that fail.
    pub fn simulate(&self, is_lost: &[bool], added: &[usize], steps: usize, random: &mut Rng) -> (Stimuli, u64) {
        let switches = self.switch_values(is_lost, added);
        self.miter.random_runs(steps, random, |node| switches.get(node).copied().flatten())
    }

    /// The lanes that fail if each loses one more register.
    pub fn failing(&self, stimuli: &Stimuli, is_lost: &[bool], added: &[usize]) -> u64 {
        let switches = self.switch_values(is_lost, added);
        lanes::replay(&self.miter.aig, stimuli, |_, node, _| switches.get(node).copied().flatten(), |_, _| {}).failed
    }

    /// The lost registers from which differences lead to a failure of a run. There are none if it does not fail.
    pub fn culprits(&self, run: &Stimuli, is_lost: &[bool]) -> Vec<usize> {
        let switches = self.switch_values(is_lost, &[]);
        let spread = self.miter.spread(run, |_, node, _| switches.get(node).copied().flatten());
        let origins: HashSet<usize> = spread.origins.into_iter().collect();
        (0..self.len())
            .filter(|&at| is_lost[at] && self.registers[at].1.iter().any(|bit| origins.contains(bit)))
            .collect()
    }

    /// The lanes of each switch, by its node. `added` has a register for each of the first lanes.
    fn switch_values(&self, is_lost: &[bool], added: &[usize]) -> Vec<Option<u64>> {
        let mut of_register: Vec<u64> = is_lost.iter().copied().map(lanes::all).collect();
        added.iter().enumerate().for_each(|(lane, &register)| of_register[register] |= 1 << lane);
        let mut values = vec![None; self.switches.keys().max().map_or(0, |last| last + 1)];
        self.switches.iter().for_each(|(&node, &register)| values[node] = Some(of_register[register]));
        values
    }
}

/// The register that has a bit. An element of an unpacked array is one, also if it is one bit wide.
fn bus_of<'a>(design: &Design, bit: &'a str) -> &'a str {
    match design.nets_of(bit) {
        [net, ..] => &bit[..net.name().len()],
        [] => bus_and_index(bit).0,
    }
}
