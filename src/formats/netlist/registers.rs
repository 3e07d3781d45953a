//! Flip-flops and latches.

use super::Problem;
use super::cell::Cell;
use super::json::Bit;
use super::wiring::Wiring;
use crate::aig::{Aig, Lit};

/// The parameter with the first value of a register that lowering has made. Other registers have it on their wires.
pub(super) const START: &str = "fraig_bmc_start";

/// One bit that the design stores. Its literals are those of the logic between the registers.
#[derive(Clone, Copy)]
pub(super) struct Storage {
    /// The input of the logic that stands for its value.
    pub value: Lit,
    pub start: Option<bool>,
    pub trigger: Trigger,
    /// What it takes at the trigger.
    pub data: Lit,
    /// While this holds, it has the value `forced` at once: it is reset asynchronously, or is an open latch.
    pub is_forced: Lit,
    pub forced: Lit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trigger {
    Never,
    /// This literal goes from 0 to 1.
    Rising(Lit),
    EveryStep,
}

impl Storage {
    /// One that keeps its first value.
    pub fn constant(value: Lit, start: Option<bool>) -> Storage {
        Storage { value, start, trigger: Trigger::Never, data: value, is_forced: Lit::FALSE, forced: Lit::FALSE }
    }

    /// Adds an asynchronous control, which wins over those before it.
    fn force(&mut self, aig: &mut Aig, condition: Lit, value: Lit) {
        if value == self.value && self.is_forced == Lit::FALSE {
            // A bit that the reset branch leaves out.
            self.data = aig.mux(condition, value, self.data);
            return;
        }
        self.forced = if self.is_forced == Lit::FALSE { value } else { aig.mux(condition, value, self.forced) };
        self.is_forced = aig.or(self.is_forced, condition);
    }
}

/// What a control pin does. They are listed from the weakest up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Control {
    Clock,
    /// A synchronous reset that needs the enable.
    EnabledReset,
    Enable,
    SynchronousReset,
    Gate,
    Load,
    Reset,
    Set,
    Clear,
}

impl Control {
    /// Its port on a word-level cell, and on a gate-level one.
    fn ports(self) -> (&'static str, &'static str) {
        match self {
            Control::Clock => ("CLK", "C"),
            Control::Enable | Control::Gate => ("EN", "E"),
            Control::EnabledReset | Control::SynchronousReset => ("SRST", "R"),
            Control::Load => ("ALOAD", "L"),
            Control::Reset => ("ARST", "R"),
            Control::Set => ("SET", "S"),
            Control::Clear => ("CLR", "R"),
        }
    }
}

/// The kind of a cell that stores bits.
pub(super) struct Register {
    /// Each with its port, and whether it is active at 1.
    pins: Vec<(Control, &'static str, bool)>,
    /// The reset value in the name of a gate-level cell.
    reset_value: Option<bool>,
}

impl Register {
    pub fn of(cell: &Cell<'_>) -> Option<Register> {
        let mut register = match cell.kind().strip_prefix("$_") {
            Some(name) => Register::gate_level(name)?,
            None => {
                let pin = |&control: &Control| {
                    let port = control.ports().0;
                    (control, port, cell.parameters().is_set(&format!("{port}_POLARITY")))
                };
                Register {
                    pins: controls(cell.kind().strip_prefix('$')?)?.iter().map(pin).collect(),
                    reset_value: None,
                }
            }
        };
        register.pins.sort_unstable();
        Some(register)
    }

    /// `name` is as in `DFFE_PN0P_`: a polarity for each control, and a digit for the reset value.
    fn gate_level(name: &str) -> Option<Register> {
        let (family, letters) = name.split_once('_')?;
        let reset_value = letters.chars().find_map(|letter| letter.to_digit(2)).map(|digit| digit == 1);
        let is_asynchronous = reset_value.is_some() && !family.starts_with('S');
        let controls = controls(&format!("{}{}", if is_asynchronous { "a" } else { "" }, family.to_lowercase()))?;
        let polarities: Vec<char> = letters.chars().filter(|letter| matches!(letter, 'P' | 'N')).collect();
        let pins =
            controls.iter().zip(&polarities).map(|(&control, &letter)| (control, control.ports().1, letter == 'P'));
        (controls.len() == polarities.len()).then(|| Register { pins: pins.collect(), reset_value })
    }

    pub fn has_set_and_reset(&self) -> bool {
        self.pins.iter().any(|&(control, ..)| control == Control::Set)
    }

    /// Gives the bit at a position its trigger, its data and its asynchronous controls.
    pub fn connect(
        &self,
        storage: &mut Storage,
        cell: &Cell<'_>,
        position: usize,
        wiring: &mut Wiring<'_>,
    ) -> Result<(), Problem> {
        storage.start = storage.start.or(cell.parameters().bit(START, position));
        if self.pins.is_empty() {
            storage.trigger = Trigger::EveryStep;
            storage.data = wiring.read(cell.bit("D", position)?, cell)?;
        }
        for &(control, port, is_active_high) in &self.pins {
            let own_bit = if matches!(control, Control::Set | Control::Clear) { position } else { 0 };
            let is_active = wiring.read(cell.bit(port, own_bit)?, cell)? ^ !is_active_high;
            let value = match control {
                Control::Clock | Control::Gate => wiring.read(cell.bit("D", position)?, cell)?,
                Control::Load => wiring.read(cell.bit("AD", position)?, cell)?,
                Control::Enable => storage.value,
                Control::Set | Control::Clear => Lit::from(control == Control::Set),
                Control::EnabledReset | Control::SynchronousReset | Control::Reset => {
                    let value = self.reset_value.or(cell.parameters().bit(&format!("{port}_VALUE"), position));
                    wiring.read(value.map_or(Bit::Undefined, Bit::Constant), cell)?
                }
            };
            match control {
                Control::Clock => (storage.trigger, storage.data) = (Trigger::Rising(is_active), value),
                Control::Enable => storage.data = wiring.aig.mux(is_active, storage.data, value),
                Control::EnabledReset | Control::SynchronousReset => {
                    storage.data = wiring.aig.mux(is_active, value, storage.data);
                }
                _ => storage.force(&mut wiring.aig, is_active, value),
            }
        }
        Ok(())
    }
}

/// The controls of a word-level cell, in the order in which the name of its gate-level form gives their polarities.
fn controls(family: &str) -> Option<&'static [Control]> {
    use Control::*;
    Some(match family {
        "ff" | "anyinit" => &[],
        "dff" => &[Clock],
        "dffe" => &[Clock, Enable],
        "adff" => &[Clock, Reset],
        "adffe" => &[Clock, Reset, Enable],
        "sdff" => &[Clock, SynchronousReset],
        "sdffe" => &[Clock, SynchronousReset, Enable],
        "sdffce" => &[Clock, EnabledReset, Enable],
        "aldff" => &[Clock, Load],
        "aldffe" => &[Clock, Load, Enable],
        "dffsr" => &[Clock, Set, Clear],
        "dffsre" => &[Clock, Set, Clear, Enable],
        "dlatch" => &[Gate],
        "adlatch" => &[Gate, Reset],
        "dlatchsr" => &[Gate, Set, Clear],
        "sr" => &[Set, Clear],
        _ => return None,
    })
}
