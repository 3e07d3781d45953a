//! Tests of the engine, through the public API.
#![cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]

mod abstraction;
mod bursts;
mod case;
mod certificates;
mod choices;
mod circuits;
mod embedding;
mod engines;
mod enumeration;
mod foreign_certificates;
mod laggards;
mod many_properties;
mod oracle;
mod parts;
mod planted;
mod provers;
mod regressions;
mod simulation;
mod small;
mod subject;
mod threads;
mod timers;
mod twins;
