#!/usr/bin/env python3
"""Compares how the models mix, and measures a study of hundreds of chains.

usage: converge.py [models] [memory]     (default: all)
"""
from harness import measure, record, rows, run, run_parts, show, standards_job

STUDY = ["converge", *standards_job("std1", "negative")[1:]]


def models() -> None:
    for model, options in (("joint", []), ("metassign", ["--ppm", 3])):
        result = run(*STUDY, "--model", model, "--chains", 64, *options)
        study = record(result)
        show(model, {name: study[name] for name in ("verdict", "stuck_probabilities", "sweeps_needed", "sampling_cpu_seconds")})
        speeds = {row["kind"]: row for row in rows(result / "efficiency.tsv")}
        for row in rows(result / "lengths.tsv"):
            if int(row["sweeps"]) == study["settings"]["sweeps"]:
                show(f"  {row['kind']}", {name: row[name] for name in ("varying", "failed", "max_r_hat", "max_mcse")}
                     | {name: speeds[row["kind"]][name] for name in ("min_ess_per_cpu_second", "median_ess_per_cpu_second")})


def memory() -> None:
    for chains in (64, 512):
        show(f"joint, {chains} chains", measure(*STUDY, "--chains", chains).figures())


if __name__ == "__main__":
    run_parts(__doc__, models, memory)
