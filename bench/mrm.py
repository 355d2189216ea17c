#!/usr/bin/env python3
"""Trains on MassBank's training split, designs panels for every candidate, and has tools/score_mrm.py score them on the test
split. Exits with 1 if a target is missed.

usage: mrm.py [pooled] [fragpred]
"""
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from harness import DATA, new_folder, program, rows, run_parts, show, timed

sys.path.insert(0, str(DATA.parent / "tools"))
import score_mrm

TRAIN, TEST, CANDIDATES = (DATA / "spectra" / name for name in ("train.msp.gz", "test.msp.gz", "candidates.tsv.gz"))
MAX_DESIGN_SECONDS = 60
MAX_MEGABYTES = 2000
FIGURES = ["auc_median", "conditioned_auc_mean", "brier", "detected", "top1", "top5", "top1_of_detected"]

misses: list[str] = []


def within(label: str, max_seconds: float, *arguments: object) -> None:
    cost = timed(program(), "mrm", *arguments)
    show(label, cost.figures())
    if cost.seconds > max_seconds or cost.megabytes > MAX_MEGABYTES:
        misses.append(f"{label} within {max_seconds} s and {MAX_MEGABYTES} MB")


def needed_predictions(design: Path) -> Path:
    """The rows that the scorer looks up. It would take minutes and gigabytes to load them all."""
    scored = {ion.structure for ion in score_mrm.read_ions(str(TEST))[0]}
    panels, wanted = defaultdict(set), defaultdict(set)
    for row in rows(design / "panel.tsv"):
        panels[row["polarity"], row["precursor"]].add(row["product"])
    for row in rows(design / "precursors.tsv"):
        wanted[row["structure"]] |= panels[row["polarity"], row["precursor"]]
    path = new_folder() / "predictions.tsv"
    with (design / "predictions.tsv").open() as lines, path.open("w") as kept:
        kept.write(next(lines))
        kept.writelines(line for line in lines if (cells := line.split("\t"))[0] in scored or cells[1] in wanted[cells[0]])
    return path


def assess(method: str, max_train_seconds: float, least: dict[str, float]) -> None:
    model, design = new_folder() / "model", new_folder()
    within(f"{method}: train", max_train_seconds, "train", TRAIN, "--method", method, "--out", model)
    within(f"{method}: design", MAX_DESIGN_SECONDS, "design", "--model", model, "--candidates", CANDIDATES, "--out", design)
    scorer = [sys.executable, score_mrm.__file__, "--spectra", TEST, "--train", TRAIN, "--candidates", CANDIDATES,
              "--panel", design / "panel.tsv", "--predictions", needed_predictions(design)]
    scores = json.loads(subprocess.run(scorer, check=True, stdout=subprocess.PIPE).stdout)["all"]
    show(f"{method}: test split", {name: scores[name] for name in FIGURES})
    misses.extend(f"{method}: {name} >= {bar}" for name, bar in least.items() if scores[name] < bar)


def pooled() -> None:
    assess("pooled", 20, {"auc_median": 0.865, "top1": 0.455, "detected": 0.79})


def fragpred() -> None:
    assess("fragpred", 60, {"auc_median": 0.74, "top1": 0.28})


if __name__ == "__main__":
    run_parts(__doc__, pooled, fragpred)
    sys.exit("MISSED: " + "; ".join(misses) if misses else 0)
