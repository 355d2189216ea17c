#!/usr/bin/env python3
"""Measures the metassign model against the original program's figures. Exits with 1 on a miss.

usage: metassign.py [accuracy] [speed] [liver] [sharding]     (default: all)
"""
import sys
from statistics import mean, median

from harness import CASES, DATA, LIVER_JOB, STANDARDS, measure, record, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
from score_standards import score  # noqa: E402

MODEL = ["--model", "metassign"]
AT_3_PPM = [*MODEL, "--ppm", 3]
# Lengths are powers of two, so this is 256 + 256 sweeps where the original draws 200 + 200.
ONE_CHAIN = ["--chains", 1, "--sweeps", 256, "--max-sweeps", 256]
# From the notes of the reference data.
ORIGINAL_F1, ORIGINAL_TPR, ORIGINAL_SECONDS = 0.68, 0.61, 27.6
missed = []


def judge(label: str, figures: dict[str, object], is_met: bool) -> None:
    show(label, figures | {"target": "met" if is_met else "MISSED"})
    if not is_met:
        missed.append(label)


def mean_scores(*options: object) -> dict[str, float]:
    scores = [score(run(*standards_job(mixture, polarity), *AT_3_PPM, *options), STANDARDS / mixture, polarity, STANDARDS / mixture / "db-1000.tsv")
              for mixture, polarity in CASES]
    return {name: float(mean(case[name] for case in scores)) for name in ("peak_f1", "tpr_at_5", "tpr_at_1", "sure_precision")}


def accuracy() -> None:
    scores = mean_scores()
    judge("defaults, 3 ppm", scores, scores["peak_f1"] >= ORIGINAL_F1 - 0.03 and scores["tpr_at_5"] >= ORIGINAL_TPR - 0.03)
    show("the paper's intensity SD", mean_scores("--intensity-sd", 10000))


def speed() -> None:
    costs = [measure(*standards_job("std1", "negative"), *AT_3_PPM, *ONE_CHAIN, "--seed", seed) for seed in range(1, 6)]
    wall, cpu = [cost.seconds for cost in costs], [cost.cpu_seconds for cost in costs]
    times = ORIGINAL_SECONDS / median(wall)
    judge("one chain, whole run", {"seconds": median(wall), "cpu_seconds": median(cpu), "times_the_original": times}, times >= 20)
    stages = record(run(*standards_job("std1", "negative"), *AT_3_PPM, *ONE_CHAIN))["timings"]["stages"]
    show("  of which", {f"{stage['name']}_seconds": float(sum(stage["task_seconds"].values())) for stage in stages})


def liver() -> None:
    cost = measure(*LIVER_JOB, *MODEL)
    judge("liver positive, HMDB", cost.figures() | {"converged": record(cost.result)["converged"]}, cost.seconds <= 60 and cost.megabytes <= 2000)


def sharding() -> None:
    """No cluster spans a long gap in time, unless the run is unsharded. A change of seed shows the noise."""
    def beliefs(*options: object) -> dict[str, float]:
        result = run(*standards_job("std1", "negative"), *AT_3_PPM, "--max-sweeps", 256, *options)
        return {row["formula"]: float(row["probability"]) for row in rows(result / "compounds.tsv")}

    usual = beliefs()
    for label, other in (("unsharded", beliefs("--unsharded")), ("another seed", beliefs("--seed", 2))):
        gaps = [abs(usual.get(formula, 0) - other.get(formula, 0)) for formula in usual | other]
        show(label, {"mean_difference": f"{mean(gaps):.4f}", "above_0.05": sum(gap > 0.05 for gap in gaps), "formulas": len(gaps)})


if __name__ == "__main__":
    run_parts(__doc__, accuracy, speed, liver, sharding)
    sys.exit(bool(missed))
