// The accumulator with its registers moved across the first adder, and the second written as a subtraction.
module accumulator_retimed(input clk, input enable, input [3:0] a, b, output reg [3:0] total = 0);
  reg [3:0] negated_sum = 0;
  always @(posedge clk) begin
    negated_sum <= -(a + b);
    total <= total - (enable ? negated_sum : 4'd0);
  end
endmodule
