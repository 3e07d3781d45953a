//! Which signals of two designs stand for each other.

use std::collections::{HashMap, HashSet, VecDeque};

use super::names::label;
use super::{Error, is_unknown, outputs};
use crate::aig::{Aig, Signal};

type Pairs = Vec<(Signal, Signal)>;

/// The pairs of ports, in the order of the golden design.
pub(super) struct Ports {
    pub inputs: Pairs,
    pub outputs: Pairs,
}

pub(super) fn ports(golden: &Aig, revised: &Aig) -> Result<Ports, Error> {
    let (mut only_golden, mut only_revised) = (Vec::new(), Vec::new());
    let mut pair = |kind: &str, ports: fn(&Aig) -> Vec<Signal>| {
        let (left, right) = (ports(golden), ports(revised));
        // With no names on one side all keys are equal, so that ports pair by position.
        let by_name = has_names(golden, &left) && has_names(revised, &right);
        let pairs = by_key((golden, &left), (revised, &right), |design, port| {
            vec![design.name(port).filter(|_| by_name).unwrap_or_default().to_owned()]
        });
        let unpaired = |design, ports: &[Signal], paired: HashSet<Signal>| -> Vec<String> {
            let ports = ports.iter().filter(|port| !paired.contains(port));
            ports.map(|&port| format!("{kind} {}", label(design, port))).collect()
        };
        only_golden.extend(unpaired(golden, &left, pairs.iter().map(|pair| pair.0).collect()));
        only_revised.extend(unpaired(revised, &right, pairs.iter().map(|pair| pair.1).collect()));
        pairs
    };
    let ports = Ports { inputs: pair("input", inputs), outputs: pair("output", outputs) };
    if only_golden.is_empty() && only_revised.is_empty() {
        return Ok(ports);
    }
    let golden = golden.source().unwrap_or("the golden design").to_owned();
    let revised = revised.source().unwrap_or("the revised design").to_owned();
    Err(Error::Ports { golden, revised, only_golden, only_revised })
}

/// The pairs of free latches, or of inputs that stand in for them, that start equal.
pub(super) fn initial_values(golden: &Aig, revised: &Aig) -> Pairs {
    let open = |design: &Aig| -> Vec<Signal> {
        let is_state = |signal| matches!(signal, Signal::Latch(_)) || design.is_initial_value(signal);
        design.signals().filter(|&signal| is_state(signal) && is_unknown(design, signal)).collect()
    };
    let named = |design: &Aig| design.names().any(|(signal, _)| matches!(signal, Signal::Latch(_)));
    let (by_name, same_count) = (named(golden) && named(revised), golden.latches().len() == revised.latches().len());
    by_key((golden, &open(golden)), (revised, &open(revised)), |design, signal| {
        let is_latch = matches!(signal, Signal::Latch(_));
        if design.name(signal).is_some() && (by_name || !is_latch) {
            design.aliases(signal).map(|alias| format!("{}{}", u8::from(alias.inverted), alias.name)).collect()
        } else {
            same_count.then(|| signal.to_string()).into_iter().collect()
        }
    })
}

fn inputs(design: &Aig) -> Vec<Signal> {
    (0..design.inputs().len()).map(Signal::Input).filter(|&input| !design.is_initial_value(input)).collect()
}

fn has_names(design: &Aig, signals: &[Signal]) -> bool {
    signals.iter().any(|&signal| design.name(signal).is_some())
}

/// Pairs signals that share a key, each at most once. Those with the same key pair in order.
fn by_key(left: (&Aig, &[Signal]), right: (&Aig, &[Signal]), keys: impl Fn(&Aig, Signal) -> Vec<String>) -> Pairs {
    let mut waiting: HashMap<String, VecDeque<Signal>> = HashMap::new();
    for &signal in right.1 {
        for key in keys(right.0, signal) {
            waiting.entry(key).or_default().push_back(signal);
        }
    }
    let mut taken = HashSet::new();
    let mut take = |key: &String| {
        let queue = waiting.get_mut(key)?;
        std::iter::from_fn(|| queue.pop_front()).find(|&partner| taken.insert(partner))
    };
    left.1.iter().filter_map(|&signal| Some((signal, keys(left.0, signal).iter().find_map(&mut take)?))).collect()
}
