"""A Liberty file of six cells, with made-up delays."""

_TABLE = '(two_by_two) { values ("0.1, 0.2", "0.1, 0.2"); }'
_TABLES = " ".join(
    f"{kind} {_TABLE}" for kind in ("cell_rise", "cell_fall", "rise_transition", "fall_transition")
)
_STATE = 'ff (IQ, IQN) { next_state : "D"; clocked_on : "CLK"; %s }'
_CELLS = [  # name, area, inputs, output, function, state
    ("BUF", 3, "A", "Y", "A", ""),
    ("INV", 2, "A", "Y", "!A", ""),
    ("NAND2", 3, "A B", "Y", "!(A B)", ""),
    ("NOR2", 3, "A B", "Y", "!(A+B)", ""),
    ("DFF", 12, "CLK D", "Q", "IQ", _STATE % ""),
    ("DFFSR", 20, "CLK D R S", "Q", "IQ", _STATE % 'clear : "!R"; preset : "!S";'),
]


def write_library(path):
    lines = [
        'library (small) { time_unit : "1ns"; capacitive_load_unit (1, pf);',
        "lu_table_template (two_by_two) {",
        "variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;",
        'index_1 ("0.1, 1"); index_2 ("0.01, 0.1"); }',
    ]
    for name, area, inputs, output, function, state in _CELLS:
        lines += [f"cell ({name}) {{ area : {area};", state]
        lines += [f"pin ({n}) {{ direction : input; capacitance : 0.01; }}" for n in inputs.split()]
        lines.append(f'pin ({output}) {{ direction : output; function : "{function}";')
        if not state:
            lines += [f'timing () {{ related_pin : "{n}"; {_TABLES} }}' for n in inputs.split()]
        lines.append("} }")
    path.write_text("\n".join([*lines, "}\n"]))
    return path
