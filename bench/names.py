#!/usr/bin/env python3
"""Measures the built-in library and the order of names against a released build. Exits with 1 on a missed target.

usage: IONWEAVE_RELEASED=PROGRAM names.py [library] [example] [naming]     (default: all)

library  the nine identified tables without --db, scored on all their truth rows
example  the bundled example without --db, scored on the simulator's truth
naming   how often the first name from HMDB, shuffled too, is the authors', over the nine tables' features that HMDB names among isomers
"""
import os
import random
import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

from harness import DATA, ROOT, Targets, new_folder, program, rows, run, run_parts, show, timed
from real import HMDB, TABLES_ONLY, TRUTHS, label, polarity_of

sys.path.insert(0, str(DATA.parent / "tools"))
import score_extracts  # noqa: E402

RELEASED = os.environ.get("IONWEAVE_RELEASED", "")
LIPID_CLASSES = {"lysopc": "lpc", "lysope": "lpe", "ceramide": "cer", "glucosylceramide": "hexcer", "galactosylceramide": "hexcer"}
MASSES = {"C": 12, "H": 1.00782503, "N": 14.003074, "O": 15.9949146, "P": 30.973762, "S": 31.9720712, "Cl": 34.9688527, "I": 126.904473}
PROTON = 1.0072765

targets = Targets()


def annotate(build: str, table: Path, polarity: str, *options: object) -> tuple[Path, float]:
    """The results, and the CPU seconds that they took."""
    out = new_folder()
    return out, timed(build, "annotate", table, "--polarity", polarity, *TABLES_ONLY, *options, "--out", out).cpu_seconds


def library() -> None:
    pooled: dict[str, list[Counter[str]]] = defaultdict(lambda: [Counter(), Counter()])
    for truth in TRUTHS:
        table = truth.with_name(f"features-{polarity_of(truth)}.csv")
        runs = [annotate(build, table, polarity_of(truth)) for build in (RELEASED, program())]
        old, new = scores = [score_extracts.score(result, truth, truth) for result, _ in runs]
        for group in (truth.parent.name, "all"):
            for total, score in zip(pooled[group], scores):
                total.update(score)
        show(label(truth), {**changes(old, new), "cpu_ratio": runs[1][1] / runs[0][1]})
    show("the nine, pooled", changes(*pooled["all"]))
    lipids, (old, new) = pooled["npc-lipids"][1], pooled["netid-liver"]
    targets.check(f"first on npc-lipids is {lipids['first'] / lipids['listed']:.3f}, at least 0.85",
                  lipids["first"] >= 0.85 * lipids["listed"])
    targets.check("the liver's first and sure calls do not fall", new["first"] >= old["first"] and new["sure_right"] >= old["sure_right"])


def changes(old: Counter[str], new: Counter[str]) -> dict[str, object]:
    return {"rows": new["listed"]} | {name: f"{old[name]} to {new[name]}" for name in ("first", "sure_right", "sure_wrong")}


def example() -> None:
    study = run("simulate", "--polarity", "positive")
    targets.check("simulate writes the example", (study / "features.csv").read_bytes() == (ROOT / "examples/features.csv").read_bytes())
    present = {row["formula"] for row in rows(study / "truth.tsv")}
    counts = []
    for name, build in (("released", RELEASED), ("this build", program())):
        result, cpu_seconds = annotate(build, study / "features.csv", "positive")
        calls = [row["formula"] in present for row in rows(result / "compounds.tsv") if float(row["q_value"]) <= 0.05]
        counts.append((calls.count(True), calls.count(False) / len(calls)))
        show(f"the example, {name}", {"true_at_q5": calls.count(True), "false_at_q5": calls.count(False), "cpu_seconds": cpu_seconds})
    (old_true, old_false), (new_true, new_false) = counts
    targets.check("no fewer true formulas, and a false share within 0.05 or the release's",
                  new_true >= old_true and new_false <= max(0.05, old_false))


def spellings(name: str) -> set[str]:
    """Cruder than the program's own matching, and independent of it: it knows no synonyms. A lipid counts by its class and carbons."""
    name = name.lower().strip()
    found = set()
    if lipid := re.match(r"([a-z][a-z0-9]*?)[ (]+((?:[op]-|[dt]|dm)?\d+:\d+.*)", name):
        chains = lipid[2].split(" and/or ")[0]
        carbons = sum(map(int, re.findall(r"(\d+):\d", chains)))
        found.add(f"{LIPID_CLASSES.get(lipid[1], lipid[1])} {carbons} {bool(re.search(r'[op]-[0-9]|dm[0-9]', chains))}")
    for part in [name, *re.split(r" \(|\)$| (?=car\()", name)]:
        plain = re.sub(r"(?<![a-z0-9])(l|d|dl|\([rs]\))-", "", part).replace("ic acid", "ate")
        found.add(re.sub(r"[^a-z0-9]", "", plain))
    return found - {""}


def first_names(build: str, database: Path, formulas: set[str]) -> dict[str, str]:
    """A formula's names do not depend on the table or the model, so one peak for each formula will do."""
    table = new_folder() / "peaks.csv"
    masses = {sum(MASSES[element] * int(count) for element, count in re.findall(r"(\D+)(\d+)", formula)) for formula in formulas}
    table.write_text("mz,rt_seconds\n" + "".join(f"{mass + PROTON:.6f},300\n" for mass in sorted(masses)))
    result, _ = annotate(build, table, "positive", "--db", database, "--model", "mass", "--ppm", 2)
    return {score_extracts.neutral(row["formula"]): row["name"].split("; ")[0] for row in rows(result / "compounds.tsv")}


def naming() -> None:
    compounds = score_extracts.rows(HMDB)
    isomers: dict[str, list[str]] = defaultdict(list)
    for compound in compounds:
        isomers[score_extracts.neutral(compound["formula"])].append(compound["name"])
    wanted: dict[tuple[Path, str, str], set[str]] = defaultdict(set)
    for truth in TRUTHS:
        for row in score_extracts.rows(truth):
            formula = score_extracts.neutral(row["formula"])
            if len(isomers[formula]) > 1 and (names := spellings(row["name"]) & set[str]().union(*map(spellings, isomers[formula]))):
                wanted[truth, row["feature_id"], formula] |= names
    random.Random(1).shuffle(compounds)
    shuffled = new_folder() / "shuffled.tsv"
    shuffled.write_text("id\tname\tformula\n" + "".join(f"{row['id']}\t{row['name']}\t{row['formula']}\n" for row in compounds), "utf-8")
    right = []
    for name, build in (("released", RELEASED), ("this build", program())):
        for database in (HMDB, shuffled):
            first = first_names(build, database, {formula for _, _, formula in wanted})
            verdicts: dict[str, list[bool]] = {"lipids": [], "others": []}
            for (_, _, formula), names in wanted.items():
                verdicts["lipids" if any(" " in key for key in names) else "others"].append(bool(names & spellings(first[formula])))
            right.append(sum(map(sum, verdicts.values())))
            show(f"{name}, {database.name}", {kind: f"{sum(each)} of {len(each)}" for kind, each in verdicts.items()})
    targets.check("the first name is right more often than the release's, in any order", right[2] == right[3] > max(right[:2]))


if __name__ == "__main__":
    if not RELEASED:
        sys.exit(__doc__)
    run_parts(__doc__, library, example, naming)
    sys.exit(targets.missed)
