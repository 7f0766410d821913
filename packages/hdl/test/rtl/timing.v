// One of each thing whose timing a simulator could get wrong. timing.vhd and timing-model.ts match it.
module timing (
    input  wire               clk,
    input  wire               other_clk,
    input  wire               rst_n,
    input  wire        [ 7:0] d,
    input  wire signed [11:0] level,
    input  wire        [99:0] wide,
    input  wire               drive,
    output reg         [ 7:0] q,
    output wire        [ 7:0] sum,
    output reg         [ 7:0] falling_q,
    output reg                half_clk,
    output reg         [ 7:0] half_q,
    output reg         [ 7:0] other_q,
    output wire signed [11:0] negated,
    output reg         [99:0] wide_q,
    output wire        [39:0] middle,
    output wire        [ 3:0] floating,
    inout  wire        [ 7:0] data,
    output reg         [ 7:0] data_q
);
  assign sum      = d + q;
  assign negated  = -level;
  assign middle   = wide[69:30];
  assign floating = drive ? q[3:0] : 4'bz;
  assign data     = drive ? q : 8'bz;

  wire [7:0] inverted = ~d;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {q, half_clk, wide_q} <= 0;
    else {q, half_clk, wide_q} <= {d, !half_clk, wide};

  always @(negedge clk or negedge rst_n) falling_q <= rst_n ? q : 0;
  always @(posedge half_clk or negedge rst_n) half_q <= rst_n ? d : 0;
  always @(posedge other_clk or negedge rst_n) other_q <= rst_n ? inverted ^ q : 0;
  always @(posedge clk or negedge rst_n) data_q <= rst_n ? data : 0;
endmodule
