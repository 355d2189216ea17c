#!/usr/bin/env python3
"""Measures `ionweave cliques` against its targets and the original CliqueMS. Exits with 1 on a miss.

usage: cliques.py [standards] [lipids] [large] [reading] [coelution] [chance]
"""
import base64
import math
import random
import re
import sys
import zlib
from array import array
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from statistics import StatisticsError, correlation, mean, median

from harness import DATA, ROOT, new_folder, program, record, rows, run, run_parts, show, timed

FULL_RUN = DATA / "cliques/full-run"
LIPID_TABLE, LIPID_RUN = DATA / "raw/lipid-cohort/QC2.features.csv", DATA / "raw/lipid-cohort/QC2.mzML"
POSITIVE = ["--polarity", "positive"]
SCAN_SECONDS = 0.25
SHIFTS = [1.007276, 22.989218, -17.003289, 18.033826, 38.963158, 44.971163]
misses: list[str] = []


def target(name: str, is_met: bool) -> str:
    if not is_met:
        misses.append(name)
    return "met" if is_met else "MISSED"


def figures_of(*arguments: object) -> dict[str, float]:
    return timed(program(), *arguments).figures()


def best_rows(out: Path) -> dict[str, dict[str, str]]:
    return {row["feature_id"]: row for row in rows(out / "cliques.tsv") if row["rank"] == "1"}


def right_masses(out: Path) -> tuple[int, int]:
    """The compounds and the labelled features that have their neutral mass, within 10 ppm, at rank 1."""
    best = best_rows(out)
    right = [label["compound"] for label in rows(FULL_RUN / "truth.tsv")
             if abs(float(best[label["id"]]["neutral_mass"] or 0) / float(label["neutral_mass"]) - 1) <= 1e-5]
    return len(set(right)), len(right)


def standards() -> None:
    job = ["cliques", FULL_RUN / "features.csv", "--edges", FULL_RUN / "edges.tsv", *POSITIVE]
    outs = [run(*job, "--seed", seed) for seed in range(1, 21)]
    likelihoods = [record(out)["log_likelihood"] for out in outs]
    compounds, features = map(min, zip(*map(right_masses, outs)))
    show("standards, worst of 20 seeds", {"log_likelihood": min(likelihoods), "compounds": compounds, "features": features,
                                          "target": target("standards", min(likelihoods) >= -251.65 and compounds == 9 and features >= 42)})
    table = ["--adducts", DATA / "cliques/adducts-positive.tsv"]
    for label, options in {"CliqueMS's adducts": table, "CliqueMS's adducts and score": [*table, "--score", "paper"]}.items():
        show(label, dict(zip(("compounds", "features"), right_masses(run(*job, *options)))))


def lipids() -> None:
    outs = [new_folder() for _ in range(5)]
    costs = [figures_of("cliques", LIPID_TABLE, "--raw", LIPID_RUN, *POSITIVE, "--seed", seed + 1, "--out", out) for seed, out in enumerate(outs)]
    cost = {name: median(one[name] for one in costs) for name in costs[0]}
    likelihoods = [record(out)["log_likelihood"] for out in outs]
    show("QC2, median of 5 seeds", {**cost, "edges": record(outs[0])["edges"], "worst_log_likelihood": min(likelihoods), "best": max(likelihoods),
                                    "target": target("QC2", cost["seconds"] <= 4 and cost["megabytes"] <= 500 and min(likelihoods) > -89704.37)})
    best = list(best_rows(outs[0]).values())
    known = [row for row in rows(DATA / "raw/compounds.tsv") if row["file"].endswith(LIPID_RUN.name)]
    found = [min((row for row in best if abs(float(row["mz"]) / float(lipid["mz"]) - 1) < 6e-6),
                 key=lambda row: abs(float(row["rt_seconds"]) - float(lipid["apex_rt_s"]))) for lipid in known]
    show("QC2, known lipids", {"listed": len(known), "right_with_several_adducts": sum(row["adduct"] == "[M+H]+" and int(row["adduct_count"]) > 1 for row in found)})


