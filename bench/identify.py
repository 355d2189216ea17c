#!/usr/bin/env python3
"""Identification by a spectral library, with MassBank's training split as the library. Exits with 1 if a target is missed.

usage: identify.py [liver] [absent] [train] [size]

liver    the liver's instances by level, and each one at level 1 or 2 beside its truth name
absent   spectra of the test split, whose structures the library lacks, where it holds an isomer
train    the same within the training split, on which the thresholds were chosen; and structures that another laboratory has measured
size     time and memory with 500,000 references
"""
import gzip
import itertools
import random
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from harness import DATA, SHRINK, Targets, measure, new_folder, record, rows, run, run_parts, show

TRAIN, TEST, CANDIDATES = (DATA / "spectra" / name for name in ("train.msp.gz", "test.msp.gz", "candidates.tsv.gz"))
LIVER = DATA / "extracts/netid-liver"
HMDB = DATA / "libraries/hmdb.tsv.gz"
POLARITIES = ("positive", "negative")
MASSES = {"C": 12, "H": 1.00782503, "N": 14.00307401, "O": 15.99491462, "P": 30.97376163, "S": 31.972071, "F": 18.99840322,
          "Cl": 34.96885268, "Br": 78.9183371, "I": 126.904473, "Si": 27.97692653, "B": 11.0093054, "Se": 79.9165213, "As": 74.9215965}
PROTON = 1.00727647

targets = Targets()


@dataclass(frozen=True)
class Entry:
    fields: dict[str, str]
    peaks: str

    @property
    def structure(self) -> str:
        return self.fields["Structure_id"]

    @property
    def laboratory(self) -> str:
        return self.fields["Accession"].split("-")[1]

    @property
    def ion(self) -> tuple[str, str]:
        return self.fields["Formula"], self.fields["Ion_mode"].lower()

    def text(self, **changed: str) -> str:
        return "".join(f"{key}: {value}\n" for key, value in (self.fields | changed).items()) + self.peaks + "\n\n"


@cache
def entries(path: Path) -> list[Entry]:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        parts = [re.split(r"\n(?=\d)", block.strip(), maxsplit=1) for block in file.read().split("\n\n") if block.strip()]
    return [Entry({key: value.strip() for key, value in (line.split(":", 1) for line in head.split("\n"))}, peaks) for head, peaks in parts]


@cache
def candidates() -> list[list[str]]:
    """Each one's id, name, formula and SMILES."""
    with gzip.open(CANDIDATES, "rt", encoding="utf-8") as file:
        return [line.rstrip("\n").split("\t") for line in file][1:]


def write(name: str, parts: Iterable[str]) -> Path:
    path = new_folder() / name
    with path.open("w", encoding="utf-8") as file:
        file.writelines(parts)
    return path


def atoms(formula: str) -> dict[str, int]:
    return {symbol: int(count or 1) for symbol, count in re.findall(r"([A-Z][a-z]?)(\d*)", formula)}


def precursor_mz(formula: str, polarity: str) -> float:
    return sum(MASSES[symbol] * count for symbol, count in atoms(formula).items()) + (PROTON if polarity == "positive" else -PROTON)


def identify(queries: list[Entry], library: Path, lists_isomers: bool) -> list[tuple[Entry, dict[str, str]]]:
    """Makes each spectrum a feature with a 13C peak, at a time of its own. Returns those whose formula is sure, with their instances."""
    sure = []
    for polarity in POLARITIES:
        own = [query for query in queries if query.ion[1] == polarity]
        random.Random(1).shuffle(own)
        table, spectra, noise = ["id,mz,rt_seconds,intensity\n"], [], random.Random(2)
        for number, query in enumerate(own):
            mz, seconds, height = precursor_mz(*query.ion) * noise.gauss(1, 5e-7), 30 * (number + 2), 10 ** noise.uniform(6, 8)
            partner = height * 0.0108 * atoms(query.ion[0]).get("C", 0) * noise.gauss(1, 0.03)
            table += [f"{number},{mz:.6f},{seconds},{height:.0f}\n", f"c{number},{mz + 1.003355:.6f},{seconds + 0.1},{partner:.0f}\n"]
            spectra.append(f"BEGIN IONS\nFEATURE_ID={number}\nPEPMASS={mz:.6f}\nRTINSECONDS={seconds}\n{query.peaks}\nEND IONS\n")
        formulas = {query.ion[0] for query in own}
        listed = [row[:3] for row in candidates() if row[2] in formulas] if lists_isomers else [[text] * 3 for text in sorted(formulas)]
        result = run("annotate", write("features.csv", table), "--polarity", polarity, "--spectra", write("spectra.mgf", spectra),
                     "--db", write("db.tsv", ["id\tname\tformula\n", *("\t".join(row) + "\n" for row in listed)]),
                     "--spectral-library", library, "--ppm", 5, "--neighbours", "off", "--graph-nodes", 0)
        instances = rows(result / "instances.tsv")
        found = {(row["anchor_feature_id"], row["formula"]): row for row in instances if float(row["probability"]) >= 0.9}
        sure += [(query, found[key]) for number, query in enumerate(own) if (key := (str(number), query.ion[0])) in found]
    return sure


def is_identified(instance: dict[str, str]) -> bool:
    return int(instance["confidence_level"]) <= 2


