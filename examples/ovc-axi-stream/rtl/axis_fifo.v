// An AXI4-Stream FIFO of 2**ADDR_WIDTH beats, with a synchronous reset.
module axis_fifo #(
    parameter DATA_WIDTH = 64,
    parameter ID_WIDTH   = 2,
    parameter DEST_WIDTH = 3,
    parameter USER_WIDTH = 4,
    parameter ADDR_WIDTH = 3
) (
    input wire aclk,
    input wire aresetn,

    input  wire                    s_axis_tvalid,
    output wire                    s_axis_tready,
    input  wire [  DATA_WIDTH-1:0] s_axis_tdata,
    input  wire [DATA_WIDTH/8-1:0] s_axis_tkeep,
    input  wire                    s_axis_tlast,
    input  wire [    ID_WIDTH-1:0] s_axis_tid,
    input  wire [  DEST_WIDTH-1:0] s_axis_tdest,
    input  wire [  USER_WIDTH-1:0] s_axis_tuser,

    output wire                    m_axis_tvalid,
    input  wire                    m_axis_tready,
    output wire [  DATA_WIDTH-1:0] m_axis_tdata,
    output wire [DATA_WIDTH/8-1:0] m_axis_tkeep,
    output wire                    m_axis_tlast,
    output wire [    ID_WIDTH-1:0] m_axis_tid,
    output wire [  DEST_WIDTH-1:0] m_axis_tdest,
    output wire [  USER_WIDTH-1:0] m_axis_tuser
);
  localparam BEAT_WIDTH = DATA_WIDTH + DATA_WIDTH / 8 + 1 + ID_WIDTH + DEST_WIDTH + USER_WIDTH;

  reg [BEAT_WIDTH-1:0] beats[0:2**ADDR_WIDTH-1];
  // One bit more than an address, which tells full from empty.
  reg [ADDR_WIDTH:0] head, tail;
  wire [ADDR_WIDTH:0] used = tail - head;

  assign s_axis_tready = !used[ADDR_WIDTH];
  assign m_axis_tvalid = used != 0;
  assign {m_axis_tdata, m_axis_tkeep, m_axis_tlast, m_axis_tid, m_axis_tdest, m_axis_tuser} =
      beats[head[ADDR_WIDTH-1:0]];

  always @(posedge aclk) begin
    if (s_axis_tvalid && s_axis_tready) begin
      beats[tail[ADDR_WIDTH-1:0]] <= {
        s_axis_tdata, s_axis_tkeep, s_axis_tlast, s_axis_tid, s_axis_tdest, s_axis_tuser
      };
      tail <= tail + 1'b1;
    end
    if (m_axis_tvalid && m_axis_tready) head <= head + 1'b1;
    if (!aresetn) begin
      head <= 0;
      tail <= 0;
    end
  end
endmodule
