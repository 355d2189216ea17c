#!/usr/bin/env python3
"""Would the fragment model of `mrm` help to rank isomers that have no reference spectrum? Gives the share of spectra whose structure
comes first among its isomers, by the grades of commonness, by the model, and by both.

usage: predicted.py
"""
import math
import re
from collections import defaultdict
from collections.abc import Iterator

from harness import ROOT, new_folder, program, rows, run, show, timed
from identify import LIVER, POLARITIES, TEST, TRAIN, candidates, entries, precursor_mz, write

# The formula, the polarity, the ids of the right candidates, and the peaks.
Case = tuple[str, str, set[str], str]
BANDS = 3


def key(name: str) -> str:
    return re.sub(r"\([rs+-]\)|\b(dl|d|l)-|[^a-z0-9]", "", name.lower()).replace("icacid", "ate")


def grades() -> dict[str, int]:
    lines = [line for path in (ROOT / "src/Chemistry").glob("*-metabolites.tsv") for line in path.read_text().splitlines()]
    listed = [cells for line in lines if len(cells := line.split("\t")) > 3 and cells[3].isdigit()]
    return {key(name): int(cells[3]) for cells in listed for name in ";".join([cells[1], *cells[4:]]).split(";")}


def liver_cases(isomers: dict[str, list[list[str]]]) -> Iterator[Case]:
    for polarity in POLARITIES:
        blocks = re.findall(r"FEATURE_ID=(\S+)\n(?:[A-Z].*\n)*((?:\d.*\n)+)", (LIVER / f"spectra-{polarity}.mgf").read_text())
        spectra = dict(blocks)
        for row in rows(LIVER / f"truth-{polarity}.tsv"):
            right = {one[0] for one in isomers[row["formula"]] if key(one[1]) in map(key, row["name"].split("|"))}
            if right and row["adduct"] in ("[M+H]+", "[M-H]-") and row["feature_id"] in spectra:
                yield row["formula"], polarity, right, spectra[row["feature_id"]]


def log_likelihood(case: Case, predicted: dict[str, float]) -> float:
    """Of each common fragment and loss being seen or not, at an unknown energy."""
    precursor = precursor_mz(*case[:2])
    peaks = [(float(mz), float(height)) for mz, height in map(str.split, case[3].strip().split("\n"))]
    total = sum(height for _, height in peaks)
    seen = {name for mz, height in peaks if height >= 0.01 * total for name in (f"F{round(mz)}", f"L{round(precursor - mz)}")}
    return sum(math.log(max(1e-4, share if product in seen else 1 - share)) for product, share in predicted.items())


def main() -> None:
    isomers = defaultdict(list)
    for candidate in candidates():
        isomers[candidate[2]].append(candidate)
    sets = {"test split": [(*entry.ion, {entry.structure}, entry.peaks) for entry in entries(TEST)], "liver": list(liver_cases(isomers))}
    sets = {label: [case for case in cases if len(isomers[case[0]]) > len(case[2])] for label, cases in sets.items()}

    # The model must not have seen the liver's compounds, since it is wanted only where a reference is lacking.
    unseen = {case[0] for case in sets["liver"]}
    model = new_folder() / "model"
    library = write("train.msp", (entry.text() for entry in entries(TRAIN) if entry.ion[0] not in unseen))
    timed(program(), "mrm", "train", library, "--out", model)
    formulas = sorted({case[0] for cases in sets.values() for case in cases})
    listed = ["\t".join(one) + "\n" for formula in formulas for one in isomers[formula]]
    design = run("mrm", "design", "--model", model, "--candidates", write("candidates.tsv", ["id\tname\tformula\tsmiles\n", *listed]))
    predicted: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    with (design / "predictions.tsv").open() as lines:
        for structure, product, probability, *_ in map(str.split, list(lines)[1:]):
            predicted[structure, product[:3]][product.split(":")[2]] += float(probability) / BANDS

    grade = grades()
    weights = {"chance": (0, 0), "grades": (1, 0), "model": (0, 1), "both": (1, 1), "both_tempered": (1, 0.25)}
    for label, cases in sets.items():
        first = dict.fromkeys(weights, 0.0)
        for case in cases:
            rivals = [(one[0], grade.get(key(one[1]), 0) * math.log(3), log_likelihood(case, predicted[one[0], case[1][:3]]))
                      for one in isomers[case[0]] if (one[0], case[1][:3]) in predicted]
            for name, (of_prior, of_model) in weights.items():
                scores = {structure: of_prior * prior + of_model * fit for structure, prior, fit in rivals}
                best = [structure for structure, score in scores.items() if score == max(scores.values())]
                first[name] += len(case[2].intersection(best)) / max(1, len(best)) / len(cases)
        show(label, {"spectra": len(cases), **first})


if __name__ == "__main__":
    main()
