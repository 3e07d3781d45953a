//! What we write, read by other programs.

use crate::support::Folder;

#[test]
#[ignore = "needs the cadical program"]
fn cadical_agrees_on_the_exported_formula() {
    let folder = Folder::new();
    for (problem, code) in [
        ("counter.aig -k 2", 20),
        ("counter.aig -k 3", 10),
        ("retimed.aag -k 3 --reduce structural", 20),
        ("retimed.aag -k 9", 20),
    ] {
        assert_eq!(folder.run(&format!("export {problem} --dimacs problem.cnf")).code, 0);
        assert_eq!(folder.shell("cadical -q problem.cnf").code, code, "{problem}");
    }
}

#[test]
#[ignore = "needs berkeley-abc"]
fn abc_agrees_on_our_miters() {
    let folder = Folder::new();
    folder.write(
        "mutant.aag",
        &folder
            .read("accumulator_retimed.aag")
            .replace(" a[3]\n", " x\n")
            .replace(" a[2]\n", " a[3]\n")
            .replace(" x\n", " a[2]\n"),
    );
    for words in [
        "sec accumulator.aag accumulator_retimed.aag",
        "sec accumulator.aag mutant.aag",
        "ifc lock.aag --secret key --observe started",
        "ifc lock.aag --secret key[3:2] --observe busy",
        "partret sender.aag --lose shifter --standby idle",
        "partret sender.aag --lose invert --standby idle",
        "partret sender.aag --lose shifter[3]",
    ] {
        assert_eq!(folder.run(&format!("miter {words} -o miter.aig")).code, 0);
        let ours = folder.run("check miter.aig -k 6 --json").json()["depth"].as_u64();
        let theirs = folder.shell("berkeley-abc -q '&read miter.aig; &put; fold; bmc3 -F 7'").out;
        let expected =
            ours.map_or("No output asserted in 7 frames".to_owned(), |depth| format!("asserted in frame {depth}."));
        assert!(
            theirs.contains(&expected) || ours.is_none() && theirs.contains("Explored all"),
            "{words}: {ours:?} against {theirs}"
        );
    }
}

#[test]
#[ignore = "needs berkeley-abc"]
fn the_counterexamples_of_abc_are_valid() {
    let folder = Folder::new();
    // A latch that starts at 1, a free one, and a constraint.
    let model =
        fraig_bmc::Aig::from_bytes("aag 6 1 3 0 2 1 1\n2\n4 2 1\n6 6 6\n8 5\n12\n6\n10 4 6\n12 10 8\n").unwrap();
    model.write_binary(std::fs::File::create(folder.path("model.aig")).unwrap()).unwrap();
    for engine in ["bmc3", "pdr"] {
        folder.shell(&format!("berkeley-abc -q '&read model.aig; &put; fold; {engine}; write_cex -a {engine}.cex'"));
        assert_eq!(folder.run(&format!("verify model.aig {engine}.cex")).out, "valid: b0 fails at step 2\n");
    }
}

#[test]
#[ignore = "needs the cadical program"]
fn cadical_gives_the_dumped_answers() {
    let folder = Folder::new();
    folder.run("compare counter.aig --engines bmc --reduce none --dump-queries queries");
    let (mut clauses, mut units, mut codes) = (Vec::new(), Vec::new(), Vec::new());
    for line in folder.read("queries/1-counter/000001.icnf").lines().skip(1) {
        match line.split_once(' ') {
            Some(("a", assumptions)) => {
                units = assumptions.split(' ').filter(|&lit| lit != "0").map(|lit| format!("{lit} 0")).collect()
            }
            Some(("c", answer @ ("sat" | "unsat"))) => {
                folder.write("call.cnf", &format!("p cnf 0 0\n{}\n", [&clauses[..], &units].concat().join("\n")));
                codes.push(folder.shell("cadical -q -f call.cnf").code);
                assert_eq!(codes.last(), Some(if answer == "sat" { &10 } else { &20 }));
            }
            Some(("c", _)) => {}
            _ => clauses.push(line.to_owned()),
        }
    }
    assert!(codes.contains(&10) && codes.contains(&20));
}
