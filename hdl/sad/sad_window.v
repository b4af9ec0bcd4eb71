// SPDX-License-Identifier: MIT
//
// The search window, double buffered: the next one streams in while this one is searched.

`default_nettype none

module sad_window #(
    parameter integer Size = 47  // samples a side, above 16
) (
    input  wire                    clk_i,
    input  wire                    rst_ni,
    input  wire [31:0]             data_i,  // rows from the top, each padded to whole beats
    input  wire                    valid_i,
    output wire                    ready_o,
    output wire                    full_o,  // a whole window can be read
    input  wire                    done_i,  // drop it and go on to the next
    input  wire                    read_i,  // the read port of sad_window_ram
    input  wire [$clog2(Size)-1:0] read_x_i,
    input  wire [$clog2(Size)-1:0] read_y_i,
    input  wire                    read_column_i,
    output wire [127:0]            line_o
);

  localparam integer CoordWidth = $clog2(Size);
  localparam integer Edge       = Size - 1;

  reg [CoordWidth-1:2] x_q;  // where the next beat goes
  reg [CoordWidth-1:0] y_q;

  // Windows, modulo 4. The low bit is the page.
  reg [1:0] written_q;
  reg [1:0] searched_q;

  assign full_o  = written_q != searched_q;
  assign ready_o = written_q != (searched_q ^ 2'b10);

  wire write       = valid_i && ready_o;
  wire row_ends    = x_q == Edge[CoordWidth-1:2];
  wire window_ends = row_ends && y_q == Edge[CoordWidth-1:0];

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      x_q        <= {(CoordWidth - 2) {1'b0}};
      y_q        <= {CoordWidth{1'b0}};
      written_q  <= 2'd0;
      searched_q <= 2'd0;
    end else begin
      if (write) begin
        x_q <= row_ends ? {(CoordWidth - 2) {1'b0}} : x_q + 1'b1;
        if (row_ends) y_q <= window_ends ? {CoordWidth{1'b0}} : y_q + 1'b1;
        if (window_ends) written_q <= written_q + 2'd1;
      end
      if (done_i) searched_q <= searched_q + 2'd1;
    end
  end

  sad_window_ram #(.Size(Size)) u_ram (
      .clk_i        (clk_i),
      .write_i      (write),
      .write_page_i (written_q[0]),
      .write_x_i    (x_q),
      .write_y_i    (y_q),
      .write_data_i (data_i),
      .read_i       (read_i),
      .read_page_i  (searched_q[0]),
      .read_x_i     (read_x_i),
      .read_y_i     (read_y_i),
      .read_column_i(read_column_i),
      .line_o       (line_o)
  );

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (done_i && !full_o) $error("a window is dropped that is not there");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
