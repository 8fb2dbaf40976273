"""Each standard against layers that did and did not liquefy in real earthquakes.

Give it the folder that holds ``idriss-boulanger-2010.csv``. docs/validation.md says where that comes from.
"""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np

from benchmarks.common import SDS, scratch
from estimators.liquefaction import bi2014
from estimators.liquefaction.aij import G_GAL
from estimators.liquefaction.standards import STANDARDS
from estimators.profile import JAPANESE_HAMMER_PCT


def sheet(case: dict[str, float]) -> str:
    """A boring of one tested slice, under ground that gives it the case's stresses."""
    depth, weight = case["Avg Depth"], case["Vv"] / case["Avg Depth"]
    n = case["avg Nm"] * case["CE"] * 60 / JAPANESE_HAMMER_PCT
    header = {
        "water_table_m": case["Depth GWT"],
        "amax_gal": case["amax"] * G_GAL,
        "magnitude": case["M"],
        "unit_weight_kn_m3": weight,
    }
    lines = [f"# {name}: {value:.6g}" for name, value in header.items()]
    return "\n".join(
        [*lines, "top_m,bottom_m,n,fc_pct", f"{depth - 0.05:.3f},{depth + 0.05:.3f},{n:.4f},{case['FC']}", ""]
    )


def errors(factors: list[float | None], limit: float, liquefied: np.ndarray) -> str:
    flagged = np.array([fl is not None and fl <= limit for fl in factors])
    return f"{(liquefied & ~flagged).sum()} missed, {(flagged & ~liquefied).sum()} false alarms"


def intermediate(table: dict[str, np.ndarray]) -> None:
    """Each step of ours from the table's own inputs to that step."""
    clean, effective, magnitude = table["(N1)60cs"], table["V'v"], table["M"]
    n60 = table["avg Nm"] * table["CE"] * table["CB"] * table["CR"] * table["CS"]
    steps = {
        "CN": bi2014.overburden_factor(clean, effective),
        "(N1)60cs": bi2014.corrected_n(n60, table["FC"], effective),
        "rd": bi2014.depth_reduction(table["Avg Depth"], magnitude),
        "K": bi2014.stress_factor(clean, effective),
        "CSR": bi2014.stress_ratio(table["Vv"], effective, table["Avg Depth"], table["amax"] * G_GAL, magnitude),
        "CR": bi2014.rod_factor(table["Avg Depth"]),
        "MSF": bi2014.magnitude_factor(clean, magnitude),
    }
    for name, ours in steps.items():
        off = np.abs(ours / table[name] - 1)
        print(f"{name}: median {np.median(off):.1%} off, {(off <= 0.03).sum()} of {len(off)} within 3 %")
    older = np.minimum(6.9 * np.exp(-magnitude / 4) - 0.058, 1.8)
    print(f"MSF by the formula of 2008: {(np.abs(older / table['MSF'] - 1) <= 0.03).sum()} within 3 %")


def main() -> None:
    with (Path(sys.argv[1]) / "idriss-boulanger-2010.csv").open(encoding="utf-8-sig") as file:
        cases = [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]
    table = {name: np.array([case[name] for case in cases]) for name in cases[0]}
    liquefied = table["Liq"] == 1
    print(f"{liquefied.sum()} layers liquefied and {(~liquefied).sum()} did not")
    with scratch("real cases") as folder:
        paths = [folder / f"{i}.csv" for i in range(len(cases))]
        for path, case in zip(paths, cases, strict=True):
            path.write_text(sheet(case))
        for standard in STANDARDS:
            command = [*SDS, "assess", *map(str, paths), "--json", "--standard", standard]
            slices = [
                each["slices"][0]
                for each in json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            ]
            own, worst = ([each[name] for each in slices] for name in ("fl", "fl_worst"))
            print(
                f"{standard}: FL ≤ 1: {errors(own, 1, liquefied)}; at worst ≤ 1: {errors(worst, 1, liquefied)}; "
                f"at worst ≤ 1.2: {errors(worst, 1.2, liquefied)}"
            )
    intermediate(table)


if __name__ == "__main__":
    main()
