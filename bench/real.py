#!/usr/bin/env python3
"""Measures the joint model on real samples, with default settings. Exits with 1 on a missed target.

usage: real.py [extracts] [fdr] [phantoms] [standards] [simulated] [cases] [parts]     (default: all)

extracts   the nine identified tables against HMDB, whole and without half of their formulas; and si11-mix, which no tuning saw
fdr        --check-fdr formulas on the nine tables
phantoms   what is found in the mixtures of standards beside their compounds
standards  F1 and TPR among 1,000 decoys
simulated  the true false share on 30,000 simulated features
cases      the small tables of cases/model
parts      extracts and phantoms again without each part of the model, on one short chain
"""
import sys
from collections import Counter
from pathlib import Path
from statistics import mean

from harness import CASES, DATA, STANDARDS, Targets, new_folder, record, rows, run, run_parts, show, standards_job

sys.path.insert(0, str(DATA.parent / "tools"))
import score_extracts  # noqa: E402
import score_phantoms  # noqa: E402
import score_standards  # noqa: E402

HMDB = DATA / "libraries/hmdb.tsv.gz"
HELD_OUT = DATA / "extracts/si11-mix/truth-positive.tsv"
TRUTHS = [truth for truth in sorted((DATA / "extracts").glob("*/truth-*.tsv")) if truth != HELD_OUT]
PARTS = "calibration ion-survey ion-classes fragments salts dimers side-peaks duplicates saturation halogens unlisted-rivals".split()
TABLES_ONLY = ["--graph-nodes", "0", "--follow-up", "0", "--mztab", "off"]

targets = Targets()


def polarity_of(truth: Path) -> str:
    return truth.stem.rpartition("-")[2]


def label(truth: Path) -> str:
    return f"{truth.parent.name} {polarity_of(truth)}"


def annotate(truth: Path, database: Path, *options: str) -> Path:
    table = truth.with_name(f"features-{polarity_of(truth)}.csv")
    return run("annotate", table, "--polarity", polarity_of(truth), "--db", database, *TABLES_ONLY, *options)


def shares(counts: Counter[str]) -> dict[str, float]:
    figures = {"first": counts["first"] / counts["listed"], "sure": counts["sure_right"] / counts["listed"],
               "precision": counts["sure_right"] / max(1, counts["sure_right"] + counts["sure_wrong"])}
    return figures | ({"misled": counts["misled"] / counts["withheld"]} if counts["withheld"] else {})


def extracts() -> None:
    scores: dict[Path, Counter[str]] = {}
    for truth in [*TRUTHS, HELD_OUT]:
        result, halved = annotate(truth, HMDB), new_folder() / "halved.tsv"
        score_extracts.withhold(truth, HMDB, halved)
        without = score_extracts.score(annotate(truth, halved), truth, halved)
        scores[truth] = score_extracts.score(result, truth, HMDB)
        scores[truth].update(withheld=without["unlisted"], misled=without["unlisted_called"], converged=record(result)["converged"])
        show(label(truth), {**shares(scores[truth]), "converged": bool(scores[truth]["converged"])})
    pooled: Counter[str] = sum((scores[truth] for truth in TRUTHS), Counter())
    six = shares(sum((scores[truth] for truth in TRUTHS if not truth.parent.name.startswith(("leiden", "michigan"))), Counter()))
    nine = shares(pooled)
    show("the nine, pooled", {**nine, "first_of_six": six["first"], "converged": pooled["converged"]})
    targets.check("first >= 0.85, and sure >= 0.52 at a precision >= 0.97",
                  nine["first"] >= 0.85 and nine["sure"] >= 0.52 and nine["precision"] >= 0.97)
    targets.check("misled <= 0.13", nine["misled"] <= 0.13)
    targets.check("first >= 0.96 without Michigan and Leiden", six["first"] >= 0.96)
    targets.check("all converge", pooled["converged"] == len(TRUTHS))


def fdr() -> None:
    calls, false, lows = 0, 0.0, []
    for truth in TRUTHS:
        result = annotate(truth, HMDB, "--check-fdr", "formulas")
        check = record(result)["fdr_check"]
        count = check["listed_at_q5"] + check["decoys_at_q5"]
        low = next(float(row["estimated_fdr_low"]) for row in rows(result / "fdr_check.tsv") if float(row["q_value"]) == 0.05)
        calls += count
        false += count * (check["estimated_fdr_at_q5"] or 0)
        lows.append(low)
        show(label(truth), {"calls": count, "false_share": check["estimated_fdr_at_q5"], "from": low,
                            "covers": f"{check['covered_at_q5']}/{check['calls_at_q5']}"})
    show("the nine, pooled", {"calls": calls, "false_share": false / calls})
    targets.check("a false share <= 0.07 on at least 1,800 calls", false / calls <= 0.07 and calls >= 1800)
    targets.check("no interval wholly above 0.1", not any(low > 0.1 for low in lows))


