// SPDX-License-Identifier: MIT
//
// Holds both lists' predictions of two macroblocks, and sends each as 24 rows of 16 bytes: the
// luma, then Cb and Cr in pairs. Every quadrant comes from its list, or is the mean of both.

`default_nettype none

module fastme_prediction (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [1:0]  write_i,       // all of these are {chroma, luma}
    input  wire [1:0]  list_i,
    input  wire [10:0] place_i,       // the beat in its plane: 5 bits, and 6
    input  wire [1:0]  last_i,        // of a macroblock
    input  wire [63:0] samples_i,     // four of each
    input  wire [15:0] directions_i,  // from fastme_results
    output reg  [4:0]  finished_o,    // macroblocks since reset, modulo 32

    output reg  [31:0] m_axis_tdata,
    output reg         m_axis_tlast,
    output reg         m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "fastme_codes.vh"

  // Beats 0 to 63 are luma, four to a row.
  localparam [6:0] LastBeat = 95;

  reg [6:0] beat_q;  // the one to read next

  // The beat that the RAMs give.
  reg       read_q;
  reg       last_q;
  reg       chroma_q;
  reg [1:0] direction_q;

  wire [1:0]  whole;       // the plane holds a whole macroblock
  wire [31:0] found[0:3];  // by {plane, list}
  wire [31:0] both;

  wire       moves    = !m_axis_tvalid || m_axis_tready;
  wire       read     = moves && &whole;
  wire       last     = beat_q == LastBeat;
  wire       chroma   = beat_q[6];
  wire       lower    = chroma ? beat_q[4] : beat_q[5];
  wire [1:0] quadrant = {lower, beat_q[1]};

  genvar plane, list;
  generate
    for (plane = 0; plane < 2; plane = plane + 1) begin : g_plane
      localparam integer Bits = 6 - plane;  // of a beat's place

      reg [1:0] written_q;  // macroblocks, modulo 4; the low bit is the page

      assign whole[plane] = written_q != finished_o[1:0];

      always @(posedge clk_i) begin
        written_q <= rst_ni ? written_q + {1'b0, write_i[plane] && last_i[plane]} : 2'd0;
      end

      for (list = 0; list < 2; list = list + 1) begin : g_list
        ram_1r1w #(
            .Width(32),
            .Depth(2 << Bits)
        ) u_ram (
            .clk_i       (clk_i),
            .write_i     (write_i[plane] && list_i[plane] == list[0]),
            .write_addr_i({written_q[0], place_i[6*plane+:Bits]}),
            .write_data_i(samples_i[32*plane+:32]),
            .read_i      (read && chroma == plane[0]),
            .read_addr_i ({finished_o[0], beat_q[Bits-1:0]}),
            .read_data_o (found[2*plane+list])
        );
      end
    end
  endgenerate

  wire [31:0] list0 = found[{chroma_q, 1'b0}];
  wire [31:0] list1 = found[{chroma_q, 1'b1}];

  fastme_mean u_both (
      .a_i   (list0),
      .b_i   (list1),
      .mean_o(both)
  );

  always @(posedge clk_i) begin
    if (moves) begin
      read_q        <= read;
      last_q        <= last;
      chroma_q      <= chroma;
      direction_q   <= directions_i[2*{finished_o[0], quadrant}+:2];
      m_axis_tvalid <= read_q;
      m_axis_tlast  <= last_q;
      m_axis_tdata  <= direction_q == FromBoth ? both : direction_q == FromList1 ? list1 : list0;
    end
    if (read) begin
      beat_q <= last ? 7'd0 : beat_q + 7'd1;
      if (last) finished_o <= finished_o + 5'd1;
    end
    if (!rst_ni) begin
      read_q        <= 1'b0;
      m_axis_tvalid <= 1'b0;
      finished_o    <= 5'd0;
      beat_q        <= 7'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (write_i[0] && g_plane[0].written_q == (finished_o[1:0] ^ 2'd2))
        $error("luma overwrites a prediction that has not left");
      if (write_i[1] && g_plane[1].written_q == (finished_o[1:0] ^ 2'd2))
        $error("chroma overwrites a prediction that has not left");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
