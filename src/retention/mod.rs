//! The search for registers that need no retention.
//!
//! ```
//! # #[cfg(feature = "cadical")] {
//! use fraig_bmc::aig::Reset;
//! use fraig_bmc::miter::Options;
//! use fraig_bmc::retention::Search;
//! use fraig_bmc::{Aig, Bmc};
//!
//! let mut aig = Aig::new();
//! let request = aig.named_input("request");
//! let [busy, was_used] = ["busy", "was_used"].map(|name| aig.named_latch(name, Reset::Zero));
//! let is_used = aig.or(was_used, busy);
//! aig.set_next(busy, request);
//! aig.set_next(was_used, is_used);
//! aig.add_output(busy);
//! aig.add_output(was_used);
//!
//! let search = Search::new(&aig.into(), Some("!request"), &Options::new())?;
//! let found = search.run(|miter| Ok(Bmc::new(miter)))?;
//! assert!(found.lost() == ["busy"] && found.retained() == ["was_used"] && found.is_maximal());
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod refutations;
mod result;
mod run;
mod search;
mod upf;

pub use self::result::Retention;
pub use self::search::Search;
