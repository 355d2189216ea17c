"""A small job of every kind, each with its local run to compare with, and a cluster on a testbed to run it on."""
import gzip
import subprocess
from dataclasses import dataclass
from pathlib import Path

from harness import DATA, ROOT, program, timed
from testbed import Process, Testbed, address, require

COORDINATOR = 1
TIMED = ("run.json", "report.html", "efficiency.tsv")
EXAMPLE = [ROOT / "examples/features.csv", "--polarity", "positive"]


@dataclass(frozen=True)
class Run:
    """Where one run of a job writes. `mrm train` writes a model to `out`, and the rest beside it."""
    out: Path

    def checkpoints(self) -> list[Path]:
        return sorted(self.out.parent.glob("out*/.ionweave/tasks/*.task"))

    def tables(self) -> dict[str, bytes]:
        """Every result but those that hold timings."""
        files = [self.out, *self.out.parent.glob("out*/*")]
        return {file.name: file.read_bytes() for file in files if file.is_file() and file.name not in TIMED}


@dataclass(frozen=True)
class Job:
    """Its command line and its local run are kept in a folder."""
    folder: Path

    @property
    def arguments(self) -> list[str]:
        return (self.folder / "arguments").read_text().split("\n")

    @property
    def local(self) -> Run:
        return Run(self.folder / "out")


def run_locally(folder: Path, *arguments: object) -> Job:
    folder.mkdir()
    (folder / "arguments").write_text("\n".join(map(str, arguments)))
    job = Job(folder)
    timed(program(), *arguments, "--out", job.local.out, "--keep-checkpoints")
    return job


def make_certificates(folder: Path) -> None:
    subprocess.run([ROOT / "k8s/make-certificates.sh", folder / "tls"], check=True, capture_output=True)


def simulated(folder: Path, *options: object) -> Path:
    timed(program(), "simulate", "--features", 300, "--polarity", "positive", "--out", folder, *options)
    return folder


def many_short_tasks(folder: Path) -> Job:
    """Needs no reference data."""
    study = simulated(folder / "study")
    return run_locally(folder / "metassign", "annotate", study / "features.csv", "--polarity", "positive", "--db", study / "db.tsv",
                       "--model", "metassign", "--chains", 64, "--sweeps", 16, "--max-sweeps", 64)


def raw_cohort(folder: Path) -> Job:
    runs = simulated(folder / "raw-runs", "--samples", 24, "--raw", "--noise-points", 5)
    return run_locally(folder / "cliques-cohort", "cliques", runs / "samples.csv", "--polarity", "positive")


def thinned(source: Path, separator: str, step: int, target: Path) -> Path:
    records = gzip.decompress(source.read_bytes()).decode().split(separator)
    target.write_text(separator.join(records[::step]) + separator)
    return target


def every_kind(folder: Path) -> list[Job]:
    jobs = [many_short_tasks(folder)]

    def add(name: str, *arguments: object) -> Path:
        jobs.append(run_locally(folder / name, *arguments))
        return jobs[-1].local.out

    study = [folder / "study/features.csv", "--polarity", "positive"]
    add("joint", "annotate", *EXAMPLE, "--chains", 24, "--sweeps", 64, "--max-sweeps", 64)
    timed(program(), "simulate", "--features", 8000, "--polarity", "positive", "--out", folder / "large")
    add("joint-shards", "annotate", folder / "large/features.csv", "--polarity", "positive", "--sweeps", 32)
    timed(program(), "simulate", "--features", 300, "--polarity", "negative", "--out", folder / "negative")
    add("both-modes", "annotate", "--positive", study[0], "--negative", folder / "negative/features.csv", "--chains", 24, "--sweeps", 64)
    add("network", "annotate", *study, "--db", folder / "study/db.tsv", "--model", "network", "--chains", 48, "--sweeps", 64)
    runs = simulated(folder / "runs", "--samples", 64, "--runs")
    add("cohort", "annotate", runs / "samples.csv", "--polarity", "positive", "--db", runs / "db.tsv", "--model", "mass")
    add("converge", "converge", *EXAMPLE, "--chains", 24, "--sweeps", 64)
    add("benchmark", "benchmark", *study, "--present", folder / "study/present.tsv", "--decoys", "20,40",
        "--seeds", ",".join(map(str, range(1, 16))), "--models", "joint,mass")
    add("cliques", "cliques", DATA / "cliques/features.csv", "--raw", DATA / "cliques/standards.mzXML", "--polarity", "positive",
        "--searches", 24)
    jobs.append(raw_cohort(folder))

    training = [thinned(DATA / "spectra/train.msp.gz", "\n\n", 40, folder / "train.msp"), "--min-structures", 6]
    add("mrm-pooled", "mrm", "train", *training)
    model = add("mrm-fragpred", "mrm", "train", *training, "--method", "fragpred")
    targets = ["--model", model, "--candidates", thinned(DATA / "spectra/candidates.tsv.gz", "\n", 7, folder / "candidates.tsv")]
    header, *transitions = (add("mrm-design", "mrm", "design", *targets, "--transitions", 2) / "panel.tsv").read_text().splitlines()
    measured = folder / "measured.tsv"
    measured.write_text(f"{header}\tdetected\n" + "".join(f"{row}\t{number % 2}\n" for number, row in enumerate(transitions)))
    add("mrm-rank", "mrm", "rank", measured, *targets)
    add("mrm-evaluate", "mrm", "evaluate", thinned(DATA / "spectra/test.msp.gz", "\n\n", 20, folder / "test.msp"),
        "--model", model, "--candidates", DATA / "spectra/candidates.tsv.gz", "--transitions", 2)
    return jobs


class Cluster:
    """One job over TLS, with its coordinator on host 1 and one-thread samplers on the others."""

    def __init__(self, bed: Testbed, job: Job, failure_seconds: int, meeting_point: str = f"{address(COORDINATOR)}:7400") -> None:
        tls = job.folder.parent / "tls"
        self.bed = bed
        self.job = job
        self.run = Run(bed.folder / "out")
        self.tasks = len(job.local.checkpoints())
        self.meeting_point = meeting_point
        self.shared: list[object] = ["--tls-cert", tls / "tls.crt", "--tls-key", tls / "tls.key", "--tls-ca", tls / "ca.crt",
                                     "--failure-timeout", failure_seconds, "--log-format", "json"]

    def sampler(self, host: int, *options: object) -> Process:
        """Those on even hosts read the job's files in place, and the others are sent them."""
        root = [] if host % 2 else ["--data-root", self.job.folder.parent]
        command = [program(), "node", "--join", self.meeting_point, "--threads", 1, *root, *self.shared, *options]
        return self.bed.start(host, f"sampler{host}", command)

    def coordinator(self, *options: object) -> Process:
        listen = [] if "--listen" in options else ["--listen", self.meeting_point]
        command = [program(), *self.job.arguments, "--out", self.run.out, "--keep-checkpoints", *listen, *self.shared, *options]
        return self.bed.start(COORDINATOR, "coordinator", command)

    def done(self) -> int:
        return len(self.run.checkpoints())

    def require_mid_job(self, what: str) -> None:
        require(0 < self.done() < self.tasks, f"With {self.done()} of {self.tasks} tasks stored, {what} was not mid-job.")

    def require_local_tables(self, coordinator: Process) -> None:
        self.bed.until("the job end", lambda: coordinator.status is not None)
        require(coordinator.status == 0, f"The job exited with {coordinator.status}.")
        require(self.run.tables() and self.run.tables() == self.job.local.tables(), "The tables differ from the local run's.")
        require(not coordinator.events("restarted"), "The coordinator's actor system stopped.")
