//! One copy of a design, and the names that its signals have in the miter.

use std::collections::{HashMap, HashSet};

use super::flags::Undefined;
use super::{Error, start};
use crate::aig::symbol::Alias;
use crate::aig::{Aig, Lit, Reset, Signal};
use crate::design::Design;

/// One copy of a design.
pub(super) struct Side<'a> {
    pub source: &'a Design,
    pub design: &'a Aig,
    pub scope: &'static str,
    /// The miter's input for an input of the design, or for the first value of a latch.
    pub sources: HashMap<Signal, Lit>,
    /// For each latch, the design's own input that stands in for it at step 0.
    pub initial: Vec<Option<Lit>>,
    /// The miter's literal for each node of the design.
    pub values: Vec<Lit>,
    /// The latches that are undefined until they are written, as the other design has another code for them.
    pub recoded: Vec<Lit>,
    /// The latches of the registers that have another width in the other design, and so perhaps another code.
    pub resized: Vec<Lit>,
    /// Where the copy is undefined. Only the golden copy of `sec` is followed, and all others never are.
    pub undefined: Undefined,
    /// For each node, what stands in for it where the undefined values are chosen to suit.
    pub bypasses: Vec<Option<Lit>>,
    latch_names: Vec<Vec<Alias<'a>>>,
    /// For each node in `initial`, its latches, and whether they start with its complement.
    starts: HashMap<u32, Vec<(Signal, bool)>>,
}

