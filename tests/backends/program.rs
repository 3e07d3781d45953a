//! Programs as backends: a real one, and scripts that go wrong.

use std::time::{Duration, Instant};

use fraig_bmc::sat::{Answer, AnyBackend, Error, Limits, Lit, OneShot, Program, SatBackend, Stop, conformance};
use fraig_bmc::{Aig, Bmc, Verdict};

/// Asks a shell script about the clause `1`, which has the formula's file as `$1`.
fn ask(script: &str, limits: &Limits) -> Result<Answer, Error> {
    let mut solver = OneShot::new(Program::new("sh").with_arg("-c").with_arg(script).with_arg("solver"));
    solver.add_clause(&[Lit::new(0, false)])?;
    solver.solve(&[], limits)
}

#[test]
fn a_reply_is_read_from_the_file_or_the_stream() {
    for source in ["\"$1\"", ""] {
        let script = format!("echo c hello; echo s SATISFIABLE; printf 'v '; tail -n 1 {source}; exit 10");
        let answer = ask(&script, &Limits::default()).unwrap();
        assert!(matches!(answer, Answer::Sat(model) if model.value(Lit::new(0, false))));
    }
    assert_eq!(ask("printf 's UNSATISFIABLE\\r\\n'", &Limits::default()), Ok(Answer::Unsat));
    assert_eq!(ask("echo s UNKNOWN", &Limits::default()), Ok(Answer::Unknown));
}

#[test]
fn a_crash_or_a_garbled_reply_is_an_error() {
    for (script, cause) in [
        ("echo s UNSATISFIABLE; kill -SEGV $$", "signal"),
        ("echo s UNSATISFIABLE; echo out of memory >&2; exit 1", "out of memory"),
        ("echo s UNSATISFIABLE; exit 10", "does not go with"),
        ("echo s UNSATISFIABLE; echo v 1 0", "does not go with"),
        ("echo s UNSAT", "does not go with"),
        ("echo s UNSATISFIABLE; echo s SATISFIABLE", "garbled"),
        ("echo oops; echo s UNSATISFIABLE", "garbled"),
        ("exit 20", "no `s` line"),
        ("echo s SATISFIABLE; echo v 1", "cut short"),
        ("echo s SATISFIABLE; echo v -1 0", "leaves a clause false"),
        ("echo s SATISFIABLE; echo v -1 1 0", "garbled"),
        ("echo s SATISFIABLE; echo v 1 2000000000 0", "garbled"),
        ("echo s SATISFIABLE; echo v 1 0 1", "garbled"),
    ] {
        let error = ask(script, &Limits::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{script}: {error}");
    }
}

#[test]
fn a_limit_ends_the_program() {
    let soon = Stop::new().with_deadline(Instant::now() + Duration::from_millis(50));
    for limits in [Limits::new(soon), Limits::default().with_conflicts(10)] {
        assert_eq!(ask("sleep 600; echo s UNSATISFIABLE", &limits), Ok(Answer::Unknown));
    }
}

#[test]
fn a_program_is_tried_before_it_is_trusted() {
    let missing = "exec:./no-such-solver".parse::<AnyBackend>().unwrap_err().to_string();
    assert!(missing.contains("no-such-solver") && missing.contains("cannot run"), "{missing}");
    let liar = Program::new("sh").with_arg("-c").with_arg("echo s UNSATISFIABLE").start().unwrap_err();
    assert!(liar.to_string().contains("calls a satisfiable formula unsatisfiable"));
}

#[test]
#[ignore = "needs the cadical program"]
fn a_real_program_conforms_and_runs_the_engine() {
    let backend: AnyBackend = "exec:cadical".parse().unwrap();
    assert!(backend.version().is_some_and(|version| version.contains(|c: char| c.is_ascii_digit())));
    conformance::check(&backend).unwrap();
    let aig = Aig::from_path("examples/circuits/retimed.aag").unwrap();
    assert!(matches!(
        Bmc::with_solver(aig, backend).with_certify(true).run(usize::MAX).unwrap().verdict(),
        Verdict::Proved
    ));
}
