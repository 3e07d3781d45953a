//! BTOR2 witnesses, out and in.

use std::sync::Arc;

use fraig_bmc::Aig;
use fraig_bmc::trace::{Error, Trace};
use proptest::prelude::*;

use super::STORE;
use crate::model::{as_saved, mutate};

const WITNESS: &str = "sat\nb0\n#0\n0 [00] 000 memory#0\n0 [01] 101 memory#0\n2 1 noise#0\n@0\n0 01 address@0\n1 011 data@0\n\
    #1\n2 0 noise#1\n@1\n0 00 address@1\n1 000 data@1\n.\n";

fn read(model: &str, witness: impl AsRef<[u8]>) -> Result<String, Error> {
    let (aig, mut bytes) = (Arc::new(Aig::from_bytes(model).unwrap()), Vec::new());
    Trace::read_witness(&aig, witness.as_ref())?
        .iter()
        .for_each(|trace| trace.write_btor2_witness(&mut bytes).unwrap());
    Ok(String::from_utf8(bytes).unwrap())
}

#[test]
fn a_witness_survives_however_it_was_saved() {
    for bytes in as_saved(WITNESS) {
        assert_eq!(read(STORE, bytes).unwrap(), WITNESS);
    }
}

#[test]
fn the_short_forms_of_other_tools_are_understood() {
    for witness in [
        "[log] a line\nsat\nb0 ; why\n#0\n0 [01] 101\n2 1\n@0\n0 01\n1 011\n@1\n.\nunsat\nb1\n",
        "sat\nb0\n#0\n0 [00] 000\n0 [*] 101\n1 110\n2 1\n@0\n0 01\n1 011\n#1\n0 [01] 011\n1 101\n@1\n.\n",
    ] {
        // The elements after the one that is read are left out.
        assert_eq!(read(STORE, witness).unwrap(), WITNESS);
    }
}

#[test]
fn a_false_witness_is_refuted_and_a_garbled_one_is_not() {
    for (old, new, is_refutation, expected) in [
        ("[01] 101", "[01] 100", true, "b0 is not violated"),
        ("1 011 data", "1 101 data", true, "constraint 0 fails at step 0"),
        ("2 0 noise#1", "1 111", true, "line 11: found another value"),
        ("2 1 noise#0", "1 000", true, "line 6: found another value"),
        ("0 01 address", "0 001 address", true, "line 8: found 3 digits for 2 bits"),
        ("0 01 address", "2 01 address", true, "line 8: found a value at position 2"),
        ("b0", "b1", true, "there is no property b1"),
        ("@1", "@2", false, "line 12: expected #1 or @1"),
        ("0 01 address", "0 0z address", false, "line 8: expected a position"),
        ("\n.\n", "\n", false, "line 14: the witness ends"),
    ] {
        let error = read(STORE, WITNESS.replacen(old, new, 1)).unwrap_err();
        assert!(error.to_string().starts_with(expected) && error.is_refutation() == is_refutation, "{new}: {error}");
    }
}

#[test]
fn a_lasso_closes_on_a_state_without_next() {
    let model =
        "1 sort bitvec 1\n2 zero 1\n3 state 1\n4 init 1 3 2\n5 state 1\n6 init 1 5 2\n7 next 1 5 -2\n8 justice 1 3\n";
    let witness = "sat\nj0\n@0\n#1\n0 1\n@1\n.\n";
    assert_eq!(read(model, witness).unwrap(), witness);
}

#[test]
fn only_a_circuit_from_btor2_has_such_a_witness() {
    let aig = Arc::new(Aig::from_bytes("aag 1 1 0 1 0\n2\n2\n").unwrap());
    let trace = Trace::read_witness(&aig, "1\nb0\n\n1\n.\n".as_bytes()).unwrap().remove(0);
    assert!(trace.write_btor2_witness(Vec::new()).is_err());
}

proptest! {
    #[test]
    fn whatever_is_accepted_survives_writing(seed: u64) {
        if let Ok(written) = read(STORE, mutate(WITNESS.into(), seed)) {
            prop_assert!(read(STORE, written).is_ok());
        }
    }
}
