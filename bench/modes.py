#!/usr/bin/env python3
"""Measures a study of both modes against two separate runs. Exits with 1 on a missed target.

usage: modes.py [standards] [phantoms] [extracts] [fdr] [speed]     (default: all)

standards  right sure calls, their precision and the TPR at 1%, among 1,000 decoys under --flat-prior
phantoms   what is found in the mixtures beside their compounds, against HMDB
extracts   the four extracts that have both modes, against HMDB, whole and without half of their formulas
fdr        --check-fdr formulas on those four
speed      both liver tables with their spectra, against the two separate runs without
"""
import sys
from collections import Counter
from pathlib import Path
from statistics import mean, median

from harness import DATA, STANDARDS, Targets, measure, new_folder, record, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
import score_extracts  # noqa: E402
import score_phantoms  # noqa: E402
import score_standards  # noqa: E402

HMDB = DATA / "libraries/hmdb.tsv.gz"
MODES = ("positive", "negative")
EXTRACTS = [DATA / "extracts" / name for name in ("leiden-lipids", "netid-liver", "npc-lipids", "prometis-orbitrap")]
TABLES_ONLY = ["--graph-nodes", "0", "--follow-up", "0", "--mztab", "off"]

targets = Targets()


def both_job(extract: Path, database: Path = HMDB) -> list[object]:
    return ["annotate", "--positive", extract / "features-positive.csv", "--negative", extract / "features-negative.csv", "--db", database]


def one_job(extract: Path, mode: str, database: Path = HMDB) -> list[object]:
    return ["annotate", extract / f"features-{mode}.csv", "--polarity", mode, "--db", database]


def beliefs(result: Path) -> dict[str, float]:
    return {row["formula"]: float(row["probability"]) for row in rows(result / "compounds.tsv")}


def score_mixture(mixture: str, belief: dict[str, float]) -> dict[str, float]:
    present = {row["formula"] for row in rows(STANDARDS / mixture / "present.tsv")}
    listed = {row["formula"] for row in rows(STANDARDS / mixture / "db-1000.tsv")}
    scored = [(belief.get(formula, 0.0), formula in present) for formula in listed]
    sure = [is_present for probability, is_present in scored if probability >= 0.9]
    return {"right_sure": sum(sure), "precision": float(mean(sure)), "tpr_at_1": score_standards.tpr_at(0.01, scored)}


def standards() -> None:
    adducts = new_folder() / "adducts.txt"
    adducts.write_text("".join((STANDARDS / f"adducts-{mode}.txt").read_text() for mode in MODES))
    apart, together = [], []
    for mixture in ("std1", "std3"):
        jobs = [standards_job(mixture, mode) for mode in MODES]
        first, second = (beliefs(run(*job, *TABLES_ONLY)) for job in jobs)
        either = {formula: 1 - (1 - first.get(formula, 0)) * (1 - second.get(formula, 0)) for formula in first | second}
        both = run("annotate", "--positive", jobs[0][1], "--negative", jobs[1][1], "--db", STANDARDS / mixture / "db-1000.tsv",
                   "--adducts", adducts, "--flat-prior", *TABLES_ONLY)
        apart.append(score_mixture(mixture, either))
        together.append(score_mixture(mixture, beliefs(both)))
        show(f"{mixture} apart", dict(apart[-1]))
        show(f"{mixture} together", dict(together[-1]))
    before, after = ({name: mean(case[name] for case in cases) for name in cases[0]} for cases in (apart, together))
    targets.check("at least three more right sure calls on average", after["right_sure"] >= before["right_sure"] + 3)
    targets.check("no lower a TPR at 1%", after["tpr_at_1"] >= before["tpr_at_1"])
    targets.check("a sure precision >= 0.98", after["precision"] >= 0.98)


