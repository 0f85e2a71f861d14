"""The earlier place of this name."""

from vstpreset.host.errors import StuckInterrupt

__all__ = ["StuckInterrupt"]
