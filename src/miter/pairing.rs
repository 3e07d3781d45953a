//! Which signals of two designs stand for each other.

use std::collections::{HashMap, HashSet, VecDeque};

use super::given::Given;
use super::listing::label;
use super::pair::Pair;
use super::side::Side;
use super::spelling::Spelling;
use super::start::is_unknown;
use super::{Error, outputs};
use crate::aig::{Aig, Signal};

/// The pairs of two designs, in the order of the golden one.
pub(super) struct Pairing {
    pub inputs: Vec<Pair>,
    /// Free latches, or inputs that stand in for them, that start equal.
    pub first_values: Vec<Pair>,
    pub outputs: Vec<Pair>,
    /// All latches that correspond, with a start value or without.
    pub latches: Vec<Pair>,
}

impl Pairing {
    pub fn new(sides: [&Side<'_>; 2], given: &Given) -> Result<Pairing, Error> {
        let [golden, revised] = sides.map(|side| side.design);
        let (left, right) = inputs(golden, revised);
        let mut first_values = given_first_values(sides, given);
        let [open_left, open_right] = [(0, &left), (1, &right)].map(|(at, ports)| {
            let has_partner: HashSet<Signal> = first_values.iter().map(|pair| [pair.left, pair.right][at]).collect();
            open_state(sides[at].design, ports)
                .filter(|signal| !given.taken[at].contains(&signal) && !has_partner.contains(&signal))
        });
        first_values.extend(by_key(&open_left, &open_right, state_keys(golden, revised, &given.spelling)));
        first_values.sort_by_key(|pair| pair.left);
        let mut inputs = Ports::pair(left, right, given).without_nameless_extras();
        inputs.only_left.list.retain(|&input| !sides[0].source.is_supply(input));
        inputs.only_right.list.retain(|&input| !sides[1].source.is_supply(input));
        let outputs = Ports::pair(Signals::outputs(golden), Signals::outputs(revised), given);

        let only_golden = [inputs.only_left.labels("input"), outputs.only_left.labels("output")].concat();
        let only_revised = [inputs.only_right.labels("input"), outputs.only_right.labels("output")].concat();
        if only_golden.is_empty() && only_revised.is_empty() {
            let [left, right] =
                [0, 1].map(|at| Signals::latches(sides[at].design).filter(|latch| !given.taken[at].contains(&latch)));
            let mut latches = by_key(&left, &right, state_keys(golden, revised, &given.spelling));
            latches.extend(given.pairs.iter().filter(|pair| matches!(pair.left, Signal::Latch(_))));
            return Ok(Pairing { inputs: inputs.pairs, first_values, outputs: outputs.pairs, latches });
        }
        let golden = golden.source().unwrap_or("the golden design").to_owned();
        let revised = revised.source().unwrap_or("the revised design").to_owned();
        Err(Error::Ports { golden, revised, only_golden, only_revised })
    }
}

/// The given pairs of latches that both start free, as pairs of what holds their first values.
fn given_first_values(sides: [&Side<'_>; 2], given: &Given) -> Vec<Pair> {
    let source = |side: &Side<'_>, latch: Signal| {
        let is_negated = side.initial[latch.position()].is_some_and(|input| input.is_negated());
        Some((side.source_of(latch), is_negated)).filter(|&(source, _)| is_unknown(side.design, source))
    };
    let of_pair = |pair: &Pair| {
        let ((left, one), (right, other)) = (source(sides[0], pair.left)?, source(sides[1], pair.right)?);
        Some(Pair { left, right, inverted: pair.inverted ^ one ^ other, ..*pair })
    };
    given.pairs.iter().filter(|pair| matches!(pair.left, Signal::Latch(_))).filter_map(of_pair).collect()
}

/// Some signals of one design, in order.
struct Signals<'a> {
    design: &'a Aig,
    list: Vec<Signal>,
}

