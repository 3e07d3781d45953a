//! Tests of the `fraig-bmc` program.
#![cfg(all(feature = "cli", unix))]

mod certified;
mod check;
mod compare;
mod engines;
mod evidence;
mod leftovers;
mod limits;
mod miter;
mod mock;
mod origin;
mod outputs;
mod peers;
mod questions;
mod released;
mod shards;
#[expect(dead_code, reason = "the engine's tests use the rest")]
#[path = "../engine/small.rs"]
mod small;
mod stand_ins;
mod support;