def chance() -> None:
    """How many neutral masses QC2 gives when four common adducts are replaced by ones that cannot be there."""
    true, false = new_folder() / "true.tsv", new_folder() / "false.tsv"
    true.write_text("adduct\tfrequency\n[M+H]+\t0.6\n[M+Na]+\t0.1\n[M+NH4]+\t0.05\n[M+K]+\t0.015\n[M+H-H2O]+\t0.08\n")
    false.write_text("adduct\tfrequency\n[M+H]+\t0.6\n[M+Be+H]+\t0.1\n[M+Al]+\t0.05\n[M+Sc]+\t0.015\n[M-F]+\t0.08\n")
    for score in ("full", "paper"):
        show(f"QC2 masses, {score} score", {
            name: record(run("cliques", LIPID_TABLE, "--raw", LIPID_RUN, *POSITIVE, "--adducts", table, "--score", score))["neutral_masses"]
            for name, table in (("real_adducts", true), ("impossible_adducts", false))})


@dataclass
class Feature:
    compound: int
    mz: float
    first_scan: int
    intensities: list[float]


def elute(rng: random.Random, compound: int, apex_seconds: float, width_seconds: float, ion_count: int, log_heights: tuple[float, float] = (3.5, 5.5)) -> list[Feature]:
    """A tailing peak, seen as adducts and their 13C partners. Each point has 10% noise and counting noise, and is lost below 100 counts."""
    mass, features = rng.uniform(100, 900), []
    first = max(0, int((apex_seconds - 4 * width_seconds) / SCAN_SECONDS))
    offsets = [(scan * SCAN_SECONDS - apex_seconds) / width_seconds for scan in range(first, first + int(10 * width_seconds / SCAN_SECONDS))]
    shape = [math.exp(-0.5 * (z / 1.5 if z > 0 else z) ** 2) for z in offsets]
    for ion in range(ion_count):
        height = 10 ** rng.uniform(*log_heights) if ion % 2 == 0 else max(250, height * mass / 1600)
        noisy = [rng.gauss(height * share, 0.1 * height * share + 3 * math.sqrt(height * share)) for share in shape]
        mz = (mass + SHIFTS[ion // 2] + ion % 2 * 1.003355) * (1 + rng.gauss(0, 1e-6))
        features.append(Feature(compound, mz, first, [value if value >= 100 else 0 for value in noisy]))
    return features


def write_run(features: list[Feature]) -> tuple[Path, Path]:
    folder, points = new_folder(), defaultdict(list)
    with (folder / "features.csv").open("w") as table:
        table.write("id,mz,mzmin,mzmax,rt,rtmin,rtmax,maxo\n")
        for number, feature in enumerate(features):
            seen = [(value, feature.first_scan + i) for i, value in enumerate(feature.intensities) if value]
            for value, scan in seen:
                points[scan].append((feature.mz, value))
            times = (scan * SCAN_SECONDS for _, scan in (max(seen), seen[0], seen[-1]))
            table.write(",".join(map(str, [number, feature.mz, feature.mz - 1e-4, feature.mz + 1e-4, *times, max(seen)[0]])) + "\n")
    with (folder / "run.mzML").open("w") as file:
        file.write("<mzML><run><spectrumList>\n")
        for scan in range(max(points) + 1):
            file.write(spectrum(scan * SCAN_SECONDS, sorted(points[scan])))
        file.write("</spectrumList></run></mzML>\n")
    return folder / "features.csv", folder / "run.mzML"


def spectrum(seconds: float, points: list[tuple[float, float]]) -> str:
    arrays = "".join(
        f'<binaryDataArray><cvParam accession="MS:{bits}"/><cvParam accession="MS:1000574"/><cvParam accession="MS:{kind}"/>'
        f"<binary>{base64.b64encode(zlib.compress(array(code, (point[column] for point in points)).tobytes())).decode()}</binary></binaryDataArray>"
        for column, (kind, bits, code) in enumerate([(1000514, 1000523, "d"), (1000515, 1000521, "f")]))
    return (f'<spectrum defaultArrayLength="{len(points)}"><cvParam accession="MS:1000511" value="1"/><scanList><scan>'
            f'<cvParam accession="MS:1000016" value="{seconds}" unitAccession="UO:0000010"/></scan></scanList>'
            f"<binaryDataArrayList>{arrays}</binaryDataArrayList></spectrum>\n")


def large() -> None:
    rng, features = random.Random(1), []
    while len(features) < 30_000:
        features += elute(rng, len(features), rng.uniform(20, 1200), rng.uniform(1, 3), rng.randint(1, 10))
    table, raw = write_run(features[:30_000])
    out = new_folder()
    cost = figures_of("cliques", table, "--raw", raw, *POSITIVE, "--rt-unit", "s", "--out", out)
    show("30,000 features in 20 minutes", {**cost, "edges": record(out)["edges"], "target": target("large", cost["seconds"] <= 30)})


def reading() -> None:
    """The reader beside the library that it inflates with, in one process, and then its memory on a file of 1 GB."""
    simulated = run("simulate", "--features", 20_000, "--samples", 1, *POSITIVE, "--raw", "--noise-points", 1920) / "run_1.mzML"
    head, body, tail = re.split(r"(?s)(<spectrum .*</spectrum>)", LIPID_RUN.read_text(encoding="latin-1"))

    def repeated(size: float) -> Path:
        path = new_folder() / "repeated.mzML"
        with path.open("w", encoding="latin-1") as file:
            file.writelines([head, *[body] * math.ceil(size / len(body)), tail])
        return path

    for label, path in (("50 MB, simulated", simulated), ("50 MB, QC2's spectra", repeated(5e7))):
        printed = timed("dotnet", "run", "--project", ROOT / "bench/Kernels", "-c", "Release", "--", "reading", path).printed
        cpu, wall = ({line.split()[0]: float(line.split()[column]) for line in printed.splitlines()[-3:]} for column in (1, 2))
        ratio = (cpu["read"] - cpu["hash"]) / cpu["inflate"]
        show(label, {"cpu_over_inflating": cpu["read"] / cpu["inflate"], "without_sha256": ratio,
                     "time_over_inflating": wall["read"] / wall["inflate"], "target": target(label, ratio <= 1.5)})
    cost = figures_of("inspect", repeated(1e9))
    show("1 GB, QC2's spectra", {**cost, "target": target("1 GB", cost["megabytes"] <= 500 and cost["seconds"] <= 1000 / 150)})


def adjusted_mutual_information(first: list[object], second: list[object]) -> float:
    """Vinh, Epps and Bailey (2010), with the larger entropy as the norm."""
    n, a, b = len(first), Counter(first), Counter(second)

    def information(both: int, x: int, y: int) -> float:
        return both / n * math.log(n * both / (x * y))

    mutual = sum(information(both, a[x], b[y]) for (x, y), both in Counter(zip(first, second)).items())
    expected = sum(information(both, x, y) * math.comb(x, both) * math.comb(n - x, y - both) / math.comb(n, y)
                   for x in a.values() for y in b.values() for both in range(max(1, x + y - n), min(x, y) + 1))
    entropy = max(sum(information(x, x, x) for x in counts.values()) for counts in (a, b))
    return (mutual - expected) / (entropy - expected)


def pearson(first: Feature, second: Feature) -> float:
    """Over the scans that show either feature. A negative value makes no edge."""
    a, b = ({feature.first_scan + i: value for i, value in enumerate(feature.intensities) if value} for feature in (first, second))
    scans = sorted(a.keys() | b.keys())
    try:
        return max(0, correlation([a.get(scan, 0) for scan in scans], [b.get(scan, 0) for scan in scans]))
    except StatisticsError:
        return 0


def coelution() -> None:
    separate("strong", (3.5, 5.5))
    separate("weak", (2.4, 3.2))


def separate(strength: str, log_heights: tuple[float, float]) -> None:
    """Mixtures of 2 to 4 compounds of 6 features, 4.4 s wide at half height, each a fixed time after the last. 20 trials a cell."""
    rng, features, trials = random.Random(1), [], defaultdict(list)
    shifts, sizes = (0, 1, 1.5, 2, 2.5, 3, 4, 6), (2, 3, 4)
    for number, (size, shift) in enumerate((size, shift) for size in sizes for shift in shifts for _ in range(20)):
        trials[size, shift].append(range(len(features), len(features) + 6 * size))
        for compound in range(size):
            features += elute(rng, compound, 10 + 40 * number + compound * shift, 1.5, 6, log_heights)
    table, raw = write_run(features)
    edges = table.with_name("pearson.tsv")
    edges.write_text("id1\tid2\tcosine\n" + "".join(f"{i}\t{j}\t{pearson(features[i], features[j]):.10f}\n"
                                                    for cell in trials.values() for trial in cell for i, j in combinations(trial, 2)))
    for name, source in (("cosine", ["--raw", raw]), ("Pearson", ["--edges", edges])):
        best = best_rows(run("cliques", table, *source, *POSITIVE, "--rt-unit", "s"))
        for size in sizes:
            show(f"AMI, {size} {strength} compounds, {name}", {
                f"{shift}s": mean(adjusted_mutual_information([features[i].compound for i in trial], [best[str(i)]["clique"] for i in trial])
                                  for trial in trials[size, shift]) for shift in shifts})


if __name__ == "__main__":
    run_parts(__doc__, standards, lipids, chance, reading, coelution, large)
    sys.exit(bool(misses))
