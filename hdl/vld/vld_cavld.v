// SPDX-License-Identifier: MIT
//
// The CAVLD (Yu and Lee 2008, figure 5): a step takes a token with its signs, a level,
// total_zeros or two runs, with no pause between blocks. What it found comes out a clock later.

`default_nettype none

module vld_cavld (
    input  wire        clk_i,
    input  wire        clear_i,     // back to rest
    input  wire [5:0]  window_i,    // the next bits, the first highest
    input  wire [4:0]  zeros_i,     // before the first one of the next bits
    input  wire [2:0]  after_i,     // the bits behind that one
    input  wire [27:0] kept_i,      // the 28 bits that the step before looked at
    input  wire        cut_i,       // bits past the unit's end were taken
    output wire        at_token_o,  // between two blocks; the next three are read with a token
    input  wire [2:0]  kind_i,      // of the block
    input  wire [3:0]  number_i,    // of the block in its macroblock
    input  wire [1:0]  nc_class_i,  // the table of coeff_token
    output wire [4:0]  total_o,     // of the token in the window
    output wire        can_step_o,  // its FIFO has room
    input  wire        step_i,      // take bits
    output wire [4:0]  length_o,    // the bits that a step would take
    output wire [3:0]  cause_o,     // of the step before
    output wire [6:0]  element_o,   // the place of that error
    input  wire [2:0]  room_i,      // in the FIFOs of {blocks, levels, runs}
    output wire [2:0]  push_o,      // likewise
    output wire [20:0] block_o,     // {kind, number, TotalCoeff, ones, their signs, total_zeros}
    output wire [12:0] level_o,
    output reg  [7:0]  runs_o       // see vld_runs
);

`include "vld_codes.vh"

  // A state is the low bits of the element that it reads.
  localparam [1:0] StToken = CoeffToken[1:0];
  localparam [1:0] StLevel = LevelPrefix[1:0];
  localparam [1:0] StZeros = TotalZeros[1:0];
  localparam [1:0] StRun   = RunBefore[1:0];

  reg [1:0] state_q;

  // The block in hand.
  reg [2:0] kind_q;
  reg [3:0] number_q;
  reg [4:0] total_q;      // TotalCoeff
  reg [1:0] ones_q;       // TrailingOnes
  reg [2:0] signs_q;      // theirs
  reg [3:0] total_zeros_q;
  reg [3:0] zeros_left_q;
  reg [4:0] left_q;       // levels, then runs, still to come
  reg [2:0] suffix_length_q;
  reg       above_one_q;  // see vld_level

  // The step of the clock before.
  reg       stepped_q;
  reg [1:0] stepped_in_q;  // its state
  reg [4:0] length_q;
  reg       invalid_q;
  reg       out_of_range_q;
  reg       ended_q;       // it was its block's last

  wire [1:0] ones;
  wire [2:0] next_suffix_length;
  wire [3:0] total_zeros;
  wire [3:0] zeros_left;
  wire [3:0] zeros_length;
  wire [3:0] run_length;
  wire [4:0] token_length;
  wire [4:0] level_length;
  wire [3:0] invalid;  // by state
  wire [7:0] runs;
  wire       run_too_long;
  wire last = left_q == 5'd1;

  // A length comes too late in its own clock to pick the code's bits as well.
  wire [39:0] shifted     = {12'd0, kept_i} << length_q;
  wire [11:0] field       = shifted[39:28];
  wire        unused_rest = |shifted[27:0];

  vld_token_table u_token (
      .window_i   (window_i),
      .zeros_i    (zeros_i),
      .after_i    (after_i),
      .nc_class_i (nc_class_i),
      .chroma_dc_i(kind_i == ChromaDc),
      .invalid_o  (invalid[StToken]),
      .total_o    (total_o),
      .ones_o     (ones),
      .length_o   (token_length)
  );

  vld_level u_level (
      .clk_i          (clk_i),
      .zeros_i        (zeros_i),
      .suffix_length_i(suffix_length_q),
      .above_one_i    (above_one_q),
      .invalid_o      (invalid[StLevel]),
      .length_o       (level_length),
      .suffix_length_o(next_suffix_length),
      .field_i        (field),
      .level_o        (level_o)
  );

  vld_zeros_table u_zeros (
      .zeros_i    (zeros_i),
      .after_i    (after_i[2:1]),
      .total_i    (total_q[3:0]),
      .chroma_dc_i(kind_q == ChromaDc),
      .invalid_o  (invalid[StZeros]),
      .value_o    (total_zeros),
      .length_o   (zeros_length)
  );

  vld_runs u_runs (
      .window_i      (window_i),
      .zeros_i       (zeros_i),
      .zeros_left_i  (zeros_left_q),
      .last_i        (last),
      .invalid_o     (invalid[StRun]),
      .out_of_range_o(run_too_long),
      .length_o      (run_length),
      .runs_o        (runs),
      .zeros_left_o  (zeros_left)
  );

  // maxNumCoeff.
  wire [4:0] size = kind_q == ChromaDc                     ? 5'd4 :
                    kind_q == LumaAc || kind_q == ChromaAc ? 5'd15 : 5'd16;

  wire runs_end = zeros_left == 4'd0 || last || (runs[HasSecondRun] && left_q == 5'd2);

  assign at_token_o = state_q == StToken;
  assign can_step_o = at_token_o         ? room_i[BlockFifo] :
                      state_q == StLevel ? room_i[LevelFifo] : room_i[RunFifo];
  assign length_o   = at_token_o ? token_length : state_q == StLevel ? level_length :
                      {1'b0, state_q == StZeros ? zeros_length : run_length};

  reg [1:0] state_d;
  always @* begin
    case (state_q)
      StToken: state_d = total_o == 5'd0 ? StToken : total_o == {3'd0, ones} ? StZeros : StLevel;
      StLevel: state_d = !last ? StLevel : total_q == size ? StToken : StZeros;
      StZeros: state_d = total_zeros == 4'd0 || total_q == 5'd1 ? StToken : StRun;
      default: state_d = runs_end ? StToken : StRun;
    endcase
  end

  always @(posedge clk_i) begin
    if (clear_i) state_q <= StToken;
    else if (step_i) state_q <= state_d;
    stepped_q      <= step_i && !clear_i;
    stepped_in_q   <= state_q;
    length_q       <= length_o;
    invalid_q      <= invalid[state_q];
    out_of_range_q <= state_q == StRun && run_too_long;
    ended_q        <= !at_token_o && state_d == StToken;
    runs_o         <= runs;
    if (stepped_in_q == StToken) signs_q <= field[2:0];
    if (step_i) begin
      case (state_q)
        StToken: begin
          kind_q          <= kind_i;
          number_q        <= number_i;
          total_q         <= total_o;
          ones_q          <= ones;
          left_q          <= total_o - {3'd0, ones};
          above_one_q     <= ones != 2'd3;
          suffix_length_q <= {2'd0, total_o > 5'd10 && ones != 2'd3};
          total_zeros_q   <= 4'd0;
        end
        StLevel: begin
          left_q          <= left_q - 5'd1;
          above_one_q     <= 1'b0;
          suffix_length_q <= next_suffix_length;
        end
        StZeros: begin
          left_q        <= total_q - 5'd1;
          total_zeros_q <= total_zeros;
          zeros_left_q  <= total_zeros;
        end
        default: begin
          left_q       <= left_q - (runs[HasSecondRun] ? 5'd2 : 5'd1);
          zeros_left_q <= zeros_left;
        end
      endcase
    end
  end

  wire too_many = total_q + {1'b0, total_zeros_q} > size;

  assign element_o = {CoeffToken[6:2], stepped_in_q};
  assign cause_o   = !stepped_q ? NoError : cut_i ? CutNalUnit : invalid_q ? InvalidCode :
                     out_of_range_q || too_many ? OutOfRange : NoError;
  assign block_o = {kind_q, number_q, total_q, ones_q, signs_q, total_zeros_q};

  assign push_o[BlockFifo] = stepped_q && ended_q && cause_o == NoError;
  assign push_o[LevelFifo] = stepped_q && stepped_in_q == StLevel;
  assign push_o[RunFifo]   = stepped_q && stepped_in_q == StRun;

endmodule

`default_nettype wire
