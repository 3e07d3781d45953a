//! The reserved words of IEEE 1364-2005 and IEEE 1800-2017.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

/// Those of configurations are left out. Yosys takes them as names, and designs use them so.
const VERILOG: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cmos deassign default \
    defparam disable edge else end endcase endfunction endgenerate endmodule endprimitive endspecify endtable endtask \
    event for force forever fork function generate genvar highz0 highz1 if ifnone initial inout input integer join \
    large localparam macromodule medium module nand negedge nmos nor noshowcancelled not notif0 notif1 or output \
    parameter pmos posedge primitive pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real \
    realtime reg release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small specify \
    specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg \
    unsigned uwire vectored wait wand weak0 weak1 while wire wor xnor xor";

const CONFIGURATIONS: &str = "cell config design endconfig incdir include instance liblist library use";

const SYSTEM_VERILOG: &str = "accept_on alias always_comb always_ff always_latch assert assume before bind bins \
    binsof bit break byte chandle checker class clocking const constraint context continue cover covergroup \
    coverpoint cross dist do endchecker endclass endclocking endgroup endinterface endpackage endprogram endproperty \
    endsequence enum eventually expect export extends extern final first_match foreach forkjoin global iff \
    ignore_bins illegal_bins implements implies import inside int interconnect interface intersect join_any \
    join_none let local logic longint matches modport nettype new nexttime null package packed priority program \
    property protected pure rand randc randcase randsequence ref reject_on restrict return s_always s_eventually \
    s_nexttime s_until s_until_with sequence shortint shortreal soft solve static string strong struct super \
    sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type typedef union unique unique0 \
    until until_with untyped var virtual void wait_order weak wildcard with within";

type Words = LazyLock<FxHashSet<&'static str>>;

static OF_VERILOG: Words = LazyLock::new(|| VERILOG.split_whitespace().collect());
static OF_CONFIGURATIONS: Words = LazyLock::new(|| CONFIGURATIONS.split_whitespace().collect());
static OF_SYSTEM_VERILOG: Words = LazyLock::new(|| SYSTEM_VERILOG.split_whitespace().collect());

pub(super) fn is_in_verilog(word: &str) -> bool {
    OF_VERILOG.contains(word)
}

pub(super) fn is_new_in_system_verilog(word: &str) -> bool {
    OF_SYSTEM_VERILOG.contains(word)
}

/// Whether a name must be escaped for a reader to take it as one.
pub(super) fn is_reserved(word: &str) -> bool {
    is_in_verilog(word) || is_new_in_system_verilog(word) || OF_CONFIGURATIONS.contains(word)
}
