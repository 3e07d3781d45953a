//! Circuits and traces through the public API: files, limits, the builder, miters, witnesses and waveforms.

mod btor2;
mod build;
mod files;
mod limits;
mod liveness;
mod miter;
mod model;
mod names;
mod old_paths;
mod report;
mod start;
mod vcd;
mod witness;
