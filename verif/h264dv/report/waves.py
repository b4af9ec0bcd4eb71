"""Shows a trace."""

import shlex

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.flow.sim.viewer import View
from h264dv.report import Report


def show_view(out: Console, view: View) -> Report:
    out.print(shlex.join(["gtkwave", for_display(view.trace), for_display(view.file)]))
    view.open()
    return {"trace": str(view.trace), "view": str(view.file)}
