// For the waves: shows beside a scored stream what kit/expected_trace.py noted in an earlier run.
// A line holds until the cycle in which its beat is taken.
`timescale 1ns / 1ps
/* verilator coverage_off */
module h264dv_expected #(
    parameter Path = "out.expected",
    parameter integer Width = 8,
    parameter integer Characters = 120
) (
    input wire        clk,
    input wire        reset,
    input wire [63:0] cycle
);

  reg [Width-1:0]        expected_data;
  reg                    expected_last;
  reg [8*Characters-1:0] label, expected_fields, actual_fields;

  reg [63:0] taken_in;
  reg        differs;
  integer    file;

  wire mismatch = differs && cycle == taken_in;

  task read_line;
    reg [63:0]             next_cycle;
    reg                    next_differs, next_last;
    reg [Width-1:0]        next_data;
    reg [8*Characters-1:0] next_label, next_expected, next_actual;
    integer                count;
    begin
      count = 0;
      if (file != 0) count = $fscanf(
          file, "%h %h %h %h %h %h %h",
          next_cycle, next_differs, next_data, next_last, next_label, next_expected, next_actual);
      taken_in        <= count == 7 ? next_cycle : ~64'd0;
      differs         <= count == 7 && next_differs;
      expected_data   <= count == 7 ? next_data : 0;
      expected_last   <= count == 7 && next_last;
      label           <= count == 7 ? next_label : {Characters{" "}};
      expected_fields <= count == 7 ? next_expected : {Characters{" "}};
      actual_fields   <= count == 7 ? next_actual : {Characters{" "}};
    end
  endtask

  always @(posedge clk) begin
    if (cycle == 0) file = $fopen(Path, "r");
    if (cycle == 0 || cycle >= taken_in) read_line;
  end

endmodule
/* verilator coverage_on */
