//! Reset, assumptions, conditions, pairs and latency, on circuits with symbols.

use fraig_bmc::aig::{Lit, Reset};
use fraig_bmc::miter::{Miter, Options};
use fraig_bmc::{Aig, Bmc, Design};

use crate::support::{depth, unmet};

fn output(aig: &mut Aig, name: &str, lit: Lit) {
    let output = aig.add_output(lit);
    aig.set_name(output, name);
}

/// Passes `d` on to `port` through registers that start free. A reset clears them if `is_cleared`.
fn pipeline(registers: &[&str], port: &str, is_cleared: bool) -> Design {
    let mut aig = Aig::new();
    let (reset, mut data) = (aig.named_input("rst"), aig.named_input("d"));
    for name in registers {
        let (register, next) =
            (aig.named_latch(name, Reset::Free), aig.and(data, if is_cleared { !reset } else { Lit::TRUE }));
        aig.set_next(register, next);
        data = register;
    }
    output(&mut aig, port, data);
    aig.into()
}

fn sec(golden: &Design, revised: &Design, options: Options) -> Option<usize> {
    depth(&Miter::sec_with(golden, revised, &options).unwrap())
}

#[test]
fn nothing_is_compared_during_reset_and_later_the_reset_is_free() {
    let (golden, renamed, deaf) =
        (pipeline(&["a", "b"], "y", true), pipeline(&["p", "q"], "y", true), pipeline(&["p", "q"], "y", false));
    let reset = || Options::new().with_reset("rst");
    assert_eq!([sec(&golden, &renamed, Options::new()), sec(&golden, &renamed, reset())], [Some(0), None]);
    assert_eq!(sec(&golden, &renamed, Options::new().with_reset("!rst")), Some(1));
    let quiet = || Options::new().with_reset("rst & !d").with_reset_steps(2);
    assert_eq!([sec(&golden, &deaf, quiet()), sec(&golden, &deaf, quiet().with_assumption("!rst"))], [Some(4), None]);
}

#[test]
fn registers_and_ports_pair_under_other_names_or_start_at_zero() {
    let (golden, renamed) = (pipeline(&["u.a", "u.b"], "y", true), pipeline(&["v.a", "v.b"], "z", true));
    let ports = || Options::new().with_pair("y", "z");
    assert!(Miter::sec_with(&golden, &renamed, &Options::new()).is_err());
    assert_eq!(sec(&golden, &renamed, ports().with_pair("u.b", "v.b")), Some(1));
    assert_eq!(sec(&golden, &renamed, ports().with_pair("u.*", "v.*")), None);
    assert_eq!(sec(&golden, &renamed, ports().with_zero_start(true)), None);
    for wrong in [ports().with_pair("d", "z"), ports().with_pair("u.c", "v.a"), Options::new().with_ignored("y,z")] {
        assert!(Miter::sec_with(&golden, &renamed, &wrong).is_err(), "{wrong:?}");
    }
}

#[test]
fn a_latency_must_be_the_right_one() {
    let (golden, longer) = (pipeline(&["a"], "y", true), pipeline(&["p", "q", "r"], "y", true));
    let with = |latency| sec(&golden, &longer, Options::new().with_reset("rst").with_latency(latency));
    assert_eq!([with(1), with(2), with(3)], [Some(3), None, Some(4)]);
}

#[test]
fn a_condition_that_never_holds_is_told() {
    let (golden, deaf) = (pipeline(&["a"], "y", true), pipeline(&["a"], "y", false));
    let miter = |condition| Miter::sec_with(&golden, &deaf, &Options::new().with_condition("y", condition)).unwrap();
    assert_eq!([depth(&miter("!$past(rst)")), depth(&miter("!rst"))], [None, Some(1)]);
    assert!(unmet(&miter("!$past(rst)")).is_empty());
    assert_eq!(unmet(&miter("a != golden.y")), ["a != golden.y never holds, so these are never compared: y"]);
    let awake = Miter::partret_with(&golden, "a", Some("a ^ y"), &Options::new()).unwrap();
    assert_eq!((depth(&awake), unmet(&awake).len()), (None, 1));
}

#[test]
fn a_lost_register_wakes_as_after_reset() {
    let design = pipeline(&["a"], "y", true);
    let with = |options: Options| depth(&Miter::partret_with(&design, "a", Some("!d"), &options).unwrap());
    assert_eq!([with(Options::new()), with(Options::new().with_reset("rst"))], [Some(1), None]);
}

#[test]
fn an_assumption_on_a_secret_binds_both_copies_and_a_leak_is_explained() {
    let design = pipeline(&["a", "b"], "y", true);
    assert_eq!(depth(&Miter::ifc_with(&design, "d", "y", &Options::new().with_assumption("!d")).unwrap()), None);
    let miter = Miter::ifc_with(&design, "d", "y", &Options::new()).unwrap();
    let outcome = Bmc::new(miter.aig().clone()).run(9).unwrap();
    let explanation = miter.explain(outcome.verdict().trace().unwrap()).unwrap();
    assert_eq!(explanation.registers, [(1, vec!["a".to_owned()]), (2, vec!["b".to_owned()])]);
    assert!(explanation.to_string().starts_with("y differs at step 2: left ") && !explanation.is_from_start_values);
}

/// Whether the expression holds where the bus `n` is 5, the bus `m` is 12 and `on` is 1.
fn holds(expression: &str) -> Result<bool, String> {
    let mut aig = Aig::new();
    for (bus, value) in [("n", 5), ("u.m", 12)] {
        (0..4).for_each(|at| output(&mut aig, &format!("{bus}[{at}]"), Lit::from(value >> at & 1 == 1)));
    }
    output(&mut aig, "on", Lit::TRUE);
    aig.add_bad(Lit::TRUE);
    let miter =
        Miter::check(&aig.into(), &Options::new().with_assumption(expression)).map_err(|error| error.to_string())?;
    Ok(depth(&miter).is_some())
}

#[test]
fn expressions_follow_verilog() {
    let true_ones = "n == 5; n == 4'b01_01; u.m == 'hC; u.m > n; n < 16; n[2] & !n[1]; u.m[3:2] == 2'd3; (n ^ u.m) == 4'o11; n & u.m; on | n & 0; \
        !(on & u.m); on && u.m; !!n; n != 21; n <= 5 && n >= 5; 4'sb1111 < 0; n < 100000000000000000000; ~n[1]; $past(n) == 5; 2 == 2 == 1";
    let false_ones = "n == 6; !n; on & u.m; n & 2; n > 5; (on | n) & 0; 4'b1111 < 0; n & u.m == 4; '0; on ^ on || 0";
    for (expressions, expected) in [(true_ones, true), (false_ones, false)] {
        expressions.split("; ").for_each(|expression| assert_eq!(holds(expression), Ok(expected), "{expression}"));
    }
    for wrong in [
        "",
        "n +",
        "n + 1",
        "(n",
        "n)",
        "n[4]",
        "n[5:2]",
        "2'd4",
        "4'bx",
        "'1",
        "m",
        "n n",
        "~n",
        "$past n",
        "n = 5",
        "$rose(on)",
    ] {
        assert!(holds(wrong).is_err(), "{wrong}");
    }
    assert_eq!(holds(&format!("{}on{}", "(".repeat(100_000), ")".repeat(100_000))), Ok(true));
}
