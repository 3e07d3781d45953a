//! The names that one design has for the bits of the other's arrays.
//!
//! Here a bit of an array goes by its declared indices, as in `grid[1][0][8]`. In a netlist the dimensions are gone,
//! and the same bit is `grid[3][7]`, `grid[1][31]` or `grid[31]`, whichever the reader before synthesis made of it. So
//! each array is cut into words in all of these ways, and the way whose names the other design has is taken.

use std::collections::{HashMap, HashSet};

use super::{Report, Warning};
use crate::design::Design;
use crate::design::shape::{self, Array, Numbering, Shape};

/// The revised design's name for each bit of the golden one that it calls otherwise.
#[derive(Default)]
pub(super) struct Spelling(HashMap<String, String>);

impl Spelling {
    pub fn new(golden: &Design, revised: &Design, report: &mut Report) -> Spelling {
        let mut guessed = Vec::new();
        let mut names: HashMap<String, String> =
            translate(revised, golden, &mut guessed).into_iter().map(|(a, b)| (b, a)).collect();
        names.extend(translate(golden, revised, &mut guessed));
        report.warn_of(guessed, |names| Warning::GuessedNumbering { names });
        Spelling(names)
    }

    pub fn in_revised<'a>(&'a self, golden: &'a str) -> &'a str {
        self.0.get(golden).map_or(golden, String::as_str)
    }
}

/// The name of each bit of an array or a net, from the least significant up.
pub(super) fn bit_names(design: &Design, name: &str) -> Option<Vec<String>> {
    match design.shape(name) {
        Some(shape) => Some(declared_bits(name, shape)),
        None => Some(design.net(name)?.named_bits().map(|(name, _)| name).collect()),
    }
}

fn declared_bits(name: &str, shape: &Shape) -> Vec<String> {
    let elements = (0..shape.elements()).map(|position| format!("{name}{}", shape::indices(&shape.unpacked, position)));
    elements.flat_map(|element| split_word(&element, shape.width(), Some(shape))).collect()
}

/// The names of the bits of a word: by the packed dimensions of a shape, or else from 0.
pub(super) fn split_word(word: &str, width: usize, shape: Option<&Shape>) -> Vec<String> {
    let name = |position| match shape.map(|shape| &shape.packed[..]) {
        Some(packed) if !matches!(packed, [only] if only.left == 0 && only.right == 0) => {
            format!("{word}{}", shape::indices(packed, position))
        }
        _ if width == 1 => word.to_owned(),
        _ => format!("{word}[{position}]"),
    };
    (0..width).map(name).collect()
}

/// Each bit of the arrays of one design with its name in another, where the two differ.
///
/// Adds to `guessed` the arrays whose words have the same names in another order under another numbering.
fn translate(design: &Design, other: &Design, guessed: &mut Vec<String>) -> Vec<(String, String)> {
    let arrays = design.arrays().filter_map(|(name, array)| Some((name, array, array.shape.as_ref()?)));
    let arrays: Vec<_> = arrays.filter(|&(name, _, shape)| other.shape(name) != Some(shape)).collect();
    if arrays.is_empty() {
        return Vec::new();
    }
    let of_signals = other.aig().names().flat_map(|(signal, _)| other.aig().aliases(signal));
    let mut known: HashSet<String> = of_signals.map(|alias| alias.declared().to_owned()).collect();
    known.extend(other.nets().iter().flat_map(|net| net.named_bits()).map(|(name, _)| name));

    let mut pairs = Vec::new();
    for (name, array, shape) in arrays {
        let (mut best, mut best_score) = (Vec::new(), 0);
        let (cuts, mut best_words) = (cuts(name, array, shape), &Vec::new());
        for words in &cuts {
            let width = shape.elements() * shape.width() / words.len();
            let declared = Some(shape).filter(|shape| shape.width() == width);
            for indexing in if array.is_memory { [None, declared] } else { [declared, None] } {
                let (mut names, mut score) = (Vec::new(), 0);
                for word in words {
                    // A whole net of the right width is better evidence than wires that have the names of bits.
                    if let Some(bits) = bit_names(other, word).filter(|bits| bits.len() == width) {
                        score += 2 * width + usize::from(width > 1);
                        names.extend(bits);
                    } else {
                        let bits = split_word(word, width, indexing);
                        score += bits.iter().filter(|&bit| known.contains(bit)).count() * 2;
                        names.extend(bits);
                    }
                }
                if score > best_score {
                    (best, best_score, best_words) = (names, score, words);
                }
            }
        }
        let chosen: HashSet<&String> = best_words.iter().collect();
        let is_reordered = |words: &Vec<String>| {
            words != best_words && words.len() == chosen.len() && words.iter().all(|word| chosen.contains(word))
        };
        guessed.extend(cuts.iter().any(is_reordered).then(|| name.to_owned()));
        pairs.extend(declared_bits(name, shape).into_iter().zip(best).filter(|(own, other)| own != other));
    }
    pairs
}

/// The ways to cut an array into words of one width, the likeliest first. The words go from the least significant up.
fn cuts(name: &str, array: &Array, shape: &Shape) -> Vec<Vec<String>> {
    let by = |dimensions| {
        (0..shape::volume(dimensions)).map(|at| format!("{name}{}", shape::indices(dimensions, at))).collect()
    };
    let mut cuts = vec![by(&shape.unpacked[..])];
    if shape.unpacked.len() > 1 {
        let mut numberings = [Numbering::FromLeft, Numbering::FromLowest];
        numberings.sort_by_key(|&numbering| Some(numbering) != array.numbering);
        for numbering in numberings {
            let mut words = vec![String::new(); shape.elements()];
            for number in 0..words.len() {
                words[shape.numbered(number, numbering)] = format!("{name}[{number}]");
            }
            cuts.push(words);
        }
        cuts.push(by(&shape.unpacked[..1]));
    }
    cuts.push(vec![name.to_owned()]);
    cuts
}
