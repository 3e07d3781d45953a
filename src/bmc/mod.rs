//! The model checker: [`Bmc`], its settings and its outcome.

mod certification;
mod evidence;
mod export;
mod leeway;
mod outcome;
mod run;
mod scheduler;
mod settings;
mod state;
mod summary;
mod turns;

use std::fmt;
use std::num::NonZero;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use export::Export;
pub use outcome::{Effort, Outcome, Progress, PropertyOutcome, StopReason, Verdict};

use self::settings::Settings;
use self::state::State;
use self::turns::{Observer, Run, Spawner, Threads};
use crate::aig::{Aig, Lit, Property};
use crate::allowance::Allowance;
use crate::engines::Engine;
use crate::sat::{self, CancelHandle, SatBackend, Stop};
use crate::tuning::DEFAULT;
use crate::unroll::{Reduction, Unroller};
use crate::{Error, Halt, sweep};

/// A bounded model checker for one circuit.
///
/// `P` is the solver for the properties, and `S` the one for sweeping and induction.
///
/// ```
/// # #[cfg(feature = "cadical")] {
/// use fraig_bmc::aig::Reset;
/// use fraig_bmc::{Aig, Bmc, Verdict};
///
/// let mut aig = Aig::new();
/// let (input, first, second) = (aig.input(), aig.latch(Reset::Zero), aig.latch(Reset::Zero));
/// aig.set_next(first, input);
/// aig.set_next(second, first);
/// aig.add_bad(second);
///
/// let mut bmc = Bmc::new(aig);
/// assert!(matches!(bmc.run(1)?.verdict(), Verdict::Bounded));
/// // The second run goes on from step 2.
/// assert_eq!(bmc.run(10)?.verdict().trace().map(|trace| trace.depth()), Some(2));
/// # }
/// # Ok::<(), fraig_bmc::Error>(())
/// ```
///
/// The limits and the observer can be changed between runs. Any other setting starts the check over.
pub struct Bmc<P, S = P> {
    aig: Arc<Aig>,
    solver: P,
    sweep_solver: Result<S, sat::Error>,
    settings: Settings,
    limits: Limits,
    observer: Option<Observer>,
    spawner: Option<Spawner<P, S>>,
    state: Option<Box<State<P, S>>>,
}

#[derive(Clone, Debug, Default)]
struct Limits {
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    memory: Option<usize>,
    cancel: CancelHandle,
}

impl Limits {
    fn stop(&self) -> Stop {
        let stop = Stop::new().with_cancel(self.cancel.clone());
        let deadline =
            self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)).into_iter().chain(self.deadline).min();
        deadline.into_iter().fold(stop, Stop::with_deadline)
    }
}

#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
impl Bmc<sat::DefaultBackend> {
    /// A checker on the [default backend](sat::DefaultBackend). Whatever is wrong with the circuit, [`Bmc::run`] reports.
    pub fn new(aig: impl Into<Arc<Aig>>) -> Self {
        Bmc::with_backend(aig)
    }
}

impl<P: SatBackend> Bmc<P> {
    /// A checker on the backend `P`, with that backend's default settings.
    pub fn with_backend(aig: impl Into<Arc<Aig>>) -> Self
    where
        P: Default,
    {
        Bmc::with_solver(aig, P::default())
    }

    /// A checker whose solvers all have the settings of `solver`.
    pub fn with_solver(aig: impl Into<Arc<Aig>>, solver: P) -> Self {
        let (settings, limits) = Default::default();
        Bmc {
            aig: aig.into(),
            sweep_solver: sat::fresh(&solver),
            solver,
            settings,
            limits,
            observer: None,
            spawner: None,
            state: None,
        }
    }
}

impl<P: SatBackend, S: SatBackend> Bmc<P, S> {
    /// Uses solvers like this one for sweeping and induction.
    ///
    /// It need not be `Send`, so the check goes back to one thread. Call [`Bmc::with_jobs`] after this.
    #[must_use]
    pub fn with_sweep_solver<T: SatBackend>(self, sweep_solver: T) -> Bmc<P, T> {
        let Bmc { aig, solver, mut settings, limits, observer, .. } = self;
        settings.selection.jobs = 1;
        Bmc { aig, solver, sweep_solver: Ok(sweep_solver), settings, limits, observer, spawner: None, state: None }
    }

    /// Runs only these engines. The default is all of [`Engine::CHOICES`].
    ///
    /// If none of them may run, [`Bmc::run`] returns [`Error::NoEngine`].
    #[must_use]
    pub fn with_engines(self, engines: impl IntoIterator<Item = Engine>) -> Self {
        self.with(|settings| settings.selection.chosen = engines.into_iter().collect())
    }

