// Reads the filtered blocks of a macroblock three times: for the half step, for the quarter step
// and for the prediction. A block comes back from fastme_choice with the steps it has so far.
// A strip of h rows takes h + 1 clocks, as a row lies in two entries.
module fastme_passes (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire        two_lists_i,
    input  wire [3:0]  stored_i,      // blocks in fastme_filter
    input  wire [2:0]  finished_i,    // macroblocks whose prediction has left

    input  wire        valid_i,       // from fastme_partition
    input  wire [1:0]  partition_i,
    input  wire [12:0] difference_i,
    input  wire        back_i,        // from fastme_choice
    input  wire [20:0] back_block_i,

    output reg         read_o,
    output reg  [7:0]  address_o,
    output reg  [7:0]  oldest_o,
    output wire        row_o,         // this read completes a row of four samples
    output reg  [2:0]  macroblock_o,  // its place in the ring of current macroblocks
    output wire [5:0]  place_o,       // {y, x / 4} of the row
    output wire        first_cell_o,
    output wire        block_ends_o,
    output wire        last_block_o,
    output reg  [1:0]  pass_o,
    output reg         list_o,
    output reg  [20:0] block_o        // {quarter step, half step, difference}
);

`include "fastme_codes.vh"

  wire        fresh, none_back;
  wire [1:0]  fresh_partition, unused_room;
  wire [12:0] difference;
  wire [20:0] back_block;
  wire [2:0]  unused_padding;

  reg [1:0] partition_q, quadrant_q, strip_q;
  reg [4:0] row_q;           // -1 for a strip's first entry
  reg [3:0] begun_q;
  reg [7:0] first_strip_q, strip_address_q;
  reg       output_fits_q;   // fastme_prediction holds two macroblocks

  wire first_pass = pass_o == PassHalf;
  wire launch     = !read_o && (first_pass ? fresh && stored_i != begun_q : !none_back && output_fits_q);

  // The ring of current macroblocks keeps the first from filling, and a macroblock fits the second.
  ram_fifo #(.Width(18), .Depth(64)) u_fresh (
      .clk_i(clk_i), .rst_ni(rst_ni), .valid_i(valid_i), .data_i({3'd0, partition_i, difference_i}),
      .ready_o(unused_room[0]),
      .valid_o(fresh), .data_o({unused_padding, fresh_partition, difference}), .ready_i(launch && first_pass)
  );
  fifo #(.Width(21), .Depth(8)) u_back (
      .clk_i(clk_i), .clear_i(!rst_ni), .push_i(back_i), .data_i(back_block_i), .room_o(unused_room[1]),
      .pop_i(launch && !first_pass), .data_o(back_block), .empty_o(none_back)
  );

  wire [20:0] next_block = first_pass ? {NoStep, NoStep, difference} : back_block;
  wire        short      = partition_q[Short], narrow = partition_q[Narrow];
  wire        strip_ends = row_q == {1'b0, !short, 3'd7};
  wire        last_list  = list_o == two_lists_i;
  wire [7:0]  next_strip = strip_address_q + (short ? 8'd10 : 8'd18);
  wire [2:0]  waiting    = macroblock_o - finished_i;

  assign row_o        = read_o && !row_q[4];
  assign place_o      = {row_q[3:0] | {quadrant_q[1], 3'd0}, strip_q | {quadrant_q[0], 1'b0}};
  assign first_cell_o = {strip_q, row_q[3:2]} == 4'd0;
  assign block_ends_o = strip_ends && strip_q == {!narrow, 1'b1};
  assign last_block_o = last_list && quadrant_q == {short, narrow};

  always @(posedge clk_i) begin
    output_fits_q <= waiting < 3'd2;
    row_q         <= read_o && !strip_ends ? row_q + 5'd1 : -5'd1;
    strip_q       <= read_o ? strip_q + {1'b0, strip_ends} : 2'd0;
    // Only a half step upwards needs a strip's first entry, and only the others its last.
    if (!read_o) address_o <= strip_address_q + {7'd0, next_block[16:15] != 2'd0};
    else address_o <= address_o + (strip_ends ? 8'd2 : 8'd1);
    if (launch) block_o <= next_block;
    if (launch && first_pass) partition_q <= fresh_partition;

    if (!rst_ni) begin
      {read_o, pass_o, list_o, quadrant_q, macroblock_o, begun_q} <= {1'b0, PassHalf, 10'd0};
      {first_strip_q, strip_address_q, oldest_o}                  <= 24'd0;
    end else if (launch) begin
      read_o  <= 1'b1;
      begun_q <= begun_q + {3'd0, first_pass};
    end else if (read_o && strip_ends) begin
      strip_address_q <= next_strip;
      if (pass_o == PassPredict) oldest_o <= next_strip;
      if (block_ends_o) begin
        {read_o, list_o} <= {1'b0, !last_list};
        if (last_list) quadrant_q <= last_block_o ? 2'd0 : narrow ? quadrant_q + 2'd1 : 2'd2;
        if (last_block_o && pass_o == PassPredict) begin
          {pass_o, first_strip_q, macroblock_o} <= {PassHalf, next_strip, macroblock_o + 3'd1};
        end else if (last_block_o) begin
          {pass_o, strip_address_q} <= {pass_o + 2'd1, first_strip_q};
        end
      end
    end
  end

endmodule
