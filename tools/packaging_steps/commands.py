"""Runs the programs that packaging needs."""
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def output_of(*command: str | Path, folder: Path = ROOT) -> str:
    """What a command prints, without the last line end. Its failure ends the packaging."""
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.strip()
