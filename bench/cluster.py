#!/usr/bin/env python3
"""Measures recovery and memory with real samplers on loopback. offload.py measures scaling.

usage: cluster.py [recovery] [memory]     (default: all)
"""
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path

from fault_jobs import make_certificates, simulated
from harness import LIVER_JOB, Targets, new_folder, program, run_parts, show, timed

JOB = [*LIVER_JOB, "--chains", 16, "--sweeps", 2048, "--max-sweeps", 2048]
targets = Targets()


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


def start(stack: ExitStack, *arguments: object) -> subprocess.Popen:
    process = subprocess.Popen([program(), *map(str, arguments)], stderr=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def metric(address: str, name: str) -> float:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{address}/metrics", timeout=5) as answer:
            return next(float(line.split()[1]) for line in answer.read().decode().splitlines() if line.startswith(f"ionweave_{name} "))
    except OSError:
        return -1


def wait_for(address: str, name: str, above: float) -> None:
    deadline = time.monotonic() + 120
    while metric(address, name) <= above:
        if time.monotonic() > deadline:
            raise SystemExit(f"{name} never passed {above}.")
        time.sleep(0.05)


def recovery() -> None:
    """From kill -9 to the end of the next task. The victim is the only one of its kind, and is replaced at once."""
    address, metrics = free_address(), free_address()
    commands = {"sampler": ["node", "--join", address, "--threads", 1],
                "coordinator": [*JOB, "--listen", address, "--metrics", metrics, "--out", new_folder()]}
    with ExitStack() as stack:
        processes = {role: start(stack, *command) for role, command in commands.items()}
        wait_for(metrics, "feature_sweeps_total", 0)
        for role, process in processes.items():
            process.kill()
            process.wait()
            killed = time.monotonic()
            start(stack, *commands[role])
            time.sleep(0.5)  # Lets a result that was already on its way arrive.
            wait_for(metrics, "tasks_completed_total", max(0, metric(metrics, "tasks_completed_total")))
            show(f"{role} killed", {"seconds_until_a_task_ends": time.monotonic() - killed})


def memory() -> None:
    """One sampler's resident memory after each of many small jobs over TLS. Its cache is off, since that fills up by design."""
    folder, address, metrics = new_folder(), free_address(), free_address()
    make_certificates(folder)
    tls = ["--tls-cert", folder / "tls/tls.crt", "--tls-key", folder / "tls/tls.key", "--tls-ca", folder / "tls/ca.crt"]
    study = simulated(folder / "study")
    job = ["annotate", study / "features.csv", "--polarity", "positive", "--db", study / "db.tsv", "--listen", address, *tls]
    megabytes = {}
    with ExitStack() as stack:
        sampler = start(stack, "node", "--join", address, "--threads", 2, "--cache-mb", 0, "--metrics", metrics, *tls)
        for count in range(1, 201):
            timed(program(), *job, "--seed", count, "--out", folder / "out", "--overwrite")
            if count % 20 == 0:
                time.sleep(5)  # Lets the last job's threads end.
                status = Path(f"/proc/{sampler.pid}/status").read_text()
                megabytes[count] = int(status.split("VmRSS:")[1].split()[0]) * 1024 / 1e6
                show(f"after {count} jobs", {"megabytes": megabytes[count], "tasks": int(metric(metrics, "sampler_tasks_completed_total"))})
    targets.check(f"At most 10% more after 200 jobs than after 20 ({megabytes[200] / megabytes[20] - 1:+.1%})",
                  megabytes[200] <= 1.1 * megabytes[20])


if __name__ == "__main__":
    run_parts(__doc__, recovery, memory)
    sys.exit(targets.missed)
