// SPDX-License-Identifier: MIT
//
// The output stage. The element that was read last waits here for its checks, and for the
// blocks before it to leave, so that all records keep the order of the stream.

`default_nettype none

module vld_records (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        clear_i,        // back to rest
    input  wire        read_i,         // an element is being read
    input  wire [6:0]  element_i,
    input  wire [13:0] address_i,      // of the macroblock
    output reg         held_o,         // from the next clock, until it leaves
    output reg  [6:0]  held_element_o,
    input  wire [31:0] value_i,
    input  wire        sound_i,        // it has passed its checks
    output wire        leaves_o,       // it goes out in this clock
    input  wire        start_slice_i,  // QP starts from slice_qp_i
    input  wire [5:0]  slice_qp_i,
    input  wire        blocks_idle_i,  // no block is ahead of it
    input  wire [63:0] block_i,        // a row of coefficients
    input  wire        block_valid_i,
    output wire        block_ready_o,
    input  wire        notice_i,       // these four: see vld_controller
    input  wire        failing_i,
    input  wire [31:0] notice_value_i,
    output wire        notice_taken_o,
    output reg  [63:0] data_o,         // a record; see docs/vld.md
    output reg         last_o,
    output reg         valid_o,
    input  wire        ready_i
);

`include "vld_codes.vh"

  reg [13:0] address_q;
  reg [5:0]  qp_q;

  wire room = !valid_o || ready_i;

  assign block_ready_o  = room;
  assign leaves_o       = held_o && sound_i && blocks_idle_i && room && !failing_i;
  assign notice_taken_o = notice_i && blocks_idle_i && room;

  // Equation 7-37: QP wraps around.
  wire [7:0] sum = {2'd0, qp_q} + (held_element_o == MbQpDelta ? value_i[7:0] : 8'd0);
  wire [5:0] qp  = sum[5:0] + (sum[7] ? 6'd52 : sum > 8'd51 ? -6'd52 : 6'd0);

  always @(posedge clk_i) begin
    held_o  <= !clear_i && (read_i || (held_o && !leaves_o));
    valid_o <= rst_ni && (!room || block_valid_i || leaves_o || notice_taken_o);
    if (read_i) begin
      held_element_o <= element_i;
      address_q      <= address_i;
    end
    if (clear_i) qp_q <= 6'd0;
    else if (start_slice_i) qp_q <= slice_qp_i;
    else if (leaves_o) qp_q <= qp;
    if (room) begin
      last_o <= notice_taken_o && !failing_i;
      if (block_valid_i) begin
        data_o <= block_i;
      end else if (notice_i) begin
        data_o <= {1'b0, failing_i ? ErrorRecord : EndRecord, 10'd0, address_i, notice_value_i};
      end else begin
        data_o <= {1'b0, held_element_o, 4'd0, qp, address_q, value_i};
      end
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (read_i && held_o && !leaves_o) $error("an element is read over one that has not left");
      if (block_valid_i && blocks_idle_i) $error("a block leaves an idle reorder unit");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