def phantoms() -> None:
    """As score_phantoms counts them, but each formula once for both modes."""
    counts: dict[str, Counter[str]] = {"apart": Counter(), "together": Counter()}
    for mixture in ("std1", "std3"):
        tables = {mode: standards_job(mixture, mode)[1] for mode in MODES}
        options = ["--db", HMDB, "--db", STANDARDS / mixture / "present.tsv", *TABLES_ONLY]
        apart = [row | {"polarity": mode} for mode in MODES
                 for row in rows(run("annotate", tables[mode], "--polarity", mode, *options) / "instances.tsv")]
        together = rows(run("annotate", "--positive", tables["positive"], "--negative", tables["negative"], *options) / "instances.tsv")
        present = {row["formula"] for row in rows(STANDARDS / mixture / "present.tsv")}
        own = {mode: score_phantoms.from_mixture(STANDARDS / mixture / mode) for mode in MODES}
        for way, instances in (("apart", apart), ("together", together)):
            sure = [row for row in instances if float(row["probability"]) >= 0.9 and row["anchor_feature_id"] in own[row["polarity"]]]
            counts[way].update("listed" if formula in present else "phantoms" for formula in {row["formula"] for row in sure})
    for way, found in counts.items():
        show(f"standards against HMDB, {way}", dict(sorted(found.items())))


def shares(counts: Counter[str]) -> dict[str, object]:
    return {"first": counts["first"] / counts["listed"], "sure": counts["sure_right"] / counts["listed"],
            "sure_wrong": counts["sure_wrong"], "misled": counts["misled"] / counts["withheld"]}


def extracts() -> None:
    pooled: dict[str, Counter[str]] = {"apart": Counter(), "together": Counter()}
    for extract in EXTRACTS:
        both = run(*both_job(extract), *TABLES_ONLY)
        found = record(both)["modes"]
        show(extract.name, {name: value for name, value in found.items() if name not in MODES})
        for mode in MODES:
            truth, halved = extract / f"truth-{mode}.tsv", new_folder() / "halved.tsv"
            score_extracts.withhold(truth, HMDB, halved)
            results = {"apart": [run(*one_job(extract, mode, database), *TABLES_ONLY) for database in (HMDB, halved)],
                       "together": [both, run(*both_job(extract, halved), *TABLES_ONLY)]}
            scores = {}
            for way, (whole, without) in results.items():
                scores[way] = score_extracts.score(whole, truth, HMDB)
                lacking = score_extracts.score(without, truth, halved)
                scores[way].update(withheld=lacking["unlisted"], misled=lacking["unlisted_called"])
                pooled[way].update(scores[way])
                show(f"  {mode}, {way}", shares(scores[way]))
            if extract.name in ("leiden-lipids", "netid-liver"):
                targets.check("  first and sure do not fall",
                              all(scores["together"][name] >= scores["apart"][name] for name in ("first", "sure_right")))
        if extract.name == "prometis-orbitrap":
            targets.check("  recognised as two columns", not found["shared_chromatography"])
    for way, counts in pooled.items():
        show(f"pooled, {way}", shares(counts))


def fdr() -> None:
    calls, false = 0, 0.0
    for extract in EXTRACTS:
        check = record(run(*both_job(extract), *TABLES_ONLY, "--check-fdr", "formulas"))["fdr_check"]
        count = check["listed_at_q5"] + check["decoys_at_q5"]
        calls += count
        false += count * (check["estimated_fdr_at_q5"] or 0)
        show(extract.name, {"calls": count, "false_share": check["estimated_fdr_at_q5"]})
    show("pooled", {"calls": calls, "false_share": false / calls})


def speed() -> None:
    liver = DATA / "extracts/netid-liver"
    spectra = [word for mode in MODES for word in ("--spectra", liver / f"spectra-{mode}.mgf")]
    ratios = [measure(*both_job(liver), *spectra).seconds / sum(measure(*one_job(liver, mode)).seconds for mode in MODES) for _ in range(3)]
    show("both livers with spectra", {"over_separate_runs": median(ratios)})
    targets.check("at most 1.3 times as long", median(ratios) <= 1.3)


if __name__ == "__main__":
    run_parts(__doc__, standards, phantoms, extracts, fdr, speed)
    sys.exit(targets.missed)