    /// Runs the engines on up to this many threads, the caller's among them. 0 stands for one per core, and
    /// more than four per core are never used.
    ///
    /// Where [each property gets its own verdict](Bmc::with_each_property), the threads also share out the
    /// properties, and each has its own unrolling.
    ///
    /// The default is 1. With more, the counts can differ from run to run, and so can the choice among shortest
    /// counterexamples, and whether a proof comes before the bound. The observer is called on any of the threads.
    #[must_use]
    pub fn with_jobs(mut self, jobs: usize) -> Self
    where
        P: Send,
        S: Send,
    {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let jobs = match jobs {
            0 => cores(),
            1 => 1,
            _ => jobs.min(DEFAULT.threads_per_core * cores()),
        };
        self.spawner = Some(turns::spawn);
        self.with(|settings| settings.selection.jobs = jobs)
    }

    /// Sets which merges are made. The default is [`Reduction::Functional`].
    #[must_use]
    pub fn with_reduction(self, reduction: Reduction) -> Self {
        self.with(|settings| settings.reduction = reduction)
    }

    /// Sets the class limit, the simulation width, the budgets and the rungs of proof.
    #[must_use]
    pub fn with_sweep_options(self, options: sweep::Options) -> Self {
        self.with(|settings| settings.sweep = options)
    }

    /// Switches the attempts at a proof for all depths on or off, in every engine. They are on by default.
    #[must_use]
    pub fn with_induction(self, on: bool) -> Self {
        self.with(|settings| settings.selection.allows_proofs = on)
    }

    /// Lets a proof count only once [`verify`](crate::certificate::verify) has accepted its certificate.
    ///
    /// If a limit ends that check, the verdict is [`Verdict::Unknown`], and the next run checks again.
    /// A rejected certificate is an [`Error::Inconsistent`].
    #[must_use]
    pub fn with_certify(self, on: bool) -> Self {
        self.with(|settings| settings.certify = on)
    }

    /// Checks the certificate of each proof, but lets the proof count even if that check is cut short.
    ///
    /// A limit of the run can cut it short, and so can a solver that gives up. The check also has a budget of its
    /// own, which is a few seconds' work and ten times that of the engines. The verdict is then
    /// [`Verdict::Proved`], and [`Outcome::is_certified`] is false. A rejected certificate is an
    /// [`Error::Inconsistent`]. [`Bmc::with_certify`] asks for more, and takes precedence.
    #[must_use]
    pub fn with_certify_if_possible(self, on: bool) -> Self {
        self.with(|settings| settings.certify_if_possible = on)
    }

    /// Lets the first counterexample end the run, even if [a shorter one may exist](Outcome::is_shortest).
    ///
    /// Without this, such a counterexample is kept as [`Outcome::fails_by`] while the steps before it are checked.
    /// It is implied where [`Engine::Simulation`] runs alone, which cannot rule out any step.
    #[must_use]
    pub fn with_any_counterexample(self, on: bool) -> Self {
        self.with(|settings| settings.takes_any = on)
    }

