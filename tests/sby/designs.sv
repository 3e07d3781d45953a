// Counts up and down. It stays at or below 5 only if it is not pushed when it is full.
module level #(parameter ASSUME_ROOM = 1) (input clk, push, pop);
  reg [2:0] count = 0;
  always @(posedge clk) count <= count + push - pop;
  always @* begin
    assume (!pop || count != 0);
    if (ASSUME_ROOM) assume (!push || count != 5);
    assert (count <= 5);
  end
endmodule

// Has no latch. The mean lies between the operands only if the sum keeps its carry.
module mean #(parameter WIDTH = 5) (input [3:0] a, b);
  wire [WIDTH-1:0] sum = a + b;
  always @* assert (sum / 2 >= a || sum / 2 >= b);
endmodule
