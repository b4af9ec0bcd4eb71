"""The sign-off's replay on the gates. Each core here passes in simulation."""

import pytest

from h264dv.flow.signoff.checklist import plan_signoff
from h264dv.tester.gates import signoff
from step_core import StepCore
from support import edit, slow

pytestmark = slow

BOTH_READERS = pytest.mark.parametrize("suffix", [".v", ".sv"])
ONLY_IN_SYNTHESIS = "\n`ifdef SYNTHESIS\n%s\n`else\nassign step = 1;\n`endif\n"
SWITCHED_OFF = """
    reg [7:0] chosen;
    always @* begin
      chosen = {7'd0, a_data[0]};
      // %s_off
      chosen = 1;
      // %s_on
    end
    assign step = chosen;"""
ARRAY = """
    reg [7:0] steps[0:255];
    initial $readmemh("steps.hex", steps);
    assign step = steps[a_data];"""

EVERY_STATE, SOME_STATES = "from every state", "from some states"
DIFFERENT = {
    "ifdef": (ONLY_IN_SYNTHESIS % "assign step = 0;", EVERY_STATE),
    "translate_off": (SWITCHED_OFF % (("synopsys translate",) * 2), EVERY_STATE),
    "pragma": (SWITCHED_OFF % (("pragma translate",) * 2), EVERY_STATE),
    "cadence": (SWITCHED_OFF % (("cadence translate",) * 2), EVERY_STATE),
    "the time": (
        "reg late; always @(posedge clk_i) late <= $time > 0; assign step = late;",
        SOME_STATES,
    ),
    "an X": (ONLY_IN_SYNTHESIS % "assign step = a_data[0] ? 8'd1 : 8'b0x;", SOME_STATES),
    "no driver": (ONLY_IN_SYNTHESIS % "assign step[7:1] = 0;", SOME_STATES),
    "a latch that is never open": (
        ONLY_IN_SYNTHESIS % "reg held; always @* if (a_data == 255) held = 1; assign step = held;",
        SOME_STATES,
    ),
    "initial": (
        "reg a = 1, b = 0; always @(posedge clk_i) {a, b} <= ~{a, b}; assign step = a != b;",
        SOME_STATES,
    ),
    "initial that could be folded": (
        "reg one = 1; always @(posedge clk_i) if (take) one <= 1; assign step = one;",
        SOME_STATES,
    ),
    "initial of a RAM": (f"{ARRAY} always @(posedge clk_i) if (take) steps[a_data] <= 1;", "from"),
    "initial of a small RAM": (
        """reg [7:0] steps[0:1];
        initial begin steps[0] = 1; steps[1] = 1; end
        always @(posedge clk_i) if (take) steps[a_data[0]] <= 1;
        assign step = steps[a_data[0]];""",
        "from",
    ),
}
# `kept` is right only if the clock that loads it comes at the right time.
HOLDS = "assign step = kept == expected ? 1 : 2;"
SOUND = {
    "ROM": ARRAY,
    "ROM by a loop": """reg [7:0] twice[0:255]; integer n;
        initial for (n = 0; n < 256; n = n + 1) twice[n] = 2 * n + 1;
        assign step = twice[a_data] - 2 * a_data;""",
    "RAM with two ports": f"""reg [7:0] words[3:42], expected; reg [5:0] at, wrote;
        always @(posedge clk_i) begin
          at <= !rst_ni || at == 42 ? 3 : at + 1;
          words[at] <= ~a_data;
          words[at][3:0] <= a_data[3:0];
          {{wrote, expected}} <= {{at, ~a_data[7:4], a_data[3:0]}};
        end
        wire [7:0] kept = words[wrote]; {HOLDS}""",
    "asynchronous reset": """reg [3:0] count;
        always @(posedge clk_i or negedge rst_ni) if (!rst_ni) count <= 5; else count <= count + 2;
        assign step = count[0];""",
    "falling edge": f"""reg [7:0] kept, expected;
        always @(posedge clk_i) expected <= a_data;
        always @(negedge clk_i) kept <= expected; {HOLDS}""",
    "gated clock": f"""reg open; reg [7:0] kept, expected;
        always @* if (!clk_i) open = take || !rst_ni;
        wire gated = clk_i & open;
        always @(posedge gated) kept <= rst_ni ? a_data : 0;
        always @(posedge clk_i) if (take || !rst_ni) expected <= rst_ni ? a_data : 0; {HOLDS}""",
    "latch": f"""reg [7:0] kept, expected;
        always @(posedge clk_i) expected <= a_data;
        always @* if (!clk_i && rst_ni) kept = expected; {HOLDS}""",
    "messages": """assign step = 1;
        `define COMPLAIN(text) $error("(%s", \\
            text)
        integer file; initial file = $fopen("trace.txt", "w");
        always @(posedge clk_i) if (take) $fwrite(file, "%t ;)", $time); else $fflush(file);
        always @(posedge clk_i) if (take && a_data == 251) begin `COMPLAIN("no"); $finish; end""",
}


