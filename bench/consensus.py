#!/usr/bin/env python3
"""Measures `ionweave cliques` on cohorts, and what raw runs add to `annotate`. Exits with 1 on a missed target.

usage: consensus.py [lipids] [simulated] [shapes] [cluster]     (default: all)

lipids     the consensus of three real runs against each alone, by pairs at the spacings of isotopes and adducts
simulated  the consensus of 3 and 10 simulated runs against one alone, by the true groups
shapes     annotate with and without --raw
cluster    the coordinator's share and the projected speed-up for 100 runs of 50 MB under --data-root. It needs 5 GB of disk,
           and an idle machine, since a coordinator that waits for a slowed sampler uses CPU time too.

IONWEAVE_SHRINK=10 takes 10 runs for `cluster`, to try the script. IONWEAVE_OWN_TABLES=1 gives each of them its own table.
"""
import os
import sys
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from statistics import mean

from harness import DATA, SHRINK, Targets, rows, run, run_parts, show
from offload import check, speed_up, trace

LIPIDS = DATA / "raw/lipid-cohort"
LIPID_TABLE = LIPIDS / "QC2.features.csv"
POSITIVE = ["--polarity", "positive"]
SPACINGS = {"isotopes": [1.003355], "adducts": [21.981944, 37.955882, 17.026549, 4.955395]}
targets = Targets()

Grouping = dict[str, str]


def grouping(out: Path) -> Grouping:
    return {row["feature_id"]: row["clique"] for row in rows(out / "cliques.tsv")}


