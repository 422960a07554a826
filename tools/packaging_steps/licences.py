"""Gathers the licence texts of all that is compiled into the binary, from the crates' own sources."""
import io
import json
import re
import shutil
import sys
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from .commands import output_of

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)

# What lies in these folders of a crate is not compiled into it.
NOT_COMPILED = {"tests", "test", "benches", "examples", "fuzz", ".github"}

# Debian's notices for the C runtime that MinGW links into a Windows program.
MINGW_NOTICES = Path("/usr/share/doc/mingw-w64-common/copyright")


@dataclass(frozen=True)
class Crate:
    name: str
    version: str
    # An SPDX expression, such as "MIT OR Apache-2.0".
    licence: str
    folder: Path

    def __str__(self) -> str:
        return f"{self.name} {self.version}"


def linked_crates(target: str) -> list[Crate]:
    """The crates in a target's binary. Those that only help to build or test it are not among them."""
    tree = output_of("cargo", "tree", "--locked", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(output_of("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", target))

    crates = []
    for package in metadata["packages"]:
        name, version = package["name"], package["version"]
        if name != "wearlab" and f"{name} v{version}" in linked:
            crates.append(Crate(name, version, package["license"] or "", Path(package["manifest_path"]).parent))
    return crates


def own_texts(crate: Crate) -> list[str]:
    """Its licence files, with those of the C libraries, fonts and data that it bundles."""
    texts = []
    for path in sorted(crate.folder.rglob("*")):
        is_compiled = NOT_COMPILED.isdisjoint(path.relative_to(crate.folder).parts)
        if path.is_file() and is_compiled and LICENCE_FILE.match(path.name) and path.suffix != ".rs":
            texts.append(path.read_text(encoding="utf-8", errors="replace").strip())
    return texts


def standard_text(crate: Crate, crates: list[Crate]) -> str:
    """For a crate that is published without its licence file: one that it offers, and that names no holder."""
    by_name = {other.name: other for other in crates}
    if "Apache-2.0" in crate.licence:
        return (by_name["typst-assets"].folder / "LICENSE").read_text(encoding="utf-8").strip()
    if "CC0-1.0" in crate.licence:
        return "Dedicated to the public domain under CC0 1.0, which asks for no notice."
    sys.exit(f"{crate} has no licence file. Say in {__file__} which text stands for “{crate.licence}”.")


def syntax_texts(two_face: Crate) -> list[str]:
    """The licences of the syntax definitions that Typst embeds, which two-face keeps only in packed form."""
    packed = (two_face.folder / "generated" / "acknowledgements_full.bin").read_bytes()
    data = io.BytesIO(zlib.decompress(packed))

    # It is bincode: a count, and for each licence its kind, its text and its path. A string has its length before it.
    texts = []
    for _ in range(int.from_bytes(data.read(8), "little")):
        data.read(4)
        text, _path = (data.read(int.from_bytes(data.read(8), "little")).decode() for _ in range(2))
        texts.append(text.strip())
    return texts


def write(folder: Path, target: str) -> None:
    """Writes `licences/` into a folder. A text that many crates share stands once, under all their names."""
    crates = linked_crates(target)
    users_of: dict[str, list[Crate]] = defaultdict(list)
    for crate in crates:
        texts = own_texts(crate) or [standard_text(crate, crates)]
        if crate.name == "two-face":
            texts += syntax_texts(crate)
        for text in dict.fromkeys(texts):
            users_of[text].append(crate)

    lines = ["The crates in wearlab, and their licences. The fonts' licences stand under typst-assets.", ""]
    lines += [f"{crate}: {crate.licence}" for crate in crates]
    for text, users in users_of.items():
        lines += ["", "=" * 80, *map(str, users), "=" * 80, "", text]

    folder = folder / "licences"
    folder.mkdir()
    (folder / "crates-and-fonts.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")

    standard_library = Path(output_of("rustc", "--print", "sysroot"), "share/doc/rust/COPYRIGHT-library.html")
    shutil.copyfile(standard_library, folder / "rust-standard-library.html")
    if "windows" in target:
        shutil.copyfile(MINGW_NOTICES, folder / "mingw-w64.txt")
