// Plays the block files that kit/batch.py writes, NAME.0.in, NAME.1.in and so on,
// with no gap between two blocks.
/* verilator coverage_off */
module h264dv_source #(
    parameter Name = "in",
    parameter integer Width = 8
) (
    input  wire             clk,
    input  wire             reset,
    input  wire [63:0]      cycle,
    output wire [Width-1:0] data,
    output wire             last,
    output wire             valid,
    input  wire             ready
);

  localparam integer DataBits = (Width + 7) / 8 * 8;
  localparam [2:0] UnknownReady = 1;  // Violation in kit/transport.py

  reg [31:0] blocks_written /* verilator public_flat_rw */ = 0;
  reg [34:0] status         /* verilator public_flat_rd */ = 0;  // {violation, blocks done}
  reg [63:0] beats          /* verilator public_flat_rd */ = 0;
  reg [63:0] stalled        /* verilator public_flat_rd */ = 0;
  reg [63:0] idle           /* verilator public_flat_rd */ = 0;
  reg [63:0] first_cycle    /* verilator public_flat_rd */ = 0;

  reg [DataBits+7:0] word = 0, next_word;
  reg                loaded = 0, found;
  reg [31:0]         block = 0;
  reg [2:0]          violation = 0;
  reg [8*128-1:0]    path;
  integer            file = 0;

  wire paused;
  wire beat = valid && ready === 1'b1 && !reset;

  h264dv_pauses u_pauses (.clk(clk), .beat(beat), .waiting(loaded), .paused(paused));

  // Wrong data between beats shows up a core that reads it without valid.
  assign valid = loaded && !paused;
  assign {last, data} = {word[DataBits], word[Width-1:0]} ^ {(Width + 1) {!valid}};

  always @(posedge clk) begin
    if (reset) begin
      if (file != 0) $fclose(file);
      file = 0;
      block = blocks_written;
      loaded <= 0;
    end else begin
      if (loaded && ready !== 1'b0 && ready !== 1'b1 && violation == 0) violation = UnknownReady;
      if (valid && !ready) stalled <= stalled + 1;
      if (loaded && paused && ready) idle <= idle + 1;
      if (beat) begin
        if (beats == 0) first_cycle <= cycle;
        beats <= beats + 1;
      end
      if (beat || !loaded) begin
        found = 0;
        while (!found && block != blocks_written) begin
          if (file == 0) begin
            $sformat(path, "%0s.%0d.in", Name, block);
            file = $fopen(path, "rb");
            if (file == 0) $fatal(1, "cannot read %0s", path);
          end
          found = $fread(next_word, file) != 0;
          if (!found) begin
            $fclose(file);
            file  = 0;
            block = block + 1;
          end
        end
        loaded <= found;
        if (found) word <= next_word;
      end
    end
    status <= {violation, block};
  end

endmodule
/* verilator coverage_on */
