// The samples at even x and y of the current macroblocks. The next one waits beside the one in
// use, so that a search follows another without a gap.
module fastme_current (
    input  wire         clk_i,
    input  wire         write_i,
    input  wire [2:0]   write_place_i,
    input  wire         write_right_i,
    input  wire [3:0]   write_row_i,
    input  wire [63:0]  write_data_i,

    input  wire         read_i,         // for the eight rows in turn
    input  wire [2:0]   place_i,
    input  wire [2:0]   row_i,
    input  wire         take_i,         // after the last of them
    output reg  [511:0] samples_o
);

  wire [31:0]  even = {write_data_i[55:48], write_data_i[39:32], write_data_i[23:16], write_data_i[7:0]};
  wire [31:0]  unused_odd = {write_data_i[63:56], write_data_i[47:40], write_data_i[31:24], write_data_i[15:8]};
  wire [63:0]  row;
  reg  [447:0] waiting_q;  // the RAMs hold the last row

  genvar n;
  generate
    for (n = 0; n < 2; n = n + 1) begin : g_half
      ram_1r1w #(.Width(32), .Depth(64)) u_ram (
          .clk_i(clk_i),
          .write_i(write_i && !write_row_i[0] && write_right_i == n[0]),
          .write_addr_i({write_place_i, write_row_i[3:1]}), .write_data_i(even),
          .read_i(read_i), .read_addr_i({place_i, row_i}), .read_data_o(row[32*n+:32])
      );
    end
  endgenerate

  always @(posedge clk_i) begin
    if (read_i) waiting_q <= {row, waiting_q[447:64]};
    if (take_i) samples_o <= {row, waiting_q};
  end

endmodule
