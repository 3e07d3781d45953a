//! Keeping the logic before a latch as it is.
//!
//! When `proc_dlatch` has made a latch, it takes the latch's own output out of the multiplexers before it, even if the
//! block reads them further down. It also drops each constant `x` there, and so would prove what holds only for its
//! choice. So a design in which `read_verilog` has found a latch is read again, with cells that the pass cannot see
//! through. One hides the constants of each multiplexer. The other reads its output twice, as the pass leaves a
//! multiplexer alone that has two readers. `mend/feedback.rs` then gives each latch an input of its own.

use std::collections::BTreeSet;

use super::workspace::Workspace;
use crate::formats::netlist::Problem;
use crate::formats::netlist::json::{Cell, File};

/// The start of the names of the files for `techmap`, which adds them to the places of cells.
pub(super) const MAPS: &str = "fraig_bmc_map_";

const HIDE: &str = r#"(* techmap_celltype = "$mux $pmux" *)
module hide(A, B, S, Y);
  parameter WIDTH = 1, S_WIDTH = 1, _TECHMAP_CELLTYPE_ = "", _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTMSK_B_ = 0;
  localparam ALL = WIDTH * (S_WIDTH + 1);
  localparam [ALL-1:0] CONSTANT = {_TECHMAP_CONSTMSK_B_, _TECHMAP_CONSTMSK_A_};
  input [WIDTH-1:0] A;
  input [WIDTH*S_WIDTH-1:0] B;
  input [S_WIDTH-1:0] S;
  output [WIDTH-1:0] Y;
  wire [ALL-1:0] given = {B, A}, hidden, taken;
  fraig_bmc_hidden #(.WIDTH(ALL)) hider(.A(given), .Y(hidden));
  fraig_bmc_hidden #(.WIDTH(2 * WIDTH)) reader(.A({Y, Y}));
  genvar i;
  localparam MIXED = CONSTANT == 0 ? 0 : &_TECHMAP_CONSTMSK_B_ ? WIDTH : ALL;
  if (MIXED == 0) assign taken = given;
  else if (MIXED < ALL) assign taken[ALL-1:WIDTH] = hidden[ALL-1:WIDTH];
  for (i = 0; i < MIXED; i = i + 1) begin : each
    if (CONSTANT[i]) assign taken[i] = hidden[i]; else assign taken[i] = given[i];
  end
  if (_TECHMAP_CELLTYPE_ == "$mux")
    \$mux #(.WIDTH(WIDTH)) _TECHMAP_REPLACE_(.A(taken[WIDTH-1:0]), .B(taken[ALL-1:WIDTH]), .S(S), .Y(Y));
  else
    \$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) _TECHMAP_REPLACE_(.A(taken[WIDTH-1:0]), .B(taken[ALL-1:WIDTH]), .S(S), .Y(Y));
endmodule
"#;

const SHOW: &str = "module fraig_bmc_hidden(A, Y);
  parameter WIDTH = 1;
  input [WIDTH-1:0] A;
  output [WIDTH-1:0] Y;
  assign Y = A;
endmodule
";

pub(super) fn is_inferred(name: &str, cell: &Cell) -> bool {
    cell.kind.contains("dlatch") && name.contains("proc_dlatch")
}

/// A selection of the modules in which Yosys has made a latch. It goes by their places, so it has no name of the user's.
pub(super) fn select_modules(file: &File) -> Option<String> {
    let mut places = BTreeSet::new();
    for module in file.modules.values() {
        if module.cells.0.iter().any(|(name, cell)| is_inferred(name, cell)) {
            let place = module.attributes.text("src").and_then(|place| place.rsplit(':').next());
            let place = place.filter(|place| place.chars().all(|c| c.is_ascii_digit() || ".-".contains(c)));
            places.insert(place.map_or("*".to_owned(), |place| format!("A:src=*:{place}")));
        }
    }
    (!places.is_empty()).then(|| Vec::from_iter(places).join(" "))
}

/// The steps of `proc`.
pub(super) fn proc_commands(
    workspace: &Workspace,
    modules: &str,
    has_asynchronous_controls: bool,
) -> Result<String, Problem> {
    workspace.write(&format!("{MAPS}hide.v"), HIDE)?;
    workspace.write(&format!("{MAPS}show.v"), SHOW)?;
    let resets = if has_asynchronous_controls { "proc_arst; " } else { "" };
    Ok(format!(
        "proc_clean; proc_rmdead; proc_prune; proc_init; {resets}proc_mux; techmap -max_iter 1 -map {MAPS}hide.v {modules}; \
         proc_dlatch; techmap -map {MAPS}show.v; proc_dff; proc_memwr; proc_clean"
    ))
}
