// SPDX-License-Identifier: MIT
//
// Symbols to the bytes of CABAC (H.264 clause 9.3), up to two bins a clock. All stages between the
// bins and the bytes move together.

`default_nettype none

module entropy_cabac (
    input  wire        clk_i,
    input  wire        rst_ni,

    input  wire        start_i,  // a slice; only after a flush
    input  wire [1:0]  model_i,
    input  wire [5:0]  qp_i,
    input  wire        is_field_i,

    input  wire        valid_i,
    output wire        ready_o,
    input  wire [53:0] symbol_i,

    output wire        valid_o,
    input  wire        ready_i,
    output wire [7:0]  byte_o,
    output wire        flushed_o  // the last byte behind a terminating bin has left
);

  wire       advances;
  wire       is_starting;
  wire       initialises;
  wire [8:0] initial_context;
  wire [6:0] initial_state;

  entropy_cabac_start u_start (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .start_i   (start_i),
      .model_i   (model_i),
      .qp_i      (qp_i),
      .is_field_i(is_field_i),
      .busy_o    (is_starting),
      .write_o   (initialises),
      .context_o (initial_context),
      .state_o   (initial_state)
  );

  wire [3:0]  kinds;
  wire [1:0]  values;
  wire [17:0] contexts;

  entropy_cabac_bins u_bins (
      .clk_i     (clk_i),
      .rst_ni    (rst_ni),
      .valid_i   (valid_i),
      .ready_o   (ready_o),
      .symbol_i  (symbol_i),
      .advance_i (advances),
      .pause_i   (is_starting),
      .kinds_o   (kinds),
      .values_o  (values),
      .contexts_o(contexts)
  );

  wire [3:0]  later_kinds;
  wire [1:0]  uppers;
  wire [11:0] states;

  entropy_cabac_contexts u_contexts (
      .clk_i            (clk_i),
      .rst_ni           (rst_ni),
      .advance_i        (advances),
      .initialise_i     (initialises),
      .initial_context_i(initial_context),
      .initial_state_i  (initial_state),
      .kinds_i          (kinds),
      .values_i         (values),
      .contexts_i       (contexts),
      .kinds_o          (later_kinds),
      .uppers_o         (uppers),
      .states_o         (states)
  );

  wire [15:0] chunk;
  wire [3:0]  chunk_length;
  wire        flushes;

  entropy_cabac_engine u_engine (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .advance_i(advances),
      .kinds_i  (later_kinds),
      .uppers_i (uppers),
      .states_i (states),
      .bits_o   (chunk),
      .length_o (chunk_length),
      .flush_o  (flushes)
  );

  entropy_cabac_bytes u_bytes (
      .clk_i    (clk_i),
      .rst_ni   (rst_ni),
      .ready_o  (advances),
      .bits_i   (chunk),
      .length_i (chunk_length),
      .flush_i  (flushes),
      .valid_o  (valid_o),
      .ready_i  (ready_i),
      .byte_o   (byte_o),
      .flushed_o(flushed_o)
  );

endmodule

`default_nettype wire
