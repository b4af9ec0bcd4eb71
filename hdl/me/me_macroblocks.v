// A ring of current macroblocks. It repeats the picture's edge to fill the last ones.
module me_macroblocks #(
    parameter integer Places = 8
) (
    input  wire                      clk_i,
    input  wire [10:3]               last_x_i,      // the picture's last sample
    input  wire [10:0]               last_y_i,

    input  wire                      write_i,
    input  wire [$clog2(Places):0]   write_word_i,  // {place, left or right}
    input  wire [3:0]                write_row_i,
    input  wire [63:0]               write_data_i,

    input  wire                      read_i,
    input  wire [$clog2(Places)-1:0] place_i,
    input  wire [10:3]               x_i,           // in the picture
    input  wire [10:0]               y_i,
    output reg  [63:0]               samples_o      // two clocks later
);

  wire        outside = x_i > last_x_i;
  wire [3:0]  row     = y_i > last_y_i ? last_y_i[3:0] : y_i[3:0];
  wire [63:0] found;
  reg         outside_q;

  ram_1r1w #(.Width(64), .Depth(32 * Places)) u_ram (
      .clk_i(clk_i),
      .write_i(write_i), .write_addr_i({write_word_i, write_row_i}), .write_data_i(write_data_i),
      .read_i(read_i), .read_addr_i({place_i, x_i[3] && !outside, row}), .read_data_o(found)
  );

  always @(posedge clk_i) begin
    outside_q <= outside;
    samples_o <= outside_q ? {8{found[63:56]}} : found;
  end

endmodule
