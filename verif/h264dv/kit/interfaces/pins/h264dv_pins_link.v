// Drives plain inputs as peer.py orders, samples the outputs at each edge, and counts events.
// Between two changes that a test waits for, Python sleeps under either transport.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_pins_link #(
    parameter              Name    = "pins",
    parameter integer      Inputs  = 1,
    parameter [Inputs-1:0] Rest    = 0,
    parameter integer      Outputs = 1,
    parameter integer      Events  = 1,
    parameter integer      Pulses  = 0,  // the lowest events; of the others, only a rise counts
    parameter [15:0]       Waived  = 0
) (
    input  wire               clk,
    input  wire               reset,
    input  wire [63:0]        cycle,
    output wire [Inputs-1:0]  inputs,
    input  wire [Outputs-1:0] outputs,
    input  wire [Events-1:0]  events
);

  localparam integer KnownValid = 1;  // as in exchange.py

  reg [Outputs-1:0]   watched /* verilator public_flat_rw */ = 0;
  reg [Outputs-1:0]   sampled /* verilator public_flat_rd */ = 0;
  reg [32*Events-1:0] counts  /* verilator public_flat_rd */ = 0;  // since the reset
  reg [31:0]          status  /* verilator public_flat_rd */ = 0;  // grows with each of both

  reg [Events-1:0] were_high = 0, happening;
  integer          n, k;

  h264dv_order #(.Name(Name), .Width(Inputs), .First(Rest)) u_order (
      .clk(clk), .cycle(cycle), .order(inputs)
  );

  always @* begin
    for (n = 0; n < Events; n = n + 1) begin
      happening[n] = !reset && events[n] === 1'b1 && (n < Pulses || !were_high[n]);
    end
  end

  wire unknown = !reset && ^events !== 1'b0 && ^events !== 1'b1;

  h264dv_tally u_tally (
      .clk(clk), .reset(reset), .cycle(cycle), .moving({1'b0, happening != 0}), .stalling(1'b0),
      .idling(1'b0), .broken({15'd0, unknown} << KnownValid & ~Waived)
  );

  always @(posedge clk) begin
    sampled <= outputs;
    for (k = 0; k < Events; k = k + 1) begin
      were_high[k]     <= !reset && events[k] === 1'b1;
      counts[32*k+:32] <= reset ? 32'd0 : counts[32*k+:32] + happening[k];
    end
    if (happening != 0 || (outputs & watched) !== (sampled & watched)) status <= status + 1;
  end

endmodule
/* verilator coverage_on */
