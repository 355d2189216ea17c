"""What the benchmarks share: the published program, the reference data, timing, and reading tables."""
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("IONWEAVE_DATA", ROOT.parent / "shared" / "data"))
STANDARDS = DATA / "standards"
CASES = [(mixture, polarity) for mixture in ("std1", "std3") for polarity in ("negative", "positive")]
LIVER_JOB = ["annotate", DATA / "samples/liver-positive.csv", "--polarity", "positive", "--db", DATA / "libraries/hmdb.tsv.gz"]
SHRINK = int(os.environ.get("IONWEAVE_SHRINK", "1"))

_scratch = tempfile.TemporaryDirectory(prefix="ionweave-bench-")
_program = os.environ.get("IONWEAVE")


@dataclass(frozen=True)
class Cost:
    """Of a whole process. Its peak memory is never less than the script's when it starts."""
    seconds: float
    cpu_seconds: float
    megabytes: float
    printed: str = ""
    result: "Path | None" = None

    def figures(self) -> dict[str, object]:
        return {"seconds": self.seconds, "cpu_seconds": self.cpu_seconds, "megabytes": round(self.megabytes)}


class Targets:
    missed = False

    def check(self, target: str, is_met: bool) -> None:
        self.missed |= not is_met
        print(f"{target}: {'met' if is_met else 'MISSED'}" + (" (at a reduced size, which proves nothing)" if SHRINK > 1 else ""), flush=True)


def program() -> str:
    """The program named by IONWEAVE, or else a fresh Release build."""
    global _program
    if not _program:
        folder = new_folder()
        subprocess.run(["dotnet", "publish", ROOT / "src/Cli", "-c", "Release", "-o", folder], check=True, stdout=subprocess.DEVNULL)
        _program = str(folder / "ionweave")
    return _program


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=_scratch.name))


def timed(*command: object) -> Cost:
    """Runs any program, and ends the script if it fails."""
    with tempfile.TemporaryFile("w+") as printed, tempfile.TemporaryFile("w+") as messages:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen([*map(str, command)], stdout=printed, stderr=messages).pid, 0)
        seconds = time.perf_counter() - start
        printed.seek(0)
        messages.seek(0)
        if status:
            sys.exit(messages.read() or f"{command} failed")
        return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, printed.read())


def measure(*arguments: object) -> Cost:
    """Runs a command into a new folder."""
    out = new_folder()
    return replace(timed(program(), *arguments, "--out", out), result=out)


def run(*arguments: object) -> Path:
    return measure(*arguments).result


@cache
def with_decoys(features: int, samples: int, formulas: int) -> tuple[Path, list[object]]:
    """A simulated study, and the job that annotates it with its database filled up with decoys."""
    study, decoys = run("simulate", "--features", features, "--samples", samples, "--polarity", "positive"), new_folder() / "decoys.tsv"
    count = formulas - len({row["formula"] for row in rows(study / "db.tsv")})
    timed(program(), "decoys", "--count", count, "--exclude", study / "db.tsv", "--out", decoys)
    return study, ["annotate", study / "features.csv", "--polarity", "positive", "--db", study / "db.tsv", "--db", decoys]


def standards_job(mixture: str, polarity: str, database: str = "db-1000.tsv") -> list[object]:
    return ["annotate", STANDARDS / mixture / polarity / f"{mixture.capitalize()}.csv", "--polarity", polarity,
            "--db", STANDARDS / mixture / database, "--adducts", STANDARDS / f"adducts-{polarity}.txt", "--flat-prior"]


def rows(path: Path, delimiter: str = "\t") -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def record(result: Path) -> dict:
    return json.loads((result / "run.json").read_text())


def run_parts(usage: str, *parts: Callable[[], None]) -> None:
    """Runs the parts that the command line names, or all."""
    by_name = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(usage)
    for name in sys.argv[1:] or by_name:
        by_name[name]()


def show(label: str, figures: dict[str, object]) -> None:
    print(f"{label:34}", "  ".join(f"{name} {value:.3f}" if isinstance(value, float) else f"{name} {value}" for name, value in figures.items()), flush=True)
