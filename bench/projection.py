"""Replays a measured job on a cluster that we do not have. What it gives is a projection, never a measurement.

The job's run.json says when each task was handed in, started and ended, and what it sent and received. The CPU time of both
processes, watched from outside, says what a task cost and what the coordinator did in between. Waiting for a disk is left out.
It also says how much faster each task's own steps would let it run on more cores, of which it gets its share of those that no task holds.
"""
import heapq
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

GIGABIT = 125e6
ROUND_TRIP_SECONDS = 0.002


@dataclass(frozen=True)
class Cluster:
    samplers: int
    threads: int
    link_bytes_per_second: float = GIGABIT  # The coordinator's, in each direction.


@dataclass
class Curve:
    """A running total over time, which is linear between its samples."""
    times: list[float] = field(default_factory=list)
    totals: list[float] = field(default_factory=list)

    def add(self, time: float, amount: float) -> None:
        self.times.append(time)
        self.totals.append(amount + (self.totals[-1] if self.totals else 0))

    def at(self, time: float) -> float:
        after = bisect_right(self.times, time)
        if after in (0, len(self.times)):
            return self.totals[-1] if after else 0
        share = (time - self.times[after - 1]) / (self.times[after] - self.times[after - 1])
        return self.totals[after - 1] + share * (self.totals[after] - self.totals[after - 1])


@dataclass(eq=False)
class Task:
    name: str
    submitted: float
    started: float
    ended: float
    sent_bytes: int
    received_bytes: int
    inputs: dict[str, int]  # The bytes of those that a sampler keeps, by hash.
    speed_ups: list[float]  # On 2, 4 and 8 cores.
    cpu_seconds: float = 0

    def speed_on(self, cores: float) -> float:
        return Curve([1, 2, 4, 8], [1, *self.speed_ups]).at(cores) if cores > 1 else 1

    def __post_init__(self) -> None:
        self.scope, _, rest = self.name.rpartition(".")
        self.stage, self.round, self.shard, _ = rest.rsplit("-", 3)


def read_tasks(timeline: dict[str, Any], sampler_cpu: Curve) -> list[Task]:
    """The tasks that ran at one time share the CPU time that the sampler then used, so its decoding and collecting count too."""
    zero = timeline["start_unix_seconds"]
    tasks = [Task(name, zero + task["submitted"], zero + task["started"], zero + task["ended"], task["sent_bytes"], task["received_bytes"],
                  task["inputs"], task["speed_ups"]) for name, task in timeline["tasks"].items()]
    running: set[Task] = set()
    before = 0.0
    for time, is_end, number in sorted((time, is_end, number) for number, task in enumerate(tasks)
                                       for is_end, time in enumerate((task.started, task.ended))):
        for task in running:
            task.cpu_seconds += (sampler_cpu.at(time) - sampler_cpu.at(before)) / len(running)
        (running.remove if is_end else running.add)(tasks[number])
        before = time
    return tasks


def awaited(batch: list[Task], tasks: list[Task], scope_ends: dict[str, float]) -> list[Task]:
    """A batch is taken to need all that had ended when it was handed in, with two exceptions.

    A later round of one shard needs only that shard. A job within the job, such as a benchmark's cell, does not need another one
    that was still running.
    """
    first = batch[0]
    ended = [task for task in tasks if task.ended <= first.submitted and task.submitted < first.submitted]
    own_shard = [task for task in ended if (task.scope, task.stage, task.shard) == (first.scope, first.stage, first.shard)]
    if own_shard and all(task.shard == first.shard for task in batch):
        return own_shard
    begun = min(task.submitted for task in tasks if task.scope == first.scope)
    return [task for task in ended if not first.scope or task.scope in ("", first.scope) or scope_ends[task.scope] <= begun]