impl<'a> Side<'a> {
    pub fn new(source: &'a Design, scope: &'static str) -> Result<Side<'a>, Error> {
        let design = source.aig();
        design.validate()?;
        let initial = start::inputs(design);
        let mut starts: HashMap<u32, Vec<_>> = HashMap::new();
        for (latch, input) in initial.iter().enumerate().filter_map(|(latch, input)| Some((latch, (*input)?))) {
            starts.entry(input.node()).or_default().push((Signal::Latch(latch), input.is_negated()));
        }
        Ok(Side {
            source,
            design,
            recoded: Vec::new(),
            resized: Vec::new(),
            undefined: Undefined::default(),
            bypasses: Vec::new(),
            scope,
            sources: HashMap::new(),
            starts,
            initial,
            values: vec![Lit::FALSE; design.num_nodes()],
            latch_names: unique_latch_names(design),
        })
    }

    /// What messages call the design.
    pub fn title(&self) -> String {
        match (self.design.source(), self.scope) {
            (Some(file), _) => file.to_owned(),
            (None, scope @ ("golden" | "revised")) => format!("the {scope} design"),
            (None, _) => "the design".to_owned(),
        }
    }

    pub fn value(&self, signal: Signal) -> Lit {
        self.get(self.design.lit(signal).unwrap_or_default())
    }

    pub fn get(&self, lit: Lit) -> Lit {
        self.values[lit.index()] ^ lit.is_negated()
    }

    /// Builds a gate of the design in the miter, once its fanins have their values.
    pub fn gate(&self, miter: &mut Aig, node: u32) -> Lit {
        match (self.bypasses.get(node as usize), self.design.fanins(Lit::new(node, false))) {
            (Some(&Some(rest)), _) => self.get(rest),
            (_, Some([a, b])) => miter.and(self.get(a), self.get(b)),
            (_, None) => self.values[node as usize],
        }
    }

    /// The miter's literal that holds while one of the design is undefined, so that it excuses a difference.
    pub fn is_undefined(&self, lit: Lit) -> Lit {
        self.undefined.excusing.get(lit)
    }

    /// The same, and also while its value comes from the arm that a branch on an undefined value has taken.
    pub fn is_uncertain(&self, lit: Lit) -> Lit {
        self.undefined.uncertain.get(lit)
    }

    /// The input that a literal of the design is of, which must be one.
    pub fn input(&self, lit: Lit) -> Signal {
        Signal::Input(self.design.input_position(lit).expect("an undefined value is an input"))
    }

    /// The literal that shows a signal. For a register of a netlist, that has its asynchronous reset applied.
    pub fn shown(&self, signal: Signal) -> Lit {
        let register = if let Signal::Latch(position) = signal { self.source.register(position) } else { None };
        register.map_or_else(|| self.design.lit(signal).unwrap_or_default(), |register| register.value)
    }

    pub fn undefined_inputs(&self) -> impl Iterator<Item = Signal> + use<'a> {
        let design = self.design;
        self.source.undefined().iter().filter_map(|&lit| design.input_position(lit)).map(Signal::Input)
    }

    /// Starts at 0 all registers that have neither a start value nor a source.
    pub fn start_at_zero(&mut self) {
        for (position, latch) in self.design.latches().iter().enumerate() {
            let (signal, first) = (Signal::Latch(position), self.initial[position]);
            if first.is_some() || latch.reset() == Reset::Free {
                let is_stored_inverted = self.design.aliases(signal).all(|alias| alias.inverted);
                let value = is_stored_inverted != first.is_some_and(Lit::is_negated);
                self.sources.entry(self.source_of(signal)).or_insert(Lit::from(value));
            }
        }
    }

    /// What holds the value that a signal has at step 0: the input that stands in for a latch, or else the signal.
    pub fn source_of(&self, signal: Signal) -> Signal {
        let Signal::Latch(position) = signal else { return signal };
        self.initial[position].and_then(|lit| self.design.input_position(lit)).map_or(signal, Signal::Input)
    }

    /// The names of a signal in this copy.
    pub fn scoped(&self, signal: Signal) -> Vec<Alias<'static>> {
        let aliases = match signal {
            Signal::Latch(position) => self.latch_names[position].clone(),
            _ => self.design.aliases(signal).collect(),
        };
        let dot = if self.scope.is_empty() { "" } else { "." };
        let scoped = |alias: Alias<'_>| Alias { name: format!("{}{dot}{}", self.scope, alias.name).into(), ..alias };
        aliases.into_iter().map(scoped).collect()
    }

    /// The names of the input that feeds `signal` in this copy.
    pub fn source_names(&self, signal: Signal) -> Vec<Alias<'static>> {
        let names = |signal, inverted: bool| {
            let mut aliases = self.scoped(signal);
            for alias in &mut aliases {
                alias.initial |= matches!(signal, Signal::Latch(_));
                alias.inverted ^= inverted;
            }
            // One name ties the input to its latch, and a plain one is easier to read.
            if aliases.iter().any(|alias| !alias.inverted) {
                aliases.retain(|alias| !alias.inverted);
            }
            aliases
        };
        match self.design.lit(signal).and_then(|lit| self.starts.get(&lit.node())) {
            Some(latches) => latches.iter().flat_map(|&(latch, inverted)| names(latch, inverted)).collect(),
            None => names(signal, false),
        }
    }
}

/// The names of each latch, with a number after those that repeat: an input `init:NAME` must find its one latch.
fn unique_latch_names(design: &Aig) -> Vec<Vec<Alias<'_>>> {
    let latches = (0..design.latches().len()).map(Signal::Latch);
    let mut names: Vec<Vec<Alias<'_>>> = latches.clone().map(|latch| design.aliases(latch).collect()).collect();
    let mut taken: HashSet<String> = names.iter().flatten().map(|alias| alias.name.to_string()).collect();
    let mut uses: HashMap<String, usize> = HashMap::new();

    // A real name `l2` goes before the latch at that position.
    let (named, nameless): (Vec<_>, Vec<_>) = latches.partition(|&latch| design.name(latch).is_some());
    for latch in named.into_iter().chain(nameless) {
        for alias in &mut names[latch.position()] {
            let count = uses.entry(alias.name.to_string()).or_default();
            *count += 1;
            if *count > 1 {
                while !taken.insert(format!("{}_{count}", alias.name)) {
                    *count += 1;
                }
                alias.name = format!("{}_{count}", alias.name).into();
            }
        }
    }
    names
}
