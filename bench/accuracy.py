#!/usr/bin/env python3
"""Measures accuracy, calibration and repeatability.

usage: accuracy.py [standards] [neighbours] [dilutions] [liver] [calibration] [agreement]     (default: all)
"""
import gzip
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path
from statistics import mean

from harness import CASES, DATA, LIVER_JOB, STANDARDS, record, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
from score_standards import score, tpr_at  # noqa: E402

LIVER = DATA / "samples" / "liver-negative.csv"


def beliefs(result: Path) -> dict[str, float]:
    return {row["formula"]: float(row["probability"]) for row in rows(result / "compounds.tsv")}


def standards() -> None:
    for database in ("db-1000.tsv", "present.tsv"):
        scores = []
        for mixture, polarity in CASES:
            result = run(*standards_job(mixture, polarity, database))
            scores.append(score(result, STANDARDS / mixture, polarity, STANDARDS / mixture / database))
            show(f"{database} {mixture} {polarity}", scores[-1] | {"converged": record(result)["converged"]})
        show(f"{database} mean", {name: float(mean(case[name] for case in scores)) for name in scores[0]})


def neighbours() -> None:
    database = "db-1000.tsv"
    scores = [score(run(*standards_job(mixture, polarity), "--neighbours", "on"), STANDARDS / mixture, polarity, STANDARDS / mixture / database) for mixture, polarity in CASES]
    show("--neighbours on, mean", {name: float(mean(case[name] for case in scores)) for name in scores[0]})


def dilutions() -> None:
    """The other injections of the mixtures, which have no labelled peaks but the same compounds."""
    for suffix in ("new_1", "_2", "_1in10", "_1in100"):
        rates, sure = [], []
        for mixture, polarity in CASES:
            job = standards_job(mixture, polarity)
            job[1] = job[1].with_stem(job[1].stem + suffix)
            if not job[1].exists():
                continue
            present = {row["formula"] for row in rows(STANDARDS / mixture / "present.tsv")}
            belief = beliefs(run(*job))
            scored = [(belief.get(formula, 0.0), formula in present) for formula in {row["formula"] for row in rows(STANDARDS / mixture / "db-1000.tsv")}]
            rates.append((tpr_at(0.05, scored), tpr_at(0.01, scored)))
            sure += [is_present for probability, is_present in scored if probability >= 0.9]
        show(f"Std*{suffix}", {"tpr_at_5": mean(r[0] for r in rates), "tpr_at_1": mean(r[1] for r in rates), "sure_calls": len(sure) / len(rates), "sure_precision": float(mean(sure))})


def atoms(formula: str) -> frozenset[tuple[str, int]]:
    return frozenset((element, int(count or 1)) for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula))


def netid_opinions() -> dict[str, dict[str, str]]:
    ids = sorted((row["groupId"] for row in rows(LIVER, ",")), key=int)
    return {ids[int(row["peak_id"]) - 1]: row for row in rows(LIVER.with_suffix(".netid.csv"), ",")}


def liver() -> None:
    """Compares [M-H]- calls with NetID's metabolites, among the formulas that a library holds."""
    netid = netid_opinions()
    common = Path(__file__).parent.parent / "src/Chemistry/common-metabolites.tsv"
    for name, library in (("common", common), ("kegg", DATA / "libraries/kegg.tsv.gz")):
        listed = {atoms(line.split("\t")[2]) for line in read_lines(library) if not line.startswith("#")}
        wanted = {feature for feature, row in netid.items() if row["class"] == "Metabolite" and atoms(row["formula"]) in listed}
        for label, options in (("joint", []), ("joint, no neighbours", ["--neighbours", "off"]), ("mass 3 ppm", ["--model", "mass", "--ppm", 3])):
            result = run("annotate", LIVER, "--polarity", "negative", "--db", library, *options)
            calls = {row["feature_id"]: row["formula"] for row in rows(result / "features.tsv")
                     if row["formula"] and (row["adduct"], row["isotopologue"]) == ("[M-H]-", "M") and float(row["probability"]) > 0.5}
            same = {feature for feature in wanted if atoms(calls.get(feature, "")) == atoms(netid[feature]["formula"])}
            others = Counter(netid[feature]["class"] for feature in calls if feature not in same)
            show(f"liver {name} {label}", {"netid": len(wanted), "calls": len(calls), "recall": len(same) / len(wanted), "precision": len(same) / len(calls),
                                           "f1": 2 * len(same) / (len(wanted) + len(calls)), "netid_artifacts": others["Artifact"], "converged": record(result)["converged"]})


def read_lines(path: Path) -> list[str]:
    return (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode().splitlines()


def calibration_error(pairs: list[tuple[float, bool]]) -> float:
    bins = defaultdict(list)
    for probability, is_true in pairs:
        bins[min(9, int(10 * probability))].append(probability - is_true)
    return sum(abs(sum(errors)) for errors in bins.values()) / len(pairs)


def calibration() -> None:
    """Expected calibration error in ten bins. Probabilities below 0.05 are left out, since they would flatter it."""
    for features, samples, polarity in ((5000, 1, "negative"), (5000, 8, "positive"), (30000, 4, "positive")):
        study = run("simulate", "--features", features, "--samples", samples, "--polarity", polarity, "--seed", 7)
        result = run("annotate", study / "features.csv", "--polarity", polarity, "--db", study / "db.tsv")
        truth = {(row["feature_id"], row["formula"], row["adduct"], row["isotopologue"]) for row in rows(study / "truth.tsv")}
        present = {row["formula"] for row in rows(study / "present.tsv")}
        calls = [(float(row["probability"]), (row["feature_id"], row["formula"], row["adduct"], row["isotopologue"]) in truth) for row in rows(result / "annotations.tsv")]
        compounds = rows(result / "compounds.tsv")
        accepted = [row["formula"] in present for row in compounds if float(row["q_value"]) <= 0.05]
        show(f"simulated {features} x {samples} {polarity}", {
            "feature_ece": calibration_error([call for call in calls if call[0] >= 0.05]),
            "compound_ece": calibration_error([(float(row["probability"]), row["formula"] in present) for row in compounds if float(row["probability"]) >= 0.05]),
            "false_at_q_0.05": 1 - sum(accepted) / len(accepted), "found": sum(accepted) / len(present), "converged": record(result)["converged"]})


def agreement() -> None:
    """The share of compounds, among those above 0.05 in either run, on which two runs agree within 0.08."""
    jobs = {f"{mixture} {polarity}": standards_job(mixture, polarity) for mixture, polarity in CASES}
    jobs["liver positive hmdb"] = LIVER_JOB
    for name, job in jobs.items():
        first = beliefs(run(*job))
        for label, options in (("seed 2", ["--seed", 2]), ("unsharded", ["--unsharded"])):
            second = beliefs(run(*job, *options))
            gaps = [abs(first.get(f, 0) - second.get(f, 0)) for f in first | second if max(first.get(f, 0), second.get(f, 0)) > 0.05]
            show(f"{name} {label}", {"compounds": len(gaps), "agree": sum(gap <= 0.08 for gap in gaps) / len(gaps), "largest_gap": max(gaps)})


if __name__ == "__main__":
    run_parts(__doc__, standards, neighbours, dilutions, liver, calibration, agreement)
