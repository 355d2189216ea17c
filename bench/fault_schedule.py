"""One seeded schedule of faults, played against one job.

A fault strikes when a given number of the job's tasks are stored, and may overlap with others. What makes a small job last through
its faults is the network's delay, which costs no computing. The seed fixes the faults and their places in the job; the timing of
the processes is the machine's.
"""
import random
import signal
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from fault_jobs import COORDINATOR, Cluster, Job
from testbed import Damage, Process, Testbed, address, require

FAILURE_SECONDS = 2
# Too short to be noticed, long enough to be unreachable, and long enough to be given up by either side.
FAULT_SECONDS = (1, 4, 8, 12)
JOB_SECONDS = 20
MAX_DELAY_SECONDS = 0.2
HOSTS = 4


@dataclass
class Outcome:
    """`faults` holds each one's kind, and how many tasks were stored just after it struck."""
    tasks: int
    faults: list[tuple[str, int]] = field(default_factory=list)
    dropped_packets: list[int] = field(default_factory=list)
    samplers_lost: int = 0
    failure: str = ""


class Schedule:
    def __init__(self, seed: int, job: Job, folder: Path) -> None:
        self.random = random.Random(seed)
        self.bed = Testbed(HOSTS, folder, seed)
        self.cluster = Cluster(self.bed, job, FAILURE_SECONDS)
        self.outcome = Outcome(self.cluster.tasks)
        self.damage: list[Damage] = []
        self.spoilt: list[Path] = []
        self.repairs: list[tuple[float, Callable[[], None]]] = []
        self.has_fixed_ports = self.random.random() < 0.5
        self.samplers = {host: self.new_sampler(host) for host in (2, 3)}
        self.coordinator = self.cluster.coordinator("--min-nodes", 2)

    def play(self) -> None:
        plan = self.plan()
        self.bed.until("the samplers join", lambda: len(self.coordinator.events("node_joined")) >= 2)
        self.bed.delay_seconds = min(MAX_DELAY_SECONDS, JOB_SECONDS / self.cluster.tasks)
        for stored, strike in plan:
            self.until(f"{stored} tasks stored", lambda: self.is_ready() and self.cluster.done() >= stored)
            require(self.coordinator.status is None, f"The job exited with {self.coordinator.status} before {strike.__name__}.")
            strike()
            self.outcome.faults.append((strike.__name__, self.cluster.done()))
            self.cluster.require_mid_job(strike.__name__)
        self.until("the faults end", lambda: not self.repairs)
        self.bed.delay_seconds = 0
        self.cluster.require_local_tables(self.coordinator)

        for checkpoint in self.spoilt:
            require(checkpoint.name in self.coordinator.text(), f"{checkpoint.name} was not reported as damaged.")
        for host, sampler in self.samplers.items():
            require(not sampler.events("error") and sampler.status in (None, -signal.SIGKILL), f"The sampler on host {host} gave up.")
        self.outcome.dropped_packets = [damage.dropped for damage in self.damage]
        self.outcome.samplers_lost = len(self.coordinator.events("node_lost"))

    def plan(self) -> list[tuple[int, Callable[[], None]]]:
        """The last few tasks are left alone, since they can all end between two looks at the job."""
        kinds = [self.kill_sampler, self.stop_sampler, self.pause_sampler, self.join_sampler, self.kill_coordinator, self.pause_coordinator,
                 self.damage_checkpoint, self.cut_one_way, self.cut_both_ways, self.cut_between_samplers, self.lose_packets]
        last = max(1, int(0.75 * self.cluster.tasks) - HOSTS)
        places = sorted(self.random.sample(range(1, last + 1), min(last, self.random.randint(3, 5))))
        return list(zip(places, self.random.sample(kinds, len(places))))

    def until(self, what: str, condition: Callable[[], bool]) -> None:
        """Makes the repairs that fall due meanwhile. It also returns if the job ends by itself."""
        def look() -> bool:
            for due in [repair for repair in self.repairs if repair[0] <= time.monotonic()]:
                self.repairs.remove(due)
                due[1]()
            return condition() or self.coordinator.status not in (None, -signal.SIGKILL)

        self.bed.until(what, look)

    def is_ready(self) -> bool:
        """Whether any fault would find a victim. While none would, the job stands still."""
        return self.coordinator.status is None and not self.coordinator.is_paused and bool(self.running_samplers())

    def running_samplers(self) -> list[Process]:
        return [sampler for sampler in self.samplers.values() if sampler.status is None and not sampler.is_paused]

    def later(self, repair: Callable[[], None], seconds: float | None = None) -> None:
        self.repairs.append((time.monotonic() + (seconds or self.random.choice(FAULT_SECONDS)), repair))

    def new_sampler(self, host: int) -> Process:
        return self.cluster.sampler(host, *(["--listen", f"{address(host)}:7401"] if self.has_fixed_ports else []))

    def pick_sampler(self) -> Process:
        return sorted(self.running_samplers(), key=lambda sampler: sampler.host)[int(self.random.random() * len(self.running_samplers()))]

    def replace(self, sampler: Process) -> None:
        sampler.kill()
        self.samplers[sampler.host] = self.bed.again(sampler)

    def kill_sampler(self) -> None:
        victim = self.pick_sampler()
        victim.kill()
        self.later(lambda: self.replace(victim))

    def stop_sampler(self) -> None:
        """As Kubernetes does: SIGTERM, and SIGKILL if that takes too long."""
        victim = self.samplers.pop(self.pick_sampler().host)
        victim.signal(signal.SIGTERM)
        self.later(lambda: self.replace(victim))

    def join_sampler(self) -> None:
        self.samplers[HOSTS] = self.new_sampler(HOSTS)

    def pause(self, victim: Process) -> None:
        victim.signal(signal.SIGSTOP)
        self.later(lambda: victim.signal(signal.SIGCONT))

    def pause_sampler(self) -> None:
        self.pause(self.pick_sampler())

    def pause_coordinator(self) -> None:
        self.pause(self.coordinator)

    def kill_coordinator(self) -> None:
        def resume() -> None:
            self.coordinator = self.cluster.coordinator()

        self.coordinator.kill()
        self.later(resume, self.random.choice((0.1, 3)))

    def damage_checkpoint(self) -> None:
        """Checkpoints are read only by a job that resumes, so the coordinator dies too."""
        self.kill_coordinator()
        stored = self.cluster.run.checkpoints()
        checkpoint = stored[int(self.random.random() * len(stored))]
        content = checkpoint.read_bytes()
        at = int(self.random.random() * len(content))
        checkpoint.write_bytes(self.random.choice([b"", content[:at], content[:at] + bytes([content[at] ^ 1]) + content[at + 1:]]))
        self.spoilt.append(checkpoint)

    def harm(self, links: list[tuple[int, int]], share: float = 1) -> None:
        damage = Damage(links, share)
        self.damage.append(damage)
        self.bed.damage.append(damage)
        self.later(lambda: self.bed.damage.remove(damage))

    def coordinator_link(self) -> list[tuple[int, int]]:
        host = self.pick_sampler().host
        return [(COORDINATOR, host), (host, COORDINATOR)]

    def cut_one_way(self) -> None:
        self.harm([self.random.choice(self.coordinator_link())])

    def cut_both_ways(self) -> None:
        self.harm(self.coordinator_link())

    def cut_between_samplers(self) -> None:
        self.harm(self.random.choice([[(2, 3)], [(3, 2)], [(2, 3), (3, 2)]]))

    def lose_packets(self) -> None:
        hosts = range(1, HOSTS + 1)
        self.harm([(source, target) for source in hosts for target in hosts], self.random.choice((0.05, 0.15, 0.3)))
