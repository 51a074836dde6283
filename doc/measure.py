#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Runs the studies that the manual shows, and rewrites its result tables and plots.

A page asks for one with a comment, which is followed by the table or image that it stands for:

    .. measured: STUDY
       rows: the varied settings that tell rows apart; A+B makes one cell of two
       columns: a varied setting whose values each get columns
       show: Label = METRIC; Label = diff METRIC; Label = ratio METRIC; Label = METRIC/1000
       where: SETTING=VALUE,VALUE; ...
       names: CELL = what to write for it; ...
       baseline: in place of the study's own
       flags: further flags for the study; "above" takes those of the block before. And then
       folder: a name for those runs
   command: flags in place of a study, whose name is then only a folder's; "above" takes those of the
       last examples/run on the page
       plot: a plot of the study's report, in place of a table
"""

import argparse
import csv
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^\.\. measured: (\S+)\n((?:   .+\n)+)\n((?:.+\n)+)", re.MULTILINE)
KEYS = {"rows", "columns", "show", "where", "names", "baseline", "flags", "folder", "command", "plot"}
Row = dict[str, str]


class PageError(Exception):
    """A request that cannot be met."""


@dataclass
class Request:
    study: str
    options: dict[str, str]

    @staticmethod
    def parse(block: re.Match[str]) -> "Request":
        options: dict[str, str] = {}
        for line in re.sub(r"\n {4,}", " ", block[2]).splitlines():
            key, _, value = line.strip().partition(":")
            if key not in KEYS:
                raise PageError(f"unknown option '{key}'")
            options[key] = value.strip()
        if options.get("command") == "above":
            commands = re.findall(r"^ +examples/run (.*)", block.string[: block.start()].replace("\\\n", ""), re.MULTILINE)
            if not commands:
                raise PageError("there is no command above")
            options["command"] = re.sub(r" --(out|jobs)=\S+", "", commands[-1])
        if options.get("flags") == "above":
            earlier = list(BLOCK.finditer(block.string, 0, block.start()))
            if not earlier:
                raise PageError("there is no block above")
            options["flags"] = Request.parse(earlier[-1]).options.get("flags", "")
        return Request(block[1], options)

    @property
    def folder(self) -> str:
        return self.options.get("folder", self.study)

    @property
    def flags(self) -> list[str]:
        start = shlex.split(self.options.get("command", f"--study={self.study}"))
        return [*start, *shlex.split(self.options.get("flags", ""))]

    def pairs(self, key: str) -> list[tuple[str, str]]:
        parts = [part.partition("=") for part in self.options.get(key, "").split(";") if part.strip()]
        return [(left.strip(), right.strip()) for left, _, right in parts]


def format_number(value: float, size: float) -> str:
    decimals = 0 if abs(size) >= 100 else 1 if abs(size) >= 10 else 2 if abs(size) >= 2 else 3
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return re.sub(r"^(-?)0\.", r"\1.", text)


def format_cell(row: Row, what: str) -> str:
    what, _, unit = what.partition("/")
    kind, _, metric = what.rpartition(" ")
    scale = float(unit) if unit and kind != "ratio" else 1
    endings = {"": ["_mean", "_ci95"], "diff": ["_diff_mean", "_diff_ci95"], "ratio": ["_ratio", "_ratio_low", "_ratio_high"]}
    value, *interval = [row[metric + ending] for ending in endings[kind]]
    if not value:
        return "–"
    size = float(value) / scale
    text = format_number(size, size)
    if kind == "diff" and not text.startswith("-"):
        text = "+" + text
    if not interval[0]:
        return text
    ends = [format_number(float(end) / scale, size) for end in interval]
    return f"{text} ({ends[0]} to {ends[1]})" if kind == "ratio" else f"{text} ± {ends[0]}"


def make_table(request: Request, points: list[Row]) -> str:
    names = dict(request.pairs("names"))

    def get_label(point: Row, settings: str) -> str:
        text = "+".join(point[name] for name in settings.split("+"))
        return names.get(text, text)

    settings = [name.strip() for name in request.options["rows"].split(",")]
    rows: dict[tuple[str, ...], dict[str, str]] = {}
    for point in points:
        if all(point[name] in values.split(",") for name, values in request.pairs("where")):
            cells = rows.setdefault(tuple(get_label(point, name) for name in settings), {})
            for label, what in request.pairs("show"):
                column = request.options.get("columns")
                heading = f"{label} {get_label(point, column)}".strip() if column else label
                if heading in cells:
                    raise PageError(f"several points fall into one cell of '{heading}'")
                cells[heading] = format_cell(point, what)
    if not rows:
        raise PageError("no point is left")
    headings = list(dict.fromkeys(heading for cells in rows.values() for heading in cells))
    table = [[names.get(name, name) for name in settings] + headings]
    table += [[*key, *(cells.get(heading, "–") for heading in headings)] for key, cells in rows.items()]
    widths = [max(2, *(len(line[i]) for line in table)) for i in range(len(table[0]))]
    lines = ["  ".join(cell.ljust(width) for cell, width in zip(line, widths)).rstrip() for line in table]
    rule = "  ".join("=" * width for width in widths)
    return "\n".join([rule, lines[0], rule, *lines[1:], rule]) + "\n"


def read_points(folder: Path) -> list[Row]:
    """An attribute goes by the last part of its name."""
    with open(folder / "study.csv", newline="", encoding="utf-8") as file:
        return [{name.rpartition(":")[2]: value for name, value in row.items()} for row in csv.DictReader(file)]


class Studies:
    """Runs each study at most once, and takes up its finished runs from earlier calls."""

    def __init__(self, program: Path, results: Path, jobs: int, anew: bool) -> None:
        self.program = program
        self.results = results
        self.jobs = jobs
        self.anew = anew
        self.done: dict[str, list[str]] = {}

    def simulate(self, flags: list[str], folder: Path) -> None:
        command = [str(self.program), *flags, f"--out={folder}"]
        if subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=False).returncode:
            raise PageError(f"this failed: {shlex.join(command)}")

    def run(self, request: Request) -> Path:
        folder = self.results / request.folder
        if request.folder not in self.done:
            print(f"== {request.folder}", file=sys.stderr)
            if self.anew and (folder / "config.txt").exists():
                shutil.rmtree(folder)
            self.simulate([*request.flags, f"--jobs={self.jobs}"], folder)
        if self.done.setdefault(request.folder, request.flags) != request.flags:
            raise PageError(f"the folder '{request.folder}' is used with other flags too")
        return folder

    def get_points(self, request: Request) -> list[Row]:
        folder = self.run(request)
        if "baseline" not in request.options:
            return read_points(folder)
        with tempfile.TemporaryDirectory() as scratch:
            copy = shutil.copytree(folder, Path(scratch) / "study")
            self.simulate([*request.flags, f"--baseline={request.options['baseline']}", "--merge"], copy)
            return read_points(copy)


def replace_file(path: Path, text: str) -> None:
    draft = path.with_name(path.name + ".new")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


def measure(block: re.Match[str], page: Path, studies: Studies) -> str:
    """Returns what should follow the block's comment."""
    request = Request.parse(block)
    for flag in request.flags:
        path = flag.partition("=")[2]
        if path.startswith("../") and not (ROOT / path).exists():
            print(f"warning: {flag} is missing, so its table stays as it is", file=sys.stderr)
            return block[3]
    if "plot" not in request.options:
        return make_table(request, studies.get_points(request))
    image = re.match(r"\.\. image:: (\S+)", block[3])
    if not image:
        raise PageError("a plot must be followed by its image")
    plot = studies.run(request) / "plots" / f"{request.options['plot']}.svg"
    replace_file(page.parent / image[1], plot.read_text(encoding="utf-8"))
    return block[3]


