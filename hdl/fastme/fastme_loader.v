// SPDX-License-Identifier: MIT
//
// Asks for each current macroblock, then for what its windows lack: one column of 16 samples
// for each list, a third of the default window. The first of a row lacks all of them.

`default_nettype none

module fastme_loader #(
    parameter integer Span   = 3,   // columns of a window
    parameter integer Rows   = 16,  // positions down
    parameter integer Places = 8,   // columns of the ring
    parameter integer Reuse  = 1    // 0 fetches every window whole
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,          // of a frame
    input  wire [10:4] last_x_i,         // the picture's last column of macroblocks
    input  wire [10:4] last_y_i,         // and its last row
    input  wire        two_lists_i,      // a B picture
    input  wire [4:0]  oldest_column_i,  // that is still in use, modulo 32
    input  wire [4:0]  oldest_macroblock_i,

    output wire [1:0]  ask_o,            // {window, current}, as fastme_frontend takes them
    input  wire        granted_i,
    output wire [30:0] request_o,

    input  wire        current_came_i,   // the last word of a request has come
    input  wire        column_came_i,
    output reg  [2:0]  current_place_o,  // of what comes next
    output reg  [5:0]  loaded_o          // {columns since reset, list}, likewise
);

`include "fastme_codes.vh"

  localparam integer Last          = Span - 1;  // of the window's columns
  localparam integer Side          = Span / 2;  // columns left of the macroblock
  localparam integer Above         = Rows / 2;  // rows above it
  localparam integer LastRow       = Rows + 15;
  localparam [4:0]   CurrentPlaces = 8;         // in the ring of current macroblocks

  wire       active;
  wire       last_column;
  wire [6:0] column;
  wire [6:0] row;
  wire [4:0] count;

  reg       window_q;  // the macroblock has been asked for, and its columns are next
  reg       list_q;
  reg [2:0] which_q;   // of the window's columns
  reg [4:0] asked_q;   // columns since reset, modulo 32

  // These are a clock late, but grants are further apart.
  reg current_fits_q;
  reg column_fits_q;

  wire column_done = granted_i && window_q && list_q == two_lists_i;
  wire done        = column_done && which_q == Last[2:0];

  me_raster u_raster (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .start_i      (start_i),
      .last_x_i     (last_x_i),
      .last_y_i     (last_y_i),
      .step_i       (done),
      .active_o     (active),
      .column_o     (column),
      .row_o        (row),
      .count_o      (count),
      .last_column_o(last_column)
  );

  // What the two rings hold.
  wire [4:0] macroblocks = count - oldest_macroblock_i;
  wire [4:0] columns     = asked_q - oldest_column_i;

  // Signed: the corner of the request, in columns and in rows.
  wire [8:0]  x = {2'd0, column} + (window_q ? {6'd0, which_q} - Side[8:0] : 9'd0);
  wire [11:0] y = {1'b0, row, 4'd0} - (window_q ? Above[11:0] : 12'd0);

  assign ask_o = {window_q && column_fits_q, active && !window_q && current_fits_q};

  assign request_o[RequestX+:10]       = {x, 1'b0};
  assign request_o[RequestY+:12]       = y;
  assign request_o[RequestLastWord+:2] = 2'd1;
  assign request_o[RequestLastRow+:6]  = window_q ? LastRow[5:0] : 6'd15;
  assign request_o[RequestList]        = list_q;

  always @(posedge clk_i) begin
    current_fits_q <= macroblocks < CurrentPlaces;
    column_fits_q  <= columns < Places[4:0];
    if (!rst_ni) begin
      window_q        <= 1'b0;
      list_q          <= 1'b0;
      which_q         <= 3'd0;
      asked_q         <= 5'd0;
      current_place_o <= 3'd0;
      loaded_o        <= 6'd0;
    end else begin
      if (granted_i) begin
        window_q <= !done;
        list_q   <= window_q && !column_done;
      end
      if (column_done) begin
        // The next macroblock of a row lacks only its window's last column.
        if (!done) which_q <= which_q + 3'd1;
        else which_q <= last_column || Reuse == 0 ? 3'd0 : Last[2:0];
        asked_q <= asked_q + 5'd1;
      end
      if (current_came_i) current_place_o <= current_place_o + 3'd1;
      if (column_came_i) loaded_o <= loaded_o + (two_lists_i ? 6'd1 : 6'd2);
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (granted_i && !window_q && macroblocks >= CurrentPlaces)
        $error("the ring of current macroblocks overflows");
      if (granted_i && window_q && columns >= Places[4:0]) $error("the window's ring overflows");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
