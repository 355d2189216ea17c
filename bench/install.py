#!/usr/bin/env python3
"""Compares the installed tool with the published program, and publishes for other platforms. Exits with 1 on a missed target.

usage: install.py [start] [platforms]     (default: both)

start      the CPU seconds of both on the example, in turns
platforms  builds for Windows and macOS, and checks the kind of executable; it cannot run them
"""
import sys
from statistics import median

from harness import ROOT, Targets, new_folder, program, run_parts, show, timed

EXECUTABLES = {"win-x64": ("ionweave.exe", b"MZ"), "osx-arm64": ("ionweave", b"\xcf\xfa\xed\xfe\x0c"),
               "osx-x64": ("ionweave", b"\xcf\xfa\xed\xfe\x07")}

targets = Targets()


def start() -> None:
    packages, tools = new_folder(), new_folder()
    timed("dotnet", "pack", ROOT / "src/Cli", "-o", packages)
    timed("dotnet", "tool", "install", "Ionweave", "--tool-path", tools, "--source", packages)
    job = ["annotate", ROOT / "examples/features.csv", "--polarity", "positive", "--out"]
    turns = [[timed(build, *job, new_folder()).cpu_seconds for build in (tools / "ionweave", program())] for _ in range(5)]
    ratio = median(tool / published for tool, published in turns)
    show("the tool over the program", {"cpu_ratio": ratio})
    targets.check("at most 1.1", ratio <= 1.1)


def platforms() -> None:
    for platform, (name, magic) in EXECUTABLES.items():
        folder = new_folder()
        timed("dotnet", "publish", ROOT / "src/Cli", "-c", "Release", "-r", platform, "-o", folder)
        is_precompiled = b"RTR\0" in (folder / "Ionweave.Inference.dll").read_bytes()
        targets.check(f"{platform} builds, precompiled", is_precompiled and (folder / name).read_bytes().startswith(magic))


if __name__ == "__main__":
    run_parts(__doc__, start, platforms)
    sys.exit(targets.missed)
