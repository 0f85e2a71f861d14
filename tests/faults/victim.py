"""`victim.py N ARGUMENT...` runs the command line, and is killed before its Nth step.

A step is a call that changes a file or the index. With N = 0 it lives, and prints their number.
"""

import os
import signal
import sys

from vstpreset.cli import main
from vstpreset.system import files

if os.environ.get("NAMES_FIRST"):
    files._UNNAMED = 0

FILE_STEPS = {os.write, os.link, os.rename, os.replace, os.unlink, os.mkdir, os.fsync, os.chmod}
INDEX_STEPS = {f"Connection.{name}" for name in ("execute", "executemany", "close")}
last_step, steps = int(sys.argv[1]), 0


def count(frame, event, function):
    global steps
    if event == "c_call" and (function.__qualname__ in INDEX_STEPS or function in FILE_STEPS):
        steps += 1
        if steps == last_step:
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


sys.setprofile(count)
status = main(sys.argv[2:])
sys.setprofile(None)
print(steps)
sys.exit(status)
