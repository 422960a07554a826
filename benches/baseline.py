#!/usr/bin/env python3
"""The scripts that a lab would write instead of using wearlab. `bench.py` times them.

usage: baseline.py reports OUT_DIR BALANCE.xlsx...     a PDF and a database record for each workbook
       baseline.py log LOG.csv                         mean and steady friction
       baseline.py anova TESTS.csv                     an analysis of variance of three factors
"""
import sys
from pathlib import Path

PAGE = """#set page(paper: "a4", numbering: "1")
#for name in ("specimens", "means", "tests") {
  let lines = csv(name + ".csv")
  heading(name)
  table(columns: lines.first().len(), ..lines.flatten())
}
#for name in ("loss", "volume", "rate", "archard") { image(name + ".svg") }
"""


def reports(out: Path, workbooks: list[str]) -> None:
    import itertools
    import sqlite3

    import pandas
    import typst
    from matplotlib import pyplot
    from scipy.stats import ttest_ind

    pyplot.switch_backend("svg")
    for number, workbook in enumerate(workbooks):
        folder = out / str(number)
        folder.mkdir(parents=True)
        pins = pandas.read_excel(workbook, skiprows=11, names=["specimen", "load", "distance", "initial", "final"])
        pins = pins.assign(loss=1000 * (pins["initial"] - pins["final"]))
        pins = pins.assign(volume=pins["loss"] / 2.16).eval("rate = volume / load / distance").eval("archard = 0.03 * rate")
        cells = pins.groupby(["load", "distance"])
        tests = []
        for distance, (low, high) in itertools.product(pins["distance"].unique(), itertools.combinations(pins["load"].unique(), 2)):
            test = ttest_ind(cells.get_group((low, distance))["volume"], cells.get_group((high, distance))["volume"])
            tests.append({"distance": distance, "low": low, "high": high, "t": test.statistic, "p": test.pvalue})
        means = cells["volume"].agg(["size", "mean", "std"]).reset_index()
        with sqlite3.connect(folder / "results.db") as database:
            for name, frame in [("specimens", pins), ("means", means), ("tests", pandas.DataFrame(tests))]:
                frame.to_sql(name, database)
                frame.to_csv(folder / f"{name}.csv", index=False, float_format="%.5g")
        for name in ["loss", "volume", "rate", "archard"]:
            pyplot.figure(figsize=(6, 3.5))
            spread = cells[name].agg(["mean", "std"])
            for load in pins["load"].unique():
                pyplot.errorbar(spread.loc[load].index, spread.loc[load]["mean"], spread.loc[load]["std"], label=str(load))
            pyplot.legend()
            pyplot.savefig(folder / f"{name}.svg")
            pyplot.close()
        (folder / "page.typ").write_text(PAGE)
        typst.compile(str(folder / "page.typ"), output=str(folder / "page.pdf"), ignore_system_fonts=True)


def log(path: str) -> None:
    import polars

    time = polars.col("Time (s)")
    friction = (polars.col("Friction force (N)") / polars.col("Normal load (N)")).abs()
    print(polars.read_csv(path).select(mean=friction.mean(), steady=friction.filter(2 * time >= time.max()).mean()))


def anova(path: str) -> None:
    import pandas
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    tests = pandas.read_csv(path, header=0, names=["material", "load", "speed", "loss"])
    print(anova_lm(ols("loss ~ C(material) + C(load) + C(speed)", tests).fit(), typ=2))


if sys.argv[1] == "reports":
    reports(Path(sys.argv[2]), sys.argv[3:])
elif sys.argv[1] == "anova":
    anova(sys.argv[2])
else:
    log(sys.argv[2])
