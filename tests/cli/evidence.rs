//! Evidence for BTOR2, from other tools, and for other tools.

use crate::support::Folder;

const SHIFT: &str = "1 sort bitvec 1\n2 sort bitvec 2\n3 input 2 data\n4 input 1 rst\n5 state 2 held\n6 zero 2\n\
    7 ite 2 4 6 3\n8 next 2 5 7\n9 output 5 out\n10 redand 1 5\n11 bad 10 full\n";

#[test]
fn btor2_is_read_wherever_aiger_is() {
    let folder = Folder::new();
    folder.write("a.btor2", SHIFT);
    folder.write("b.btor2", &SHIFT.replace("4 6 3", "-4 3 6"));
    assert_eq!(folder.run("check a.btor2 --witness cex --json").json()["name"], "full");
    assert!(folder.read("cex").starts_with("sat\nb0\n#0\n0 11 held#0\n@0\n"));
    assert_eq!(folder.run("verify a.btor2 cex").out, "valid: b0 fails at step 0\n");
    assert_eq!(folder.run("check a.btor2 --reset rst --witness cex").code, 10);
    assert_eq!(folder.run("verify a.btor2 cex --reset rst").out, "valid: b0 fails at step 2\n");
    for (words, code) in [
        ("check a.btor2 --reset rst --assume data<3 --certificate proof.aig", 0),
        ("verify a.btor2 proof.aig --reset rst --assume data<3", 0),
        ("sec a.btor2 b.btor2", 0),
        ("ifc a.btor2 --secret data[1] --observe out[0]", 0),
        ("ifc a.btor2 --secret data[1] --observe out", 10),
        ("partret a.btor2 --lose held", 10),
        ("export a.btor2 -k 2 --dimacs a.cnf", 0),
        ("compare a.btor2", 0),
        ("check a.btor2 --max-nodes 5", 2),
    ] {
        let ran = folder.run(words);
        assert_eq!(ran.code, code, "{words}: {}", ran.err);
    }
    assert_eq!(folder.shell("gzip -c a.btor2 | $FRAIG_BMC check -").code, 10);
}

#[test]
fn what_cannot_be_judged_is_an_error_and_not_invalid() {
    let folder = Folder::new();
    folder.write("model.aag", "aag 3 2 0 0 1 1\n2\n4\n6\n6 2 5\n");
    for (text, code) in [
        ("1\nb0\n\n10\n.\n", 0),
        ("\n10# DONE\n", 0),
        ("1\nb0\n\n11\n.\n", 1),
        ("1\nb0\n\n100\n.\n", 1),
        ("aag 0 0 0 0 0 1\n0\n", 1),
        ("1\nb0\n\n10\n", 2),
        ("0\nb0\n.\n", 2),
        ("sat\nb0\n@0\n.\n", 2),
        ("aag 1 1 0 0 0 1\n2\n0\nc\nMAPPING 1\n0 6\n", 2),
        ("aag 1 1 0 0 0 1\n2\n0\ni0 oracle\n", 2),
        ("1 sort bitvec 1\n2 zero 1\n3 bad 2\n", 2),
    ] {
        folder.write("evidence", text);
        let ran = folder.run("verify model.aag evidence");
        assert_eq!((ran.code, ran.out.starts_with("invalid")), (code, code == 1), "{text}: {}", ran.err);
    }
}

#[test]
fn a_rank_proves_justice() {
    let folder = Folder::new();
    folder.write("once.aag", "aag 4 1 1 0 2 0 0 1\n2\n4 6 1\n1\n8\n6 4 2\n8 4 7\n");
    assert_eq!(folder.run("verify once.aag once.aag").out, "valid: j0 never fails\n");
    folder.write("ever.aag", "aag 1 0 1 0 0 0 0 1\n2 3\n1\n2\n");
    assert_eq!(folder.run("verify ever.aag ever.aag").code, 1);
    folder.write("one.aag", "aag 1 0 1 0 0 0 0 2\n2 3\n1\n1\n0\n2\n");
    assert_eq!(folder.run("verify one.aag one.aag --property j0").code, 2);
    // Where a justice literal never holds, an invariant is enough.
    folder.write("never.aag", "aag 1 0 1 0 0 0 0 1\n2 2\n1\n2\n");
    folder.write("invariant.aag", "aag 1 0 1 0 0 1\n2 2\n2\n");
    assert_eq!(folder.run("verify never.aag invariant.aag").out, "valid: j0 never fails\n");
}

#[test]
fn a_certificate_for_some_properties_comes_with_its_model() {
    let folder = Folder::new();
    folder.write("both.aag", "aag 2 0 2 0 0 1 0 2\n2 3\n4 4\n4\n1\n1\n2\n4\n");
    for flags in ["", " --property j1", " --all"] {
        let alone = folder.run(&format!("check both.aag --certificate proof.aag{flags}"));
        assert!(alone.err.contains("certifaiger") && alone.err.contains("--certificate-model"), "{flags}");
        let paired =
            folder.run(&format!("check both.aag --certificate proof.aag --certificate-model model.aag{flags}"));
        let model = fraig_bmc::Aig::from_path(folder.path("model.aag")).unwrap();
        assert!(!paired.err.contains("certifaiger") && model.justice().is_empty() && model.outputs().is_empty());
        assert_eq!(folder.run("verify model.aag proof.aag").code, 0, "{flags}");
    }
    assert!(!folder.run("check retimed.aag --certificate proof.aag").err.contains("certifaiger"));
}
