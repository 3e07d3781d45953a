// Compares a guess with a key, one bit a step, and stops at the first difference.
// So `busy` gives away how many bits were right, though `started` gives away nothing.
module lock(input clk, input start, input [3:0] key, guess, output reg busy = 0, output reg started = 0);
  reg [1:0] at = 0;
  always @(posedge clk) begin
    started <= started | start;
    if (!busy) begin
      busy <= start;
      at <= 0;
    end else begin
      busy <= key[at] == guess[at] && at != 3;
      at <= at + 1;
    end
  end
endmodule
