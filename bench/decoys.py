#!/usr/bin/env python3
"""Measures how honest the q-values are on the standards, and exits with 1 on a missed target.

usage: decoys.py [agreement] [share] [entrapment]     (default: all)

agreement   the figures of `benchmark` against those of tools/score_standards.py on `annotate`
share       the share of decoys at q <= 0.05, with 1,000 and with 100,000 of them
entrapment  the estimate of `annotate --check-fdr` against the true false share, on simulated studies
"""
import sys
from math import isnan
from pathlib import Path
from statistics import mean

from harness import CASES, DATA, STANDARDS, Targets, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
from score_standards import score  # noqa: E402

targets = Targets()


def benchmark(mixture: str, polarity: str, *options: object) -> Path:
    return run("benchmark", standards_job(mixture, polarity)[1], "--present", STANDARDS / mixture / "present.tsv", "--polarity", polarity,
               "--adducts", STANDARDS / f"adducts-{polarity}.txt", *options)


def agreement() -> None:
    gaps = []
    for mixture, polarity in CASES:
        database = STANDARDS / mixture / "db-1000.tsv"
        result = benchmark(mixture, polarity, "--decoys", 1000, "--from", database, "--truth", STANDARDS / mixture / f"truth-{polarity}.tsv", "--models", "joint,mass")
        for own in rows(result / "runs.tsv"):
            theirs = score(run(*standards_job(mixture, polarity), "--model", own["model"]), STANDARDS / mixture, polarity, database)
            gaps += [abs(float(own[name]) - value) for name, value in theirs.items() if own.get(name, "NaN") != "NaN"]
    show("benchmark against the scorer", {"figures": len(gaps), "largest_gap": f"{max(gaps):.5f}"})
    targets.check("they agree to the four decimals that are written", max(gaps) <= 0.00006)


def share() -> None:
    for masses in ("near", "range"):
        runs = []
        for mixture, polarity in CASES:
            for row in rows(benchmark(mixture, polarity, "--decoys", "1000,100000", "--decoy-masses", masses, "--models", "joint") / "runs.tsv"):
                runs.append((int(row["decoys"]), {name: float(row[name]) for name in ("calls_at_q5", "decoy_share_at_q5", "found_at_q5")}))
                show(f"{masses} {row['decoys']} {mixture} {polarity}", runs[-1][1])
        for size, least in ((1000, 1 / 2), (100_000, 1 / 3)):
            # A case without calls has no share.
            means = {name: mean(figures[name] for decoys, figures in runs if decoys == size and not isnan(figures[name])) for name in runs[0][1]}
            show(f"{masses} {size} mean", means)
            targets.check(f"a share of at most 0.10, with {least:.2f} found", means["decoy_share_at_q5"] <= 0.1 and means["found_at_q5"] >= least)


def entrapment() -> None:
    study = run("simulate", "--features", 10000, "--samples", 4, "--polarity", "negative", "--seed", 7)
    present = {row["formula"] for row in rows(study / "present.tsv")}
    for kind in ("formulas", "adducts"):
        result = run("annotate", study / "features.csv", "--polarity", "negative", "--db", study / "db.tsv", "--check-fdr", kind)
        for check in rows(result / "fdr_check.tsv"):
            if (limit := float(check["q_value"])) in (0.01, 0.05, 0.1):
                accepted = [row["formula"] in present for row in rows(result / "compounds.tsv") if float(row["q_value"]) <= limit]
                show(f"{kind}, q <= {limit}", {name: float(check[name]) for name in check if name.startswith("estimated")} | {"true": accepted.count(False) / len(accepted)})


if __name__ == "__main__":
    run_parts(__doc__, agreement, share, entrapment)
    sys.exit(targets.missed)
