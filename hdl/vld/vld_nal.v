// SPDX-License-Identifier: MIT
//
// Annex B: finds start codes, drops escapes and trailing zeros, and packs each NAL unit into
// words. A word leaves only when the byte after it is known, so the last one can be marked.

`default_nettype none

module vld_nal (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [7:0]  data_i,
    input  wire        last_i,        // the stream's last byte
    input  wire        valid_i,
    output wire        ready_o,
    output reg  [31:0] word_o,        // the first byte highest; zeros after the unit's end
    output reg         word_last_o,
    output reg  [4:0]  word_bits_o,   // of the last word: the bits before the stop bit
    output reg         word_valid_o,
    input  wire        word_ready_i,
    output wire        stream_end_o,  // all words have left
    input  wire        restart_i      // takes the stream's end
);

  reg [7:0]  byte_q;
  reg        full_q;    // byte_q holds a byte
  reg        last_q;    // it is the stream's last
  reg        ending_q;  // that one is used up
  reg [1:0]  zeros_q;   // held back: they may begin a start code
  reg        inside_q;  // a NAL unit
  reg        escape_q;  // byte_q is an emulation prevention byte
  reg [31:0] packed_q;
  reg [2:0]  count_q;   // bytes in packed_q
  reg [2:0]  tail_q;    // the bits before the last one of the newest byte

  wire is_zero    = byte_q == 8'd0;
  wire start_code = zeros_q[1] && byte_q == 8'd1;
  wire payload    = full_q && inside_q && !is_zero && !start_code;
  wire owes_zero  = payload && zeros_q != 2'd0;
  wire push       = owes_zero || (payload && !escape_q);
  wire close      = ending_q || (full_q && zeros_q[1] && byte_q[7:1] == 7'd0);

  wire hand_over = push ? count_q[2] : close && count_q != 3'd0;
  wire waiting   = hand_over && word_valid_o;
  wire used_up   = full_q && !waiting && !owes_zero;

  wire [7:0] pushed = owes_zero ? 8'd0 : byte_q;

  assign ready_o      = !ending_q && (!full_q || (used_up && !last_q));
  assign stream_end_o = ending_q && count_q == 3'd0 && !word_valid_o;

  always @(posedge clk_i) begin
    if (!rst_ni || restart_i) begin
      full_q       <= 1'b0;
      ending_q     <= 1'b0;
      inside_q     <= 1'b0;
      escape_q     <= 1'b0;
      word_valid_o <= 1'b0;
      zeros_q      <= 2'd0;
      count_q      <= 3'd0;
    end else begin
      full_q       <= ready_o ? valid_i : full_q && !used_up;
      word_valid_o <= word_valid_o ? !word_ready_i : hand_over;
      if (used_up) begin
        ending_q <= last_q;
        escape_q <= 1'b0;
        zeros_q  <= !is_zero ? 2'd0 : zeros_q[1] ? zeros_q : zeros_q + 2'd1;
        if (close) inside_q <= start_code;
      end else if (owes_zero && !waiting) begin
        zeros_q <= zeros_q - 2'd1;
        if (zeros_q[1]) escape_q <= byte_q == 8'd3;
      end
      if (push && !waiting) count_q <= {1'b0, count_q[1:0]} + 3'd1;
      else if (close && !waiting) count_q <= 3'd0;
    end

    if (ready_o) begin
      last_q <= last_i;
      byte_q <= data_i;
    end
    if (!word_valid_o) begin
      word_o      <= packed_q;
      word_last_o <= !push;
      word_bits_o <= {count_q[1:0] - 2'd1, tail_q};
    end
    if (push && !waiting) begin
      case (count_q[1:0])
        2'd0:    packed_q        <= {pushed, 24'd0};
        2'd1:    packed_q[23:16] <= pushed;
        2'd2:    packed_q[15:8]  <= pushed;
        default: packed_q[7:0]   <= pushed;
      endcase
      tail_q <= pushed[0] ? 3'd7 : pushed[1] ? 3'd6 : pushed[2] ? 3'd5 : pushed[3] ? 3'd4 :
                pushed[4] ? 3'd3 : pushed[5] ? 3'd2 : pushed[6] ? 3'd1 : 3'd0;
    end
  end

`ifdef H264DV_BENCH
  /* verilator coverage_off */
  always @(posedge clk_i) begin
    if (rst_ni) begin
      if (count_q > 3'd4) $error("a word of more than four bytes");
    end
  end
  /* verilator coverage_on */
`endif

endmodule

`default_nettype wire
