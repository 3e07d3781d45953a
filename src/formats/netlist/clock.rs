//! Which input is the clock, and which registers share an edge.

use bitvec::vec::BitVec;
use rustc_hash::FxHashMap;

use super::Problem;
use super::logic::Logic;
use super::registers::{Storage, Trigger};
use crate::aig::{Lit, topological_order};

pub(super) struct Clocking {
    /// The input of the logic, and its name.
    pub clock: Option<(Lit, String)>,
    /// Only its name tells it from the enables of its gates.
    pub is_guessed: bool,
    pub domains: Vec<Domain>,
    /// The gates and the stored bits that can be forced, each after what it reads.
    pub order: Vec<u32>,
    /// The position in the storage, for each node that is a stored bit.
    pub places: FxHashMap<u32, usize>,
    /// For each node, whether the signal of some domain follows it at once.
    pub in_any_clock: BitVec,
}

/// All that one signal triggers when it rises.
pub(super) struct Domain {
    pub signal: Lit,
    /// Positions in the storage.
    pub bits: Vec<usize>,
    /// Positions among the checks.
    pub checks: Vec<usize>,
}

impl Domain {
    pub fn title(&self, logic: &Logic) -> String {
        match self.bits.first() {
            Some(&bit) => logic.title(logic.storage[bit].value),
            None => format!("the check {}", logic.checks[self.checks[0]].name),
        }
    }
}

pub(super) fn find(logic: &Logic, wanted: Option<&str>) -> Result<Clocking, Problem> {
    let places = (0..).zip(&logic.storage).map(|(at, bit)| (bit.value.node(), at)).collect();
    let mut clocking = Clocking {
        clock: None,
        is_guessed: false,
        domains: domains(logic),
        order: Vec::new(),
        places,
        in_any_clock: BitVec::new(),
    };
    clocking.in_any_clock = clocking.cone(logic, clocking.domains.iter().map(|domain| domain.signal));
    let nodes = logic.aig.num_nodes();
    let fanins = |node| clocking.fanins(logic, node).map(|fanins| fanins.map(Lit::node));
    clocking.order = topological_order(nodes, 0..nodes as u32, fanins).map_err(|cycle| {
        let stored = cycle.into_iter().find(|node| clocking.places.contains_key(node));
        Problem::Loop(logic.title(Lit::new(stored.unwrap_or(0), false)))
    })?;
    clocking.choose_clock(logic, wanted)?;
    clocking.refuse_clock_as_data(logic)?;
    clocking.refuse_clocks_between_steps(logic)?;
    Ok(clocking)
}

/// The largest first.
fn domains(logic: &Logic) -> Vec<Domain> {
    let (mut domains, mut places) = (Vec::new(), FxHashMap::default());
    let of_bits = logic.storage.iter().map(|bit| bit.trigger);
    for (at, trigger) in of_bits.chain(logic.checks.iter().map(|check| check.trigger)).enumerate() {
        let Trigger::Rising(signal) = trigger else { continue };
        let place = *places.entry(signal).or_insert(domains.len());
        if place == domains.len() {
            domains.push(Domain { signal, bits: Vec::new(), checks: Vec::new() });
        }
        match at.checked_sub(logic.storage.len()) {
            Some(check) => domains[place].checks.push(check),
            None => domains[place].bits.push(at),
        }
    }
    domains.sort_by_key(|domain| std::cmp::Reverse(domain.bits.len()));
    domains
}

impl Clocking {
    /// What a node follows at once.
    fn fanins(&self, logic: &Logic, node: u32) -> Option<[Lit; 2]> {
        let forcing = |bit: &Storage| (bit.is_forced != Lit::FALSE).then_some([bit.is_forced, bit.forced]);
        logic.aig.fanins(Lit::new(node, false)).or_else(|| forcing(&logic.storage[*self.places.get(&node)?]))
    }

    /// For each node, whether one of `roots` follows it at once: through gates, latches and asynchronous resets.
    pub fn cone(&self, logic: &Logic, roots: impl Iterator<Item = Lit>) -> BitVec {
        self.cone_through(logic, roots, |_| true)
    }

    fn cone_through(
        &self,
        logic: &Logic,
        roots: impl Iterator<Item = Lit>,
        passes: impl Fn(&Storage) -> bool,
    ) -> BitVec {
        let mut cone = BitVec::repeat(false, logic.aig.num_nodes());
        let mut waiting: Vec<Lit> = roots.collect();
        while let Some(lit) = waiting.pop() {
            if !cone.replace(lit.index(), true)
                && self.places.get(&lit.node()).is_none_or(|&at| passes(&logic.storage[at]))
            {
                waiting.extend(self.fanins(logic, lit.node()).into_iter().flatten());
            }
        }
        cone
    }

