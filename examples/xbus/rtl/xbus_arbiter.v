// An XBus arbiter for 16 masters. Time passes in slots: one cycle, or a whole Data Phase. At the
// end of each, a grant becomes an Address Phase, and an Address Phase becomes a Data Phase.
module xbus_arbiter (
    input  wire        clock,
    input  wire        reset,
    input  wire        pipelined,    // Change these two only during reset.
    input  wire        round_robin,  // Otherwise the lowest master wins.
    input  wire [15:0] request,
    output reg  [15:0] grant,
    output reg         start,
    inout  wire [15:0] addr,
    inout  wire [ 1:0] size,
    inout  wire        read,
    inout  wire        write,
    inout  wire        bip,
    inout  wire        wait_state,   // "wait" is a keyword.
    inout  wire        error
);
  localparam [1:0] NONE = 2'd0, NOP = 2'd1, TRANSFER = 2'd2;

  reg        arbitrating;
  reg [ 1:0] address_phase;
  reg [ 1:0] data_phase;
  reg [15:0] after_last_winner;

  wire data_ends = error || (!bip && !wait_state);
  wire slot_ends = data_phase != TRANSFER || data_ends;

  wire [1:0] next_data = address_phase == TRANSFER ? TRANSFER : pipelined ? NOP : NONE;
  wire [1:0] next_address = grant != 0 ? TRANSFER : pipelined || arbitrating ? NOP : NONE;
  wire next_arbitrating = pipelined || (next_address == NONE && next_data == NONE);

  always @(posedge clock)
    if (reset) begin
      start <= 0;
      arbitrating <= 0;
      address_phase <= NONE;
      data_phase <= NONE;
      after_last_winner <= 16'hffff;
    end else if (slot_ends) begin
      start <= next_arbitrating;
      arbitrating <= next_arbitrating;
      address_phase <= next_address;
      data_phase <= next_data;
      if (grant != 0) after_last_winner <= ~(grant | (grant - 16'd1));
    end else begin
      start <= 0;
    end

  wire [15:0] in_turn = request & after_last_winner;
  wire [15:0] candidates = round_robin && in_turn != 0 ? in_turn : request;
  wire [15:0] winner = candidates & -candidates;  // The lowest bit that is set.

  always @(negedge clock) grant <= arbitrating ? winner : 16'd0;

  // With no master to drive a phase, the arbiter fills it with zeros.
  wire nop_address = address_phase == NOP;
  wire nop_data = data_phase == NOP;

  assign addr = nop_address ? 16'd0 : 16'bz;
  assign size = nop_address ? 2'd0 : 2'bz;
  assign read = nop_address ? 1'b0 : 1'bz;
  assign write = nop_address ? 1'b0 : 1'bz;
  assign bip = nop_data ? 1'b0 : 1'bz;
  assign wait_state = nop_data ? 1'b0 : 1'bz;
  assign error = nop_data ? 1'b0 : 1'bz;
endmodule
