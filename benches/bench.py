#!/usr/bin/env python3
"""Times whole wearlab processes beside the Python baselines, on synthetic data. Linux only.

usage: python3 benches/bench.py [PART...]     parts: report backlog log scale design awkward unchanged history audit index watch; default: all
needs: cargo build --release (or another binary in $WEARLAB), 10 GB of disk, and
       pip install numpy pandas scipy openpyxl matplotlib typst polars statsmodels
"""
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
WEARLAB = [os.environ.get("WEARLAB", str(ROOT / "target" / "release" / "wearlab")), "-q"]
BASELINE = [sys.executable, str(ROOT / "benches" / "baseline.py")]
SAMPLE = ROOT / "sample-data" / "ptfe-on-steel"
# The baselines get the processor's own BLAS kernels, whatever the environment has pinned.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}


class Measured(NamedTuple):
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.mebibytes:.0f} MiB"


def resident(pid: int) -> float:
    """The memory of a process and its children together, in MiB."""
    try:
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 2**20
        children = [child for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()]
    except OSError:
        return 0
    return own + sum(resident(int(child)) for child in children)


def start(command: list[str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, env=ENVIRONMENT)


def measure(command: list[str], prepare: Callable[[], object] = lambda: None, repeats: int = 5) -> Measured:
    """The median time of some runs. A run before them, which also warms the disk cache, is sampled for its peak memory."""
    prepare()
    process, peak = start(command), 0.0
    while process.poll() is None:
        peak = max(peak, resident(process.pid))
        time.sleep(0.001)
    times = []
    for _ in range(repeats):
        prepare()
        began = time.perf_counter()
        # `check` exits with 1 where a study has errors, as a sheet of plain text may.
        if start(command).wait() not in (0, 1 if "sheet.csv" in command else 0):
            sys.exit(f"failed: {command}")
        times.append(time.perf_counter() - began)
    return Measured(statistics.median(times), peak)


def show(work: str, ours: Measured, baseline: Measured | None = None) -> None:
    against = f" | {baseline} | {baseline.seconds / ours.seconds:.1f}× as fast" if baseline else ""
    print(f"{work} | {ours}{against}", flush=True)


def forget() -> None:
    for name in ["reports", "baseline"]:
        shutil.rmtree(name, ignore_errors=True)
    for path in Path().glob("wearlab.db*"):
        path.unlink()


def write_balance(study: str, seed: int, specimens: int = 36) -> None:
    rng = random.Random(seed)
    lines = ["Material,PTFE", "Density,2.16 g/cm3", "Specimen,Load (N),Distance (m),Initial mass (g),Final mass (g)"]
    for number in range(specimens):
        load, distance, mass = 10 + 20 * (number % 3), 250 * (1 + number // 3 % 4), rng.uniform(7, 9)
        lines.append(f"S{number},{load},{distance},{mass:.4f},{mass - 1.5e-6 * load * distance * rng.gauss(1, 0.05):.4f}")
    Path("inbox", study).mkdir(parents=True, exist_ok=True)
    Path("inbox", study, "balance.csv").write_text("\n".join(lines))


def write_log(path: Path, rows: int) -> None:
    import numpy
    import polars

    path.parent.mkdir(parents=True, exist_ok=True)
    noise = numpy.random.default_rng(0).normal
    with path.open("wb") as out:
        for first in range(0, rows, 1_000_000):
            seconds = numpy.arange(first, first + 1_000_000) / 1000
            load = noise(10, 0.02, seconds.size)
            friction = noise(0.6 - 0.4 * numpy.exp(-seconds / 1000), 0.01)
            columns = {"Time (s)": seconds, "Distance (m)": seconds / 10, "Normal load (N)": load}
            columns |= {"Friction force (N)": friction * load, "Temperature (C)": noise(23, 0.05, seconds.size)}
            polars.DataFrame(columns).write_csv(out, include_header=first == 0, float_precision=4)


def skip_typesetting() -> None:
    """Makes filling a database quick, for the parts that time something else."""
    Path("bare").mkdir()
    Path("bare/report.typ").write_text('#set document(title: "x")\n#json("data.json").identifier')
    Path("wearlab.toml").write_text('[report]\ntemplates = "bare"')


def report() -> None:
    baseline = measure([*BASELINE, "reports", "baseline", str(SAMPLE / "balance.xlsx")], forget)
    show("ptfe-on-steel, cold start to PDF", measure([*WEARLAB, "run", str(SAMPLE)], forget, 15), baseline)


def backlog() -> None:
    import openpyxl

    book, rng = openpyxl.load_workbook(SAMPLE / "balance.xlsx"), random.Random(0)
    for number in range(50):
        for _, load, distance, initial, final in book.active.iter_rows(min_row=13):
            initial.value = round(rng.uniform(7, 9), 4)
            final.value = round(initial.value - 1.5e-6 * load.value * distance.value * rng.gauss(1, 0.05), 4)
        book.save(shutil.copytree(SAMPLE, Path("inbox", str(number))) / "balance.xlsx")
    baseline = measure([*BASELINE, "reports", "baseline", *map(str, Path("inbox").glob("*/balance.xlsx"))], forget, 1)
    show("50 different such studies", measure([*WEARLAB, "run"], forget, 3), baseline)


def log() -> None:
    write_log(Path("inbox/long/S0.csv"), 10_000_000)
    baseline = measure([*BASELINE, "log", "inbox/long/S0.csv"])
    show("check of a 10-million-row log", measure([*WEARLAB, "check", "inbox/long"]), baseline)
    show("run of that log", measure([*WEARLAB, "run"], forget), baseline)
    show("one small file changed beside it", measure([*WEARLAB, "run"], lambda: write_balance("long", time.time_ns(), 1)))


def scale() -> None:
    for specimens in (10_000, 100_000):
        write_balance("many", 0, specimens)
        show(f"run of {specimens:,} specimens", measure([*WEARLAB, "run"], forget, 1))
    forget()
    write_log(Path("longer/S0.csv"), 100_000_000)
    Path("wearlab.toml").write_text("[limits]\nfile_mib = 8192")
    show("check of a 100-million-row log", measure([*WEARLAB, "check", "longer"], repeats=1))
    show("run of that log", measure([*WEARLAB, "run", "longer"], forget, 1))


def design() -> None:
    rng = random.Random(0)
    lines = ["Material,Load (N),Sliding speed (m/s),Mass loss (mg)"]
    for alloy in range(120):
        hardness = rng.uniform(1, 3)
        for load, speed in [(rng.choice([10, 20, 30, 40]), rng.choice([1, 2, 3])) for _ in range(30)]:
            lines.append(f"Alloy {alloy},{load},{speed},{(load + 2 * speed) / hardness * rng.gauss(1, 0.05):.2f}")
    Path("inbox/alloys").mkdir(parents=True)
    Path("inbox/alloys/tests.csv").write_text("\n".join(lines))
    baseline = measure([*BASELINE, "anova", "inbox/alloys/tests.csv"], repeats=3)
    show("run of 120 alloys in 3,600 tests", measure([*WEARLAB, "run"], forget, 3), baseline)


def awkward() -> None:
    """Sheets on which a careless reader takes a time that grows with the square of the rows."""
    rng = random.Random(0)
    words = "the pin was cleaned with acetone and dried before each test then weighed under load".split()

    def check(work: str, lines: list[str]) -> None:
        Path("sheet.csv").write_text("\n".join(lines))
        show(f"check of {work}", measure([*WEARLAB, "check", "sheet.csv"], repeats=3))

    for rows in (2_000, 20_000):
        check(f"{rows:,} rows of plain text", [",".join(rng.choices(words, k=3)) for _ in range(rows)])
    for rows in (8_000, 80_000):
        masses = [rng.uniform(7, 9) for _ in range(rows)]
        lines = [f"S{row % 4},10,{mass:.4f},{mass - rng.gauss(0.005, 0.0002):.4f}" for row, mass in enumerate(masses)]
        check(f"{rows:,} rows with four ids", ["Specimen,Load (N),Initial mass (g),Final mass (g)", *lines])


def unchanged() -> None:
    skip_typesetting()
    for number in range(1000):
        write_balance(str(number), number)
    show("run over 1,000 unchanged studies", measure([*WEARLAB, "run"], lambda: start([*WEARLAB, "run"]).wait()))


def history() -> None:
    skip_typesetting()
    for seed in range(10_000):
        write_balance(str(seed % 2000), seed)
        if seed % 2000 == 1999:
            start([*WEARLAB, "run"]).wait()
    print(f"10,000 revisions of 2,000 studies: {Path('wearlab.db').stat().st_size / 2**20:.0f} MiB without real PDFs")
    for command in ["list", "list --specimen S7 --material ptfe", "show 1234", "show 1234 --revision 2 --specimen S7"]:
        show(f"{command} on 10,000 revisions", measure([*WEARLAB, *command.split()]))


def audit() -> None:
    skip_typesetting()
    for seed in range(1000):
        write_balance(str(seed % 250), seed)
        if seed % 250 == 249:
            start([*WEARLAB, "run"]).wait()
    one_core = measure(["taskset", "--cpu-list", "0", *WEARLAB, "audit"], repeats=1)
    show("audit of 1,000 revisions, beside one core", measure([*WEARLAB, "audit"], repeats=3), one_core)


def index() -> None:
    skip_typesetting()
    for number in range(10_000):
        write_balance(str(number), number, 4)
    start([*WEARLAB, "run"]).wait()
    print(f"index.html of 10,000 studies: {Path('reports/index.html').stat().st_size / 2**20:.1f} MiB")

    def correct() -> None:
        sheet = Path("inbox/0/balance.csv")
        sheet.write_text(sheet.read_text() + "\n")

    show("run of one changed study among 10,000", measure([*WEARLAB, "run"], correct))


def watch() -> None:
    Path("inbox").mkdir()
    watcher = start([*WEARLAB, "watch"])
    for made in range(100, 1001, 100):
        for number in range(100):
            write_balance(str(number), made + number, 4)
        count = [*WEARLAB, "query", "--csv", "SELECT count(*) FROM history"]
        while subprocess.run(count, capture_output=True, text=True).stdout.split()[-1:] != [str(made)]:
            time.sleep(1)
        if made in (100, 500, 1000):
            time.sleep(1)
            print(f"watcher after {made} reports | {resident(watcher.pid):.0f} MiB", flush=True)

    def cpu_seconds() -> float:
        return sum(map(int, Path(f"/proc/{watcher.pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")

    before = cpu_seconds()
    time.sleep(30)
    print(f"idle watcher over 100 studies | {(cpu_seconds() - before) / 30:.2%} of one core")
    watcher.terminate()
    watcher.wait()


PARTS = {part.__name__: part for part in [report, backlog, log, scale, design, awkward, unchanged, history, audit, index, watch]}
for name in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        PARTS[name]()
        os.chdir(ROOT)
