//! The released paths under `aig` name the same items as those under `formats` and `miter`.

use fraig_bmc::aig::miter::{Error, Miter, Report, Role, Warning, ifc, partret, sec, select};
use fraig_bmc::aig::{ReadOptions, YosysMap};
use fraig_bmc::{formats, miter};

#[test]
fn the_paths_under_aig_still_work() {
    let options: formats::ReadOptions = ReadOptions::new();
    let map: formats::YosysMap = YosysMap::from_bytes("input 0 0 key\nlatch 0 0 held\noutput 0 0 pin\n").unwrap();
    let mut design = options.read_bytes(b"aag 2 1 1 1 0\n2\n4 2\n4\n").unwrap();
    map.apply(&mut design).unwrap();

    let leak: miter::Miter = Miter::ifc(&design, "key", "pin").unwrap();
    let _: &Report = leak.report();
    let _: Option<(miter::Role, miter::Warning)> = None::<(Role, Warning)>;
    assert!(sec(&design, &design).is_ok());
    assert!(partret(&design, "held", None).is_ok());
    assert!(select(&design, "key").is_ok());
    assert!(matches!(ifc(&design, "gone", "pin"), Err(Error::NoMatch { .. })));
}
