//! One cycle of the clock as one step.
//!
//! A step starts just after a rising edge. The clock is high, then falls and is low, and then rises again. The logic
//! is copied for each of these phases, and structural hashing shares all that does not depend on the clock.

use rustc_hash::FxHashSet;

use super::clock::{Clocking, Domain};
use super::error::{Limit, Problem};
use super::logic::Logic;
use super::registers::{Storage, Trigger};
use crate::aig::{Aig, Lit, Reset};
use crate::design::Note;

/// The literal of each node of the logic at one moment.
#[derive(Clone, Default)]
struct Phase(Vec<Lit>);

impl Phase {
    fn get(&self, lit: Lit) -> Lit {
        self.0[lit.index()] ^ lit.is_negated()
    }
}

#[derive(Default)]
pub(super) struct Cycle {
    /// Its first inputs are the ports.
    pub aig: Aig,
    /// For each stored bit, its latch, or its value if it never changes.
    pub latches: Vec<Lit>,
    /// For each check, whether it fires in the step.
    pub fires: Vec<Lit>,
    pub notes: Vec<Note>,
    clock: Lit,
    high: Phase,
    low: Phase,
}

impl Cycle {
    /// A literal of the logic. The clock, as an input, selects the half of the step, so that both are checked.
    pub fn show(&mut self, lit: Lit) -> Lit {
        self.aig.mux(self.clock, self.high.get(lit), self.low.get(lit))
    }
}

pub(super) fn follow(logic: &Logic, clocking: &Clocking, limit: Limit) -> Result<Cycle, Problem> {
    let mut follower = Follower::new(logic, clocking, limit);
    let latches = follower.cycle.latches.clone();
    let high = follower.phase(true, &latches)?;
    let fall = follower.switch_clock(&high, false)?;
    let low = follower.phase(false, &fall.stored)?;
    let rise = follower.switch_clock(&low, true)?;
    follower.refuse_other_clocks(&high, &low)?;
    follower.refuse_inputs_on_both_edges([&high, &low], [&fall, &rise])?;

    let mut cycle = Cycle { high, low, ..follower.cycle };
    for ((bit, latch), next) in logic.storage.iter().zip(latches).zip(rise.stored) {
        if !latch.is_const() {
            cycle.aig.set_next(latch, if bit.trigger == Trigger::EveryStep { cycle.low.get(bit.data) } else { next });
        }
    }
    for (at, check) in logic.checks.iter().enumerate().filter(|(_, check)| check.trigger == Trigger::EveryStep) {
        cycle.fires[at] = cycle.show(check.fires);
    }
    Ok(cycle)
}

/// What an edge of the clock does.
struct Edge {
    stored: Vec<Lit>,
    /// For each domain, whether the edge itself can trigger it.
    triggers: Vec<bool>,
}

struct Follower<'a> {
    logic: &'a Logic,
    clocking: &'a Clocking,
    limit: Limit<'a>,
    cycle: Cycle,
    /// Only the inputs are set.
    inputs: Phase,
    /// Each condition and forced value, with a result that they have given.
    forcings: FxHashSet<[Lit; 3]>,
}

