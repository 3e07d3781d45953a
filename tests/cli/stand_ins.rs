//! The stand-ins for other checkers, and stopping by a signal.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;

use crate::support::Folder;

#[test]
fn it_speaks_as_aigbmc_does() {
    let folder = Folder::new();
    folder.write("late.aag", "aag 3 1 2 0 0 1\n2\n4 2\n6 4\n6\n");
    folder.write("flat.aag", "aag 1 1 0 0 0 1\n2\n2\n");
    for (words, expected) in
        [("1 late.aag", "u0\nu1\n2\n"), ("late.aag 2 -n", "u0\nu1\n1\n"), ("flat.aag", "1\nb0\n0\n1\n.\n")]
    {
        let ran = folder.run(&format!("aigbmc {words}"));
        assert_eq!((ran.code, ran.out.as_str()), (0, expected));
    }
    assert!(folder.shell("ln -s $FRAIG_BMC aigbmc && ./aigbmc < late.aag").out.starts_with("u0\nu1\n1\nb0\n00\n1\n"));
    assert_eq!([folder.run("aigbmc absent.aag").code, folder.run("aigbmc -x").code], [1, 1]);
}

#[test]
fn aigbmc_goes_on_after_a_failure_and_takes_outputs_only_if_asked() {
    let folder = Folder::new();
    let all = folder.run("aigbmc counter.aig").out;
    folder.write("all", &all);
    assert_eq!(
        folder.run("verify counter.aig all").out,
        "valid: j0 fails at step 2, b2 fails at step 3, b0 fails at step 5\n"
    );
    assert!(all.ends_with(".\n") && folder.run("aigbmc -n counter.aig").out == "1\n");

    folder.write("old.aag", "aag 1 1 0 1 0\n2\n2\n");
    folder.write("constrained.aag", "aag 1 1 0 1 0 0 1\n2\n2\n2\n");
    for words in ["old.aag", "-m constrained.aag"] {
        let ran = folder.run(&format!("aigbmc {words}"));
        assert!(ran.code == 0 && ran.out.is_empty() && ran.err.contains("no properties"));
    }
    assert_eq!(folder.run("aigbmc -m old.aag").out, "1\nb0\n0\n1\n.\n");
}

#[test]
fn the_provers_speak_as_symbiyosys_expects() {
    let folder = Folder::new();
    folder.write("late.aag", "aag 2 0 2 0 0 1\n2 1\n4 2\n4\n");
    folder.write("live.aag", "aag 1 0 1 0 0 1 0 1\n2 2\n0\n1\n3\n");
    let witness = "1\nb0\n00\n\n\n\n.\n";
    for (words, code, expected) in [
        ("suprove retimed.aag", 0, "0\n".to_owned()),
        ("suprove late.aag", 0, witness.to_owned()),
        ("suprove +simple_liveness live.aag", 0, "1\nj0\n0\n\n.\n".to_owned()),
        ("rIC3 --witness retimed.aag", 20, "UNSAT\n0\n".to_owned()),
        ("rIC3 --witness late.aag", 10, format!("SAT\n{witness}")),
        ("rIC3 -e bmc --end 1 --witness late.aag", 30, "UNKNOWN\n2\n".to_owned()),
        ("rIC3 -e bmc --end 2 late.aag", 10, "SAT\n".to_owned()),
        ("rIC3 --bmc-max-k 1 -e bmc -v 0 --witness late.aag", 30, "UNKNOWN\n2\n".to_owned()),
        ("rIC3 --bmc-max-k 2 -e bmc -v 0 --witness late.aag", 10, format!("SAT\n{witness}")),
        ("rIC3 absent.aag", 1, String::new()),
    ] {
        let ran = folder.run(words);
        assert_eq!((ran.code, ran.out), (code, expected), "{words}");
    }
}

#[test]
fn btormc_gives_a_witness_for_each_cover_in_range() {
    let folder = Folder::new();
    let counter = "1 sort bitvec 1\n2 sort bitvec 2\n3 zero 2\n4 state 2\n5 init 2 4 3\n6 inc 2 4\n7 next 2 4 6\n";
    folder.write(
        "count.btor",
        &format!("{counter}8 redand 1 4\n9 bad 8\n10 redor 1 4\n11 bad -10\n12 zero 1\n13 bad 12\n"),
    );
    let reached = |words: &str| {
        let out = folder.run(&format!("btormc {words} count.btor")).out;
        folder.write("out", &out);
        assert!(out.contains("calling BMC on 3 properties") && out.ends_with("deleting model checker: done\n"));
        let lines = out.lines().filter_map(|line| line.strip_prefix("[btormc] ")?.strip_suffix(" SATISFIABLE"));
        lines.map(|line| line.replace(" is reachable at bound k = ", "@")).collect::<Vec<_>>()
    };
    assert_eq!(reached("-v 1 -kmax 9"), ["b1@0"]);
    assert_eq!(reached("--stop-first 0 -v 1 -kmax 2"), ["b1@0"]);
    assert_eq!(reached("--stop-first 0 -v 1 -kmax 9 -kmin 5"), ["b0@7", "b1@8"]);
    assert_eq!(reached("--stop-first 0 -v 1 -kmax 3"), ["b1@0", "b0@3"]);
    assert_eq!(folder.run("verify count.btor out").out, "valid: b1 fails at step 0, b0 fails at step 3\n");
}

#[test]
fn a_stopped_run_prints_no_status() {
    let folder = Folder::new();
    folder.write("safe.aag", "aag 1 0 1 0 0 1\n2 2\n2\n");
    let mut child =
        folder.command("aigbmc safe.aag 99999999999").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    out.read_line(&mut text).unwrap();
    folder.shell(&format!("kill -TERM {}", child.id()));
    out.read_to_string(&mut text).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(text.lines().all(|line| line.starts_with('u')));
}

#[test]
fn a_signal_gives_the_result_so_far() {
    let folder = Folder::new();
    for signal in ["INT", "TERM"] {
        // A signal that comes before the run has begun just ends the process, so the wait grows until one is late enough.
        let stopped = (0..8).map(|doublings| {
            let child =
                folder.command("check retimed.aag --no-induction --json").stdout(Stdio::piped()).spawn().unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100 << doublings));
            folder.shell(&format!("kill -{signal} {}", child.id()));
            crate::support::Ran::from(child.wait_with_output().unwrap())
        });
        let ran = stopped.into_iter().find(|ran| ran.code != -1).unwrap();
        assert_eq!((ran.code, ran.json()["reason"].as_str()), (30, Some("interrupted")));
    }
}
