#!/usr/bin/env python3
"""Compares this build with a released one: whether the result tables have the same bytes, and how long each job takes.

usage: release.py RELEASED_PROGRAM [WORD...]     (only the jobs whose names hold one of the words)

Use it after a change that should alter no result. IONWEAVE_REPEATS sets how often each build runs each job, in turns (default 1).
"""
import os
import sys
from pathlib import Path
from statistics import median

from harness import CASES, DATA, LIVER_JOB, STANDARDS, Targets, measure, new_folder, show, standards_job, timed

REPEATS = int(os.environ.get("IONWEAVE_REPEATS", "1"))
MODELS = ("joint", "metassign", "network", "mass")


def jobs() -> dict[str, list[object]]:
    lipids = [DATA / "raw/lipid-cohort/QC2.features.csv", "--raw", DATA / "raw/lipid-cohort/QC2.mzML", "--polarity", "positive"]
    listed: dict[str, list[object]] = {}
    for model in MODELS:
        for mixture, polarity in CASES:
            listed[f"{model} {mixture} {polarity}"] = [*standards_job(mixture, polarity), "--model", model]
        listed[f"{model} liver"] = [*LIVER_JOB, "--model", model]
    listed["joint shapes"] = ["annotate", *lipids, "--db", DATA / "libraries/hmdb.tsv.gz"]
    listed["joint decoy check"] = ["annotate", STANDARDS / "std1/negative/Std1.csv", "--polarity", "negative", "--check-fdr", "formulas"]
    listed["cliques lipids"] = ["cliques", *lipids]
    listed["cliques standards"] = ["cliques", DATA / "cliques/full-run/features.csv", "--edges", DATA / "cliques/full-run/edges.tsv",
                                   "--polarity", "positive"]
    listed["benchmark std1"] = ["benchmark", STANDARDS / "std1/negative/Std1.csv", "--present", STANDARDS / "std1/present.tsv",
                                "--polarity", "negative", "--decoys", "100,1000"]
    return listed


def differing(released: Path, current: Path) -> list[str]:
    return [table.name for table in sorted(released.glob("*.tsv"))
            if not (current / table.name).exists() or table.read_bytes() != (current / table.name).read_bytes()]


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    released, *words = sys.argv[1:]
    targets = Targets()
    changed = []
    for name, job in jobs().items():
        if words and not any(word in name for word in words):
            continue
        folders = [new_folder() for _ in range(REPEATS)]
        turns = [(timed(released, *job, "--out", folder), measure(*job)) for folder in folders]
        tables = differing(folders[0], turns[0][1].result or Path())
        changed += tables
        show(name, {"seconds_ratio": median(new.seconds / old.seconds for old, new in turns),
                    "cpu_ratio": median(new.cpu_seconds / old.cpu_seconds for old, new in turns), "differing": ",".join(tables) or "none"})
    targets.check("every table has the same bytes", not changed)
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
