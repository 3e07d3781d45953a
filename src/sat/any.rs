//! A backend that is chosen at run time.

use std::fmt;
use std::str::FromStr;

use super::{Answer, Error, Limits, Lit, SatBackend};

/// Any backend, chosen at run time: parsed from a name, or wrapped around a value with the caller's own settings.
///
/// The names are `cadical`, `varisat`, `splr`, `ipasir:PATH` and `exec:PATH`. The last two run the shared library or
/// the program at `PATH`, so do not parse a name from a source that you would not let run a program.
///
/// ```
/// use fraig_bmc::sat::{AnyBackend, SatBackend};
///
/// for name in AnyBackend::names() {
///     assert_eq!(name.parse::<AnyBackend>()?.name(), *name);
/// }
/// assert!("minisat".parse::<AnyBackend>().is_err());
/// # Ok::<(), fraig_bmc::sat::Error>(())
/// ```
pub struct AnyBackend(Box<dyn Erased>);

impl AnyBackend {
    /// Hides the type of `backend`.
    pub fn new(backend: impl SatBackend + Send + 'static) -> Self {
        AnyBackend(Box::new(backend))
    }

    /// The names of the solvers that are compiled in, best first. Those with a path are not among them.
    pub fn names() -> &'static [&'static str] {
        &[
            #[cfg(feature = "cadical")]
            "cadical",
            #[cfg(feature = "varisat")]
            "varisat",
            #[cfg(feature = "splr")]
            "splr",
        ]
    }
}

/// The same solver as [`DefaultBackend`](super::DefaultBackend).
#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
impl Default for AnyBackend {
    fn default() -> Self {
        AnyBackend::new(super::DefaultBackend::default())
    }
}

impl FromStr for AnyBackend {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.split_once(':').map_or((name, None), |(kind, path)| (kind, Some(path))) {
            #[cfg(feature = "cadical")]
            ("cadical", None) => Ok(AnyBackend::new(super::Cadical::default())),
            #[cfg(feature = "varisat")]
            ("varisat", None) => Ok(AnyBackend::new(super::Varisat::default())),
            #[cfg(feature = "splr")]
            ("splr", None) => Ok(AnyBackend::new(super::Splr::default())),
            #[cfg(feature = "ipasir")]
            ("ipasir", Some(path)) => super::Ipasir::load(path).map(AnyBackend::new),
            #[cfg(not(feature = "ipasir"))]
            ("ipasir", Some(_)) => Err(Error::NotCompiledIn { feature: "ipasir" }),
            #[cfg(feature = "exec")]
            ("exec", Some(path)) => super::Program::new(path).start().map(AnyBackend::new),
            #[cfg(not(feature = "exec"))]
            ("exec", Some(_)) => Err(Error::NotCompiledIn { feature: "exec" }),
            _ => Err(match ["cadical", "varisat", "splr"].into_iter().find(|&feature| feature == name) {
                Some(feature) => Error::NotCompiledIn { feature },
                None => Error::UnknownBackend { name: name.to_owned() },
            }),
        }
    }
}

impl SatBackend for AnyBackend {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn version(&self) -> Option<String> {
        self.0.version()
    }

    fn fresh(&self) -> Result<Self, Error> {
        self.0.fresh_erased()
    }

    fn fresh_light(&self) -> Result<Self, Error> {
        self.0.light_erased()
    }

    #[inline]
    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.0.add_clause(clause)
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        self.0.solve(assumptions, limits)
    }

    fn conflicts(&self) -> Option<u64> {
        self.0.conflicts()
    }
}

impl fmt::Debug for AnyBackend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyBackend").field(&self.name()).finish()
    }
}

/// Adds the methods that a trait object lacks.
trait Erased: SatBackend + Send {
    fn fresh_erased(&self) -> Result<AnyBackend, Error>;
    fn light_erased(&self) -> Result<AnyBackend, Error>;
}

impl<B: SatBackend + Send + 'static> Erased for B {
    fn fresh_erased(&self) -> Result<AnyBackend, Error> {
        self.fresh().map(AnyBackend::new)
    }

    fn light_erased(&self) -> Result<AnyBackend, Error> {
        self.fresh_light().map(AnyBackend::new)
    }
}
