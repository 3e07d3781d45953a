//! Tests of designs from netlists and Verilog, and of the questions about them.
#![cfg(all(feature = "yosys", feature = "cadical", unix))]

mod answers;
mod clocks;
mod environment;
mod icarus;
mod netlist;
mod search;
mod sources;
mod support;
