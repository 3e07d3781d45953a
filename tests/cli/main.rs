//! Tests of the `fraig-bmc` program.
#![cfg(all(feature = "cli", unix))]

mod aigbmc;
mod check;
mod compare;
mod engines;
mod miter;
mod peers;
mod questions;
mod shards;
#[expect(dead_code, reason = "the engine's tests use the rest")]
#[path = "../engine/small.rs"]
mod small;
mod support;
