//! The file as Yosys writes it.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, Error, MapAccess, Unexpected, Visitor};

use super::Problem;
use crate::formats::text;

pub(in crate::formats) fn parse(bytes: &[u8]) -> Result<File, Problem> {
    let decoded = text::decode(bytes);
    serde_json::from_str(&text::string(&decoded))
        .map_err(|error| Problem::Malformed(format!("this is no JSON netlist of Yosys: {error}")))
}

#[derive(Clone, Deserialize)]
pub(in crate::formats) struct File {
    #[serde(default)]
    creator: String,
    pub modules: BTreeMap<String, Module>,
}

impl File {
    /// The 69 of Yosys 0.69, if such a Yosys wrote it.
    pub fn minor_version(&self) -> Option<u32> {
        self.creator.strip_prefix("Yosys 0.")?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    }

    /// Whether its Yosys is older than the current one that is tested.
    pub fn is_from_older_yosys(&self) -> bool {
        self.minor_version().is_some_and(|minor| minor < 71)
    }
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(in crate::formats) struct Module {
    pub attributes: Values,
    pub parameter_default_values: Values,
    pub ports: Entries<Port>,
    pub cells: Entries<Cell>,
    pub memories: Entries<Memory>,
    pub netnames: Entries<Wire>,
}

#[derive(Clone, Deserialize)]
pub(in crate::formats) struct Port {
    pub direction: Direction,
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub offset: i32,
    #[serde(default)]
    pub upto: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::formats) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Clone, Deserialize)]
pub(in crate::formats) struct Cell {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(default)]
    pub parameters: Values,
    #[serde(default)]
    pub attributes: Values,
    pub connections: Entries<Vec<Bit>>,
}

#[derive(Clone, Deserialize)]
pub(in crate::formats) struct Memory {
    pub width: u32,
    pub size: u32,
    #[serde(default)]
    pub start_offset: i32,
    #[serde(default)]
    pub attributes: Values,
}

#[derive(Clone, Deserialize)]
pub(in crate::formats) struct Wire {
    pub bits: Vec<Bit>,
    #[serde(default)]
    pub offset: i32,
    #[serde(default)]
    pub upto: u8,
    #[serde(default)]
    pub signed: u8,
    #[serde(default)]
    pub attributes: Values,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Bit {
    Net(u32),
    Constant(bool),
    Undefined,
    Floating,
}

impl Bit {
    pub fn net(self) -> Option<u32> {
        if let Bit::Net(net) = self { Some(net) } else { None }
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bit, D::Error> {
        struct BitVisitor;
        impl Visitor<'_> for BitVisitor {
            type Value = Bit;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the number of a net, or one of \"0\", \"1\", \"x\" and \"z\"")
            }

            fn visit_u64<E: Error>(self, net: u64) -> Result<Bit, E> {
                u32::try_from(net).map(Bit::Net).map_err(|_| E::invalid_value(Unexpected::Unsigned(net), &self))
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<Bit, E> {
                match text {
                    "0" | "1" => Ok(Bit::Constant(text == "1")),
                    "x" => Ok(Bit::Undefined),
                    "z" => Ok(Bit::Floating),
                    _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
                }
            }
        }
        deserializer.deserialize_any(BitVisitor)
    }
}

/// Parameters or attributes.
#[derive(Clone, Default, Deserialize)]
pub(in crate::formats) struct Values(pub BTreeMap<String, Value>);

#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub(in crate::formats) enum Value {
    /// Binary digits from the most significant down, or any other text.
    Text(String),
    Number(i64),
}

impl Values {
    pub fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name)? {
            Value::Text(text) => Some(text),
            Value::Number(_) => None,
        }
    }

    /// The bit at a position counted from the least significant, unless it is missing or undefined.
    pub fn bit(&self, name: &str, position: usize) -> Option<bool> {
        match self.0.get(name)? {
            Value::Number(number) => Some(number >> position.min(63) & 1 == 1),
            Value::Text(digits) => match digits.as_bytes().iter().nth_back(position)? {
                b'0' => Some(false),
                b'1' => Some(true),
                _ => None,
            },
        }
    }

    /// Some bits as binary digits, from the most significant down, with `x` for those that are missing or undefined.
    pub fn digits(&self, name: &str, start: usize, width: usize) -> String {
        let digit = |position| self.bit(name, position).map_or('x', |bit| if bit { '1' } else { '0' });
        (start..start + width).rev().map(digit).collect()
    }

    pub fn without(&self, names: &[&str]) -> Values {
        let kept = self.0.iter().filter(|(name, _)| !names.contains(&name.as_str()));
        Values(kept.map(|(name, value)| (name.clone(), value.clone())).collect())
    }

    pub fn is_set(&self, name: &str) -> bool {
        match self.0.get(name) {
            Some(Value::Number(number)) => *number != 0,
            Some(Value::Text(digits)) => digits.contains('1'),
            None => false,
        }
    }

    /// A number of up to 32 bits, which is negative if the last of 32 is set.
    pub fn number(&self, name: &str) -> Option<i32> {
        match self.0.get(name)? {
            Value::Number(number) => i32::try_from(*number).ok(),
            Value::Text(digits) => u32::from_str_radix(digits, 2).ok().map(|number| number as i32),
        }
    }
}

/// The entries of an object, in the order of the file.
#[derive(Clone)]
pub(in crate::formats) struct Entries<T>(pub Vec<(String, T)>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Entries(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntryVisitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for EntryVisitor<T> {
            type Value = Entries<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<T>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
            }
        }
        deserializer.deserialize_map(EntryVisitor(PhantomData))
    }
}