@dataclass
class Sampler:
    """Its tasks that have their inputs, each with the CPU seconds that it has left."""
    threads: int
    assigned: int = 0
    left: dict[Task, float] = field(default_factory=dict)
    since: float = 0

    def speeds(self) -> dict[Task, float]:
        borrowers = sum(task.speed_ups[0] > 1.05 for task in self.left)
        return {task: task.speed_on(1 + (self.threads - len(self.left)) / max(1, borrowers)) for task in self.left}

    def advance(self, now: float) -> None:
        for task, speed in self.speeds().items():
            self.left[task] -= speed * (now - self.since)
        self.since = now

    def ends(self) -> dict[Task, float]:
        return {task: self.since + self.left[task] / speed for task, speed in self.speeds().items()}


class Replay:
    """A batch is handed in once its last result has come and the coordinator has done what then followed, but never before the
    coordinator has done all that it did since it handed in those tasks. Tasks start in the measured order, on the emptiest sampler.
    """

    def __init__(self, tasks: list[Task], coordinator: Curve) -> None:
        self.coordinator = coordinator
        batches = defaultdict(list)
        for task in tasks:
            batches[task.submitted].append(task)
        scope_ends = {task.scope: task.ended for task in sorted(tasks, key=lambda task: task.ended)}
        self.batches = dict(batches)
        self.needs = {time: awaited(batch, tasks, scope_ends) for time, batch in batches.items()}
        self.end = coordinator.times[-1]
        self.needs[self.end] = tasks

    def seconds(self, cluster: Cluster) -> float:
        unfinished = {time: set(needs) for time, needs in self.needs.items()}
        handed_in: dict[float, float] = {}
        events: list[tuple[float, int, str, object]] = []
        waiting: list[tuple[float, int, Task]] = []
        samplers = [Sampler(cluster.threads) for _ in range(cluster.samplers)]
        sampler_of: dict[Task, int] = {}
        arrival: dict[tuple[int, str], float] = {}
        link_free = {"out": 0.0, "in": 0.0}
        count = 0

        def schedule(time: float, kind: str, subject: object) -> None:
            nonlocal count
            count += 1
            heapq.heappush(events, (time, count, kind, subject))

        def transfer(direction: str, now: float, size: int) -> float:
            link_free[direction] = max(now, link_free[direction]) + size / cluster.link_bytes_per_second
            return link_free[direction]

        def release(now: float) -> None:
            work = self.coordinator.at
            for time in [time for time, left in unfinished.items() if not left]:
                del unfinished[time]
                needs = self.needs[time]
                after_results = now + work(time) - work(max((task.ended for task in needs), default=0))
                handed_in[time] = max([after_results, *(handed_in[earlier] + work(time) - work(earlier)
                                                        for earlier in {task.submitted for task in needs})])
                schedule(handed_in[time], "batch", time)

        release(0)
        while (ends := {task: end for sampler in samplers for task, end in sampler.ends().items()}) or events:
            if ends and (not events or min(ends.values()) <= events[0][0]):
                task = min(ends, key=ends.__getitem__)
                now = ends[task]
                samplers[sampler_of[task]].advance(now)
                del samplers[sampler_of[task]].left[task]
                schedule(transfer("in", now, task.received_bytes) + ROUND_TRIP_SECONDS, "received", task)
                continue
            now, _, kind, subject = heapq.heappop(events)
            if isinstance(subject, float):
                for task in self.batches.get(subject, []):
                    heapq.heappush(waiting, (task.started, id(task), task))
            elif isinstance(subject, Task) and kind == "sent":
                samplers[sampler_of[subject]].advance(now)
                samplers[sampler_of[subject]].left[subject] = subject.cpu_seconds
            elif isinstance(subject, Task):
                samplers[sampler_of[subject]].assigned -= 1
                for left in unfinished.values():
                    left.discard(subject)
                release(now)
            while waiting and samplers[place := min(range(len(samplers)), key=lambda s: samplers[s].assigned)].assigned < cluster.threads:
                task = heapq.heappop(waiting)[2]
                sampler_of[task] = place
                samplers[place].assigned += 1
                for name, size in task.inputs.items():
                    if (place, name) not in arrival:
                        arrival[place, name] = transfer("out", now, size)
                schedule(transfer("out", now, task.sent_bytes), "sent", task)
        return handed_in[self.end]
