#!/usr/bin/env python3
"""Measures how much of a large job stays on the coordinator, projects it to 32 sampler cores, and exits with 1 on a missed target.

usage: offload.py [large] [cohort] [benchmark] [alone]     (default: all)

large      100,000 simulated features in one sample, against 1,000,000 decoys
cohort     1,000 simulated runs of 20,000 features, against HMDB
benchmark  std1 negative among 1,000, 100,000 and 1,000,000 decoys
alone      the large job and the liver on one machine, in turns with release 0.3.0

IONWEAVE_RELEASED names the program of release 0.3.0, which makes the inputs and whose CPU seconds are the limit.
IONWEAVE_CHECK=1 also runs each job on one and on two one-thread samplers, beside the projections for those. It needs an idle machine.
IONWEAVE_SHRINK=10 divides the sizes by ten, to try the script.
"""
import os
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from cluster import free_address
from harness import DATA, LIVER_JOB, SHRINK, STANDARDS, Cost, Targets, measure, new_folder, program, record, run_parts, show, timed
from projection import GIGABIT, Cluster, Curve, Replay, Task, read_tasks

COORDINATOR_CORES = 4
SAMPLE_SECONDS = 0.1
targets = Targets()


@dataclass(frozen=True)
class Trace:
    """One job on a cluster. `serial` is the time that the coordinator's work would have taken on cores of its own."""
    result: Path
    coordinator_seconds: float
    sampler_seconds: float
    serial: Curve
    sampler_cpu: Curve

    @property
    def cpu_seconds(self) -> float:
        return self.coordinator_seconds + self.sampler_seconds

    @property
    def share(self) -> float:
        return self.coordinator_seconds / self.cpu_seconds

    def tasks(self) -> list[Task]:
        return read_tasks(record(self.result)["timings"]["timeline"], self.sampler_cpu)


def process_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def thread_seconds(pid: int) -> dict[str, tuple[float, float]]:
    """For each thread, how long it has run, and how long it has waited for a core."""
    threads = {}
    for thread in os.listdir(f"/proc/{pid}/task"):
        with suppress(OSError, ValueError):
            ran, waited, _ = Path(f"/proc/{pid}/task/{thread}/schedstat").read_text().split()
            threads[thread] = (int(ran) / 1e9, int(waited) / 1e9)
    return threads


def on_own_cores(before: dict[str, tuple[float, float]], after: dict[str, tuple[float, float]], seconds: float) -> float:
    """Work is shared by no more cores than it had threads ready at once, and takes no less than its busiest thread."""
    steps = [(ran - before.get(thread, (0, 0))[0], waited - before.get(thread, (0, 0))[1]) for thread, (ran, waited) in after.items()]
    ready = sum(ran + waited for ran, waited in steps) / seconds
    return max([sum(ran for ran, _ in steps) / min(COORDINATOR_CORES, max(1, ready)), *(ran for ran, _ in steps)])


def trace(job: list[object], *sampler_options: object, binary: str = "", samplers: int = 1, threads: int = 2) -> Trace:
    """Runs a job on loopback, and watches its processes from outside. The coordinator is told that it has four cores."""
    binary, address, out = binary or program(), free_address(), new_folder()
    patience = ["--failure-timeout", 30]  # On a busy machine, a sampler that is given up would repeat its tasks.
    serial, sampler_cpu = Curve(), Curve()
    with ExitStack() as stack:
        def start(*arguments: object, **variables: str) -> subprocess.Popen[bytes]:
            log = stack.enter_context((new_folder() / "log").open("w"))
            process = subprocess.Popen([binary, *map(str, [*arguments, *patience])], stderr=log, env=os.environ | variables)
            stack.callback(process.wait)
            stack.callback(process.kill)
            logs.append(Path(log.name))
            return process

        logs: list[Path] = []
        nodes = [start("node", "--join", address, "--threads", threads, *sampler_options) for _ in range(samplers)]
        serial.add(time.time(), 0)
        coordinator = start(*job, "--listen", address, "--min-nodes", samplers, "--out", out, DOTNET_PROCESSOR_COUNT=str(COORDINATOR_CORES))
        before: dict[str, tuple[float, float]] = {}
        while os.waitid(os.P_PID, coordinator.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT) is None:
            time.sleep(SAMPLE_SECONDS)
            after, now = thread_seconds(coordinator.pid), time.time()
            serial.add(now, on_own_cores(before, after, now - serial.times[-1]))
            sampler_cpu.add(now, sum(process_seconds(node.pid) for node in nodes) - sampler_cpu.at(now))
            before |= after
        coordinator_seconds = process_seconds(coordinator.pid)
        if coordinator.wait():
            sys.exit(logs[-1].read_text())
    return Trace(out, coordinator_seconds, sampler_cpu.totals[-1], serial, sampler_cpu)


