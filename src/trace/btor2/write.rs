//! A trace as a BTOR2 witness.

use std::io::{self, BufWriter, Write};

use bitvec::prelude::*;

use crate::aig::origin::{Storage, Variable};
use crate::trace::Trace;

impl Trace {
    /// Writes a BTOR2 witness: `sat`, the property, the free states and the inputs of each step, and `.`.
    ///
    /// The last elements of an array are left out where 0 will do for them. The writer needs no buffer, and is flushed.
    ///
    /// # Errors
    /// The circuit is not [from BTOR2](crate::Aig::is_from_btor2), or the writer fails.
    pub fn write_btor2_witness(&self, writer: impl Write) -> io::Result<()> {
        let not_btor2 = || io::Error::new(io::ErrorKind::InvalidInput, "the circuit was not read from BTOR2");
        let layout = self.aig.layout().ok_or_else(not_btor2)?;
        let trace = layout.states.iter().fold(self.clone(), Trace::with_array_cut_short);
        let mut out = BufWriter::new(writer);
        writeln!(out, "sat\n{}", trace.property)?;
        for step in 0..=trace.depth() {
            for (mark, variables) in [('#', &layout.states), ('@', &layout.inputs)] {
                let mut free = variables.iter().enumerate().filter(|(_, variable)| is_free(variable, step)).peekable();
                if mark == '@' || free.peek().is_some() {
                    writeln!(out, "{mark}{step}")?;
                }
                for (position, variable) in free {
                    let name = variable.name.as_ref().map_or(String::new(), |name| format!(" {name}{mark}{step}"));
                    write_value(&mut out, position, variable, trace.bits(variable, step), &name)?;
                }
            }
        }
        writeln!(out, ".")?;
        out.flush()
    }

    fn bits(&self, variable: &Variable, step: usize) -> &BitSlice {
        let from = match variable.storage {
            Storage::Inputs(first) => &self.inputs[step][first..],
            Storage::Latches { first, .. } | Storage::LatchesBehindInputs { first, .. } => {
                &self.states()[step][first..]
            }
        };
        &from[..variable.sort.bits()]
    }

    /// Sets as many of an array's last elements to 0 as the failure allows. Yosys rounds a memory up to a power of two,
    /// and refuses a witness with an element beyond the real end.
    fn with_array_cut_short(mut self, array: &Variable) -> Trace {
        let (mut too_few, mut enough) = (0, array.sort.elements());
        while array.sort.index.is_some() && is_free(array, 0) && too_few + 1 < enough {
            let kept = too_few.midpoint(enough);
            let (mut initial, mut inputs) = (self.first_state(), self.inputs.clone());
            let tail = |first: usize| first + kept * array.sort.width..first + array.sort.bits();
            match array.storage {
                Storage::Inputs(first) => inputs.iter_mut().for_each(|vector| vector[tail(first)].fill(false)),
                Storage::Latches { first, .. } | Storage::LatchesBehindInputs { first, .. } => {
                    initial[tail(first)].fill(false)
                }
            }
            match Trace::complete(&self.aig, self.property, initial, inputs) {
                Ok(shorter) => (self, enough) = (shorter, kept),
                Err(_) => too_few = kept,
            }
        }
        self
    }
}

fn is_free(variable: &Variable, step: usize) -> bool {
    match variable.storage {
        Storage::Inputs(_) => true,
        Storage::Latches { has_init, .. } => step == 0 && !has_init,
        Storage::LatchesBehindInputs { .. } => step > 0,
    }
}

fn write_value(
    out: &mut impl Write,
    position: usize,
    variable: &Variable,
    bits: &BitSlice,
    name: &str,
) -> io::Result<()> {
    let elements = 1 + bits.last_one().unwrap_or(0) / variable.sort.width;
    for (address, element) in bits.chunks(variable.sort.width).enumerate().take(elements) {
        let index = variable.sort.index.map_or(String::new(), |width| format!(" [{address:0width$b}]"));
        let digits: String = element.iter().rev().map(|bit| if *bit { '1' } else { '0' }).collect();
        writeln!(out, "{position}{index} {digits}{name}")?;
    }
    Ok(())
}
