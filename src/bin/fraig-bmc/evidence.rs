//! Witnesses and certificates, in the form that fits their model.

use std::io::{self, Write};

use fraig_bmc::aig::{self, Property};
use fraig_bmc::trace::Trace;
use fraig_bmc::{Aig, Outcome, Verdict};

pub fn write_witness(trace: &Trace, out: impl Write) -> io::Result<()> {
    if trace.aig().is_from_btor2() { trace.write_btor2_witness(out) } else { trace.write_witness(out) }
}

/// The circuit that the run checked, with the bad states of `proved` alone. Each justice property adds latches to it.
pub fn certified_view(model: &Aig, proved: &[Property], beside: &[Property]) -> Result<Aig, aig::Error> {
    let mut checked = [proved, beside].concat();
    checked.sort_unstable();
    checked.dedup();
    let positions = (0..checked.len()).filter(|&at| proved.binary_search(&checked[at]).is_ok());
    model.safety_view(&checked)?.safety_view(&positions.map(Property::Bad).collect::<Vec<_>>())
}

/// What the certificate of a run is about.
pub struct Coverage {
    checked: Vec<Property>,
    proved: Vec<Property>,
}

impl Coverage {
    pub fn new(model: &Aig, outcome: &Outcome) -> Coverage {
        let checked = model.properties_besides(outcome.unchecked());
        let is_proved = |verdict: &Verdict| matches!(verdict, Verdict::Proved);
        let mut proved: Vec<Property> = match outcome.properties() {
            [] if is_proved(outcome.verdict()) => checked.clone(),
            each => each.iter().filter(|own| is_proved(own.verdict())).map(|own| own.property()).collect(),
        };
        proved.sort_unstable();
        Coverage { checked, proved }
    }

    pub fn is_empty(&self) -> bool {
        self.proved.is_empty()
    }

    pub fn model(&self, model: &Aig) -> Result<Aig, aig::Error> {
        certified_view(model, &self.proved, &self.checked)
    }

    /// Why certifaiger does not accept the certificate for the model as it is.
    pub fn obstacle(&self, model: &Aig) -> Option<&'static str> {
        if self.proved.iter().any(|property| matches!(property, Property::Justice(_))) {
            Some("it wants a rank for a justice property, and ours are proved as safety properties of a larger circuit")
        } else if self.proved.len() < model.properties().count() {
            Some("it wants a proof of every property of the file, justice properties too")
        } else {
            None
        }
    }
}
