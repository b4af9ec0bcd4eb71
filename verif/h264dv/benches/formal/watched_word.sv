// Follows one word through a queue. The solver picks the word, so what holds for it holds for
// all: if each leaves after exactly those before it, none is lost, repeated or out of order.
module watched_word #(
    parameter int Width     = 8,
    parameter int CountBits = 4
) (
    input  logic                 clk_i,
    input  logic                 clear_i,
    input  logic                 pick_i,
    input  logic                 enters_i,
    input  logic [Width-1:0]     data_i,
    input  logic                 leaves_i,
    output logic [CountBits-1:0] count_o,   // words in the queue
    output logic                 inside_o,  // the watched one is among them,
    output logic [CountBits-1:0] ahead_o,   // behind so many
    output logic [Width-1:0]     word_o
);

  always_ff @(posedge clk_i) begin
    count_o <= count_o + CountBits'(enters_i) - CountBits'(leaves_i);
    if (!inside_o) begin
      inside_o <= enters_i && pick_i;
      ahead_o  <= count_o - CountBits'(leaves_i);
      word_o   <= data_i;
    end else if (leaves_i) begin
      inside_o <= ahead_o != 0;
      ahead_o  <= ahead_o - 1'b1;
    end
    if (clear_i) {count_o, inside_o} <= '0;
  end

endmodule
