// Uses its clocks and its reset for their rising edges alone, but for the level of `clear`.
module counters (
    input fast,
    input slow,
    input clear,
    input [7:0] stride,
    output reg [7:0] fast_count,
    output reg [7:0] slow_count,
    output reg [7:0] fast_seen
);
  always @(posedge fast or posedge clear) fast_count <= clear ? 0 : fast_count + stride;
  always @(posedge slow) begin
    slow_count <= clear ? 0 : slow_count + 1;
    fast_seen  <= clear ? 0 : fast_count;
  end
endmodule
