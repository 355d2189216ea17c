"""Test hosts in private network namespaces with no route out, and the network between them, which can be slowed, cut and made lossy.

Each host has a TUN device, and this process carries every packet from one to another. So it needs nothing of the kernel's traffic
control, and it knows how many packets a fault has cost. Packets move only while `until` or `wait` runs.
"""
import fcntl
import heapq
import itertools
import json
import os
import random
import select
import signal
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

SUBNET = "10.99.0"
TUNSETIFF = 0x400454CA
TUN_WITHOUT_HEADER = 0x1001
POLL_SECONDS = 0.05
NAMESPACES = ["unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]


class Failure(Exception):
    pass


def require(is_met: object, otherwise: str) -> None:
    if not is_met:
        raise Failure(otherwise)


def isolated(*arguments: object) -> subprocess.CompletedProcess[str]:
    """Runs this script again, as `SCRIPT inside ARGUMENTS`, in new namespaces. Whatever it starts ends with it."""
    return subprocess.run([*NAMESPACES, sys.executable, sys.argv[0], "inside", *map(str, arguments)], capture_output=True, text=True)


def require_namespaces() -> None:
    trial = subprocess.run([*NAMESPACES, "ip", "tuntap", "add", "mode", "tun"], capture_output=True, text=True)
    if trial.returncode:
        sys.exit(f"NOT RUN: network namespaces with TUN devices cannot be made here, which takes root. {trial.stderr.strip()}")


def address(host: int) -> str:
    return f"{SUBNET}.{host}"


@dataclass
class Damage:
    """Loses a share of the packets on some links, each given as (from, to)."""
    links: list[tuple[int, int]]
    share: float = 1
    dropped: int = 0


class Process:
    """A program on a host. Its output is added to a log, which outlives it."""

    def __init__(self, host: int, command: list[object], log: Path) -> None:
        self.host = host
        self.command = command
        self.log = log
        self.is_paused = False
        with log.open("ab") as output:
            self.child = subprocess.Popen(
                ["ip", "netns", "exec", f"h{host}", *map(str, command)], stdin=subprocess.DEVNULL, stdout=output, stderr=output)

    @property
    def status(self) -> int | None:
        return self.child.poll()

    def signal(self, number: signal.Signals) -> None:
        self.child.send_signal(number)
        self.is_paused = number == signal.SIGSTOP

    def kill(self) -> None:
        self.child.kill()
        self.child.wait()

    def text(self) -> str:
        return self.log.read_text(errors="replace")

    def events(self, name: str) -> list[dict[str, str]]:
        """Those of a node with `--log-format json`."""
        return [json.loads(line) for line in self.text().split("\n")[:-1] if f'"event":"{name}"' in line]


class Testbed:
    """Hosts 1 to N. Names are looked up in a hosts file of the testbed's own, and nowhere else."""

    def __init__(self, hosts: int, folder: Path, seed: int = 1) -> None:
        if os.getpid() != 1:
            sys.exit("A testbed is made only in namespaces of its own.")
        self.folder = folder
        self.delay_seconds = 0.0
        self.damage: list[Damage] = []
        self._processes: list[Process] = []
        self._random = random.Random(seed)
        self._under_way: list[tuple[float, int, int, bytes]] = []
        self._serial = itertools.count()
        folder.mkdir(parents=True, exist_ok=True)
        self.name({})
        (folder / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        subprocess.run(["mount", "-t", "tmpfs", "none", "/run"], check=True)
        for name in ("hosts", "nsswitch.conf"):
            subprocess.run(["mount", "--bind", folder / name, f"/etc/{name}"], check=True)
        self._devices = {host: self._add_host(host) for host in range(1, hosts + 1)}

        # Killed runtimes would leave their debugging sockets behind, and spinning threads would take the cores of other testbeds.
        os.environ.update(DOTNET_EnableDiagnostics="0", DOTNET_ThreadPool_UnfairSemaphoreSpinLimit="0")

    def name(self, addresses: dict[str, str]) -> None:
        lines = [f"{number} {name}\n" for name, number in {"localhost": "127.0.0.1", **addresses}.items()]
        (self.folder / "hosts").write_text("".join(lines))

    def start(self, host: int, log_name: str, command: list[object]) -> Process:
        self._processes.append(Process(host, command, self.folder / f"{log_name}.log"))
        return self._processes[-1]

    def again(self, process: Process) -> Process:
        return self.start(process.host, process.log.stem, process.command)

    def until(self, what: str, condition: Callable[[], object], patience_seconds: float = 180) -> None:
        deadline = time.monotonic() + patience_seconds
        while not condition():
            require(time.monotonic() < deadline, f"Never saw {what}.")
            self.wait(POLL_SECONDS)

    def wait(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (now := time.monotonic()) < end:
            while self._under_way and self._under_way[0][0] <= now:
                _, _, device, packet = heapq.heappop(self._under_way)
                os.write(device, packet)
            wake = min(end, self._under_way[0][0]) if self._under_way else end
            for device in select.select(list(self._devices.values()), [], [], wake - now)[0]:
                self._route(os.read(device, 1 << 16))

    def close(self) -> None:
        for process in self._processes:
            process.kill()

    def _route(self, packet: bytes) -> None:
        is_ipv4 = packet[0] >> 4 == 4
        link = (packet[15], packet[19])
        if not is_ipv4 or link[1] not in self._devices:
            return
        for damage in self.damage:
            if link in damage.links and self._random.random() < damage.share:
                damage.dropped += 1
                return
        heapq.heappush(self._under_way, (time.monotonic() + self.delay_seconds, next(self._serial), self._devices[link[1]], packet))

    @staticmethod
    def _add_host(host: int) -> int:
        name = f"h{host}"
        device = os.open("/dev/net/tun", os.O_RDWR)
        fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH22x", name.encode(), TUN_WITHOUT_HEADER))
        subprocess.run(["ip", "-batch", "-"], input=f"netns add {name}\nlink set {name} netns {name}\n", text=True, check=True)
        inside = f"addr add {address(host)}/24 dev {name}\nlink set {name} mtu 9000 up\nlink set lo up\n"
        subprocess.run(["ip", "-n", name, "-batch", "-"], input=inside, text=True, check=True)
        return device
