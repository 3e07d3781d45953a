// Sends four bits, one a step, in a polarity that is set once. It may sleep while it is idle.
module sender(input clk, input configure, send, input [3:0] data, output line, idle);
  reg invert = 0;
  reg [3:0] shifter = 0;
  reg [2:0] left = 0;
  assign idle = left == 0 && !send;
  assign line = (left != 0 && shifter[0]) ^ invert;
  always @(posedge clk) begin
    if (configure) invert <= data[0];
    if (left != 0) begin
      shifter <= {shifter[0], shifter[3:1]};
      left <= left - 1;
    end else if (send) begin
      shifter <= data;
      left <= 4;
    end
  end
endmodule