def pair_count(labels: Iterable[object]) -> int:
    return sum(size * (size - 1) // 2 for size in Counter(labels).values())


def pair_scores(found: Grouping, truth: Grouping, features: list[str]) -> dict[str, float]:
    both = pair_count((found[feature], truth[feature]) for feature in features)
    linked, true = (pair_count(groups[feature] for feature in features) for groups in (found, truth))
    return {"precision": both / linked, "recall": both / true, "f1": 2 * both / (linked + true)}


def spaced_pairs(table: list[dict[str, str]], spacings: list[float]) -> list[tuple[str, str]]:
    """Pairs within 3 ppm of a spacing and 3 s of each other. Neither depends on a peak's shape."""
    table = sorted(table, key=lambda row: float(row["mz"]))
    masses = [float(row["mz"]) for row in table]
    return [(row["id"], other["id"]) for row, mz in zip(table, masses) for spacing in spacings
            for other in table[bisect_left(masses, (mz + spacing) * (1 - 3e-6)):bisect_right(masses, (mz + spacing) * (1 + 3e-6))]
            if abs(float(row["rt"]) - float(other["rt"])) <= 3]


def lipids() -> None:
    """A grouping could hold every true pair by holding everything, so each share is set against that of all co-eluting pairs."""
    table = rows(LIPID_TABLE, ",")
    pairs = {name: spaced_pairs(table, spacings) for name, spacings in SPACINGS.items()}
    times = [(row["id"], float(row["rt"])) for row in table]
    pairs["any"] = [(first, second) for i, (first, time) in enumerate(times) for second, other in times[:i] if abs(time - other) <= 3]

    def score(label: str, found: Grouping) -> float:
        shares = {name: mean(found[first] == found[second] for first, second in own) for name, own in pairs.items()}
        margin = mean(shares[name] for name in SPACINGS) - shares["any"]
        show(label, {**shares, "margin": margin, "cliques": len(set(found.values()))})
        return margin

    job = ["cliques", LIPID_TABLE, *POSITIVE, "--rt-unit", "s"]
    raws = sorted(LIPIDS.glob("*.mzML"))
    alone = {raw: grouping(run(*job, "--raw", raw, "--bounds", "apex")) for raw in raws}
    margins = [score(f"{raw.stem} alone", found) for raw, found in alone.items()]
    margins.append(score("QC2 alone, with its own bounds", grouping(run(*job, "--raw", LIPIDS / "QC2.mzML"))))
    out = run(*job, "--raw", LIPIDS)
    margin = score("consensus of three", grouping(out))
    targets.check(f"the consensus has a margin of {margin:.3f}, and the best single run {max(margins):.3f}", margin > max(margins))

    # A run leaves alone what it does not show, so runs are compared on the features that all show.
    features = list({row["feature_id"] for row in rows(out / "cliques.tsv") if row["runs"] == "3"})
    for held_out in raws:
        first, second = (raw for raw in raws if raw != held_out)
        both = grouping(run(*job, "--raw", first, "--raw", second))
        show(f"pair F1 with {held_out.stem}", {name: pair_scores(found, alone[held_out], features)["f1"] for name, found in
                                               ((first.stem, alone[first]), (second.stem, alone[second]), ("their_consensus", both))})


def simulate(features: int, samples: int, *options: object) -> Path:
    return run("simulate", "--features", features, "--samples", samples, *POSITIVE, "--raw", *options)


def raw_flags(study: Path, count: int) -> list[object]:
    return [word for number in range(1, count + 1) for word in ("--raw", study / f"run_{number}.mzML")]


def simulated() -> None:
    """Every grouping is scored on the features that the first run's picker found."""
    study = simulate(6000, 10, "--seed", 2)
    truth = {row["feature_id"]: row["group"] for row in rows(study / "groups.tsv")}
    adducts = {row["feature_id"]: row["adduct"] for row in rows(study / "truth.tsv") if row["role"] in ("ion", "fragment")}
    features = [row["id"] for row in rows(study / "run_1.csv", ",")]

    def score(label: str, out: Path) -> float:
        best = {row["feature_id"]: row for row in rows(out / "cliques.tsv") if row["rank"] == "1"}
        if (out / "feature_map.tsv").exists():
            best = {row["run_feature_id"]: best[row["feature_id"]] for row in rows(out / "feature_map.tsv") if row["run"] == "run_1"}
        claims = [feature for feature in features if best[feature]["isotopologue"] == "M" and int(best[feature]["adduct_count"]) > 1]
        right = sum(best[feature]["adduct"] == adducts.get(feature) for feature in claims)
        scores = pair_scores({feature: row["clique"] for feature, row in best.items()}, truth, features)
        show(label, {**scores, "right_adducts": right, "wrong": len(claims) - right})
        return scores["f1"]

    for kind in ("aligned table", "own tables"):
        scores = []
        for count in (1, 3, 10):
            own = [study / f"run_{number}.csv" for number in range(1, count + 1)]
            tables = own if kind == "own tables" else [study / "features.csv"]
            scores.append(score(f"{kind}, {count} run(s)", run("cliques", *tables, *raw_flags(study, count), *POSITIVE)))
        targets.check(f"{kind}: more runs group better", scores[0] < scores[1] < scores[2])


def shapes() -> None:
    """One run's own table and the aligned table of six, in two studies."""
    studies = [simulate(3000, 6, "--seed", seed, "--noise-points", 20) for seed in (1, 2)]
    for table, count in (("run_1.csv", 0), ("run_1.csv", 1), ("features.csv", 0), ("features.csv", 6)):
        scores = [annotation_scores(study, run("annotate", study / table, *POSITIVE, "--db", study / "db.tsv", *raw_flags(study, count)))
                  for study in studies]
        show(f"{table}, {count} raw run(s)", {name: float(mean(one[name] for one in scores)) for name in scores[0]})


def annotation_scores(study: Path, out: Path) -> dict[str, float]:
    """Of the features' formulas. The Brier score is that of the probability of each one that is named."""
    truth = {row["feature_id"]: row["formula"] for row in rows(study / "truth.tsv") if row["in_database"] == "TRUE"}
    features = rows(out / "features.tsv")
    calls = [(float(row["probability"]), row["formula"] == truth.get(row["feature_id"])) for row in features if row["formula"]]
    right = sum(is_right for probability, is_right in calls if probability >= 0.5)
    return {"precision": right / sum(probability >= 0.5 for probability, _ in calls),
            "recall": right / sum(row["feature_id"] in truth for row in features),
            "brier": mean((probability - is_right) ** 2 for probability, is_right in calls)}


def cluster() -> None:
    study = simulate(20_000, 100 // SHRINK, "--noise-points", 1920)
    megabytes = mean(raw.stat().st_size for raw in study.glob("*.mzML")) / 1e6
    tables: list[object] = [study / "samples.csv"] if os.environ.get("IONWEAVE_OWN_TABLES") else [study / "features.csv", "--raw", study]
    job = ["cliques", *tables, *POSITIVE]
    measured = trace(job, "--data-root", study)
    gain = speed_up(f"{100 // SHRINK} runs of {megabytes:.0f} MB", measured)
    if os.environ.get("IONWEAVE_CHECK"):
        check(job, measured, "--data-root", study)
    targets.check(f"the coordinator's share is {measured.share:.1%}, at most 5%", measured.share <= 0.05)
    targets.check(f"PROJECTED speed-up of {gain:.1f}, at least 26", gain >= 26)


if __name__ == "__main__":
    run_parts(__doc__, lipids, simulated, shapes, cluster)
    sys.exit(targets.missed)
