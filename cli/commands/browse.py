"""`vstpreset browse`"""

import contextlib
import signal
import sys
import threading
from typing import Annotated

import typer

from vstpreset.library import Library
from vstpreset.web.previews.cache import DEFAULT_MEGABYTES

from .. import hits, options, output

CONTEXT_SETTINGS = hits.CONTEXT_SETTINGS

# Someone is waiting for each preview.
_TIMEOUT = 20.0


def command(
    context: typer.Context,
    terms: hits.Query = None,
    no_open: Annotated[
        bool, typer.Option("--no-open", help="Print the address, but do not open a browser.")
    ] = False,
    port: Annotated[
        int,
        typer.Option(
            "--port",
            min=0,
            max=65535,
            metavar="N",
            help="The port in the page's address. Default: any free one.",
        ),
    ] = 0,
    allow_plugins: Annotated[
        bool, typer.Option("--allow-plugins", help="Load plugins for previews without asking.")
    ] = False,
    cache_size: Annotated[
        int,
        typer.Option(
            "--cache-size", min=0, metavar="MB", help="How much disk space previews may use."
        ),
    ] = DEFAULT_MEGABYTES,
    timeout: options.Timeout = _TIMEOUT,
    settle: options.Settle = 0.0,
    editor: options.Editor = False,
    encoding: options.Encoding = None,
    apps: options.Apps = None,
    db: options.Database = None,
    as_json: options.Json = False,
) -> None:
    """Only this computer can open the page. It works until you press Ctrl-C here."""
    import webbrowser
    from urllib.parse import quote

    from vstpreset.web.browse.server import Server

    from ..hosting import require_finite

    query = hits.query_text(context, terms or ())
    require_finite(timeout=timeout, settle=settle)
    server = Server(
        Library(db, apps=apps or ()),
        port=port,
        allow_plugins=allow_plugins,
        cache_megabytes=cache_size,
        timeout=timeout,
        settle=settle,
        editor=editor,
        encoding=encoding,
    )
    url = server.url + (f"?q={quote(query, errors='replace')}" if query else "")
    with contextlib.suppress(KeyboardInterrupt), server:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        output.emit_json({"url": url}) if as_json else output.say(url)
        sys.stdout.flush()
        output.note("Your presets are at this address. Press Ctrl-C to stop.")
        if not no_open:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.wait()