impl<'a> Signals<'a> {
    fn inputs(design: &'a Aig) -> Signals<'a> {
        Signals { design, list: (0..design.inputs().len()).map(Signal::Input).collect() }
    }

    fn latches(design: &'a Aig) -> Signals<'a> {
        Signals { design, list: (0..design.latches().len()).map(Signal::Latch).collect() }
    }

    fn outputs(design: &'a Aig) -> Signals<'a> {
        Signals { design, list: outputs::of(design) }
    }

    fn filter(&self, keep: impl Fn(Signal) -> bool) -> Signals<'a> {
        Signals { design: self.design, list: self.list.iter().copied().filter(|&signal| keep(signal)).collect() }
    }

    fn has_names(&self) -> bool {
        self.list.iter().any(|&signal| self.design.name(signal).is_some())
    }

    fn labels(&self, kind: &str) -> Vec<String> {
        self.list.iter().map(|&signal| format!("{kind} {}", label(self.design, signal))).collect()
    }
}

/// The ports of one direction.
struct Ports<'a> {
    pairs: Vec<Pair>,
    by_name: bool,
    only_left: Signals<'a>,
    only_right: Signals<'a>,
}

impl<'a> Ports<'a> {
    fn pair(left: Signals<'a>, right: Signals<'a>, given: &Given) -> Ports<'a> {
        let by_name = left.has_names() && right.has_names();
        let known: Vec<Pair> =
            given.pairs.iter().copied().filter(|pair| left.list.binary_search(&pair.left).is_ok()).collect();
        let left = left.filter(|port| !given.taken[0].contains(&port));
        let right = right.filter(|port| !given.taken[1].contains(&port));
        let mut pairs: Vec<Pair> = if by_name {
            by_key(&left, &right, |design, port| vec![design.name(port).map_or(Key::Nameless, Key::plain)])
        } else {
            left.list.iter().zip(&right.list).map(|(&left, &right)| Pair::guess(left, right)).collect()
        };
        let (paired_left, paired_right): (HashSet<_>, HashSet<_>) =
            pairs.iter().map(|pair| (pair.left, pair.right)).unzip();
        let only_left = left.filter(|port| !paired_left.contains(&port));
        let only_right = right.filter(|port| !paired_right.contains(&port));
        pairs.extend(known);
        pairs.sort_by_key(|pair| pair.left);
        Ports { pairs, by_name, only_left, only_right }
    }

    /// Nameless inputs beside named ones are no ports, but undefined values. If one design has more of them, their
    /// order means nothing, and all stay free.
    fn without_nameless_extras(mut self) -> Ports<'a> {
        let is_named = |design: &Aig, input| design.name(input).is_some();
        let (left, right) = (self.only_left.design, self.only_right.design);
        let extras = self.only_left.list.len() + self.only_right.list.len();
        if self.by_name {
            self.only_left.list.retain(|&input| is_named(left, input));
            self.only_right.list.retain(|&input| is_named(right, input));
        }
        if self.only_left.list.len() + self.only_right.list.len() < extras {
            self.pairs.retain(|pair| is_named(left, pair.left));
        }
        self
    }
}

/// The inputs that pair as ports. Those that hold first values do so only against a design without names, in which
/// they cannot be told from the rest.
fn inputs<'a>(golden: &'a Aig, revised: &'a Aig) -> (Signals<'a>, Signals<'a>) {
    let (left, right) = (Signals::inputs(golden), Signals::inputs(revised));
    if !(left.has_names() && right.has_names()) && left.list.len() == right.list.len() {
        return (left, right);
    }
    (left.filter(|input| !golden.is_initial_value(input)), right.filter(|input| !revised.is_initial_value(input)))
}

/// The free latches, and the inputs that are not among the `ports`.
fn open_state<'a>(design: &'a Aig, ports: &Signals<'_>) -> Signals<'a> {
    let is_open = |&signal: &Signal| is_unknown(design, signal) && ports.list.binary_search(&signal).is_err();
    Signals { design, list: design.signals().filter(is_open).collect() }
}

