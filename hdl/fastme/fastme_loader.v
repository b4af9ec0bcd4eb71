// Asks for each current macroblock, then for what its windows lack: one column of 16 samples
// for each list, a third of the default window. The first of a row lacks all of them.
module fastme_loader #(
    parameter integer Span   = 3,   // columns of a window
    parameter integer Rows   = 16,  // positions down
    parameter integer Places = 8,   // columns of the ring
    parameter integer Reuse  = 1
) (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        start_i,
    input  wire [10:4] last_x_i,
    input  wire [10:4] last_y_i,
    input  wire        two_lists_i,
    input  wire [4:0]  oldest_column_i,      // that is still in use, modulo 32
    input  wire [4:0]  oldest_macroblock_i,

    output wire [1:0]  ask_o,                // {window, current}, as fastme_frontend takes them
    input  wire        granted_i,
    output wire [30:0] request_o,

    input  wire        current_came_i,       // the last word of each
    input  wire        column_came_i,
    output reg  [2:0]  current_place_o,      // of what comes next
    output reg  [5:0]  loaded_o              // {columns since reset, list}, likewise
);

  localparam integer Last = Span - 1, Side = Span / 2, Above = Rows / 2, LastRow = Rows + 15;

  wire       active, last_column;
  wire [6:0] column, row;
  wire [4:0] count;
  reg  [4:0] asked_q;   // columns
  reg  [2:0] which_q;   // of the window's
  reg        window_q, list_q;
  reg        current_fits_q, column_fits_q;  // a clock late; grants are further apart

  wire column_done = granted_i && window_q && list_q == two_lists_i;
  wire done        = column_done && which_q == Last[2:0];

  me_raster u_raster (
      .clk_i(clk_i), .rst_ni(rst_ni), .start_i(start_i), .last_x_i(last_x_i), .last_y_i(last_y_i),
      .step_i(done), .active_o(active), .column_o(column), .row_o(row), .count_o(count),
      .last_column_o(last_column)
  );

  wire [4:0]  macroblocks = count - oldest_macroblock_i, columns = asked_q - oldest_column_i;
  wire [8:0]  x = {2'd0, column} + (window_q ? {6'd0, which_q} - Side[8:0] : 9'd0);
  wire [11:0] y = {1'b0, row, 4'd0} - (window_q ? Above[11:0] : 12'd0);

  assign ask_o     = {window_q && column_fits_q, active && !window_q && current_fits_q};
  assign request_o = {list_q, window_q ? LastRow[5:0] : 6'd15, 2'd1, y, x, 1'b0};

  always @(posedge clk_i) begin
    current_fits_q <= macroblocks < 5'd8;
    column_fits_q  <= columns < Places[4:0];
    if (!rst_ni) begin
      {window_q, list_q, which_q, asked_q, current_place_o, loaded_o} <= 19'd0;
    end else begin
      if (granted_i) {window_q, list_q} <= {!done, window_q && !column_done};
      if (column_done) begin
        which_q <= !done ? which_q + 3'd1 : last_column || Reuse == 0 ? 3'd0 : Last[2:0];
        asked_q <= asked_q + 5'd1;
      end
      if (current_came_i) current_place_o <= current_place_o + 3'd1;
      if (column_came_i) loaded_o <= loaded_o + (two_lists_i ? 6'd1 : 6'd2);
    end
  end

endmodule
