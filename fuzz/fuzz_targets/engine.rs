//! The engine against state enumeration, on the cases of the test suite with the fuzzer making the choices.
#![no_main]
#![expect(dead_code, reason = "the test suite uses more of these modules")]

#[path = "../../tests/engine/bursts.rs"]
mod bursts;
#[path = "../../tests/engine/case.rs"]
mod case;
#[path = "../../tests/engine/choices.rs"]
mod choices;
#[path = "../../tests/engine/circuits.rs"]
mod circuits;
#[path = "../../tests/engine/oracle.rs"]
mod oracle;
#[path = "../../tests/engine/planted.rs"]
mod planted;
#[path = "../../tests/engine/subject.rs"]
mod subject;
#[path = "../../tests/engine/timers.rs"]
mod timers;
#[path = "../../tests/engine/twins.rs"]
mod twins;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((seed, rest)) = bytes.split_first_chunk() else { return };
    case::check(&mut choices::Choices::new(rest, u32::from_le_bytes(*seed).into()), "cadical", 1);
});