def renew(page: Path, wanted: list[str], studies: Studies) -> None:
    for number, found in enumerate(BLOCK.finditer(page.read_text(encoding="utf-8"))):
        if wanted and found[1] not in wanted:
            continue
        try:
            fresh = measure(found, page, studies)
        except (PageError, KeyError, OSError) as error:
            line = found.string.count("\n", 0, found.start()) + 1
            cause = f"no such column or option: {error}" if isinstance(error, KeyError) else error
            raise SystemExit(f"error: {page}:{line}: {cause}") from error
        # The page may have been edited while the study ran.
        text = page.read_text(encoding="utf-8")
        block = list(BLOCK.finditer(text))[number]
        if block[2] == found[2] and block[3] != fresh:
            print(f"{page.name}: a table of {found[1]} has changed; read the text beside it", file=sys.stderr)
            replace_file(page, text[: block.start(3)] + fresh + text[block.end(3) :])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    build = Path(os.environ.get("STREAMING_BUILD", ROOT / "build"))
    parser.add_argument("study", nargs="*", help="only these studies")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="runs at once")
    parser.add_argument("--anew", action="store_true", help="discard finished runs, as after a change to the code")
    parser.add_argument("--results", type=Path, default=build / "studies", help="where runs are kept")
    parser.add_argument("--program", type=Path, default=ROOT / "examples" / "run", help="the simulator")
    parser.add_argument("--pages", type=Path, default=ROOT / "doc", help="the manual's folder")
    arguments = parser.parse_args()
    pages = sorted(arguments.pages.glob("*.rst"))
    shown = {block[1] for page in pages for block in BLOCK.finditer(page.read_text(encoding="utf-8"))}
    if unknown := set(arguments.study) - shown:
        parser.error(f"no page shows {', '.join(sorted(unknown))}; they show {', '.join(sorted(shown))}")
    studies = Studies(arguments.program.resolve(), arguments.results.resolve(), arguments.jobs, arguments.anew)
    for page in pages:
        renew(page, arguments.study, studies)


if __name__ == "__main__":
    main()
