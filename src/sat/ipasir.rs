//! Any solver with the IPASIR interface, loaded from a shared library.

// This file is a foreign interface.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::fmt;
use std::path::Path;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use libloading::Library;

use super::pigeonhole::pigeonhole;
use super::{Answer, Error, Limits, Lit, SatBackend};

/// Learnt clauses up to this length are counted. Some libraries allocate a buffer of this size.
const LONGEST_LEARNT: c_int = 10_000;

/// A solver from a shared library with the IPASIR interface. Needs the feature `ipasir`.
///
/// Its name is `ipasir:PATH`. IPASIR has no conflict budget, so budgets count the clauses that the library reports as
/// learnt. If it reports none, they count how often it asks whether to terminate.
///
/// ```no_run
/// let backend = fraig_bmc::sat::Ipasir::load("./libipasir.so")?;
/// println!("{}", backend.signature());
/// # Ok::<(), fraig_bmc::sat::Error>(())
/// ```
pub struct Ipasir {
    api: Arc<Api>,
    handle: NonNull<c_void>,
    /// The library holds a pointer to this until it is released.
    watch: Arc<Watch>,
    variables: u32,
}

// SAFETY: an IPASIR solver is plain memory behind its handle, bound to no thread, and `&mut self` keeps calls apart.
unsafe impl Send for Ipasir {}

impl Ipasir {
    /// Loads a library, and tries it on a small formula.
    ///
    /// A bare file name that is not in the current directory is looked up on the system's library path. The library's
    /// code runs inside this process, so load only one that you trust: a crash in it cannot be caught.
    ///
    /// # Errors
    ///
    /// [`Error::Library`] if the file cannot be loaded, lacks a function of IPASIR, or gets the small formula wrong.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let fail = |reason: String| Error::Library { path: path.to_owned(), reason };
        let api = Arc::new(Api::load(path).map_err(fail)?);
        let mut trial = Ipasir::start(api.clone(), true)?;
        pigeonhole(5).iter().try_for_each(|clause| trial.add_clause(clause))?;
        if trial.solve(&[], &Limits::default()) != Ok(Answer::Unsat) {
            return Err(fail("it did not refute a small unsatisfiable formula".to_owned()));
        }
        Ipasir::start(api, trial.watch.spent() > 0)
    }

    /// The solver's name and version, as the library gives them.
    pub fn signature(&self) -> &str {
        &self.api.signature
    }

    fn start(api: Arc<Api>, counts_learnt: bool) -> Result<Self, Error> {
        // SAFETY: `ipasir_init` has no precondition.
        let handle = NonNull::new(unsafe { (api.init)() });
        let handle = handle.ok_or_else(|| Error::failed(&api.name, "`ipasir_init` returned no solver"))?;
        let watch = Arc::new(Watch { counts_learnt, ..Watch::default() });
        let data = Arc::as_ptr(&watch).cast_mut().cast();
        // SAFETY: the handle is new, and `watch` outlives it, as `drop` releases the handle before the fields.
        unsafe {
            if let Some(set_option) = api.set_cadical_option {
                set_option(handle.as_ptr(), c"quiet".as_ptr(), 1);
                set_option(handle.as_ptr(), c"terminateint".as_ptr(), 0);
            }
            (api.set_terminate)(handle.as_ptr(), data, on_poll);
            if let Some(set_learn) = api.set_learn.filter(|_| counts_learnt) {
                set_learn(handle.as_ptr(), data, LONGEST_LEARNT, on_learnt);
            }
        }
        Ok(Ipasir { api, handle, watch, variables: 0 })
    }

    /// Passes literals to `ipasir_add` or `ipasir_assume`.
    fn pass(&mut self, function: TakesLiteral, literals: &[Lit]) {
        for lit in literals {
            self.variables = self.variables.max(lit.var() + 1);
            // SAFETY: the handle is live, and a `Lit` is neither 0 nor `i32::MIN`.
            unsafe { function(self.handle.as_ptr(), lit.to_dimacs()) };
        }
    }
}

impl SatBackend for Ipasir {
    fn name(&self) -> &str {
        &self.api.name
    }

    fn version(&self) -> Option<String> {
        Some(self.signature().to_owned()).filter(|signature| !signature.is_empty())
    }

    fn fresh(&self) -> Result<Self, Error> {
        Ipasir::start(self.api.clone(), self.watch.counts_learnt)
    }

    fn add_clause(&mut self, clause: &[Lit]) -> Result<(), Error> {
        self.pass(self.api.add, clause);
        // SAFETY: the handle is live.
        unsafe { (self.api.add)(self.handle.as_ptr(), 0) };
        Ok(())
    }

    fn solve(&mut self, assumptions: &[Lit], limits: &Limits) -> Result<Answer, Error> {
        if limits.stop().should_stop() {
            return Ok(Answer::Unknown);
        }
        self.pass(self.api.assume, assumptions);
        let call = Call { limits: limits.clone(), spent_before: self.watch.spent() };
        *self.watch.call.lock().unwrap_or_else(PoisonError::into_inner) = call;
        let handle = self.handle.as_ptr();
        // SAFETY: the handle is live, and no clause is half added.
        match unsafe { (self.api.solve)(handle) } {
            10 => {
                // SAFETY: the solver has just answered SAT, and has seen a variable at least as large as `var`.
                let values = (1..=self.variables as i32).map(|var| unsafe { (self.api.val)(handle, var) } > 0);
                Ok(Answer::Sat(values.collect()))
            }
            20 => Ok(Answer::Unsat),
            0 => Ok(Answer::Unknown),
            other => Err(Error::failed(self.name(), format_args!("`ipasir_solve` returned {other}"))),
        }
    }

