// The design under test: the arbiter, and a memory that a test may switch on.
module xbus_top (
    input  wire        clock,
    input  wire        reset,
    input  wire        pipelined,
    input  wire        round_robin,
    input  wire        memory_enable,
    input  wire [15:0] request,
    output wire [15:0] grant,
    output wire        start,
    inout  wire [15:0] addr,
    inout  wire [ 1:0] size,
    inout  wire        read,
    inout  wire        write,
    inout  wire        bip,
    inout  wire [ 7:0] data,
    inout  wire        wait_state,
    inout  wire        error
);
  xbus_arbiter arbiter (.*);
  xbus_memory memory (.enable(memory_enable), .*);
endmodule
