//! A trace of a miter as a waveform of its copies.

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
            let of_nets =
                copy.design.nets().iter().flat_map(|net| net.named_bits()).map(|(name, lit)| Probe::new(name, lit));
            let of_signals = if copy.design.top().is_none() { Probe::all(copy.design.aig()) } else { Vec::new() };
            let own = of_signals.into_iter().chain(of_nets);
            probes.extend(own.map(|probe| probe.moved(copy.scope, |lit| copy.get(lit))));
        }
        let is_shared_port = |name: &str| !name.contains(['.', ':']);
        for (signal, name) in self.aig.names() {
            let lit = self.aig.lit(signal).unwrap_or_default();
            match signal {
                Signal::Input(_) if is_shared_port(name) => probes.push(Probe::new(name.to_owned(), lit)),
                Signal::Bad(_) => probes.push(Probe::new(format!("fails.{}", name.replace('.', "_")), lit)),
                _ => {}
            }
        }
        let clock = self.copies.iter().find_map(|copy| Some(copy.get(copy.design.clock()?)));

        trace.write_clocked_vcd(probes, clock.and_then(|lit| self.aig.input_position(lit)), writer)
    }
}
