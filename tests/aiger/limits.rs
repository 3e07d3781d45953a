//! Files that are very large, or claim to be.

use std::fmt::Write as _;
use std::io::{self, Read};

use fraig_bmc::aig::{Aig, ErrorKind};
use fraig_bmc::formats::ReadOptions;

use crate::model::binary;

#[test]
fn the_node_limit_is_exact() {
    let read = |limit| ReadOptions::new().with_max_nodes(limit).read_bytes(b"aig 3 3 0 0 0\n");
    assert_eq!(read(3).unwrap().inputs().len(), 3);
    assert!(matches!(read(2).unwrap_err().kind(), ErrorKind::TooManyNodes { nodes: 3, limit: 2 }));
}

#[test]
fn an_endless_stream_is_refused_by_its_start() {
    let error = Aig::from_reader(b"aig 50000001 1 0 0 50000000\n".chain(io::repeat(2))).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::TooManyNodes { limit: 50_000_000, .. }));
    for byte in [0, b'y'] {
        assert!(matches!(Aig::from_reader(io::repeat(byte)).unwrap_err().kind(), ErrorKind::WrongFormat(_)));
    }
}

#[test]
fn claims_are_not_believed() {
    // Room for the largest of these counts could not be allocated.
    let many = u64::MAX / 32;
    let claims = [
        format!("aag 0 0 0 {many} 0"),
        format!("aig 0 0 0 0 0 {many} {many} {many} {many}"),
        format!("aag 0 0 0 0 0 0 0 1\n{many}"),
        "aag 50000000 0 0 0 50000000".into(),
        "aig 50000000 0 0 0 50000000".into(),
        "aig 50000000 50000000 0 0 0".into(),
    ];
    for claim in claims {
        assert!(matches!(Aig::from_bytes(&claim).unwrap_err().kind(), ErrorKind::Malformed(_)), "{claim}");
    }
}

#[test]
fn a_deep_chain_in_reverse_needs_no_stack() {
    const GATES: usize = 200_000;
    let top = 2 * (GATES + 2);
    let mut file = format!("aag {} 1 1 1 {GATES}\n4\n2 2 {top}\n{top}\n", GATES + 2);
    for gate in (6..=top).rev().step_by(2) {
        writeln!(file, "{gate} {} 4", gate - 2).unwrap();
    }
    let read = move || {
        let aig = Aig::from_bytes(binary(&Aig::from_bytes(file).unwrap())).unwrap();
        aig.cone([aig.latches()[0].lit()]).count_ones()
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(read).unwrap();
    assert_eq!(thread.join().unwrap(), GATES + 2);
}

#[cfg(feature = "compress")]
#[test]
fn the_limit_on_decompressed_size_is_exact() {
    use std::io::Write;

    let gzip = |bytes: &[u8]| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let (head, padding, tail) = (b"aag 1 1 0 1 0\n2", vec![b' '; 1 << 20], b"\n2\n");
    // Small files are unpacked once, and large ones are counted first.
    for megabytes in [0, 17] {
        let file = [gzip(head), gzip(&padding).repeat(megabytes), gzip(tail)].concat();
        let size = (head.len() + megabytes * padding.len() + tail.len()) as u64;
        let read = |limit| ReadOptions::new().with_max_decompressed_bytes(limit).read(&file[..]);
        assert_eq!(read(size).unwrap().outputs().len(), 1);
        assert!(matches!(read(size - 1).unwrap_err().kind(), ErrorKind::TooManyBytes { .. }));
    }
}
