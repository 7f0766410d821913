// An XBus slave with a memory behind it. So that a test has something to find, a byte takes as many
// wait states as its two low address bits say, and a write to an address that ends in hex e fails.
module xbus_memory #(
    parameter [15:0] MIN_ADDR = 16'hc000  // It answers from here to ffff.
) (
    input wire        clock,
    input wire        reset,
    input wire        enable,
    input wire [15:0] addr,
    input wire        read,
    input wire        write,
    input wire        bip,
    inout wire [ 7:0] data,
    inout wire        wait_state,
    inout wire        error
);
  // A burst may run past the end of the range, so every address has a byte.
  reg [7:0] memory[0:65535];
  integer i;
  initial for (i = 0; i < 65536; i = i + 1) memory[i] = i[7:0];

  reg        bus_has_data;  // Some transfer is in its Data Phase, with this slave or another.
  reg        selected;
  reg        writing;
  reg [15:0] byte_addr;
  reg [ 1:0] waited;

  wire waiting = waited != byte_addr[1:0];
  wire failing = !waiting && writing && byte_addr[3:0] == 4'he;
  wire completing = selected && !waiting && !failing;

  // On a pipelined bus an address stands until the Data Phase before it ends, and counts only then.
  wire slot_ends = !bus_has_data || error || (!bip && !wait_state);
  wire addressed = (read ^ write) === 1'b1;

  always @(posedge clock)
    if (reset) begin
      bus_has_data <= 0;
      selected <= 0;
    end else if (slot_ends) begin
      bus_has_data <= addressed;
      selected <= addressed && enable && addr >= MIN_ADDR;
      writing <= write;
      byte_addr <= addr;
      waited <= 0;
    end else if (completing) begin
      byte_addr <= byte_addr + 16'd1;
      waited <= 0;
    end else begin
      waited <= waited + 2'd1;
    end

  wire storing = completing && writing && !reset;
  always @(posedge clock) if (storing) memory[byte_addr] <= data;

  assign wait_state = selected ? waiting : 1'bz;
  assign error = selected ? failing : 1'bz;
  assign data = completing && !writing ? memory[byte_addr] : 8'bz;
endmodule