    /// Sets the seed of all random choices. On one thread, the same seed gives the same run.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        self.with(|settings| settings.seed = seed)
    }

    /// Checks only these properties. The default is [`Aig::default_properties`], and [`Outcome::unchecked`] names the rest.
    #[must_use]
    pub fn with_properties(self, properties: impl IntoIterator<Item = Property>) -> Self {
        self.with(|settings| settings.properties = Some(properties.into_iter().collect()))
    }

    /// Gives each property [its own verdict](Outcome::properties), on one shared unrolling.
    /// The default is then all properties of both kinds.
    #[must_use]
    pub fn with_each_property(self, on: bool) -> Self {
        self.with(|settings| settings.each = on)
    }

    /// Ends each run this long after it began. `None` lifts the limit.
    #[must_use]
    pub fn with_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.limits.timeout = timeout.into();
        self
    }

    /// Ends any run at this moment. `None` lifts the limit.
    #[must_use]
    pub fn with_deadline(mut self, deadline: impl Into<Option<Instant>>) -> Self {
        self.limits.deadline = deadline.into();
        self
    }

    /// Ends a run when the [estimate of its memory](crate::Stats::memory) passes this many bytes. `None` lifts the limit.
    #[must_use]
    pub fn with_memory_limit(mut self, bytes: impl Into<Option<usize>>) -> Self {
        self.limits.memory = bytes.into();
        self
    }

    /// Lets `handle` end the runs, so that one handle can serve several checkers.
    #[must_use]
    pub fn with_cancel_handle(mut self, handle: CancelHandle) -> Self {
        self.limits.cancel = handle;
        self
    }

    /// Calls `observer` after each frame that is cleared.
    #[must_use]
    pub fn with_observer(mut self, observer: impl FnMut(&Progress) + Send + 'static) -> Self {
        self.observer = Some(Box::new(observer));
        self
    }

    /// A handle with which another thread ends a run. [Reset](CancelHandle::reset) it before running again.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.limits.cancel.clone()
    }

    /// The circuit.
    pub fn aig(&self) -> &Arc<Aig> {
        &self.aig
    }

    /// Checks steps `0..=bound`, going on from where the last run ended. `usize::MAX` runs until a verdict or a limit.
    ///
    /// A counterexample or a proof, once found, is the verdict of every later run.
    ///
    /// # Errors
    /// If the circuit is not well formed or has no property, or if a solver fails. The next run then starts over.
    pub fn run(&mut self, bound: usize) -> Result<Outcome, Error> {
        let (start, stop) = (Instant::now(), self.limits.stop());
        let backends = (&self.solver, self.sweep_solver.as_ref().map_err(Clone::clone)?);
        let mut state = match self.state.take() {
            Some(state) => state,
            None => Box::new(State::new(&self.aig, &self.settings, backends)?),
        };
        state.board.bound = bound;
        state.board.is_watched = self.observer.is_some();
        let memory = self.limits.memory.unwrap_or(usize::MAX);
        let threads = self.spawner.map(|spawn| Threads { count: self.settings.selection.jobs, spawn });
        let mut run = Run { start, stop: &stop, memory, observer: self.observer.as_mut() };
        let reason = match run::run(&mut state, &mut run, &self.solver, threads) {
            Err(Error::Unfinished(Halt::Full)) => Some(StopReason::Nodes),
            Err(Error::Unfinished(Halt::Memory)) => Some(StopReason::Memory),
            Err(Error::Unfinished(_)) if stop.is_cancelled() => Some(StopReason::Cancelled),
            Err(Error::Unfinished(_)) => Some(StopReason::Timeout),
            ended => ended?,
        };
        state.board.accept_failures();
        state.time += start.elapsed();
        state.take_stats();
        let outcome = summary::outcome(&state, reason);
        self.state = Some(state);
        Ok(outcome)
    }

    /// Unrolls and reduces steps `0..=bound` afresh, and returns them as one formula. No property is checked.
    ///
    /// # Errors
    /// As [`Bmc::run`], and [`Error::Unfinished`] if the time runs out or the handle cancels it.
    pub fn export(&self, bound: usize) -> Result<Export, Error> {
        let problem = self.settings.problem(&self.aig)?;
        let backend = self.sweep_solver.as_ref().map_err(Clone::clone)?;
        let unroller = Unroller::of_plan(problem.plan, backend, self.settings.recipe())?;
        Ok(Export::new(&problem.view, unroller, bound, &self.limits.stop())?)
    }

    /// An AIGER witness circuit for all that the runs so far have proved, which [`verify`](crate::certificate::verify) checks.
    ///
    /// Its first inputs and latches are the circuit's. Unless it is about all safety properties and no other,
    /// its model is the [safety view](Aig::safety_view) of the properties that are checked.
    ///
    /// This heeds no limit. [`Bmc::try_certificate`] does.
    pub fn certificate(&self) -> Option<Aig> {
        evidence::certificate(self.state.as_ref()?, &Allowance::until(Stop::new())).ok()?
    }

    /// The [certificate](Bmc::certificate), within the limits of a run. A small one is built even if they have passed.
    ///
    /// # Errors
    /// [`Error::Unfinished`] if the time or the memory runs out, or the handle cancels it. The proof stands.
    pub fn try_certificate(&self) -> Result<Option<Aig>, Error> {
        let Some(state) = &self.state else { return Ok(None) };
        let memory = self.limits.memory.unwrap_or(usize::MAX);
        Ok(evidence::certificate(state, &Allowance::new(self.limits.stop(), memory))?)
    }

    /// Clauses over the circuit's nodes that the proofs so far have shown to hold in every step.
    pub(crate) fn invariants(&self) -> Vec<Vec<Lit>> {
        self.state.as_deref().map(evidence::clauses).unwrap_or_default()
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.settings);
        self.state = None;
        self
    }
}

impl<P, S> fmt::Debug for Bmc<P, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bmc").field("settings", &self.settings).field("limits", &self.limits).finish_non_exhaustive()
    }
}
