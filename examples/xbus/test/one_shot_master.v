// A master that writes 5a to 0012, once.
module one_shot_master (
    input  wire        clock,
    input  wire        reset,
    output wire        request,
    input  wire        grant,
    inout  wire [15:0] addr,
    inout  wire [ 1:0] size,
    inout  wire        read,
    inout  wire        write,
    inout  wire        bip,
    inout  wire [ 7:0] data,
    input  wire        wait_state
);
  localparam [1:0] ASK = 0, ADDRESS = 1, DATA = 2, DONE = 3;
  reg [1:0] state;

  always @(posedge clock)
    if (reset) state <= ASK;
    else if (state == ASK ? grant : state == ADDRESS || (state == DATA && !wait_state))
      state <= state + 2'd1;

  assign request = !reset && state == ASK;
  assign {addr, size, read, write} = state == ADDRESS ? {16'h0012, 2'd0, 2'b01} : 20'bz;
  assign {bip, data} = state == DATA ? {1'b0, 8'h5a} : 9'bz;
endmodule