def speed_up(label: str, measured: Trace) -> float:
    """Shows a trace, and returns the projected speed-up of 32 sampler cores over one, behind a gigabit link."""
    tasks = measured.tasks()
    replay = Replay(tasks, measured.serial)
    stages = record(measured.result)["timings"]["stages"]
    show(label, {"coordinator_share": measured.share, "coordinator_seconds": measured.coordinator_seconds,
                 "sampler_seconds": measured.sampler_seconds, "coordinator_on_four_cores": measured.serial.totals[-1]})
    for stage in stages:
        seconds = [task.cpu_seconds for task in tasks if task.stage == stage["name"]]
        show(f"  {stage['name']}", {"tasks": len(seconds), "cpu_seconds": float(sum(seconds)), "longest": max(seconds, default=0.0),
                                    "megabytes_sent": stage["sent_bytes"] / 1e6, "received": stage["received_bytes"] / 1e6})
    gains = []
    for gigabits in (1, 10):
        one, many, small = (replay.seconds(Cluster(*layout, gigabits * GIGABIT)) for layout in ((1, 1), (4, 8), (16, 2)))
        gains.append(one / many)
        show(f"  PROJECTION, {gigabits} Gbit/s", {"one_core_seconds": one, "four_samplers_of_eight": many, "speed_up": one / many,
                                                  "on_sixteen_of_two": one / small})
    return gains[0]


def check(job: list[object], measured: Trace, *sampler_options: object) -> None:
    """Unless the machine has a core for every sampler and four more, real samplers also lose time to the coordinator."""
    replay = Replay(measured.tasks(), measured.serial)
    for samplers, threads in ((1, 1), (2, 1), (1, 2)):
        result = measured.result if threads == 2 else trace(job, *sampler_options, samplers=samplers, threads=1).result
        timings = record(result)["timings"]
        seconds = timings["total_seconds"] - timings["wait_seconds"]
        projected = replay.seconds(Cluster(samplers, threads, 10 * GIGABIT))
        show(f"  {samplers} sampler(s) of {threads}", {"measured_seconds": seconds, "projected": projected, "ratio": seconds / projected,
                                                       "load": os.getloadavg()[0]})


def judge(label: str, job: list[object], max_share: float) -> None:
    measured = trace(job)
    gain = speed_up(label, measured)
    if os.environ.get("IONWEAVE_CHECK"):
        check(job, measured)
    earlier = trace(job, binary=released())
    show("  release 0.3.0", {"coordinator_share": earlier.share, "coordinator_seconds": earlier.coordinator_seconds,
                             "sampler_seconds": earlier.sampler_seconds})
    targets.check(f"the coordinator's share is {measured.share:.1%}, at most {max_share:.0%}", measured.share <= max_share)
    ratio = measured.cpu_seconds / earlier.cpu_seconds
    targets.check(f"{ratio:.2f} times the CPU seconds of 0.3.0, at most 1", ratio <= 1)
    targets.check(f"PROJECTED speed-up of {gain:.1f}, at least 12", gain >= 12)


def released() -> str:
    return os.environ.get("IONWEAVE_RELEASED") or sys.exit(__doc__)


def simulate(*arguments: object) -> Path:
    study = new_folder()
    timed(released(), "simulate", *arguments, "--polarity", "positive", "--out", study)
    return study


def large_job() -> list[object]:
    study, decoys = simulate("--features", 100_000 // SHRINK, "--samples", 1), new_folder() / "decoys.tsv"
    timed(released(), "decoys", "--count", 1_000_000 // SHRINK, "--exclude", study / "db.tsv", "--out", decoys)
    return ["annotate", study / "features.csv", "--polarity", "positive", "--db", study / "db.tsv", "--db", decoys]


def large() -> None:
    judge("large", large_job(), 0.12)


def cohort() -> None:
    study = simulate("--features", 20_000, "--samples", 1000 // SHRINK, "--runs")
    judge("cohort", ["annotate", study / "samples.csv", "--polarity", "positive", "--db", DATA / "libraries/hmdb.tsv.gz"], 0.15)


def benchmark() -> None:
    judge("benchmark", ["benchmark", STANDARDS / "std1/negative/Std1.csv", "--present", STANDARDS / "std1/present.tsv",
                        "--polarity", "negative", "--decoys", f"1000,{100_000 // SHRINK},{1_000_000 // SHRINK}"], 0.08)


def over_released(label: str, turns: list[tuple[Cost, Cost]]) -> dict[str, float]:
    ratios = {name: median(getattr(new, name) / getattr(old, name) for old, new in turns) for name in turns[0][0].figures()}
    show(f"{label}, over 0.3.0", dict(ratios))
    return ratios


def alone() -> None:
    """Each seed of the liver extends other chains, so its figures are medians over five."""
    def turn(*job: object) -> tuple[Cost, Cost]:
        return timed(released(), *job, "--out", new_folder()), measure(*job)

    big = over_released("large", [turn(*large_job())])
    liver = over_released("liver", [turn(*LIVER_JOB, "--seed", seed) for seed in range(1, 6)])
    targets.check(f"the large job is {1 / big['seconds']:.2f} times as fast as 0.3.0, at least 1.5", big["seconds"] <= 1 / 1.5)
    targets.check(f"in {big['megabytes']:.2f} of its memory, at most 1", big["megabytes"] <= 1)
    targets.check(f"the liver takes {liver['seconds']:.2f} times as long, at most 1", liver["seconds"] <= 1)


if __name__ == "__main__":
    run_parts(__doc__, large, cohort, benchmark, alone)
    sys.exit(targets.missed)
