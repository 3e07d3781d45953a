//! Tests of designs from netlists and Verilog, and of the questions about them.
#![cfg(all(feature = "yosys", feature = "cadical", unix))]

mod answers;
mod arrays;
mod cells;
mod clocks;
mod environment;
mod generated;
mod globs;
mod icarus;
mod liberty;
mod netlist;
mod old_values;
mod reading;
mod search;
mod sources;
mod support;
mod undefined;
mod written_names;
