#!/usr/bin/env python3
"""Measures cohort annotation against its targets, and exits with 1 on a miss.

usage: cohort.py [standards] [table] [runs]     (default: all)

standards  all runs of each mixture together, against the one scored run
table      one aligned table of 1,000 samples x 30,000 features against HMDB, and a tenth of the samples
runs       1,000 drifting runs of 5,000 features, aligned and checked against their truth

IONWEAVE_SHRINK=10 divides the simulated sizes by ten, to try the script.
"""
import sys
from collections import Counter, defaultdict
from pathlib import Path
from statistics import mean

from harness import CASES, DATA, SHRINK, STANDARDS, Targets, measure, record, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
from score_standards import score  # noqa: E402

targets = Targets()


def standards() -> None:
    figures = defaultdict(list)
    for mixture, polarity in CASES:
        job = standards_job(mixture, polarity)
        for label, features in (("one run", job[1]), ("all runs", job[1].parent)):
            result = run(job[0], features, *job[2:])
            scores = score(result, STANDARDS / mixture, polarity, STANDARDS / mixture / "db-1000.tsv")
            figures[label].append({name: scores[name] for name in ("tpr_at_5", "tpr_at_1", "sure_calls", "sure_precision")})
            show(f"{mixture} {polarity}, {label}", figures[label][-1] | {"features": record(result)["features"]})
    means = {label: {name: float(mean(case[name] for case in cases)) for name in cases[0]} for label, cases in figures.items()}
    for label, values in means.items():
        show(f"mean, {label}", values)
    targets.check("TPR at 1% of all runs >= 0.68", means["all runs"]["tpr_at_1"] >= 0.68)
    targets.check("and above that of one run", means["all runs"]["tpr_at_1"] > means["one run"]["tpr_at_1"])


def table() -> None:
    costs = []
    for samples in (100 // SHRINK, 1000 // SHRINK):
        study = run("simulate", "--features", 30000 // SHRINK, "--samples", samples, "--polarity", "positive")
        costs.append(measure("annotate", study / "features.csv", "--polarity", "positive", "--db", DATA / "libraries/hmdb.tsv.gz"))
        show(f"{samples} samples x {30000 // SHRINK} features", costs[-1].figures())
    targets.check("at most 120 s and 3 GB", costs[1].seconds <= 120 and costs[1].megabytes <= 3000)
    targets.check(f"ten times the samples cost {costs[1].seconds / costs[0].seconds:.1f} times the time, at most 12", costs[1].seconds <= 12 * costs[0].seconds)


def grouping(result: Path) -> dict[str, float]:
    """Of all pairs of run features: how many in one cohort feature are one ion, and how many of one ion are in one cohort feature.

    A simulated run keeps the ids of the table that it was cut from, so those are the truth.
    """
    with (result / "feature_map.tsv").open() as file:
        next(file)
        both = Counter(tuple(line.split("\t")[1:3]) for line in file)
    by_ion, by_feature = Counter(), Counter()
    for (ion, feature), count in both.items():
        by_ion[ion] += count
        by_feature[feature] += count if feature else 0
    right, true, made = (sum(n * (n - 1) for n in counts) for counts in ((n for (_, f), n in both.items() if f), by_ion.values(), by_feature.values()))
    return {"pair_precision": right / made, "pair_recall": right / true}


def runs() -> None:
    for count in (100 // SHRINK, 1000 // SHRINK):
        study = run("simulate", "--features", 5000, "--samples", count, "--polarity", "positive", "--runs")
        cost = measure("annotate", study / "samples.csv", "--polarity", "positive", "--db", study / "db.tsv")
        shifts = [abs(float(row["largest_shift_seconds"])) for row in rows(cost.result / "samples.tsv")]
        stages = [stage for stage in record(cost.result)["timings"]["stages"] if stage["name"] in ("drift", "align")]
        show(f"{count} runs x 5000 features", cost.figures() | grouping(cost.result) | {
            "features": record(cost.result)["features"], "largest_shift": max(shifts), "aligning_seconds": stages[-1]["end_seconds"] - stages[0]["start_seconds"]})


if __name__ == "__main__":
    run_parts(__doc__, standards, table, runs)
    sys.exit(targets.missed)
