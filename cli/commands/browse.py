"""`vstpreset browse`"""

import contextlib
import functools
import signal
import sys
import threading
from typing import Annotated

import typer

from vstpreset.library import Library
from vstpreset.system.host_settings import HostSettings
from vstpreset.web.previews.cache import DEFAULT_MEGABYTES

from .. import hits, options, output
from ..declaring import Group, option, with_groups

CONTEXT_SETTINGS = hits.CONTEXT_SETTINGS

# Someone is waiting for each preview.
_host_settings = functools.partial(options.host_settings, timeout=20.0)


@with_groups
def command(
    context: typer.Context,
    terms: hits.Query = None,
    no_open: Annotated[
        bool, option("--no-open", "Print the address, but do not open a browser.")
    ] = False,
    port: Annotated[
        int,
        option(
            "--port N", "The port in the page's address. Default: any free one.", min=0, max=65535
        ),
    ] = 0,
    allow_plugins: Annotated[
        bool, option("--allow-plugins", "Load plugins for previews without asking.")
    ] = False,
    cache_size: Annotated[
        int, option("--cache-size MB", "How much disk space previews may use.", min=0)
    ] = DEFAULT_MEGABYTES,
    *,
    settings: Annotated[HostSettings, Group(_host_settings)],
    encoding: options.Encoding = None,
    apps: options.Apps = None,
    db: options.Database = None,
    as_json: options.Json = False,
) -> None:
    """Only this computer can open the page. It works until you press Ctrl-C here."""
    import webbrowser
    from urllib.parse import quote

    from vstpreset.web.browse.server import Server

    query = hits.query_text(context, terms or ())
    options.require_finite(timeout=settings.timeout, settle=settings.settle)
    server = Server(
        Library(db, apps=apps or ()),
        settings,
        port=port,
        allow_plugins=allow_plugins,
        cache_megabytes=cache_size,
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
