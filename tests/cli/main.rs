//! Tests of the `fraig-bmc` program.
#![cfg(all(feature = "cli", unix))]

mod check;
mod compare;
mod engines;
mod evidence;
mod miter;
mod peers;
mod questions;
mod released;
mod shards;
#[expect(dead_code, reason = "the engine's tests use the rest")]
#[path = "../engine/small.rs"]
mod small;
mod stand_ins;
mod support;
