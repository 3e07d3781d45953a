//! Tests of the `fraig-bmc` program.
#![cfg(all(feature = "cli", unix))]

mod aigbmc;
mod check;
mod compare;
mod engines;
mod miter;
mod peers;
mod shards;
mod support;
