//! Every backend against the conformance kit and against the others, and the kit against broken backends.

#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
mod broken;
#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
mod fuzz;
#[cfg(all(feature = "ipasir", target_os = "linux"))]
mod ipasir;
mod one_shot;
#[cfg(all(feature = "exec", unix))]
mod program;
#[cfg(feature = "rustsat")]
mod rustsat;

use std::process::Command;

use fraig_bmc::sat::{AnyBackend, Error, SatBackend, conformance};

/// Runs the kit in a child process, where anything that the solver prints can be seen.
fn assert_conforms_in_silence(name: &str) {
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "backends_conform_in_silence", "--nocapture"])
        .env("FRAIG_BMC_TEST_BACKEND", name)
        .output()
        .unwrap();
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success() && stdout.contains("<\n>") && stderr.is_empty(), "{name}:\n{stdout}\n{stderr}");
}

#[test]
fn backends_conform_in_silence() {
    let Ok(name) = std::env::var("FRAIG_BMC_TEST_BACKEND") else {
        return AnyBackend::names().iter().for_each(|name| assert_conforms_in_silence(name));
    };
    println!("<");
    conformance::check(&name.parse::<AnyBackend>().unwrap()).unwrap();
    println!(">");
}

#[cfg(feature = "cadical")]
#[test]
fn cadical_conforms_in_every_configuration() {
    use fraig_bmc::sat::{Cadical, CadicalConfig};

    for config in [CadicalConfig::Plain, CadicalConfig::Sat, CadicalConfig::Unsat] {
        let backend = Cadical::new(config);
        conformance::check(&backend).unwrap();
        assert!(format!("{:?}", backend.fresh().unwrap()).contains(&format!("{config:?}")));
    }
}

#[cfg(feature = "varisat")]
#[test]
fn varisat_refuses_a_variable_beyond_its_range() {
    use fraig_bmc::sat::{Limits, Lit, Varisat};

    let huge = [Lit::new(Lit::MAX_VAR, false)];
    assert!(Varisat::default().add_clause(&huge).is_err());
    assert!(Varisat::default().solve(&huge, &Limits::default()).is_err());
}

#[cfg(any(feature = "cadical", feature = "varisat", feature = "splr"))]
#[test]
fn the_default_backend_is_the_best_one_and_moves_between_threads() {
    let backend = fraig_bmc::sat::DefaultBackend::default();
    let name = std::thread::spawn(move || backend.name().to_owned()).join().unwrap();
    assert_eq!(name, AnyBackend::names()[0]);
}

#[test]
fn a_name_gives_its_backend_or_says_what_is_missing() {
    for name in ["cadical", "varisat", "splr"] {
        match name.parse::<AnyBackend>() {
            Ok(backend) => assert_eq!(backend.fresh().unwrap().name(), name),
            Err(error) => {
                assert!(!AnyBackend::names().contains(&name));
                assert!(error.to_string().contains(&format!("--features {name}")), "{error}");
            }
        }
    }
    for name in ["", "minisat", "ipasir", "cadical:plain", "CADICAL"] {
        assert!(matches!(name.parse::<AnyBackend>(), Err(Error::UnknownBackend { .. })), "{name}");
    }
    let error = "ipasir:no-such-library.so".parse::<AnyBackend>().unwrap_err().to_string();
    assert!(error.contains(if cfg!(feature = "ipasir") { "no-such-library.so" } else { "--features ipasir" }));
}
