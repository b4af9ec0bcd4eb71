// SPDX-License-Identifier: MIT
//
// The Exp-Golomb decoder of `vld` as a core of its own: each request reads one value from the
// NAL unit in hand. docs/vld.md describes the streams.

`default_nettype none

module expgolomb (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire [7:0]  s_axis_tdata,          // Annex B
    input  wire        s_axis_tlast,
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,

    input  wire [8:0]  s_axis_request_tdata,  // {descriptor, argument}
    input  wire        s_axis_request_tlast,  // go on to the next unit after it
    input  wire        s_axis_request_tvalid,
    output wire        s_axis_request_tready,

    output wire [33:0] m_axis_tdata,          // {cause, value}
    output reg         m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "vld_codes.vh"

  // The lowest bit of each field of a request.
  localparam integer RequestArgument   = 0;
  localparam integer RequestDescriptor = 6;

  wire [31:0] field;
  wire [31:0] value;
  wire [5:0]  length;
  wire [5:0]  unused_window;
  wire [4:0]  zeros;
  wire [2:0]  unused_after;
  wire [2:0]  unused_padding;
  wire [2:0]  unused_descriptor;
  wire        stream_end;
  wire        bits_ready;
  wire        unused_more;
  wire        cut;
  wire        last_step;
  wire        invalid;

  reg last_q;  // the value that waits is its unit's last

  wire can_step = bits_ready && (!m_axis_tvalid || (m_axis_tready && !last_q));
  wire step     = can_step && s_axis_request_tvalid;

  assign s_axis_request_tready = step && last_step;

  assign m_axis_tdata = cut     ? {CutNalUnit[1:0], 32'd0} :
                        invalid ? {InvalidCode[1:0], 32'd0} : {2'd0, value};

  always @(posedge clk_i) begin
    m_axis_tvalid <= rst_ni && (s_axis_request_tready || (m_axis_tvalid && !m_axis_tready));
    if (s_axis_request_tready) last_q <= s_axis_request_tlast;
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
      .window_o     (unused_window),
      .zeros_o      (zeros),
      .after_o      (unused_after),
      .bits_ready_o (bits_ready),
      .more_o       (unused_more),
      .cut_o        (cut),
      .padding_o    (unused_padding),
      .step_i       (step),
      .length_i     (length),
      .keep_i       (last_step),
      .keep_length_i(length),
      .field_o      (field),
      .drop_i       (m_axis_tvalid && m_axis_tready && last_q)
  );

  vld_expgolomb u_expgolomb (
      .clk_i       (clk_i),
      .clear_i     (!rst_ni),
      .descriptor_i(s_axis_request_tdata[RequestDescriptor+:3]),
      .argument_i  (s_axis_request_tdata[RequestArgument+:6]),
      .zeros_i     (zeros),
      .step_i      (step),
      .length_o    (length),
      .last_step_o (last_step),
      .field_i     (field),
      .descriptor_o(unused_descriptor),
      .value_o     (value),
      .invalid_o   (invalid)
  );

endmodule

`default_nettype wire
