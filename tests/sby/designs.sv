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

// Each of its assertions fails, at steps 2 and 4.
module twice (input clk, go);
  reg [2:0] count = 0;
  always @(posedge clk) count <= count + go;
  always @* begin
    late: assert (count != 4);
    early: assert (count != 2);
  end
endmodule

// Serves a request in the end only if the bus is free again and again.
module arbiter #(parameter FAIR = 1) (input clk, request, free);
  reg waiting = 0;
  always @(posedge clk) begin
    waiting <= waiting ? !free : request;
    if (FAIR) assume property (s_eventually free);
    if (waiting) assert property (s_eventually !waiting);
  end
endmodule

// A memory with no start value, of a size that is no power of two.
module store #(parameter LAST = 5) (input clk, write, input [2:0] address, input [7:0] data);
  reg [7:0] words [0:5];
  reg [7:0] word = 0;
  reg [3:0] age = 0;
  always @(posedge clk) begin
    if (write) words[address] <= data;
    word <= words[address];
    age <= age + (age != 15);
  end
  always @* begin
    assume (address <= 5);
    stale: cover (age == 1 && word == 8'hA5);
    old: cover (age == 3 && word == 8'h3C);
    far: cover (address == LAST);
  end
endmodule

// Fails only after more steps than any run gets through.
module endless (input clk, go);
  reg [63:0] state = 1;
  always @(posedge clk) if (go) state <= {state[62:0], state[63] ^ state[62] ^ state[60] ^ state[59]};
  always @* begin
    assert (state != 64'h5A5A_1234_9876_C3C3);
    cover (state == 64'h5A5A_1234_9876_C3C3);
  end
endmodule
