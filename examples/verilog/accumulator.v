// Registers two operands, and adds their sum to a total while `enable` holds.
module accumulator(input clk, input enable, input [3:0] a, b, output reg [3:0] total = 0);
  reg [3:0] a_held = 0, b_held = 0;
  always @(posedge clk) begin
    a_held <= a;
    b_held <= b;
    if (enable) total <= total + (a_held + b_held);
  end
endmodule
