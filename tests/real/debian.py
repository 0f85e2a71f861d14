"""Unpack two Debian releases' plugins into a folder, and a Python that can load them."""

import os
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from tests.plugins.toolchain import BuildError, run

OLD = "bookworm", ("lsp-plugins-vst", "dpf-plugins-vst", "zam-plugins", "dragonfly-reverb-vst")
NEW = "trixie", ("lsp-plugins-vst3", "dpf-plugins-vst3", "zam-plugins", "dragonfly-reverb-vst3")
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def unpack(root: Path) -> None:
    """Fill `root/old` and `root/new`. The newer release brings the libraries for both."""
    for side, (release, packages), action in (
        ("old", OLD, ["download"]),
        ("new", NEW, ["install", "--download-only", "--no-install-recommends", "--yes"]),
    ):
        if (root / side).exists():
            continue
        print(f"Unpacking the plugins of Debian {release}", flush=True)
        with tempfile.TemporaryDirectory(dir=root) as name:
            work = Path(name)
            apt = _private_apt(work, release)
            run(*apt, "update")
            run(*apt, *action, *packages)
            for package in work.rglob("*.deb"):
                run("dpkg-deb", "--extract", package, work / "tree")
            (work / "tree").rename(root / side)


def _private_apt(work: Path, release: str) -> list[str]:
    """An apt that knows one release, has nothing installed and writes only below `work`."""
    sources = "Origin: Debian", "Label: Debian"
    mirrors = run("apt-get", "indextargets", "--format", "$(REPO_URI)", *sources).split()
    if not mirrors:
        raise BuildError("apt knows no Debian mirror: run apt-get update")
    for folder in ("lists/partial", "archives/partial", "empty"):
        (work / folder).mkdir(parents=True)
    (work / "status").touch()
    (work / "sources.list").write_text(f"deb [signed-by={KEYRING}] {mirrors[0]} {release} main\n")
    # The machine's hooks would tidy and rebuild the machine's own caches.
    hooks = "Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"
    (work / "apt.conf").write_text("".join(f"#clear APT::Update::{hook};\n" for hook in hooks))
    settings = {
        "Dir::Etc::SourceList": work / "sources.list",
        "Dir::Etc::SourceParts": work / "empty",
        "Dir::State": work,
        "Dir::State::Lists": work / "lists",
        "Dir::State::Status": work / "status",
        "Dir::Cache": work,
        "Dir::Log": work,
        # Its usual user may not enter this folder.
        "APT::Sandbox::User": run("id", "--user", "--name").strip(),
    }
    options = [f"--option={name}={value}" for name, value in settings.items()]
    return ["env", f"--chdir={work}", "apt-get", "--quiet", "-c", "apt.conf", *options]


def newer_python(root: Path, venv: Path) -> Path:
    """Make `venv` a twin of the running one whose Python starts on the newer release's libc.

    The launcher passes its own name on, so that `sys.executable` starts workers in the same way.
    """
    libraries = next((root / "new/usr/lib").glob("*-linux-gnu*"))
    loader = next(libraries.glob("ld-linux*.so.*"))
    python = venv / "bin/python"
    python.parent.mkdir(parents=True)
    shutil.copy(Path(sys.prefix, "pyvenv.cfg"), venv)
    (venv / "lib").symlink_to(Path(sys.prefix, "lib"))
    path = f"{libraries}:{libraries / 'pulseaudio'}"
    command = [loader, "--library-path", path, "--argv0", python, os.path.realpath(sys.executable)]
    python.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    python.chmod(0o755)
    return python
