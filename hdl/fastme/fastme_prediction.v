// Holds both lists' predictions of two macroblocks, and sends each as 24 rows of 16 bytes: the
// luma, then Cb and Cr in pairs. Every quadrant comes from its list, or is the mean of both.
module fastme_prediction (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [1:0]  write_i,        // all of these are {chroma, luma}
    input  wire [1:0]  list_i,
    input  wire [10:0] place_i,
    input  wire [1:0]  last_i,         // of a macroblock
    input  wire [63:0] samples_i,
    input  wire [15:0] directions_i,   // from fastme_results
    output reg  [4:0]  finished_o,     // macroblocks since reset, modulo 32

    output reg  [31:0] m_axis_tdata,
    output reg         m_axis_tlast,
    output reg         m_axis_tvalid,
    input  wire        m_axis_tready
);

`include "fastme_codes.vh"

  reg [6:0] beat_q;
  reg       read_q, last_q, chroma_q;
  reg [1:0] direction_q;

  wire [1:0]  whole;
  wire [31:0] found[0:3], both;

  wire       moves    = !m_axis_tvalid || m_axis_tready;
  wire       read     = moves && &whole;
  wire       last     = beat_q == 7'd95;
  wire [1:0] quadrant = {beat_q[6] ? beat_q[4] : beat_q[5], beat_q[1]};

  genvar plane, list;
  generate
    for (plane = 0; plane < 2; plane = plane + 1) begin : g_plane
      localparam integer Bits = 6 - plane;
      reg [1:0] written_q;

      assign whole[plane] = written_q != finished_o[1:0];

      always @(posedge clk_i) written_q <= rst_ni ? written_q + {1'b0, write_i[plane] && last_i[plane]} : 2'd0;

      for (list = 0; list < 2; list = list + 1) begin : g_list
        ram_1r1w #(.Width(32), .Depth(2 << Bits)) u_ram (
            .clk_i(clk_i),
            .write_i(write_i[plane] && list_i[plane] == list[0]),
            .write_addr_i({written_q[0], place_i[6*plane+:Bits]}), .write_data_i(samples_i[32*plane+:32]),
            .read_i(read && beat_q[6] == plane[0]), .read_addr_i({finished_o[0], beat_q[Bits-1:0]}),
            .read_data_o(found[2*plane+list])
        );
      end
    end
  endgenerate

  wire [31:0] list0 = found[{chroma_q, 1'b0}], list1 = found[{chroma_q, 1'b1}];

  fastme_mean u_both (.a_i(list0), .b_i(list1), .mean_o(both));

  always @(posedge clk_i) begin
    if (moves) begin
      {read_q, last_q, chroma_q}    <= {read, last, beat_q[6]};
      direction_q                   <= directions_i[2*{finished_o[0], quadrant}+:2];
      {m_axis_tvalid, m_axis_tlast} <= {read_q, last_q};
      m_axis_tdata <= direction_q == FromBoth ? both : direction_q == FromList1 ? list1 : list0;
    end
    if (read) {finished_o, beat_q} <= last ? {finished_o + 5'd1, 7'd0} : {finished_o, beat_q + 7'd1};
    if (!rst_ni) {read_q, m_axis_tvalid, finished_o, beat_q} <= 14'd0;
  end

endmodule
