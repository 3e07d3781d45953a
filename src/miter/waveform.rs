//! A trace of a miter as a waveform of its copies.

use std::collections::HashMap;
use std::io::{self, Write};

use super::Miter;
use crate::aig::Signal;
use crate::trace::{Probe, Trace};

impl Miter {
    /// Writes a VCD waveform with every net of each copy, and the clock. Step `n` starts at `n` ns, with a rising edge.
    ///
    /// # Errors
    /// The writer fails, or the trace is of another circuit.
    pub fn write_vcd(&self, trace: &Trace, writer: impl Write) -> io::Result<()> {
        if !self.fits(trace) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the trace is not of this miter"));
        }
        let mut probes = Vec::new();
        for copy in &self.copies {
            let (nets, mut own) = (copy.design.nets().iter(), Vec::new());
            if copy.design.top().is_some() {
                own.extend(nets.filter(|net| !net.is_helper).flat_map(Probe::of_net));
            } else {
                own.extend(Probe::all(copy.design.aig()));
                own.extend(nets.flat_map(|net| net.named_bits()).map(|(name, lit)| Probe::new(name, lit)));
            }
            probes.extend(own.into_iter().map(|probe| probe.moved(copy.scope, |lit| copy.get(lit))));
        }
        // A port that the copies share shows once more outside them, as the first copy declares it.
        let first = &self.copies[0];
        let is_port = |probe: &Probe| first.design.aig().input_position(probe.later).is_some();
        let nets = first.design.nets().iter().filter(|_| first.design.top().is_some());
        let mut ports: HashMap<String, Probe> =
            nets.flat_map(Probe::of_net).filter(is_port).map(|probe| (probe.name.clone(), probe)).collect();
        let is_shared_port = |name: &str| !name.contains(['.', ':']);
        for (signal, name) in self.aig.names() {
            let lit = self.aig.lit(signal).unwrap_or_default();
            match signal {
                Signal::Input(_) if is_shared_port(name) => probes.push(match ports.remove(name) {
                    Some(declared) => Probe { first: lit, later: lit, ..declared },
                    None => Probe::new(name.to_owned(), lit),
                }),
                Signal::Bad(_) => probes.push(Probe::new(format!("fails.{}", name.replace('.', "_")), lit)),
                _ => {}
            }
        }
        let clock = self.copies.iter().find_map(|copy| Some(copy.get(copy.design.clock()?)));

        trace.write_clocked_vcd(probes, clock.and_then(|lit| self.aig.input_position(lit)), writer)
    }
}
