//! Whether a reader did right by a piece.

use super::design::{self, Behaviour, Step};
use super::kinds::ReadBy;
use super::piece::{Piece, Variable};
use super::reader::Reader;

/// The errors for which Yosys itself gives no line.
const WITHOUT_A_LINE: &[&str] =
    &["While loops are only allowed", "Can't resolve task name", "positional interface argument", "lvalue.bitwidth()"];

pub enum Judgement {
    /// The model agrees with the simulator, in this many values that say something.
    Agrees(usize),
    RightlyRefused(String),
    WronglyRefused(String),
    Misread(String),
    /// The generator is at fault.
    NotSimulated(String),
}

impl Judgement {
    pub fn complaint(&self) -> Option<String> {
        match self {
            Judgement::Agrees(_) | Judgement::RightlyRefused(_) => None,
            Judgement::WronglyRefused(why) => Some(format!("wrongly refused: {why}")),
            Judgement::Misread(how) => Some(format!("misread: {how}")),
            Judgement::NotSimulated(why) => Some(format!("not simulated: {why}")),
        }
    }
}

pub fn judge(reader: &Reader, piece: &Piece, simulated: &Behaviour, modelled: &Behaviour) -> Judgement {
    match (simulated, modelled) {
        (Err(message), _) => Judgement::NotSimulated(message.clone()),
        (_, Err(message)) if reader.must_read(piece.kind) => Judgement::WronglyRefused(message.clone()),
        (_, Err(message)) if !is_placed(message) => {
            Judgement::WronglyRefused(format!("there is no file and line in: {message}"))
        }
        (_, Err(message)) => Judgement::RightlyRefused(message.clone()),
        _ if piece.kind.read_by == ReadBy::None => Judgement::Misread("it is illegal, and was read".to_owned()),
        (Ok(simulated), Ok(modelled)) => compare(piece, simulated, modelled),
    }
}

fn is_placed(message: &str) -> bool {
    design::culprit(message).is_some() || WITHOUT_A_LINE.iter().any(|error| message.contains(error))
}

fn compare(piece: &Piece, simulated: &[Step], modelled: &[Step]) -> Judgement {
    let fits = |(simulated, modelled): (&Option<bool>, &Option<bool>)| match (simulated, modelled) {
        (Some(simulated), Some(modelled)) => simulated == modelled,
        (Some(_), None) => piece.is_open,
        (None, Some(_)) => !piece.shows_unknowns,
        (None, None) => true,
    };
    let mut compared = 0;
    for (step, (simulated, modelled)) in simulated.iter().zip(modelled).enumerate() {
        let misread = |name: &str, simulated: &[Option<bool>], modelled: &[Option<bool>]| {
            let (simulated, modelled, inputs) = (digits(simulated), digits(modelled), inputs_in(piece, step));
            Judgement::Misread(format!("{name} is {modelled} and should be {simulated} in step {step}, with{inputs}"))
        };
        for ((output, simulated), (_, modelled)) in
            split(&piece.outputs, &simulated.outputs).zip(split(&piece.outputs, &modelled.outputs))
        {
            if !simulated.iter().zip(modelled).all(fits) {
                return misread(&output.name, simulated, modelled);
            }
        }
        if !fits((&simulated.fails, &modelled.fails)) {
            return misread("the failure of an assertion", &[simulated.fails], &[modelled.fails]);
        }
        compared += if piece.has_assertions {
            usize::from(simulated.fails == Some(true))
        } else {
            simulated.outputs.iter().flatten().count()
        };
    }
    Judgement::Agrees(compared)
}

/// Each port with its share of some bits.
fn split<'a, T>(ports: &'a [Variable], mut bits: &'a [T]) -> impl Iterator<Item = (&'a Variable, &'a [T])> {
    ports.iter().map(move |port| (port, bits.split_off(..port.width).unwrap()))
}

fn inputs_in(piece: &Piece, step: usize) -> String {
    let values: Vec<Option<bool>> = design::stimuli()[step].iter().copied().map(Some).collect();
    split(&piece.inputs, &values).map(|(input, bits)| format!(" {input}={}", digits(bits))).collect()
}

fn digits(bits: &[Option<bool>]) -> String {
    bits.iter().rev().map(|bit| bit.map_or('x', |bit| if bit { '1' } else { '0' })).collect()
}
