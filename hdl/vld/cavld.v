// SPDX-License-Identifier: MIT
//
// The CAVLD and the reorder unit of `vld` as a core of their own: each request reads one block
// from the NAL unit in hand. docs/vld.md describes the streams.

`default_nettype none

module cavld (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire [7:0]  s_axis_tdata,          // Annex B
    input  wire        s_axis_tlast,
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,

    input  wire [8:0]  s_axis_request_tdata,  // {table of coeff_token, kind, number}
    input  wire        s_axis_request_tlast,  // go on to the next unit after it
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,

    output wire [63:0] m_axis_tdata,          // rows of coefficients and errors, as from `vld`
    output wire        m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "vld_codes.vh"

  // The lowest bit of each field of a request.
  localparam integer RequestNumber = 0;
  localparam integer RequestKind   = 4;
  localparam integer RequestTable  = 7;

  // The bits.
  wire        stream_end;
  wire        bits_ready;
  wire        cut;
  wire [5:0]  window;
  wire [4:0]  zeros;
  wire [2:0]  after;
  wire [31:0] field;
  wire [2:0]  unused_padding;
  wire        unused_more;

  wire unused_field = |field[31:28];

  // The block decoder.
  wire        at_token;
  wire        room;
  wire        idle;
  wire        block_valid;
  wire [63:0] block;
  wire [4:0]  length;
  wire [3:0]  cause;
  wire [6:0]  place;
  wire [4:0]  unused_total;

  reg [6:0] place_q;
  reg [3:0] cause_q;     // of an error that waits for its turn
  reg       last_q;      // the unit's last request is taken
  reg       skipping_q;  // after an error: the unit's other requests are dropped

  wire failing = cause_q != NoError;
  wire sound   = cause == NoError && !failing;
  wire go      = sound && !skipping_q && bits_ready && room;
  wire step    = go && (!at_token || (s_axis_request_tvalid && !last_q));
  wire drop    = sound && at_token && last_q;

  assign s_axis_request_tready = !last_q && (skipping_q || (go && at_token));
  assign m_axis_tvalid = block_valid || (failing && idle);
  assign m_axis_tdata = block_valid ? block : {1'b0, ErrorRecord, 41'd0, place_q, 4'd0, cause_q};

  always @(posedge clk_i) begin
    if (!rst_ni || drop) begin
      cause_q    <= 4'd0;
      last_q     <= 1'b0;
      skipping_q <= 1'b0;
    end else begin
      if (s_axis_request_tvalid && s_axis_request_tready) last_q <= s_axis_request_tlast;
      if (cause != NoError) begin
        cause_q    <= cause;
        place_q    <= place;
        skipping_q <= 1'b1;
      end else if (idle && m_axis_tready) begin
        cause_q <= NoError;
      end
    end
  end

  vld_bitstream u_bitstream (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .data_i       (s_axis_tdata),
      .last_i       (s_axis_tlast),
      .valid_i      (s_axis_tvalid),
      .ready_o      (s_axis_tready),
      .stream_end_o (stream_end),
      .restart_i    (stream_end),
      .window_o     (window),
      .zeros_o      (zeros),
      .after_o      (after),
      .bits_ready_o (bits_ready),
      .more_o       (unused_more),
      .cut_o        (cut),
      .padding_o    (unused_padding),
      .step_i       (step),
      .length_i     ({1'b0, length}),
      .keep_i       (1'b1),
      .keep_length_i(LongestLevel),
      .field_o      (field),
      .drop_i       (drop)
  );

  vld_block_decoder u_blocks (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .clear_i   (failing),
      .window_i  (window),
      .zeros_i   (zeros),
      .after_i   (after),
      .kept_i    (field[27:0]),
      .cut_i     (cut),
      .at_token_o(at_token),
      .nc_class_i(s_axis_request_tdata[RequestTable+:2]),
      .kind_i    (s_axis_request_tdata[RequestKind+:3]),
      .number_i  (s_axis_request_tdata[RequestNumber+:4]),
      .total_o   (unused_total),
      .can_step_o(room),
      .step_i    (step),
      .length_o  (length),
      .cause_o   (cause),
      .element_o (place),
      .idle_o    (idle),
      .record_o  (block),
      .valid_o   (block_valid),
      .ready_i   (m_axis_tready)
  );

endmodule

`default_nettype wire
