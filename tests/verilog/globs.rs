//! A glob takes all that it matches, or is refused.

use fraig_bmc::miter::{Error, Miter, Options, Role};

use crate::support::{YOSYS, depth, read};

#[test]
#[ignore = "needs yosys"]
fn a_glob_never_leaves_a_net_out_of_a_proof() {
    let text = "module top(input clk, load, pin_in, salt, output y, z, probe_out);
          reg kept = 0, other = 0;
          always @(posedge clk) if (load) {kept, other} <= {salt, !salt};
          wire pin_n = !kept, pin_both = pin_in & kept, sum_plain = pin_in, sum_mixed = other ^ salt;
          wire probe_inner = pin_in ^ load;
          assign y = pin_n & load, z = sum_mixed, probe_out = load;
        endmodule";
    let (design, options) = (read(YOSYS[0], text), Options::new());
    let flow = |secret, observe| Miter::ifc_with(&design, secret, observe, &options);
    assert_eq!(depth(&flow("pin_*", "y").unwrap()), Some(0));
    assert_eq!(depth(&flow("pin_*", "z").unwrap()), None);
    assert!(matches!(flow("sum_*", "z"), Err(Error::PartialNet { others, .. }) if others == ["sum_mixed"]));
    assert_eq!(depth(&flow("sum_*,other,salt", "z").unwrap()), Some(0));
    assert_eq!(["probe_*", "*"].map(|observe| depth(&flow("pin_in", observe).unwrap())), [Some(0), None]);

    let lossy = Miter::partret_with(&design, "pin_*,other", None, &options).unwrap();
    assert_eq!(lossy.report().names(Role::Lost).len(), 2);
}
