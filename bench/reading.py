#!/usr/bin/env python3
"""Times `inspect` on the largest inputs that users bring, which are generated here.

usage: reading.py [cohort] [database] [hmdb]
"""
import json
import random
import sys
from pathlib import Path

from harness import DATA, new_folder, program, run_parts, show, timed


def inspect(label: str, path: Path, field: str, expected: int) -> None:
    cost = timed(program(), "inspect", path)
    if json.loads(cost.printed)[field] != expected:
        sys.exit(f"{label} was misread")
    show(label, {"file_megabytes": path.stat().st_size // 10**6} | cost.figures())
    path.unlink()


def cohort() -> None:
    """The floats alone take 120 MB. A fifth of the cells are NA."""
    draw, path = random.Random(1), new_folder() / "cohort.csv"
    cells = [f"{draw.lognormvariate(11, 2):.3f}" if draw.random() > 0.2 else "NA" for _ in range(11_000)]
    with path.open("w") as file:
        print("id,mz,rt", *(f"s{n}" for n in range(1000)), sep=",", file=file)
        for row in range(30_000):
            first = draw.randrange(10_000)
            print(f"F{row},{draw.uniform(70, 1200):.5f},{draw.uniform(20, 1500):.2f},{','.join(cells[first:first + 1000])}", file=file)
    inspect("30,000 features x 1,000 samples", path, "samples", 1000)


def database() -> None:
    draw, path = random.Random(1), new_folder() / "database.tsv"
    with path.open("w") as file:
        print("id\tname\tformula", file=file)
        for row in range(1_000_000):
            carbons, nitrogens = draw.randint(5, 60), draw.randint(1, 6)
            hydrogens = 2 * draw.randint(carbons // 2, carbons) + nitrogens
            print(f"D{row}\tcompound {row}\tC{carbons}H{hydrogens}N{nitrogens}O{draw.randint(1, 15)}{draw.choice(['', 'S', 'S2'])}", file=file)
    inspect("1,000,000 compounds", path, "compounds", 1_000_000)


def hmdb() -> None:
    """Two real entries, repeated under new ids."""
    text, path = (DATA / "formats/databases/hmdb.xml").read_text(encoding="utf-8"), new_folder() / "hmdb.xml"
    start, end = text.index("<metabolite>"), text.rindex("</hmdb>")
    with path.open("w", encoding="utf-8") as file:
        file.write(text[:start])
        for copy in range(6000):
            file.write(text[start:end].replace("<accession>HMDB", f"<accession>HMDB{copy}"))
        file.write(text[end:])
    inspect("HMDB XML, 12,000 full entries", path, "compounds", 12_000)


if __name__ == "__main__":
    run_parts(__doc__, cohort, database, hmdb)