    fn conflicts(&self) -> Option<u64> {
        Some(self.watch.spent())
    }
}

impl Drop for Ipasir {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and is not used again.
        unsafe { (self.api.release)(self.handle.as_ptr()) };
    }
}

impl fmt::Debug for Ipasir {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ipasir").field("name", &self.name()).field("signature", &self.signature()).finish()
    }
}

type Handle = *mut c_void;
type TakesLiteral = unsafe extern "C" fn(Handle, i32);
type OnPoll = unsafe extern "C" fn(*mut c_void) -> c_int;
type OnLearnt = unsafe extern "C" fn(*mut c_void, *mut i32);

/// The functions of a library, valid while it stays loaded.
struct Api {
    name: String,
    signature: String,
    init: unsafe extern "C" fn() -> Handle,
    release: unsafe extern "C" fn(Handle),
    add: TakesLiteral,
    assume: TakesLiteral,
    solve: unsafe extern "C" fn(Handle) -> c_int,
    val: unsafe extern "C" fn(Handle, i32) -> i32,
    set_terminate: unsafe extern "C" fn(Handle, *mut c_void, OnPoll),
    /// The first version of IPASIR lacks this.
    set_learn: Option<unsafe extern "C" fn(Handle, *mut c_void, c_int, OnLearnt)>,
    /// By default CaDiCaL prints to standard output and polls rarely, and IPASIR has no way to change that.
    set_cadical_option: Option<unsafe extern "C" fn(Handle, *const c_char, c_int)>,
    _library: Library,
}

impl Api {
    fn load(path: &Path) -> Result<Api, String> {
        if path.as_os_str().is_empty() {
            return Err("the path is empty".to_owned());
        }
        // The system's loader would not look for a bare name in the current directory.
        let file = if path.is_file() { Path::new(".").join(path) } else { path.to_owned() };
        // SAFETY: the caller names this file as an IPASIR library, whose functions have the types of `ipasir.h`.
        // The pointers are stored beside the library, and so never outlive it.
        unsafe {
            let library = Library::new(file.as_os_str()).map_err(|error| match std::error::Error::source(&error) {
                Some(cause) => cause.to_string(),
                None => error.to_string(),
            })?;
            let signature = function::<unsafe extern "C" fn() -> *const c_char>(&library, "ipasir_signature")?();
            let signature = if signature.is_null() { c"" } else { CStr::from_ptr(signature) };
            let signature = signature.to_string_lossy().into_owned();
            let is_cadical = signature.starts_with("cadical");
            Ok(Api {
                name: format!("ipasir:{}", path.display()),
                signature,
                init: function(&library, "ipasir_init")?,
                release: function(&library, "ipasir_release")?,
                add: function(&library, "ipasir_add")?,
                assume: function(&library, "ipasir_assume")?,
                solve: function(&library, "ipasir_solve")?,
                val: function(&library, "ipasir_val")?,
                set_terminate: function(&library, "ipasir_set_terminate")?,
                set_learn: function(&library, "ipasir_set_learn").ok(),
                set_cadical_option: function(&library, "ccadical_set_option").ok().filter(|_| is_cadical),
                _library: library,
            })
        }
    }
}

/// # Safety
///
/// `F` must be the type of the function, and the result must not outlive the library.
unsafe fn function<F: Copy>(library: &Library, name: &str) -> Result<F, String> {
    // SAFETY: passed on to the caller.
    unsafe { library.get::<F>(name) }.map(|symbol| *symbol).map_err(|_| format!("it has no function `{name}`"))
}

/// What the callbacks see. A parallel solver may call them from several threads.
#[derive(Default)]
struct Watch {
    counts_learnt: bool,
    spent: AtomicU64,
    call: Mutex<Call>,
}

/// The call of `solve` that is under way.
#[derive(Default)]
struct Call {
    limits: Limits,
    spent_before: u64,
}

impl Watch {
    fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }
}

unsafe extern "C" fn on_poll(data: *mut c_void) -> c_int {
    // SAFETY: `data` is the `Watch` that `Ipasir::start` registered, which outlives the solver.
    let watch = unsafe { &*data.cast::<Watch>() };
    if !watch.counts_learnt {
        watch.spent.fetch_add(1, Ordering::Relaxed);
    }
    let call = watch.call.lock().unwrap_or_else(PoisonError::into_inner);
    call.limits.is_reached(watch.spent() - call.spent_before).into()
}

unsafe extern "C" fn on_learnt(data: *mut c_void, _clause: *mut i32) {
    // SAFETY: as in `on_poll`.
    unsafe { &*data.cast::<Watch>() }.spent.fetch_add(1, Ordering::Relaxed);
}