@pytest.fixture
def check(tmp_path):
    def run(core, seeds=(1,)):
        jobs = plan_signoff([core.load()], seeds, 600)
        return signoff.check_gates(jobs, tmp_path / "gates", 1, lambda _: None)

    return run


@BOTH_READERS
@pytest.mark.parametrize("case", DIFFERENT)
def test_gates_that_differ_from_the_simulation_fail(check, tmp_path, case, suffix):
    logic, states = DIFFERENT[case]
    result = check(StepCore(tmp_path, logic, suffix))
    assert (result.passed, result.percent) == (False, None)
    assert result.detail.startswith("y_data["), result.detail
    assert states in result.detail


@BOTH_READERS
@pytest.mark.parametrize("case", SOUND)
def test_sound_logic_passes(check, tmp_path, case, suffix):
    result = check(StepCore(tmp_path, SOUND[case], suffix))
    assert result.passed, result.detail
    assert not list((tmp_path / "gates").rglob("*pins.txt"))


@pytest.mark.parametrize(
    ("logic", "cause"),
    [
        ("assign step = step + a_data;", "a combinational loop through step"),
        ("assign step = a_data + 1; assign step = a_data - 1;", "conflicting drivers for tiny."),
        ("macro u_macro (.q(step));", "macro"),
        ("assign step = ;", "tiny.v:"),
    ],
)
def test_what_does_not_synthesize_fails_with_the_cause(check, tmp_path, logic, cause):
    result = check(StepCore(tmp_path, ONLY_IN_SYNTHESIS % logic))
    assert not result.passed
    assert result.detail.startswith("config default does not synthesize: ")
    assert cause in result.detail


def test_a_v_file_may_hold_systemverilog(check, tmp_path):
    logic = "assign step = a_data inside {[250:255]} ? 2 : 1;"
    assert check(StepCore(tmp_path, ONLY_IN_SYNTHESIS % logic)).passed


@BOTH_READERS
def test_one_test_of_one_parameter_set_is_enough_to_fail(check, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(signoff, "SECONDS", 1)
    logic = 'assign step = Wide < 0 && Label == "a b" && a_data == 255 ? 0 : 1;'
    core = StepCore(tmp_path, ONLY_IN_SYNTHESIS % logic, suffix)
    edit(core.toml, "default = {}", 'default = {}\nodd = { Wide = -1, Label = "a b" }')
    edit(core.toml, '["random"]', '["random", "corner"]')
    edit(core.toml, "icarus/batch", "icarus/pins")
    assert "of tiny.odd.icarus.pins.corner.1," in check(core).detail


def test_the_toggle_share_counts_what_the_tests_leave_idle(check, tmp_path):
    rare = "reg [7:0] n; always @(posedge clk_i) n <= !rst_ni ? 1 : n + (take && a_data == 255);"
    result = check(StepCore(tmp_path, f"{rare} assign step = n;"), seeds=(1, 2, 3))
    (config,) = result.configs
    assert (config.jobs, config.jobs_cut) == (3, 0)
    assert 20 < result.percent < 70
    assert result.detail.startswith(f"{result.percent:g}% of the gates toggled, in ")


def test_a_job_that_is_cut_short_is_counted(check, tmp_path, monkeypatch):
    monkeypatch.setattr(signoff, "SECONDS", 0.001)
    result = check(StepCore(tmp_path), seeds=(1, 2))
    assert "of 1 job (1 cut short)" in result.detail
