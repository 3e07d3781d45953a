//! CaDiCaL's C interface. The `cadical` crate builds and links it, but its own wrapper cannot set an option.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr;

use cadical as _;

use crate::sat::{Answer, Lit, Stop};

unsafe extern "C" {
    fn ccadical_signature() -> *const c_char;
    fn ccadical_init() -> *mut c_void;
    fn ccadical_release(solver: *mut c_void);
    fn ccadical_configure(solver: *mut c_void, name: *const c_char) -> c_int;
    fn ccadical_set_option(solver: *mut c_void, name: *const c_char, value: c_int);
    fn ccadical_limit(solver: *mut c_void, name: *const c_char, limit: c_int);
    fn ccadical_add(solver: *mut c_void, lit: c_int);
    fn ccadical_assume(solver: *mut c_void, lit: c_int);
    fn ccadical_solve(solver: *mut c_void) -> c_int;
    fn ccadical_vars(solver: *mut c_void) -> c_int;
    fn ccadical_val(solver: *mut c_void, lit: c_int) -> c_int;
    fn ccadical_set_terminate(solver: *mut c_void, state: *const c_void, terminate: Option<Terminate>);
    fn ccadical_set_learn(solver: *mut c_void, state: *const c_void, longest: c_int, learn: Option<Learn>);
}

type Terminate = unsafe extern "C" fn(*const c_void) -> c_int;
type Learn = unsafe extern "C" fn(*const c_void, *const c_int);

/// What the callbacks of one call see. CaDiCaL does not tell its conflicts, so the learnt clauses are counted.
struct Watch<'a> {
    stop: &'a Stop,
    learnt: Cell<u64>,
}

unsafe extern "C" fn terminate(watch: *const c_void) -> c_int {
    // SAFETY: `Solver::solve` passes a watch that outlives the call.
    c_int::from(unsafe { &*watch.cast::<Watch>() }.stop.should_stop())
}

unsafe extern "C" fn learn(watch: *const c_void, _clause: *const c_int) {
    // SAFETY: as above.
    unsafe { &*watch.cast::<Watch>() }.learnt.update(|count| count + 1);
}

/// Asks the code that is linked, since another crate's CaDiCaL can take the place of ours.
pub(super) fn signature() -> String {
    // SAFETY: CaDiCaL returns a string literal.
    unsafe { CStr::from_ptr(ccadical_signature()) }.to_string_lossy().into_owned()
}

pub(super) struct Solver(*mut c_void);

// SAFETY: a solver shares nothing with another, and is tied to no thread.
unsafe impl Send for Solver {}

impl Solver {
    /// There is none if CaDiCaL does not know the configuration.
    pub fn new(configuration: &CStr, options: &[(&CStr, c_int)]) -> Option<Solver> {
        // SAFETY: the names end in a zero, and options are set before any clause is added, as CaDiCaL demands.
        unsafe {
            let solver = Solver(ccadical_init());
            let is_known = ccadical_configure(solver.0, configuration.as_ptr()) != 0;
            options.iter().for_each(|&(name, value)| ccadical_set_option(solver.0, name.as_ptr(), value));
            is_known.then_some(solver)
        }
    }

    #[inline]
    pub fn add_clause(&mut self, clause: &[Lit]) {
        for lit in clause.iter().map(|lit| lit.to_dimacs()).chain([0]) {
            // SAFETY: the solver is alive, and no literal is 0 or the least integer.
            unsafe { ccadical_add(self.0, lit) };
        }
    }

    /// The answer, and the clauses that were learnt for it. A negative budget is none.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: c_int, stop: &Stop) -> (Answer, u64) {
        let watch = Watch { stop, learnt: Cell::new(0) };
        let state = ptr::from_ref(&watch).cast();
        // SAFETY: the callbacks are taken away before the watch goes, and values are read only after a model.
        let answer = unsafe {
            ccadical_limit(self.0, c"conflicts".as_ptr(), conflicts);
            ccadical_set_terminate(self.0, state, Some(terminate));
            ccadical_set_learn(self.0, state, c_int::MAX, Some(learn));
            assumptions.iter().for_each(|lit| ccadical_assume(self.0, lit.to_dimacs()));
            let status = ccadical_solve(self.0);
            ccadical_set_terminate(self.0, ptr::null(), None);
            ccadical_set_learn(self.0, ptr::null(), 0, None);
            match status {
                // Only positive literals are asked for: CaDiCaL's releases disagree on the sign for negative ones.
                10 => Answer::Sat((1..=ccadical_vars(self.0)).map(|var| ccadical_val(self.0, var) > 0).collect()),
                20 => Answer::Unsat,
                _ => Answer::Unknown,
            }
        };
        (answer, watch.learnt.get())
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // SAFETY: nothing uses the solver after this.
        unsafe { ccadical_release(self.0) };
    }
}
