//! Reading and writing AIGER.

use fraig_bmc::aig::{Aig, Lit, Reset, Signal};
use proptest::prelude::*;

use crate::model::{Step, as_saved, ascii, binary, mutate, random};

const EVERY_SECTION: &str = "aag 7 2 3 1 2 1 1 2 1\n2\n4\n6 12 1\n8 14 8\n10 7 3\n12\n15\n3\n2\n0\n6\n9\n10\n\
                             12 6 2\n14 12 5\ni0 größe\nl1 r\no0 o\nb0 b\nc0 c\nj1 j\nf0 f\n";

fn message(bytes: impl AsRef<[u8]>) -> String {
    Aig::from_bytes(bytes).unwrap_err().to_string()
}

#[test]
fn every_section_is_read_and_written() {
    let aig = Aig::from_bytes(EVERY_SECTION).unwrap();
    let resets: Vec<Reset> = aig.latches().iter().map(|latch| latch.reset()).collect();
    assert_eq!(resets, [Reset::One, Reset::Free, Reset::Function(Lit::new(1, true))]);
    assert_eq!(aig.justice(), [vec![Lit::new(3, false), Lit::new(4, true)], vec![]]);
    assert_eq!(ascii(&aig), EVERY_SECTION);
    assert_eq!(ascii(&Aig::from_reader(&binary(&aig)[..]).unwrap()), EVERY_SECTION);
}

#[test]
fn deltas_are_encoded_as_the_format_says() {
    let file = b"aig 201 200 0 1 1\n402\n\x02\x8d\x03";
    let aig = Aig::from_bytes(file).unwrap();
    assert!(ascii(&aig).ends_with("\n402 400 3\n"));
    assert_eq!(binary(&aig), file);
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for bytes in as_saved(EVERY_SECTION) {
        assert_eq!(ascii(&Aig::from_bytes(bytes).unwrap()), EVERY_SECTION);
    }
}

#[test]
fn gates_may_come_in_any_order_and_variables_may_have_gaps() {
    let aig = Aig::from_bytes("aag 2000000000 2 0 1 2\n4000000000\n6\n21\n20 91 6\n90 4000000000 6\n").unwrap();
    assert_eq!(ascii(&aig), "aag 4 2 0 1 2\n2\n4\n9\n6 4 2\n8 7 4\n");
}

#[test]
fn a_comment_may_hold_anything() {
    for comment in [&b"c\ni0 other\n"[..], b"cn\0\0\0\x04\xff\r\n", b"c"] {
        let aig = Aig::from_bytes([b"aig 2 1 0 1 1\n4\n\x01\x01i0 a b\n", comment].concat()).unwrap();
        assert_eq!(aig.name(Signal::Input(0)), Some("a b"));
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases: [(&[u8], &str); 20] = [
        (b" \n", "line 1: the file is empty"),
        (b"aag 1 1 0 0\n", "line 1: expected the header"),
        (b"aag 1 2 0 0 0\n", "line 1: M is 1, less than"),
        (b"aag 9999999999 0 0 0 0\n", "line 1: M is 9999999999, but"),
        (b"aig 3 1 0 0 0\n", "line 1: a binary file needs M = I + L + A"),
        (b"aag 1 1 0 1 0\n2\n", "line 2: unexpected end of file: output 0"),
        (b"aag 1 1 0 0 0\n3\n", "line 2: literal 3 cannot be defined"),
        (b"aag 1 0 1 0 0\n2\n", "line 2: expected 2 or 3 numbers for latch 0"),
        (b"aag 1 1 0 1 0\n2\n\n4\n", "line 4: literal 4 is out of range"),
        (b"aag 3 1 0 0 0 0 0 1\n2\n4\n2\n2\n5\n2\n", "line 6: literal 5 is used but not defined"),
        (b"aag 3 1 0 1 1\n2\n2\n2 1 1\n", "line 4: literal 2 is defined twice"),
        (b"aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n", "line 3: the gates form a cycle"),
        (b"aag 2 1 1 0 0\n2\n4 4 5\n", "line 3: the reset functions form a cycle"),
        (b"aag 1 1 0 0 0\n2\ni1 a\n", "line 3: a symbol names i1"),
        (b"aag 1 1 0 0 0\n2\ni0 a\ni0 b\n", "line 4: i0 is named twice"),
        (b"aag 2 1 0 0 0\n2\n4 2 2\n", "line 3: expected a symbol"),
        (b"aig 2 1 0 0 1\n\x02\x80", "byte 16: unexpected end of file"),
        (b"aig 2 1 0 0 1\n\x00\x00", "byte 16: gate 0 has a fanin"),
        (b"aig 2 1 0 0 1\n\x02\x03", "byte 16: gate 0 has a fanin"),
        (b"aig 2 1 0 0 1\n\x80\x80\x80\x80\x80\x01", "byte 19: gate 0 has a number of over 32 bits"),
    ];
    for (bytes, expected) in cases {
        assert!(message(bytes).starts_with(expected), "{} should start with {expected}", message(bytes));
    }
    assert!(Aig::from_path("no/such.aig").unwrap_err().to_string().starts_with("no/such.aig: "));
}

#[test]
fn other_formats_are_named_with_a_way_out() {
    let utf16: Vec<u8> = "\u{feff}aig 2 1 0 0 1\n\x01\x01".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&[u8], &str, &str); 6] = [
        (b"# by a tool\n.model top\n.inputs a\n", "BLIF", "read_blif"),
        (include_bytes!("fixtures/timer.v"), "Verilog", "write_aiger"),
        (b"BZh91AY", "bzip2", "unpack"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS", "git lfs pull"),
        (b"aig 2 1 0 1 1\r\n4\r\n\x01\x01", "damaged by line-end conversion", "binary mode"),
        (&utf16, "UTF-16", "binary mode"),
    ];
    for (bytes, cause, remedy) in cases {
        assert!(message(bytes).contains(cause) && message(bytes).contains(remedy), "{}", message(bytes));
    }
}

