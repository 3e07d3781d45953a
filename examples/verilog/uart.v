// Counts out the length of a bit, which is set once.
module bit_timer(input clk, rst, configure, run, input [3:0] value, output tick);
  reg [3:0] divisor, count;
  assign tick = run && count == divisor;
  always @(posedge clk or posedge rst)
    if (rst) {divisor, count} <= 0;
    else begin
      if (configure) divisor <= value;
      count <= run && !tick ? count + 4'd1 : 4'd0;
    end
endmodule

// Sends a start bit and a byte. It may sleep while it is idle and nobody asks it to send.
module uart(input clk, rst, configure, send, input [7:0] data, output line, idle);
  reg [8:0] shifter;
  reg [3:0] left;
  wire tick;
  bit_timer timer(clk, rst, configure, !idle, data[3:0], tick);
  assign idle = left == 0, line = idle || shifter[0];
  always @(posedge clk)
    if (idle) shifter <= {data, 1'b0};
    else if (tick) shifter <= shifter >> 1;
  always @(posedge clk or posedge rst)
    if (rst) left <= 0;
    else if (idle) left <= send ? 4'd9 : 4'd0;
    else if (tick) left <= left - 4'd1;
`ifdef FORMAL
  always @* in_range: assert (left <= 9);
`endif
endmodule
