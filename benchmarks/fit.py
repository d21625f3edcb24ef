"""`aifmm fit` as a user runs it: its cost on the gravity stations, its error beside SciPy's, and its growth.

Usage: fit.py AIFMM DATA_FOLDER [gravity] [withheld] [growth[=POINTS]] [held[=POINTS]]

The last two compare POINTS with ten times as many: with everything fitted, and with the covariance held.
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RBFInterpolator

Array = NDArray[np.float64]
GRAVITY = "south-africa-gravity.txt"


@dataclass
class Run:
    report: dict[str, Any]
    seconds: float
    megabytes: float
    predictions: Array

    def __str__(self) -> str:
        error = self.report.get("deviation_error")
        return (f"{self.report['n']:,} points and {len(self.predictions):,} predictions: {self.seconds:.1f} s, "
                f"{self.megabytes:.0f} MB, deviations {f'within {error:.1%}' if error else 'exact'}")


def fit(program: str, *arguments: object) -> Run:
    start = time.monotonic()
    with subprocess.Popen([program, "fit", "--json", "--predict-out", "map.csv", *map(str, arguments)],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        report = json.load(process.stdout)
        kilobytes = os.wait4(process.pid, 0)[2].ru_maxrss
    return Run(report, time.monotonic() - start, kilobytes / 1e3, np.loadtxt("map.csv", delimiter=",", skiprows=1))


def root_mean_square(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors ** 2)))


def compare_withheld(program: str, stations: Array, seed: int) -> None:
    """A tenth of the sites is withheld. SciPy needs one value at a site, and gets their mean."""
    sites, site_of = np.unique(stations[:, [1, 0]], axis=0, return_inverse=True)
    means = np.bincount(site_of, stations[:, 3]) / np.bincount(site_of)
    withheld = np.random.default_rng(seed).random(len(sites)) < 0.1
    np.savetxt("kept.txt", stations[~withheld[site_of]])
    np.savetxt("new.csv", sites[withheld], delimiter=",", header="x,y", comments="")
    ours = fit(program, "--points", "kept.txt", "--coords", "2,1", "--values", 4, "--predict", "new.csv")
    errors = ours.predictions[:, 2] - means[withheld]
    theirs = RBFInterpolator(sites[~withheld], means[~withheld], neighbors=50)(sites[withheld]) - means[withheld]
    bands = 1.96 * np.sqrt(ours.predictions[:, 3] ** 2 + ours.report["nugget"])
    print(f"withheld, seed {seed}: error {root_mean_square(errors):.2f} mGal, SciPy's {root_mean_square(theirs):.2f}, "
          f"ratio {root_mean_square(errors) / root_mean_square(theirs):.2f}; "
          f"{np.mean(np.abs(errors) <= bands):.1%} within their 95% bands", flush=True)


def fit_made_up(program: str, count: int, *options: object) -> Run:
    """A Matérn 3/2 field of length 0.1 from random waves, with noise, on a grid of twice as many points."""
    random = np.random.default_rng(1)
    waves = random.standard_normal((3000, 2)) / np.sqrt(random.chisquare(3, (3000, 1)) / 3) / 0.1
    phases, points = random.uniform(0, 2 * np.pi, len(waves)), random.random((count, 2))
    field = np.concatenate([np.cos(part @ waves.T + phases).sum(1) for part in np.array_split(points, count // 200)])
    values = field * np.sqrt(2 / len(waves)) + 0.1 * random.standard_normal(count)
    np.savetxt("field.txt", np.column_stack([points, values]))
    return fit(program, "--points", "field.txt", "--values", 3, "--grid", (2 * count) ** -0.5, *options)


def run_section(program: str, gravity: Path, section: str) -> None:
    name, _, size = section.partition("=")
    if name in ("growth", "held"):
        options = ("--kernel", "matern32", "--length", 0.1, "--scale", 1, "--nugget", 0.01) if name == "held" else ()
        small, large = (fit_made_up(program, int(size or 2000) * factor, *options) for factor in (1, 10))
        print(f"{name}: {small}\n        {large}\n        {large.seconds / small.seconds:.1f} times the time, "
              f"{large.megabytes / small.megabytes:.1f} times the memory", flush=True)
    elif name not in ("gravity", "withheld"):
        sys.exit(__doc__)
    elif not gravity.exists():
        print(f"{name}: skipped, for want of {gravity}")
    elif name == "gravity":
        print("gravity:", fit(program, "--points", gravity, "--coords", "2,1", "--values", 4, "--grid", 0.1),
              flush=True)
    else:
        for seed in range(3):
            compare_withheld(program, np.loadtxt(gravity), seed)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    program, gravity = os.path.abspath(sys.argv[1]), Path(sys.argv[2]).resolve() / GRAVITY
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for section in sys.argv[3:] or ("gravity", "withheld", "growth", "held"):
            run_section(program, gravity, section)


if __name__ == "__main__":
    main()
