"""`studio`."""

import os
import sys
import threading
from typing import Any

import click

from . import flags
from .output import Exit, Output


@click.command()
@click.argument("file", required=False)
@flags.language
@flags.options
@flags.deal
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", help="Default: 8620 if it is free. 0 takes any.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@flags.common
@click.pass_obj
def studio(output: Output, /, no_browser: bool, **settings: Any) -> Exit:
    """Draft, picture and play contracts in the browser. FILE is the only file that it can write."""
    from indenture.studio.server import serve

    def announce(address: str) -> None:
        output.report(
            {"url": address}, text=f"The studio is at {address}\nKeep that address to yourself. Ctrl-C stops it."
        )
        if not (no_browser or output.as_json) and sys.stdout.isatty() and _has_a_screen():
            import webbrowser

            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(**settings, when_listening=announce)
    return Exit.DONE


def _has_a_screen() -> bool:
    """Without one, Python would start a browser in this terminal."""
    return sys.platform in ("darwin", "win32") or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))