def count_phantoms(*options: str) -> Counter[str]:
    total: Counter[str] = Counter()
    for mixture, polarity in CASES:
        databases = ["--db", HMDB, "--db", STANDARDS / mixture / "present.tsv"]
        result = run(*standards_job(mixture, polarity)[:4], *databases, *TABLES_ONLY, *options)
        total.update({name: int(count) for name, count in score_phantoms.score(result, STANDARDS / mixture, polarity).items()})
    return total


def phantoms() -> None:
    total = count_phantoms()
    show("standards against HMDB", dict(total))
    targets.check("shadows <= 65 with listed >= 170", total["shadows"] <= 65 and total["listed"] >= 170)


def standards() -> None:
    scores = [score_standards.score(run(*standards_job(mixture, polarity)), STANDARDS / mixture, polarity,
                                    STANDARDS / mixture / "db-1000.tsv") for mixture, polarity in CASES]
    means = {name: float(mean(case[name] for case in scores)) for name in scores[0]}
    show("1,000 decoys", dict(means))
    for name, released in (("peak_f1", 0.917), ("tpr_at_5", 0.776), ("tpr_at_1", 0.707)):
        targets.check(f"{name} at most 0.01 below {released}", means[name] >= released - 0.01)


def simulated() -> None:
    study = run("simulate", "--features", 30000, "--samples", 4, "--polarity", "positive", "--seed", 7)
    result = run("annotate", study / "features.csv", "--polarity", "positive", "--db", study / "db.tsv", *TABLES_ONLY)
    present = {row["formula"] for row in rows(study / "present.tsv")}
    false = mean(row["formula"] not in present for row in rows(result / "compounds.tsv") if float(row["q_value"]) <= 0.05)
    show("30,000 simulated features", {"false_share": float(false)})
    targets.check("a true false share <= 0.06", false <= 0.06)


def cases() -> None:
    def solve(name: str, *options: object) -> list[dict[str, str]]:
        polarity = [] if "--polarity" in options else ["--polarity", "positive"]
        return rows(run("annotate", DATA / "cases/model" / name / "t.csv", *polarity, *options) / "features.tsv")

    def lacking(name: str, *options: object) -> set[str]:
        return set((DATA / "cases/model" / name / "truth.txt").read_text().split()) - {row["formula"] for row in solve(name, *options)}

    def near(features: list[dict[str, str]], low_mz: float, high_mz: float) -> list[dict[str, str]]:
        return [row for row in features if low_mz < float(row["mz"]) < high_mz]

    radical = DATA / "cases/model/radical-cation"
    carotene = near(solve(radical.name, "--db", radical / "db.csv", "--adducts", radical / "a.txt"), 536.43, 536.44)
    halogens = [row for row in near(solve("unknown-halogen-pattern"), 398.9, 406) if abs(float(row["rt_seconds"]) - 400) < 3]
    sugars = [row for row in solve("na-k-pair-split") if row["formula"] == "C12H22O11"]
    targets.check("bias-outside-window", len(lacking("bias-outside-window")) <= 3)
    targets.check("lone-ions-collapse", len(lacking("lone-ions-collapse", "--polarity", "negative", "--db", HMDB)) < 35)
    targets.check("na-k-pair-split", len({row["group_id"] for row in sugars}) == 1 < len({row["adduct"] for row in sugars}))
    targets.check("radical-cation", [(row["formula"], row["adduct"]) for row in carotene] == [("C40H56", "[M]+")])
    targets.check("saturated-peak", [row["formula"] for row in near(solve("saturated-peak"), 205.09, 205.11)] == ["C11H12N2O2"])
    targets.check("split-peak", sum(row["role"] == "duplicate" for row in solve("split-peak")) >= 3)
    targets.check("tof-resolution", not lacking("tof-resolution") & {"C4H7N3O", "C5H5N5"})
    targets.check("unknown-halogen-pattern", len(halogens) > 3 and len({row["group_id"] for row in halogens}) == 1)


def parts() -> None:
    for part in ["", *PARTS]:
        options = ["--chains", "1", "--sweeps", "128", "--max-sweeps", "128", *(["--without", part] if part else [])]
        pooled: Counter[str] = Counter()
        for truth in TRUTHS:
            result = annotate(truth, HMDB, *options)
            pooled.update(score_extracts.score(result, truth, HMDB))
            pooled.update(explained=sum(row["status"] != "unexplained" for row in rows(result / "features.tsv")))
        figures: dict[str, object] = {**shares(pooled), "explained": pooled["explained"], **count_phantoms(*options)}
        show(f"without {part}" if part else "the whole model", figures)


if __name__ == "__main__":
    run_parts(__doc__, extracts, fdr, phantoms, standards, simulated, cases, parts)
    sys.exit(targets.missed)
