#!/usr/bin/env python3
"""Measures the built-in library and the order of names against a released build. Exits with 1 on a missed target.

usage: IONWEAVE_RELEASED=PROGRAM names.py [library] [example] [naming]     (default: all)

library  the nine identified tables without --db, scored on all their truth rows
example  the bundled example without --db, scored on the simulator's truth
naming   the nine against HMDB, with its rows shuffled too: how often the first name of a right formula is the authors' name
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

targets = Targets()


def annotate(build: str, table: Path, polarity: str, *options: object) -> tuple[Path, float]:
    """The results, and the CPU seconds that they took."""
    out = new_folder()
    return out, timed(build, "annotate", table, "--polarity", polarity, *TABLES_ONLY, *options, "--out", out).cpu_seconds


def annotate_extract(build: str, truth: Path, *options: object) -> tuple[Path, float]:
    return annotate(build, truth.with_name(f"features-{polarity_of(truth)}.csv"), polarity_of(truth), *options)


def library() -> None:
    pooled: dict[str, list[Counter[str]]] = defaultdict(lambda: [Counter(), Counter()])
    for truth in TRUTHS:
        runs = [annotate_extract(build, truth) for build in (RELEASED, program())]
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


def count_names(result: Path, truth: Path, listed: dict[str, set[str]]) -> Counter[str]:
    """Of the features whose formula is right, has isomers, and has one of the authors' names for the feature in the database."""
    wanted: dict[tuple[str, str], set[str]] = defaultdict(set)
    for row in score_extracts.rows(truth):
        wanted[row["feature_id"], score_extracts.neutral(row["formula"])] |= spellings(row["name"])
    counts: Counter[str] = Counter()
    for row in rows(result / "features.tsv"):
        formula = score_extracts.neutral(row["formula"])
        names = wanted.get((row["feature_id"], formula), set())
        if names & listed.get(formula, set()):
            kind = "lipids" if any(" " in name for name in names & listed[formula]) else "others"
            counts.update({kind: 1, f"{kind} right": bool(names & spellings(row["name"].split("; ")[0]))})
    return counts


def naming() -> None:
    compounds = score_extracts.rows(HMDB)
    isomers: dict[str, list[str]] = defaultdict(list)
    for compound in compounds:
        isomers[score_extracts.neutral(compound["formula"])].append(compound["name"])
    listed = {formula: set[str]().union(*map(spellings, names)) for formula, names in isomers.items() if len(names) > 1}
    random.Random(1).shuffle(compounds)
    shuffled = new_folder() / "shuffled.tsv"
    shuffled.write_text("id\tname\tformula\n" + "".join(f"{row['id']}\t{row['name']}\t{row['formula']}\n" for row in compounds), "utf-8")
    shares = []
    for name, build in (("released", RELEASED), ("this build", program())):
        for database in (HMDB, shuffled):
            results = {truth: annotate_extract(build, truth, "--db", database, "--chains", 1)[0] for truth in TRUTHS}
            counts = sum((count_names(result, truth, listed) for truth, result in results.items()), Counter[str]())
            shares.append((counts["lipids right"] + counts["others right"]) / (counts["lipids"] + counts["others"]))
            figures: dict[str, object] = {kind: f"{counts[f'{kind} right']} of {counts[kind]}" for kind in ("lipids", "others")}
            show(f"{name}, {database.name}", figures | {"share": shares[-1]})
    targets.check("the first name is right more often than the release's, in any order", shares[2] == shares[3] > max(shares[:2]))


if __name__ == "__main__":
    if not RELEASED:
        sys.exit(__doc__)
    run_parts(__doc__, library, example, naming)
    sys.exit(targets.missed)