/// Registers pair by any of their names. Without names they pair by position, if the designs have equally many.
fn state_keys(golden: &Aig, revised: &Aig, spelling: &Spelling) -> impl Fn(&Aig, Signal) -> Vec<Key> {
    let names_latches = |design: &Aig| design.names().any(|(signal, _)| matches!(signal, Signal::Latch(_)));
    let by_name = names_latches(golden) && names_latches(revised);
    let same_count = golden.latches().len() == revised.latches().len();
    let outputs = |design: &Aig| -> Vec<String> {
        let names = design.names().filter(|(signal, _)| matches!(signal, Signal::Output(_)));
        names.map(|(_, name)| name.to_owned()).collect()
    };
    let ports: HashSet<String> = outputs(golden).into_iter().chain(outputs(revised)).collect();
    move |design, signal| {
        let is_latch = matches!(signal, Signal::Latch(_));
        if design.name(signal).is_some() && (by_name || !is_latch) {
            // To pair by the port that a register drives would assume what is to be shown, so those names go last.
            let mut aliases: Vec<_> = design.aliases(signal).collect();
            aliases.sort_by_key(|alias| ports.contains(alias.declared()));
            let spell = |name| if std::ptr::eq(design, golden) { spelling.in_revised(name) } else { name };
            aliases.iter().map(|alias| Key::Name(spell(alias.declared()).to_owned(), alias.inverted)).collect()
        } else if same_count {
            vec![Key::Position(signal)]
        } else {
            Vec::new()
        }
    }
}

/// What a signal pairs by.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    /// A name, and whether the signal holds its complement.
    Name(String, bool),
    Position(Signal),
    Nameless,
}

impl Key {
    fn plain(name: &str) -> Key {
        Key::Name(name.to_owned(), false)
    }

    /// The key that both polarities share, and the polarity.
    fn split(self) -> (Key, bool) {
        match self {
            Key::Name(name, inverted) => (Key::Name(name, false), inverted),
            other => (other, false),
        }
    }
}

/// Pairs signals that share a key, each at most once. Those with the same key pair in order.
fn by_key(left: &Signals<'_>, right: &Signals<'_>, keys: impl Fn(&Aig, Signal) -> Vec<Key>) -> Vec<Pair> {
    let holders = |signals: &Signals<'_>| {
        let mut holders: HashMap<Key, VecDeque<(Signal, bool)>> = HashMap::new();
        for &signal in &signals.list {
            for (key, inverted) in keys(signals.design, signal).into_iter().map(Key::split) {
                holders.entry(key).or_default().push_back((signal, inverted));
            }
        }
        holders
    };
    let (on_left, on_right) = (holders(left), holders(right));
    let repeats = on_left.iter().chain(&on_right).filter(|(_, holders)| holders.len() > 1);
    let repeated: HashSet<Key> = repeats.map(|(key, _)| key.clone()).collect();

    // Whether the other design has one of the keys, but not on `partner` with this polarity.
    let disputes = |keys: Vec<Key>, other: &HashMap<Key, VecDeque<(Signal, bool)>>, partner, inverted: bool| {
        keys.into_iter().map(Key::split).filter(|(key, _)| !repeated.contains(key)).any(|(key, polarity)| {
            other.get(&key).is_some_and(|holders| !holders.contains(&(partner, polarity != inverted)))
        })
    };

    let (mut waiting, mut taken) = (on_right.clone(), HashSet::new());
    let mut pair_by = |signal: Signal, key: Key| {
        let (key, inverted) = key.split();
        let queue = waiting.get_mut(&key)?;
        let (partner, partner_inverted) =
            std::iter::from_fn(|| queue.pop_front()).find(|&(partner, _)| taken.insert(partner))?;
        let is_guess = !matches!(key, Key::Name(..)) || repeated.contains(&key);
        let inverted = inverted != partner_inverted;
        let is_disputed = disputes(keys(left.design, signal), &on_right, partner, inverted)
            || disputes(keys(right.design, partner), &on_left, signal, inverted);
        Some(Pair { left: signal, right: partner, inverted, is_guess, is_disputed })
    };
    let pair = |&signal: &Signal| keys(left.design, signal).into_iter().find_map(|key| pair_by(signal, key));
    left.list.iter().filter_map(pair).collect()
}
