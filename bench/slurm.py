#!/usr/bin/env python3
"""Runs slurm/ionweave.sbatch under a Slurm of its own, with a controller and two nodes on a testbed.

Needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
"""
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from fault_jobs import EXAMPLE, Job, Run, run_locally
from harness import ROOT, new_folder, program, record
from testbed import Failure, Process, Testbed, address, isolated, require, require_namespaces

CONTROLLER = 1
NODES = {"node2": 2, "node3": 3}


def configuration(folder: Path) -> str:
    return f"""
ClusterName=testbed
SlurmctldHost=controller({address(CONTROLLER)})
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
PartitionName=all Nodes=ALL Default=YES State=UP
""" + "".join(f"NodeName={name} NodeAddr={address(host)} CPUs=4\n" for name, host in NODES.items())


class Slurm:
    def __init__(self, folder: Path, job: Job) -> None:
        self.bed = Testbed(1 + len(NODES), folder)
        self.job = job
        self.commands = 0
        self.daemons: list[Process] = []
        self.bed.name({"controller": address(CONTROLLER)} | {name: address(host) for name, host in NODES.items()})
        (folder / "slurm.conf").write_text(configuration(folder))
        (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")  # Unused, but slurmd would look for one to detect.
        (folder / "munge.key").write_bytes(os.urandom(128))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        self.bed.start(CONTROLLER, "munged", ["munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files])
        self.bed.until("munged start", (folder / "munge.socket").exists)
        self.start_daemon(CONTROLLER, "controller", "slurmctld -D")
        for name, host in NODES.items():
            (folder / f"spool-{name}").mkdir()
            self.start_daemon(host, name, f"slurmd -D -N {name}")
        self.until("the nodes come up", f"{len(NODES)} idle", "sinfo", "--noheader", "--format=%D %T")

    def start_daemon(self, host: int, name: str, command: str) -> None:
        self.daemons.append(self.bed.start(host, name, ["unshare", "--uts", "sh", "-c", f"hostname {name} && exec {command}"]))

    def ask(self, *command: object) -> str:
        self.commands += 1
        process = self.bed.start(CONTROLLER, f"command{self.commands}", list(command))
        self.bed.until(f"{command[0]} answer", lambda: process.status is not None)
        return process.text().strip()

    def until(self, what: str, pattern: str, *command: object) -> None:
        def is_seen() -> bool:
            self.bed.wait(0.5)
            require(all(daemon.status is None for daemon in self.daemons), "A daemon of Slurm has exited.")
            return bool(re.search(pattern, self.ask(*command)))

        self.bed.until(what, is_seen)

    def submit(self, name: str, *options: object) -> tuple[str, Run]:
        folder = self.bed.folder / name
        folder.mkdir()
        number = self.ask("sbatch", "--parsable", "--nodes=2", "--cpus-per-task=2", f"--chdir={folder}", f"--output={folder}.log",
                          ROOT / "slurm/ionweave.sbatch", *self.job.arguments, "--out", "out", "--keep-checkpoints", *options)
        require(number.isdigit(), number)
        return number, Run(folder / "out")

    def log(self, name: str) -> str:
        return (self.bed.folder / f"{name}.log").read_text()

    def require_status(self, number: str, status: int) -> None:
        self.until(f"job {number} end", "JobState=(COMPLETED|FAILED)", "scontrol", "show", "job", number)
        require(f"ExitCode={status}:0" in self.ask("scontrol", "show", "job", number), f"Job {number} did not exit with {status}.")

    def require_local_tables(self, number: str, run: Run) -> None:
        self.require_status(number, 0)
        require(run.tables() == self.job.local.tables(), f"The tables of job {number} differ from the local run's.")

    def require_mid_job(self, run: Run) -> None:
        require(0 < len(run.checkpoints()) < len(self.job.local.checkpoints()), f"{run.out} is not mid-job.")


def samplers() -> list[int]:
    """The testbed has a process namespace of its own, so these are all ours."""
    return [int(pid) for pid in subprocess.run(["pgrep", "-f", f"^{program()} node"], capture_output=True).stdout.split()]


def two_jobs_at_once(slurm: Slurm) -> None:
    jobs = {name: slurm.submit(name, "--min-nodes", 2) for name in ("first", "second")}
    slurm.bed.until("both jobs begin", lambda: all(run.checkpoints() for _, run in jobs.values()))
    for _, run in jobs.values():
        slurm.require_mid_job(run)
    require(slurm.ask("squeue", "--noheader", "--format=%T %N").split("\n") == ["RUNNING node[2-3]"] * 2, "The jobs share no nodes.")
    for name, (number, run) in jobs.items():
        slurm.require_local_tables(number, run)
        require(slurm.log(name).count("joined; threads: 2.") >= 2, f"The {name} job did not get two samplers of two threads.")
        require(slurm.log(name).count("Left the cluster.") == 2, f"The {name} job did not end its samplers itself.")


def requeued(slurm: Slurm) -> None:
    number, run = slurm.submit("requeued")
    slurm.bed.until("a task end", run.checkpoints)
    slurm.ask("scontrol", "requeue", number)
    slurm.until("the job wait", "PENDING", "squeue", "--noheader", "--format=%T")
    slurm.require_mid_job(run)
    stored = len(run.checkpoints())

    # Slurm holds a requeued job back for two minutes.
    slurm.ask("scontrol", "update", f"JobId={number}", "StartTime=now")
    slurm.require_local_tables(number, run)
    resumed = sum(stage["resumed"] for stage in record(run.out)["timings"]["stages"])
    require(resumed == stored, f"{resumed} of {stored} stored tasks were resumed.")


def killed_samplers(slurm: Slurm) -> None:
    number, run = slurm.submit("killed", "--min-nodes", 2)
    slurm.bed.until("a task end", run.checkpoints)
    victims = samplers()
    require(len(victims) == len(NODES), f"There are {len(victims)} samplers.")
    for victim in victims:
        os.kill(victim, signal.SIGKILL)
    slurm.require_mid_job(run)
    slurm.require_local_tables(number, run)


def bad_input(slurm: Slurm) -> None:
    number, _ = slurm.submit("bad", "--db", "missing.tsv")
    slurm.require_status(number, 2)
    require("missing.tsv" in slurm.log("bad"), "The log does not name the missing file.")


def run_inside(job: str, folder: str) -> None:
    try:
        slurm = Slurm(Path(folder), Job(Path(job)))
        for case in (two_jobs_at_once, requeued, killed_samplers, bad_input):
            case(slurm)
            require(not samplers(), "A sampler outlived its job.")
            print(f"{case.__name__}: passed")
    except Failure as failure:
        logs = [log for log in sorted(Path(folder).glob("*.log")) if not log.name.startswith("command")]
        sys.exit("\n".join([f"FAILED: {failure}", *(f"{log.name}:\n{log.read_text()[-3000:]}" for log in logs)]))


def main() -> None:
    require_namespaces()
    os.environ["IONWEAVE"] = program()
    folder = new_folder()
    job = run_locally(folder / "job", "annotate", *EXAMPLE, "--chains", 32, "--sweeps", 1024, "--max-sweeps", 1024)
    ended = isolated(job.folder, folder / "slurm")
    print(ended.stdout + ended.stderr, end="")
    sys.exit(ended.returncode)


if __name__ == "__main__":
    if sys.argv[1:2] == ["inside"]:
        run_inside(*sys.argv[2:])
    else:
        main()
