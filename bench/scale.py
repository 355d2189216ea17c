#!/usr/bin/env python3
"""Times 100,000 simulated features against 1,000,000 formulas, and exits with 1 on a missed target.

usage: scale.py [local] [cluster]     (default: both)

local    on this machine's cores, and with a tenth of the features
cluster  the same job across two one-thread sampler processes on loopback

IONWEAVE_SHRINK=10 divides the sizes by ten, to try the script.
"""
import sys
from contextlib import ExitStack
from functools import cache

from cluster import free_address, start
from harness import SHRINK, Cost, Targets, measure, record, rows, run_parts, show, with_decoys

FEATURES, FORMULAS = 100_000 // SHRINK, 1_000_000 // SHRINK
TABLES = ("features.tsv", "annotations.tsv", "compounds.tsv", "instances.tsv")


@cache
def on_this_machine(features: int) -> Cost:
    study, arguments = with_decoys(features, 3, FORMULAS)
    cost = measure(*arguments)
    real = {row["formula"] for row in rows(study / "truth.tsv")}
    accepted = [row["formula"] in real for row in rows(cost.result / "compounds.tsv") if float(row["q_value"]) <= 0.05]
    show(f"{features} x {record(cost.result)['formulas']}", cost.figures() | {"accepted": len(accepted), "false_share": accepted.count(False) / max(1, len(accepted))})
    return cost


def local() -> None:
    tenth, whole = on_this_machine(FEATURES // 10), on_this_machine(FEATURES)
    targets.check("at most 120 s and 4 GB", whole.seconds <= 120 and whole.megabytes <= 4000)
    targets.check(f"ten times the features cost {whole.seconds / tenth.seconds:.1f} times the time, at most 13", whole.seconds <= 13 * tenth.seconds)


def cluster() -> None:
    alone, address = on_this_machine(FEATURES), free_address()
    with ExitStack() as stack:
        for _ in range(2):
            start(stack, "node", "--join", address, "--threads", 1)
        cost = measure(*with_decoys(FEATURES, 3, FORMULAS)[1], "--listen", address, "--min-nodes", 2)
    show("two samplers, the coordinator's", cost.figures() | {"nodes": record(cost.result)["timings"]["nodes"]})
    targets.check("the same tables as on one machine", all((cost.result / name).read_bytes() == (alone.result / name).read_bytes() for name in TABLES))


if __name__ == "__main__":
    targets = Targets()
    run_parts(__doc__, local, cluster)
    sys.exit(targets.missed)
