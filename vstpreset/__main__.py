"""`python -m vstpreset`, for when the scripts folder is not on PATH."""

import sys

# The folder cli/ becomes vstpreset.cli only when installed, which mypy cannot see.
from vstpreset.cli import main  # type: ignore[import-not-found]

if __name__ == "__main__":
    sys.exit(main())
