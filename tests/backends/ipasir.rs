//! The IPASIR backend, on libraries that the tests build from Debian's `libcadical-dev`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fraig_bmc::sat::{Error, Ipasir, SatBackend, conformance};

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// Links CaDiCaL into a shared library that does not export the `hidden` functions.
fn build(name: &str, hidden: &[&str]) -> PathBuf {
    let (library, script) = (scratch(&format!("lib{name}.so")), scratch(&format!("{name}.map")));
    fs::write(&script, format!("{{ global: *; local: {}; }};", [hidden, &["none"]].concat().join("; "))).unwrap();
    let status = Command::new("g++")
        .args(["-shared", "-Wl,--whole-archive", "-l:libcadical.a", "-Wl,--no-whole-archive", "-o"])
        .arg(&library)
        .args(["-Xlinker", "--version-script", "-Xlinker"])
        .arg(&script)
        .status();
    assert!(status.unwrap().success());
    library
}

#[test]
#[ignore = "needs g++ and libcadical-dev"]
fn a_real_library_conforms() {
    let path = build("ipasir", &[]);
    let name = format!("ipasir:{}", path.display());
    let backend = Ipasir::load(&path).unwrap();
    assert!(backend.signature().starts_with("cadical"));
    assert_eq!(backend.name(), name);
    super::assert_conforms_in_silence(&name);
    #[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
    super::fuzz::compare(&[fraig_bmc::sat::AnyBackend::default(), name.parse().unwrap()]);
}

#[test]
#[ignore = "needs g++ and libcadical-dev"]
fn a_library_that_reports_no_learnt_clauses_conforms() {
    conformance::check(&Ipasir::load(build("no_learn", &["ipasir_set_learn"])).unwrap()).unwrap();
}

#[test]
#[ignore = "needs g++ and libcadical-dev"]
fn a_missing_function_is_named() {
    let error = Ipasir::load(build("no_assume", &["ipasir_assume"])).unwrap_err().to_string();
    assert!(error.ends_with("libno_assume.so: it has no function `ipasir_assume`"), "{error}");
}

#[test]
fn a_file_that_is_no_library_is_an_error() {
    let text = scratch("text.so");
    fs::write(&text, "p cnf 0 0\n").unwrap();
    for file in [text, scratch("missing.so"), scratch(""), PathBuf::new()] {
        let error = Ipasir::load(&file).unwrap_err();
        assert!(matches!(&error, Error::Library { path, reason, .. } if *path == file && !reason.is_empty()));
    }
}
