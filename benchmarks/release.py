"""An earlier release, unpacked from the repository's history and run on today's libraries."""

import compileall
import io
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import ROOT, Measure, measure

RELEASE = "047a215"


def released_source(folder: Path) -> Path:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "src"], cwd=ROOT, capture_output=True, check=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    compileall.compile_dir(folder / "src", quiet=1)
    return folder / "src"


def command_from(source: Path, *arguments: object, limit: float = 1800) -> Measure:
    """One `thence` process of this source. The arguments must make it print JSON."""
    with TemporaryDirectory() as cache:
        environment = {"PYTHONPATH": str(source), "THENCE_CACHE": cache}
        return measure([sys.executable, "-m", "thence", *arguments], limit, environment)
