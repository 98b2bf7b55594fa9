"""Follows the tutorials, each in an empty folder, and holds them to what the program prints.

    python -m tests.docs.tutorials [PAGE ...] [--program DRIVEOPT] [--verbose]

Without `--program` it runs the checkout. `.ci/wheel` gives it the installed wheel's, so this file imports
nothing of the project.

| in a page | is |
|---|---|
| an `sh` block | commands, one a line; each must exit with 0, or as `<!-- exits N -->` above the block says |
| a `text` block | whole lines that the last `sh` block printed, in a run; `...` stands for lines left out |
| a block under `<!-- save FILE -->` | written to that file |
| a block under `<!-- shows FILE -->` | lines of that file, as for `text` |
| a table under `<!-- shows FILE: SHEET -->` | rows and columns of that sheet of a workbook, in their order |
| a decimal, a mass or a percentage in the prose | must stand in one of those too |
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineWorkbook

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted((ROOT / "docs").glob("tutorial*.md"))
CHECKOUT = (sys.executable, "-m", "optimizer")
BLOCK = re.compile(
    r"^(?:<!-- (?P<verb>exits|save|shows) (?P<what>[^\n]*) -->\n+)?"
    r"(?:```(?P<language>\w*)\n(?P<code>.*?)^```|(?P<table>(?:\|[^\n]*\n)+))",
    re.M | re.S,
)
PORTABLE = re.compile(r'driveopt(?: +(?:[\w./=-]+|"[^"$%`\\!]+"))*')
"""What sh, cmd and PowerShell all read alike."""
FIGURE = re.compile(r"\d+\.\d+|\d+(?= (?:%|kg))")


class MismatchError(Exception):
    """The page says one thing, and the program does another."""


class Step(NamedTuple):
    line: int
    verb: str
    """`run`, `prints`, `save` or `shows`."""
    what: str
    """The exit status, or the file."""
    text: str


def steps_of(page):
    """Raises for whatever the page has that could not be held to the program."""
    steps = []
    for block in BLOCK.finditer(page):
        line, (verb, what, language, code, table) = page.count("\n", 0, block.start()) + 1, block.groups()
        if language == "sh":
            for command in code.splitlines():
                if not PORTABLE.fullmatch(command):
                    raise MismatchError(f"line {line}: not a command for every shell: {command}")
            steps.append(Step(line, "run", what or "0", code))
        elif verb in ("save", "shows"):
            steps.append(Step(line, verb, what, code or table))
        elif language == "text":
            steps.append(Step(line, "prints", "", code))
        elif not table:
            raise MismatchError(f"line {line}: nothing checks this block")
    held = set(re.findall(r"\d+(?:\.\d+)?", "\n".join(step.text for step in steps)))
    if loose := [figure for figure in FIGURE.findall(page) if figure not in held]:
        raise MismatchError(f"no checked block has the figures {', '.join(loose)}")
    return steps


def compare_lines(shown, actual):
    """Spacing and empty lines do not count."""

    def evened(text):
        return "\n" + "".join(" ".join(line.split()) + "\n" for line in text.splitlines() if line.strip())

    rest = evened(actual)
    for run in re.split(r"(?m)^ *\.\.\.$", shown):
        _, found, rest = rest.partition(evened(run))
        if not found:
            raise MismatchError(f"the page has\n{run}\nbut the program gives\n{actual}")
        rest = "\n" + rest


def compare_sheet(table, workbook, sheet):
    head, _, *body = ([cell.strip() for cell in row.split("|")[1:-1]] for row in table.splitlines())
    with CalamineWorkbook.from_path(workbook) as book:
        cells = book.get_sheet_by_name(sheet).to_python()
    titles, *rows = ([str(cell).removesuffix(".0") for cell in row] for row in cells)
    if missing := [title for title in head if title not in titles]:
        raise MismatchError(f"{sheet} has no column {missing}, but {titles}")
    actual = [[row[titles.index(title)] for title in head] for row in rows]
    rest = iter(actual)
    for row in body:
        if row not in rest:
            lines = "\n".join(f"| {' | '.join(one)} |" for one in actual)
            raise MismatchError(f"the page has {row}, but {sheet} is\n{lines}")


def run(command, status, program, folder, verbose):
    """What it prints, on both streams."""
    environment = os.environ | {"PYTHONUTF8": "1", "COLUMNS": "200"}
    if program == CHECKOUT:
        environment["PYTHONPATH"] = str(ROOT)
    start = time.perf_counter()
    done = subprocess.run(
        [*program, *shlex.split(command)[1:]],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    print(f"{time.perf_counter() - start:5.1f} s  {command}", *[done.stdout] * verbose, sep="\n", flush=True)
    if done.returncode != status:
        raise MismatchError(f"{command}\nexits with {done.returncode}, not {status}:\n{done.stdout}")
    return done.stdout


def follow(page, folder, program=CHECKOUT, verbose=False):
    """All that does not match. A command that fails ends the page, since the next may need it."""
    faults, printed = [], ""
    for line, verb, what, text in steps_of(page):
        file, _, sheet = what.partition(": ")
        try:
            if verb == "run":
                printed = "".join(run(one, int(what), program, folder, verbose) for one in text.splitlines())
            elif verb == "save":
                (folder / file).write_text(text, encoding="utf-8")
            elif sheet:
                compare_sheet(text, folder / file, sheet)
            else:
                compare_lines(text, (folder / file).read_text(encoding="utf-8") if file else printed)
        except MismatchError as error:
            faults.append(f"line {line}: {error}")
            if verb == "run":
                break
    return faults


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, default=PAGES)
    parser.add_argument("--program", type=Path, help="an installed driveopt")
    parser.add_argument("--verbose", action="store_true", help="print each command's output")
    options = parser.parse_args()
    program = (str(options.program.absolute()),) if options.program else CHECKOUT
    faults = []
    for page in options.pages:
        start = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            try:
                found = follow(page.read_text(encoding="utf-8"), Path(folder), program, options.verbose)
            except MismatchError as error:
                found = [str(error)]
        faults += [f"{page.name}: {fault}" for fault in found]
        print(f"{time.perf_counter() - start:5.1f} s  all of {page.name}", flush=True)
    sys.exit("\n\n".join(faults) or 0)


if __name__ == "__main__":
    main()
