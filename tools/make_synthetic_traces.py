#!/usr/bin/env python3
"""Writes sample-data/synthetic-traces: two coatings, three disks each, four traces across each track.

Nothing here was measured. Each groove is a parabola, so its area is two thirds of its width times its depth.

usage: python3 tools/make_synthetic_traces.py
"""

import math
import random
from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "sample-data" / "synthetic-traces"
POINTS, STEP_UM = 600, 2.0
ANGLES = [0, 90, 180, 270]

# The coating of each disk, and the mean depth and width of its track in µm.
DISKS = {
    "C1": ("CrN", 0.82, 240),
    "C2": ("CrN", 0.74, 232),
    "C3": ("CrN", 0.91, 251),
    "T1": ("TiN", 1.52, 305),
    "T2": ("TiN", 1.71, 322),
    "T3": ("TiN", 1.44, 298),
}


def trace(rng, depth, width):
    """The heights of one tilted, rough trace with a groove between two ridges."""
    middle, tilt, offset = rng.uniform(540, 660), rng.uniform(-3e-3, 3e-3), rng.uniform(-2, 2)
    ridges = [rng.uniform(0.1, 0.3) * depth for _ in range(2)]
    heights, rough = [], 0.0
    for index in range(POINTS):
        position = index * STEP_UM
        rough = 0.6 * rough + 0.8 * rng.gauss(0, 0.02)
        across = (position - middle) / (width / 2)
        height = offset + tilt * position + rough
        if abs(across) < 1:
            height -= depth * (1 - across**2)
        elif abs(across) < 1.4:
            height += ridges[across > 0] * math.sin(math.pi * (abs(across) - 1) / 0.4)
        heights.append(height)
    return heights


def main():
    rng = random.Random(15)
    FOLDER.mkdir(exist_ok=True)
    for disk, (_, depth, width) in DISKS.items():
        # The four sections of a track average to its mean one exactly.
        traces = [trace(rng, depth * share, width) for share in rng.sample([0.9, 0.96, 1.04, 1.1], 4)]
        lines = ["X (mm)," + ",".join(f"{angle}° (µm)" for angle in ANGLES)]
        for index, heights in enumerate(zip(*traces)):
            lines.append(f"{index * STEP_UM / 1000:.3f}," + ",".join(f"{height:.3f}" for height in heights))
        (FOLDER / f"{disk}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    plan = ["Load,5 N", "Distance,1000 m", "Track radius,6 mm", "Ball diameter,6 mm", "Ball material,Alumina", ""]
    plan += ["Specimen,Disk material"] + [f"{disk},{coating}" for disk, (coating, _, _) in DISKS.items()]
    (FOLDER / "plan.csv").write_text("\n".join(plan) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
