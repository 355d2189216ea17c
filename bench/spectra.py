#!/usr/bin/env python3
"""Measures what MS/MS spectra add to the joint model, against HMDB with default settings. Exits with 1 on a missed target.

usage: spectra.py [mixture] [liver] [enumerated] [withheld] [fdr]     (default: all)

mixture     the eleven standards of si11-mix, and its 17 in-source fragments
liver       both tables of netid-liver, and the CPU time that their spectra add
enumerated  the same with every plausible formula in place of a database
withheld    the same without half of the identified formulas
fdr         --check-fdr formulas on the same
"""
import sys
from collections import Counter
from pathlib import Path

from harness import DATA, Cost, Targets, measure, new_folder, record, rows, run_parts, show

sys.path.insert(0, str(DATA.parent / "tools"))
import score_extracts  # noqa: E402

HMDB = DATA / "libraries/hmdb.tsv.gz"
MIXTURE = DATA / "extracts/si11-mix/truth-positive.tsv"
LIVER = sorted((DATA / "extracts/netid-liver").glob("truth-*.tsv"))
SIDES = {"without spectra": False, "with spectra": True}

targets = Targets()


def annotate(truth: Path, has_spectra: bool, *options: object) -> Cost:
    polarity = truth.stem.rpartition("-")[2]
    spectra = ["--spectra", truth.with_name(f"spectra-{polarity}.mgf")] if has_spectra else []
    return measure("annotate", truth.with_name(f"features-{polarity}.csv"), "--polarity", polarity, *spectra, *options)


def folder(cost: Cost) -> Path:
    assert cost.result
    return cost.result


def mixture() -> None:
    standards = {row["formula"] for row in rows(MIXTURE)}
    fragments = rows(MIXTURE.with_name("fragments-positive.tsv"))
    for side, has_spectra in SIDES.items():
        result = folder(annotate(MIXTURE, has_spectra, "--db", HMDB))
        called = {row["feature_id"]: row["formula"] for row in rows(result / "features.tsv")}
        belief = {row["formula"]: float(row["probability"]) for row in rows(result / "compounds.tsv")}
        miscalled = sum(called[row["feature_id"]] not in ("", row["parent_formula"]) for row in fragments)
        found = sum(belief.get(formula, 0) > 0.5 for formula in standards)
        show(f"si11-mix {side}", {"fragments_as_another_compound": miscalled,
                                  "as_their_parent": sum(called[row["feature_id"]] == row["parent_formula"] for row in fragments),
                                  "standards_above_half": found, "weakest": min(belief.get(formula, 0.0) for formula in standards)})
    targets.check("at most 2 of the 17 fragments are called another compound", miscalled <= 2)
    targets.check("all 11 standards are found", found == len(standards))


def liver() -> None:
    seconds = dict.fromkeys(SIDES.values(), 0.0)
    for truth in LIVER:
        first = {}
        for side, has_spectra in SIDES.items():
            cost = annotate(truth, has_spectra, "--db", HMDB)
            score = score_extracts.score(folder(cost), truth, HMDB)
            first[has_spectra] = score["first"]
            seconds[has_spectra] += cost.cpu_seconds
            show(f"{truth.stem} {side}", {name: score[name] for name in ("listed", "first", "sure_right", "sure_wrong")})
        targets.check("spectra do not lower first", first[True] >= first[False])
    show("liver", {"cpu_ratio": seconds[True] / seconds[False]})
    targets.check("spectra add at most 15% of CPU time", seconds[True] <= 1.15 * seconds[False])


def enumerated() -> None:
    for side, has_spectra in SIDES.items():
        total: Counter[str] = Counter()
        for truth in LIVER:
            # A flat prior keeps the built-in library from pointing to the answer.
            total.update(score_extracts.score(folder(annotate(truth, has_spectra, "--enumerate", "default", "--flat-prior")), truth, truth))
        show(f"enumerated {side}", {name: total[name] for name in ("listed", "first", "sure_right", "sure_wrong")})


def withheld() -> None:
    for side, has_spectra in SIDES.items():
        total: Counter[str] = Counter()
        for truth in LIVER:
            halved = new_folder() / "halved.tsv"
            score_extracts.withhold(truth, HMDB, halved)
            total.update(score_extracts.score(folder(annotate(truth, has_spectra, "--db", halved)), truth, halved))
        show(f"withheld {side}", {"rows": total["unlisted"], "misled": total["unlisted_called"]})


def fdr() -> None:
    for side, has_spectra in SIDES.items():
        calls, false = 0, 0.0
        for truth in LIVER:
            check = record(folder(annotate(truth, has_spectra, "--db", HMDB, "--check-fdr", "formulas")))["fdr_check"]
            count = check["listed_at_q5"] + check["decoys_at_q5"]
            calls += count
            false += count * (check["estimated_fdr_at_q5"] or 0)
        show(f"at q <= 0.05 {side}", {"calls": calls, "false_share": false / calls})


if __name__ == "__main__":
    run_parts(__doc__, mixture, liver, enumerated, withheld, fdr)
    sys.exit(targets.missed)
