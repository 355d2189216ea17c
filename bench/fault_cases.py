#!/usr/bin/env python3
"""The network faults that the tests run, side by side. Each waits for what it wants to see, not for a time. Needs root.

usage: fault_cases.py [cut_links] [paused_coordinator] [late_coordinator]     (default: all)
"""
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fault_jobs import COORDINATOR, Cluster, Job, make_certificates, many_short_tasks
from harness import new_folder, program
from testbed import Damage, Failure, Process, Testbed, address, isolated, require, require_namespaces

FAILURE_SECONDS = 3
# A task takes a round trip, so the job cannot end within half a minute until this is taken off.
DELAY_SECONDS = 0.2
HANG_UP = """
import socket, time
server = socket.create_server(("", 7400))
while True:
    connection, _ = server.accept()
    with connection:
        connection.recv(1)
        time.sleep(0.3)
    print("hung up", flush=True)
"""


def start_slowly(cluster: Cluster) -> tuple[Process, list[Process]]:
    samplers = [cluster.sampler(2), cluster.sampler(3)]
    coordinator = cluster.coordinator("--min-nodes", 2)
    cluster.bed.until("the samplers join", lambda: len(coordinator.events("node_joined")) >= 2)
    cluster.bed.delay_seconds = DELAY_SECONDS
    cluster.bed.until("a task end", cluster.done)
    return coordinator, samplers


def cut_links(bed: Testbed, job: Job) -> None:
    """Samplers that cannot reach each other lose nothing. One that is cut off from the coordinator is the only node to go."""
    cluster = Cluster(bed, job, FAILURE_SECONDS)
    coordinator, _ = start_slowly(cluster)
    between_samplers = Damage([(2, 3), (3, 2)])
    bed.damage.append(between_samplers)
    bed.wait(3 * FAILURE_SECONDS)
    require(between_samplers.dropped, "The cut between the samplers dropped nothing.")
    require(not coordinator.events("node_lost"), "A cut between samplers cost the job a sampler.")

    bed.damage = [Damage([(COORDINATOR, 3), (3, COORDINATOR)])]
    bed.until("a sampler be lost", lambda: coordinator.events("node_lost") or coordinator.status is not None)
    cluster.require_mid_job("the loss of the sampler")
    bed.delay_seconds = 0
    cluster.require_local_tables(coordinator)
    lost = [event["address"].split(":")[0] for event in coordinator.events("node_lost")]
    require(lost == [address(3)], f"The samplers lost were {lost}.")


def paused_coordinator(bed: Testbed, job: Job) -> None:
    """The pause lasts until both samplers have given the coordinator up."""
    cluster = Cluster(bed, job, FAILURE_SECONDS)
    coordinator, samplers = start_slowly(cluster)
    coordinator.signal(signal.SIGSTOP)
    bed.until("the samplers give up", lambda: all(sampler.events("released") for sampler in samplers))
    cluster.require_mid_job("the pause")
    bed.delay_seconds = 0
    coordinator.signal(signal.SIGCONT)
    cluster.require_local_tables(coordinator)


def late_coordinator(bed: Testbed, job: Job) -> None:
    """The sampler waits through a name with no address, a loopback address, and a forwarder with nothing behind it."""
    cluster = Cluster(bed, job, FAILURE_SECONDS, "head-node:7400")
    sampler = cluster.sampler(2)
    bed.until("the name be missed", lambda: sampler.events("unresolved") or sampler.status is not None)

    bed.name({"head-node": "127.0.1.1"})
    misled = cluster.coordinator()
    bed.until("both sides warn", lambda: misled.events("loopback") and sampler.events("loopback") or sampler.status is not None)
    require("--listen 0.0.0.0:7400 --advertise head-node:7400" in misled.text(), "The coordinator named no cure.")
    bed.until("the coordinator listen", lambda: misled.events("waiting"))
    second = cluster.coordinator("--listen", "0.0.0.0:7400", "--advertise", "head-node:7400")
    bed.until("the second coordinator exit", lambda: second.status is not None)
    require(second.status == 2 and "Cannot listen on 0.0.0.0:7400" in second.text(), "A second coordinator was not refused the port.")
    misled.kill()

    forwarder = bed.start(COORDINATOR, "forwarder", [sys.executable, "-c", HANG_UP])
    bed.name({"head-node": address(COORDINATOR)})
    bed.until("the forwarder hang up", lambda: forwarder.text().count("hung up") >= 6 or sampler.status is not None)
    require(sampler.status is None, "The sampler did not wait.")
    forwarder.kill()

    coordinator = cluster.coordinator("--listen", "0.0.0.0:7400", "--advertise", "head-node:7400")
    cluster.require_local_tables(coordinator)


CASES = {case.__name__: case for case in (cut_links, paused_coordinator, late_coordinator)}


def run_inside(name: str, job: str, folder: str) -> None:
    bed = Testbed(3, Path(folder))
    try:
        CASES[name](bed, Job(Path(job)))
    except Failure as failure:
        sys.exit("\n".join([str(failure), *(f"{log.name}:\n{log.read_text()}" for log in sorted(bed.folder.glob("*.log")))]))


def main(names: list[str]) -> None:
    require_namespaces()
    os.environ["IONWEAVE"] = program()
    folder = new_folder()
    make_certificates(folder)
    job = many_short_tasks(folder)
    with ThreadPoolExecutor(len(names)) as pool:
        results = list(pool.map(lambda name: isolated(name, job.folder, folder / name), names))
    for name, result in zip(names, results):
        print(f"{name}: FAILED. {result.stderr}" if result.returncode else f"{name}: passed")
    sys.exit(any(result.returncode for result in results))


if __name__ == "__main__":
    if sys.argv[1:2] == ["inside"]:
        run_inside(*sys.argv[2:])
    elif set(sys.argv[1:]) <= set(CASES):
        main(sys.argv[1:] or list(CASES))
    else:
        sys.exit(__doc__)
