"""spdp-cad studio."""

from __future__ import annotations

import contextlib
import threading
from pathlib import Path
from typing import Annotated

import typer

from spdp_cad.cli import terminal
from spdp_cad.cli.failure import as_error
from spdp_cad.cli.options import Drawing
from spdp_cad.settings import OPTIONS
from spdp_cad.settings.edits_file import usual_place

_Port = Annotated[
    int,
    typer.Option("--port", metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 is any free one."),
]
_NoBrowser = Annotated[bool, typer.Option("--no-browser", help="Only print the address.")]
_Edits = Annotated[
    str | None,
    typer.Option(
        "--edits", metavar="FILE", help="Keep the edits here.  [default: NAME.edits.json beside it]"
    ),
]
_Mask = Annotated[
    str | None,
    typer.Option("--keep-out-mask", metavar="FILE", help=OPTIONS["keep_out_mask"].help),
]


def studio(
    drawing: Drawing,
    port: _Port = 0,
    no_browser: _NoBrowser = False,
    edits: _Edits = None,
    keep_out_mask: _Mask = None,
) -> int:
    """Correct a reading in the browser, and watch the lanes follow.

    Edits are saved as they are made, in a file that the other commands take with --edits. The
    drawing itself is never changed. It may be a ROS map. Ctrl-C ends it.

    Examples:
      spdp-cad studio plant.dxf
      spdp-cad studio plant.dxf --port 8000 --no-browser
      spdp-cad studio map.yaml --keep-out-mask keepout.yaml
    """
    import webbrowser

    from spdp_cad.studio.server import Studio

    source = Path(drawing)
    kept = Path(edits) if edits else usual_place(source) if source.name else source
    opened = Studio(source, kept, port, as_error, keep_out_mask)
    print(opened.address, flush=True)
    terminal.note(f"The studio is open at that address, and saves to '{kept}'. Ctrl-C ends it.")
    if not no_browser:
        # Some browsers return only when they are closed.
        threading.Thread(target=webbrowser.open, args=[opened.address], daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        opened.serve()
    return 0