#[test]
fn a_full_disk_is_an_error() {
    assert!(random(0).write_ascii(&mut [0u8; 20][..]).is_err());
}

#[cfg(feature = "compress")]
#[test]
fn compressed_files_are_known_by_their_content() {
    let plain = ascii(&Aig::from_bytes(crate::model::TIMER).unwrap());
    for bytes in [&include_bytes!("fixtures/timer.aag.gz")[..], include_bytes!("fixtures/timer.aag.xz")] {
        assert_eq!(ascii(&Aig::from_reader(bytes).unwrap()), plain);
        assert!(message(&bytes[..bytes.len() - 3]).contains("truncated or damaged"));
        for seed in 0..200 {
            let read = Aig::from_bytes(mutate(bytes.to_vec(), seed));
            assert!(read.is_err() || read.is_ok_and(|aig| ascii(&aig) == plain));
        }
    }
}

#[cfg(not(feature = "compress"))]
#[test]
fn compressed_files_ask_for_the_feature() {
    assert!(message(include_bytes!("fixtures/timer.aag.gz")).contains("`compress`"));
}

proptest! {
    #[test]
    fn both_forms_keep_the_behaviour(seed: u64, state in 0..8u64, inputs in 0..4u64) {
        let aig = random(seed);
        let observe = |aig| {
            let step = Step::new(aig, state, inputs);
            (step.next(), step.word(aig.outputs()), step.is_allowed(), step.is_reset(!0))
        };
        let read = [ascii(&aig).into_bytes(), binary(&aig)].map(|bytes| Aig::from_bytes(bytes).unwrap());
        for read in &read {
            prop_assert_eq!(observe(read), observe(&aig));
            prop_assert!(read.names().eq(aig.names()));
        }
    }

    #[test]
    fn whatever_is_read_survives_writing(seed: u64) {
        let files = [EVERY_SECTION.into(), ascii(&random(seed)).into(), binary(&random(seed))];
        for (round, file) in (0..30).zip(files.iter().cycle()) {
            if let Ok(aig) = Aig::from_bytes(mutate(file.clone(), seed ^ round)) {
                prop_assert_eq!(ascii(&Aig::from_bytes(binary(&aig)).unwrap()), ascii(&aig));
            }
        }
    }

    #[test]
    fn noise_gets_an_error_with_a_place(start in "|aag 3 1 1 1 1\n|aig 3 1 1 1 1\n2\n2\n", noise: Vec<u8>) {
        if let Err(error) = Aig::from_bytes([start.as_bytes(), &noise].concat()) {
            prop_assert!(error.position().is_some());
        }
    }
}

#[test]
fn abc_labels_bad_states_and_constraints_as_outputs() {
    let body = "aig 2 2 0 0 0 2 1\n2\n3\n4\n";
    let aig = Aig::from_bytes(format!("{body}o0 first\no1 second\no2 calm\ncc\0\0\0\x04")).unwrap();
    let names: Vec<_> = aig.names().map(|(signal, name)| format!("{signal} {name}")).collect();
    assert_eq!(names, ["b0 first", "b1 second", "c0 calm"]);

    let error = |text: String| Aig::from_bytes(text).unwrap_err().to_string();
    assert!(error(format!("{body}o3 extra\n")).ends_with("a symbol names o3, which does not exist"));
    assert!(error(format!("{body}c0 calm\no2 quiet\n")).ends_with("c0 is named twice"));
    assert!(error("aig 1 1 0 1 0 2\n2\n2\n3\no1 x\n".into()).ends_with("a symbol names o1, which does not exist"));
}