impl<'a> Follower<'a> {
    fn new(logic: &'a Logic, clocking: &'a Clocking, limit: Limit<'a>) -> Follower<'a> {
        let (mut aig, mut inputs) = (Aig::new(), Phase(vec![Lit::FALSE; logic.aig.num_nodes()]));
        let ports = logic.inputs.iter().map(|(_, input)| input);
        for input in ports.chain(logic.aig.inputs()).filter(|input| !clocking.places.contains_key(&input.node())) {
            if inputs.get(*input) == Lit::FALSE {
                inputs.0[input.index()] = aig.input();
            }
        }
        let latch = |bit: &Storage| match bit.start {
            Some(start) if bit.trigger == Trigger::Never && bit.is_forced == Lit::FALSE => Lit::from(start),
            Some(start) => aig.latch(if start { Reset::One } else { Reset::Zero }),
            None => aig.latch(Reset::Free),
        };
        let latches = logic.storage.iter().map(latch).collect();
        let clock = clocking.clock.as_ref().map_or(Lit::FALSE, |(clock, _)| inputs.get(*clock));
        let cycle = Cycle { aig, latches, fires: vec![Lit::FALSE; logic.checks.len()], clock, ..Cycle::default() };
        Follower { logic, clocking, limit, cycle, inputs, forcings: FxHashSet::default() }
    }

    fn phase(&mut self, clock_is_high: bool, stored: &[Lit]) -> Result<Phase, Problem> {
        let (aig, mut phase) = (&mut self.cycle.aig, self.inputs.clone());
        if let Some((clock, _)) = self.clocking.clock {
            phase.0[clock.index()] = Lit::from(clock_is_high);
        }
        for (bit, &stored) in self.logic.storage.iter().zip(stored) {
            phase.0[bit.value.index()] = stored;
        }
        for &node in &self.clocking.order {
            phase.0[node as usize] = match self.logic.aig.fanins(Lit::new(node, false)) {
                Some([a, b]) => aig.and(phase.get(a), phase.get(b)),
                None => {
                    let bit = &self.logic.storage[self.clocking.places[&node]];
                    let [is_forced, forced, stored] = [bit.is_forced, bit.forced, bit.value].map(|lit| phase.get(lit));
                    // To force a bit a second time would give it a new literal, and double all that reads it.
                    let is_done = self.forcings.contains(&[is_forced, forced, stored]);
                    let value = if is_done { stored } else { aig.mux(is_forced, forced, stored) };
                    self.forcings.insert([is_forced, forced, value]);
                    value
                }
            };
        }
        self.limit.check(aig.num_nodes()).map(|()| phase)
    }

    /// Lets the clock change, and then every clock that the registers make rise in turn.
    fn switch_clock(&mut self, start: &Phase, to_high: bool) -> Result<Edge, Problem> {
        let domains = &self.clocking.domains;
        let mut stored: Vec<Lit> = self.logic.storage.iter().map(|bit| start.get(bit.value)).collect();
        let (mut before, mut now) = (start.clone(), self.phase(to_high, &stored)?);
        let triggers: Vec<bool> =
            domains.iter().map(|domain| self.trigger(domain, [&before, &now], start, &mut stored)).collect();

        let mut has_changed = triggers.clone();
        for round in 0.. {
            let followers = self.followers(&has_changed);
            let Some(&first) = followers.first() else { break };
            if round == domains.len() {
                return Err(Problem::Loop(format!("the clock of {}", domains[first].title(self.logic))));
            }
            before = std::mem::replace(&mut now, self.phase(to_high, &stored)?);
            has_changed.fill(false);
            for at in followers {
                has_changed[at] = self.trigger(&domains[at], [&before, &now], &now, &mut stored);
                if has_changed[at] && !self.cycle.notes.iter().any(|note| matches!(note, Note::DerivedClock { .. })) {
                    self.cycle.notes.push(Note::DerivedClock { register: domains[at].title(self.logic) });
                }
            }
        }
        Ok(Edge { stored, triggers })
    }

    /// Samples for a domain if its signal rises between two phases. Returns whether that can be.
    fn trigger(&mut self, domain: &Domain, [before, now]: [&Phase; 2], sampled: &Phase, stored: &mut [Lit]) -> bool {
        let aig = &mut self.cycle.aig;
        let rises = aig.and(!before.get(domain.signal), now.get(domain.signal));
        for &at in &domain.bits {
            let bit = &self.logic.storage[at];
            let takes = aig.and(rises, !sampled.get(bit.is_forced));
            stored[at] = aig.mux(takes, sampled.get(bit.data), stored[at]);
        }
        for &at in &domain.checks {
            let fires = aig.and(rises, sampled.get(self.logic.checks[at].fires));
            self.cycle.fires[at] = aig.or(self.cycle.fires[at], fires);
        }
        rises != Lit::FALSE
    }

    /// The domains whose signals read a register that has changed. Their own do not count: the signal is then high.
    fn followers(&self, has_changed: &[bool]) -> Vec<usize> {
        let domains = &self.clocking.domains;
        let in_any_clock = &self.clocking.in_any_clock;
        let mut changed = Vec::new();
        for (at, domain) in domains.iter().enumerate().filter(|&(at, _)| has_changed[at]) {
            let nodes = domain.bits.iter().map(|&bit| self.logic.storage[bit].value.index());
            changed.extend(nodes.filter(|&node| in_any_clock[node]).map(|node| (at, node)));
        }
        let follows = |&at: &usize| {
            let cone = self.clocking.cone(self.logic, [domains[at].signal].into_iter());
            changed.iter().any(|&(other, node)| other != at && cone[node])
        };
        (0..domains.len()).filter(|at| !changed.is_empty() && follows(at)).collect()
    }

    /// A gate passes the clock in one half of the step, and no input moves it in the other half.
    fn refuse_other_clocks(&mut self, high: &Phase, low: &Phase) -> Result<(), Problem> {
        let reads_input = self.cycle.aig.fanout_cone(self.cycle.aig.inputs().iter().copied());
        let mut unlatched = None;
        for domain in
            self.clocking.domains.iter().filter(|domain| !self.clocking.is_divided_clock(self.logic, domain.signal))
        {
            match [high, low].map(|phase| reads_input[phase.get(domain.signal).index()]) {
                [true, true] => {
                    let clock = self.clocking.clock.as_ref().map_or("of the design", |(_, name)| name).to_owned();
                    return Err(Problem::SecondClock { register: domain.title(self.logic), clock });
                }
                [false, false] => {}
                _ => unlatched = unlatched.or(Some(domain)),
            }
        }
        self.cycle
            .notes
            .extend(unlatched.map(|domain| Note::UnlatchedClockGate { register: domain.title(self.logic) }));
        Ok(())
    }

    /// An input has one value in a step, but a design that works on both edges could see two.
    fn refuse_inputs_on_both_edges(&mut self, [high, low]: [&Phase; 2], edges: [&Edge; 2]) -> Result<(), Problem> {
        let (logic, in_any_clock) = (self.logic, &self.clocking.in_any_clock);
        let mut sampled_at = |edge: &Edge, before: &Phase, after: &Phase| {
            let domains = self.clocking.domains.iter().zip(&edge.triggers).filter(|(_, triggers)| **triggers);
            let flip_flops = domains.flat_map(|(domain, _)| &domain.bits).map(|&at| &logic.storage[at]);
            let closes =
                |bit: &&Storage| self.cycle.aig.and(before.get(bit.is_forced), !after.get(bit.is_forced)) != Lit::FALSE;
            let latches = logic.storage.iter().filter(|bit| bit.trigger == Trigger::Never).filter(closes);
            let all = flip_flops.map(|bit| (bit.value, bit.data)).chain(latches.map(|bit| (bit.value, bit.forced)));
            all.filter(|(value, _)| !in_any_clock[value.index()]).collect::<Vec<_>>()
        };
        let (falling, rising) = (sampled_at(edges[0], high, low), sampled_at(edges[1], low, high));
        if rising.is_empty() || falling.is_empty() {
            return Ok(());
        }
        let reads_input = {
            // A latch from `read_slang` has its own enable in its data, and so the clock.
            let is_clock = |input: &Lit| self.clocking.clock.as_ref().is_some_and(|(clock, _)| clock == input);
            logic.aig.fanout_cone(logic.inputs.iter().map(|&(_, input)| input).filter(|input| !is_clock(input)))
        };
        match falling.into_iter().find(|(_, data)| reads_input[data.index()]) {
            Some((value, _)) => Err(Problem::FallingEdge(logic.title(value))),
            None => Ok(()),
        }
    }
}
