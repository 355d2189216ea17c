#!/usr/bin/env python3
"""Times whole runs with default settings and all outputs. Prints medians, and exits with 1 on a missed target.

usage: speed.py [peers] [tenfold] [widths]     (default: all)

peers    the standards against the original MetAssign, and the liver beside OpenMS AccurateMassSearch (Debian's topp)
tenfold  time and memory at ten times the features, formulas, samples and chains
widths   whether the tables stay the same when the processor's wider vectors are turned off

IONWEAVE_REPEATS sets the runs behind a median (default 5). Each has its own seed, which decides how far chains are extended.
"""
import os
import shutil
import sys
from pathlib import Path
from statistics import median

from harness import DATA, LIVER_JOB, Cost, Targets, measure, new_folder, record, rows, run, run_parts, show, standards_job, timed, with_decoys

REPEATS = int(os.environ.get("IONWEAVE_REPEATS", "5"))

# From data/standards/README.md: both on the same two EPYC cores.
METASSIGN_SECONDS, OPENMS_SECONDS = 27.6, 6.9

targets = Targets()


def medians(label: str, costs: list[Cost]) -> Cost:
    middle = Cost(*(median(getattr(cost, name) for cost in costs) for name in ("seconds", "cpu_seconds", "megabytes")))
    converged = [record(cost.result)["converged"] for cost in costs if cost.result]
    show(label, middle.figures() | {"slowest": max(cost.seconds for cost in costs)} | ({"converged": f"{sum(converged)}/{len(costs)}"} if converged else {}))
    return middle


def openms_job() -> list[object]:
    """With a charge of 1, since it would otherwise try every charge, in twice the time and memory. The conversion is not timed."""
    if not shutil.which("AccurateMassSearch"):
        sys.exit("This needs OpenMS: apt-get install topp")
    os.environ["OPENMS_DISABLE_UPDATE_CHECK"] = "ON"
    folder = new_folder()
    lines = [f"{60 * float(row['medRt'])}\t{row['medMz']}\t{row['pseudo_sample']}\t1\n" for row in rows(Path(LIVER_JOB[1]), ",")]
    (folder / "liver.edta").write_text("RT\tm/z\tintensity\tcharge\n" + "".join(lines))
    timed("FileConverter", "-in", folder / "liver.edta", "-out", folder / "liver.featureXML")
    return ["AccurateMassSearch", "-in", folder / "liver.featureXML", "-out", folder / "liver.mzTab"]


def peers() -> None:
    openms = openms_job()
    turns = [(measure(*standards_job("std1", "negative"), "--seed", seed), measure(*LIVER_JOB, "--seed", seed), timed(*openms)) for seed in range(1, REPEATS + 1)]
    standards, liver, lookup = map(medians, ("std1 negative, db-1000", "liver positive, HMDB", "AccurateMassSearch"), zip(*turns))
    targets.check("std1 converged in every run", all(record(turn[0].result)["converged"] for turn in turns))
    targets.check(f"liver is {lookup.seconds / liver.seconds:.2f} times as fast as the look-up, at least 1.5", lookup.seconds >= 1.5 * liver.seconds)
    targets.check(f"in {liver.megabytes / lookup.megabytes:.2f} of its memory, at most 0.5", liver.megabytes <= lookup.megabytes / 2)
    targets.check("std1 within 2 s, and liver within 10 s and 1 GB", standards.seconds <= 2 and liver.seconds <= 10 and liver.megabytes <= 1000)

    # The original cannot be run here, so OpenMS is the yardstick between its machine and this one.
    slowdown = lookup.seconds / OPENMS_SECONDS
    speed_up = METASSIGN_SECONDS / standards.seconds
    print(f"std1 is {speed_up:.1f} times as fast as the original was on its machine; OpenMS takes {slowdown:.2f} times as long here as there")
    targets.check(f"ESTIMATE for one machine: {speed_up * slowdown:.1f} times, at least 25", speed_up * slowdown >= 25)


def tenfold() -> None:
    """One run each. Features crowd into the same 20 minutes, so ten times as many are also ten times as dense."""
    usual = {"features": 5000, "formulas": 20_000, "samples": 4, "chains": 4}
    base = None
    for grown in (None, *usual):
        sizes = {name: size * (10 if name == grown else 1) for name, size in usual.items()}
        cost = measure(*with_decoys(sizes["features"], sizes["samples"], sizes["formulas"])[1], "--chains", sizes["chains"])
        base = base or cost
        show(f"{sizes[grown]} {grown}" if grown else "usual", cost.figures() | {"time_ratio": cost.seconds / base.seconds, "memory_ratio": cost.megabytes / base.megabytes})


def widths() -> None:
    study = run("simulate", "--features", 3000, "--samples", 12, "--polarity", "positive")
    annotate = ["annotate", study / "features.csv", "--db", study / "db.tsv", "--polarity", "positive", "--model"]
    lipids = DATA / "raw/lipid-cohort"
    jobs = {model: [*annotate, model] for model in ("joint", "metassign", "network")}
    jobs["cliques"] = ["cliques", lipids / "QC2.features.csv", "--raw", lipids / "QC2.mzML", "--polarity", "positive"]
    for name, job in jobs.items():
        tables = []
        for setting in ("DOTNET_PreferredVectorBitWidth=512", "DOTNET_EnableAVX512=0", "DOTNET_EnableAVX=0", "DOTNET_EnableHWIntrinsic=0"):
            variable, os.environ[variable] = setting.split("=")
            tables.append({path.name: path.read_bytes() for path in run(*job).iterdir() if path.suffix in (".tsv", ".graphml")})
            del os.environ[variable]
        targets.check(f"{name}: the same {len(tables[0])} files with 512, 256 and 128 bits, and with no vectors", all(other == tables[0] for other in tables))


if __name__ == "__main__":
    run_parts(__doc__, peers, tenfold, widths)
    sys.exit(targets.missed)