    /// Whether a signal is a flip-flop whose asynchronous reset can only make the signal fall.
    pub fn is_divided_clock(&self, logic: &Logic, signal: Lit) -> bool {
        let bit = self.places.get(&signal.node()).map(|&at| &logic.storage[at]);
        bit.is_some_and(|bit| bit.trigger != Trigger::Never && bit.forced == Lit::from(signal.is_negated()))
    }

    fn choose_clock(&mut self, logic: &Logic, wanted: Option<&str>) -> Result<(), Problem> {
        let latches = logic.storage.iter().filter(|bit| bit.trigger == Trigger::Never).map(|bit| bit.is_forced);
        let signals = || self.domains.iter().map(|domain| domain.signal);
        let cone = if self.domains.is_empty() {
            self.cone(logic, latches)
        } else {
            self.cone_through(logic, signals(), |bit| bit.trigger == Trigger::Never)
        };
        let candidates: Vec<_> = logic.inputs.iter().filter(|(_, input)| cone[input.index()]).collect();
        let direct = signals().find_map(|signal| candidates.iter().find(|(_, input)| input.node() == signal.node()));
        let by_name: Vec<_> = candidates.iter().filter(|(name, _)| sounds_like_a_clock(name)).collect();

        let unknown = || Problem::UnknownClock(candidates.iter().map(|(name, _)| name.clone()).collect());
        let (name, input) = match (wanted, direct, &candidates[..], &by_name[..]) {
            (Some(wanted), ..) => logic.inputs.iter().find(|(name, _)| name == wanted).ok_or_else(unknown)?,
            (None, Some(direct), ..) => direct,
            (None, None, [only], _) if !self.domains.is_empty() => only,
            (None, None, _, [only]) => {
                self.is_guessed = candidates.len() > 1;
                only
            }
            (None, None, _, []) if self.domains.is_empty() || candidates.is_empty() => return Ok(()),
            _ => return Err(unknown()),
        };
        self.clock = Some((*input, name.clone()));
        Ok(())
    }

    /// A register on the global clock changes between two steps, where no edge is sought.
    fn refuse_clocks_between_steps(&self, logic: &Logic) -> Result<(), Problem> {
        match logic.storage.iter().find(|bit| bit.trigger == Trigger::EveryStep && self.in_any_clock[bit.value.index()])
        {
            Some(bit) => Err(Problem::Unsupported(format!(
                "{} is on the global clock and makes another, which is not modelled",
                logic.title(bit.value)
            ))),
            None => Ok(()),
        }
    }

    /// Data that changes with the edge that samples it has no one meaning.
    fn refuse_clock_as_data(&self, logic: &Logic) -> Result<(), Problem> {
        let Some((clock, name)) = &self.clock else { return Ok(()) };
        let reads_clock = logic.aig.fanout_cone([*clock]);
        // A step is a whole cycle here, so what `$past(clk)` samples on the global clock would never change.
        if let Some(bit) =
            logic.storage.iter().find(|bit| bit.trigger == Trigger::EveryStep && reads_clock[bit.data.index()])
        {
            let register = logic.title(bit.value);
            return Err(Problem::Unsupported(format!(
                "{register} samples the clock {name} on the global clock, which is not modelled"
            )));
        }
        let is_racing = |trigger, data: Lit| matches!(trigger, Trigger::Rising(_)) && reads_clock[data.index()];
        let bit = logic.storage.iter().find(|bit| is_racing(bit.trigger, bit.data));
        let check = logic.checks.iter().find(|check| is_racing(check.trigger, check.fires));
        match bit.map(|bit| logic.title(bit.value)).or(check.map(|check| format!("the check {}", check.name))) {
            Some(reader) => {
                Err(Problem::Unsupported(format!("{reader} reads the clock {name} as data, which is a race")))
            }
            None => Ok(()),
        }
    }
}

fn sounds_like_a_clock(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_control = ["en", "gate", "sel", "stop"]
        .iter()
        .any(|word| name.split('_').any(|part| part.starts_with(word) || part.ends_with(word)));
    (name.contains("clk") || name.contains("clock") || name == "ck") && !is_control
}