def false_share(label: str, strangers: list[Entry], references: list[Entry], library: Path, lists_isomers: bool) -> float:
    held = {reference.ion for reference in references}
    queries = [query for query in strangers if query.ion in held]
    sure = identify(queries, library, lists_isomers)
    by_ion = defaultdict(list)
    for query, instance in sure:
        by_ion[query.structure, query.ion].append(is_identified(instance))
    share = sum(map(sum, by_ion.values())) / len(sure)
    show(label, {"spectra": len(queries), "sure": len(sure), "level_2": share, "ions": len(by_ion),
                 "mean_over_ions": sum(sum(own) / len(own) for own in by_ion.values()) / len(by_ion)})
    return share


def absent() -> None:
    shares = [false_share(f"absent, {label}", entries(TEST), entries(TRAIN), TRAIN, lists_isomers)
              for label, lists_isomers in (("isomers listed", True), ("formulas alone", False))]
    targets.check("level 2 for at most 10% of the spectra whose structure is absent", max(shares) <= 0.1)


def train() -> None:
    """One structure in five is left out. Of another one in five, one laboratory's spectra are the queries and the others' stay."""
    laboratories = defaultdict(set)
    for entry in entries(TRAIN):
        laboratories[entry.structure, entry.ion].add(entry.laboratory)
    strangers: list[Entry] = []
    known: list[Entry] = []
    references: list[Entry] = []
    for entry in entries(TRAIN):
        fold = zlib.crc32(entry.structure.encode()) % 5
        others = sorted(laboratories[entry.structure, entry.ion], key=lambda name: zlib.crc32((name + entry.structure).encode()))
        (strangers if fold == 0 else known if fold == 1 and others[1:] and entry.laboratory == others[0] else references).append(entry)
    library = write("library.msp", (reference.text() for reference in references))
    false_share("train, absent", strangers, references, library, True)
    structure_of = {reference.fields["Accession"]: reference.structure for reference in references}
    sure = identify(known, library, True)
    named = Counter(structure_of[instance["library_id"]] == query.structure for query, instance in sure if is_identified(instance))
    isomers = Counter(formula for _, _, formula, _ in candidates())
    first = [instance["compound_ids"] == query.structure for query, instance in sure if isomers[query.ion[0]] > 1]
    show("train, present", {"spectra": len(known), "sure": len(sure), "level_2_right": named[True] / len(sure),
                            "level_2_wrong": named[False] / len(sure), "with_isomers": len(first), "named_right": sum(first) / len(first)})


def liver_job(polarity: str) -> list[object]:
    return ["annotate", LIVER / f"features-{polarity}.csv", "--polarity", polarity,
            "--spectra", LIVER / f"spectra-{polarity}.mgf", "--db", HMDB]


def liver() -> None:
    for polarity in POLARITIES:
        result = run(*liver_job(polarity), "--spectral-library", TRAIN)
        truth = {row["feature_id"]: row["name"] for row in rows(LIVER / f"truth-{polarity}.tsv")}
        features = [row for row in rows(result / "features.tsv") if is_identified(row)]
        show(f"liver {polarity}", {**record(result)["spectral_library"],
                                   "instances_by_level": record(result)["instances_by_confidence_level"],
                                   "features_at_level_2": len(features), "with_truth": sum(row["feature_id"] in truth for row in features)})
        for instance in filter(is_identified, rows(result / "instances.tsv")):
            names = [truth[row["feature_id"]] for row in features if row["group_id"] == instance["group_id"] and row["feature_id"] in truth]
            called = f"{instance['name'][:50]:50} {instance['rt_seconds']:>8} s  {instance['library_score']:6}"
            print(f"  {called}  truth: {'; '.join(names) or '-'}")


def size() -> None:
    """The training split, over and over under new names: as it is, and with every precursor changed to one that the liver has."""
    count = 500_000 // SHRINK
    alone = measure(*liver_job("positive"))
    assert alone.result
    show("no library", alone.figures())
    with_spectra = set(re.findall(r"FEATURE_ID=(\S+)", (LIVER / "spectra-positive.mgf").read_text()))
    formulas = [row["formula"] for row in rows(alone.result / "features.tsv")
                if row["feature_id"] in with_spectra and row["formula"] and (row["adduct"], row["isotopologue"]) == ("[M+H]+", "M")]
    wanted = [{"Formula": formula, "PrecursorMZ": f"{precursor_mz(formula, 'positive'):.4f}", "Precursor_type": "[M+H]+",
               "Ion_mode": "positive", "SMILES": "", "InChIKey": ""} for formula in formulas]
    cases: dict[str, list[dict[str, str]]] = {"as they are": [{}], "all wanted": wanted}
    for label, changes in cases.items():
        copies = zip(range(count), itertools.cycle(entries(TRAIN)), itertools.cycle(changes))
        library = write("large.msp", (entry.text(Name=f"compound {number}", **change) for number, entry, change in copies))
        cost = measure(*liver_job("positive"), "--spectral-library", library)
        assert cost.result
        library.unlink()
        show(f"{count:,} references, {label}", {**cost.figures(), "compared": record(cost.result)["spectral_library"]["compared"]})
        targets.check(f"the whole job within 60 CPU s and 2 GB, {label}", cost.cpu_seconds <= 60 and cost.megabytes <= 2000)


if __name__ == "__main__":
    run_parts(__doc__, liver, absent, train, size)
    sys.exit(targets.missed)
