//! `aigbmc`, and stopping by a signal.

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
