#!/usr/bin/env python3
"""Checks the manual.

  links               every link between the Markdown files reaches a file and a heading, and the index lists every page
  examples [PAGE...]  the pages' commands run, and print what the pages show. The program is $FACETCUT

A page's blocks run from top to bottom in an empty folder that has the repository's `docs` and `instances`. An `sh` block must
succeed. So must each `$` line of a `console` block, and the lines below it must come in its output, in that order; `...` stands
for any text. A block that needs a download, a cluster or a build is marked `sh no-run`.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INDEX = ROOT / "docs/README.md"

# No block of these pages may be left out. The Python blocks of the other pages are among the package's tests.
FIRST_PAGES = ["README.md", "docs/tutorial.md"]
OTHER_PAGES = [
    "campaigns",
    "certificates",
    "command-line",
    "facets",
    "formats",
    "graph-matching",
    "laboratory",
    "mces",
    "mces-certificates",
    "problems",
    "qubo",
    "results",
    "s-labeling",
    "s-labeling-certificates",
    "study-facets",
]
PAGES = FIRST_PAGES + [f"docs/{name}.md" for name in OTHER_PAGES]

# These build or test the project. CI has them as steps of its own, so they are only looked up there.
BUILD_COMMAND = re.compile(r"^(cargo (?:test|install)|pip install) .*?(?=\s+#|$)", re.MULTILINE)
CARGO_RUN = "cargo run --release --"
FENCE = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
BLOCK_SECONDS = 300


class Failure(Exception):
    """What is wrong with a block."""


@dataclass
class Block:
    line: int
    kind: str
    text: str


def prose(page: Path) -> str:
    """The page with its blocks blanked, line for line."""
    return FENCE.sub(lambda block: "\n" * block[0].count("\n"), page.read_text("utf-8"))


def anchors(page: Path) -> set[str]:
    """The headings' anchors as GitHub makes them."""
    found: set[str] = set()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE):
        shown = re.sub(r"\]\([^)]*\)", "", heading)
        anchor = first = re.sub(r"[^\w\- ]", "", shown.lower()).replace(" ", "-")
        repeats = 0
        while anchor in found:
            repeats += 1
            anchor = f"{first}-{repeats}"
        found.add(anchor)
    return found


def links(page: Path) -> Iterator[tuple[int, Path, str]]:
    """The line, the file and the anchor of each link that stays in the repository."""
    for number, line in enumerate(prose(page).splitlines(), 1):
        for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", line)):
            if "://" not in target:
                path, _, anchor = target.partition("#")
                yield number, (page.parent / path).resolve() if path else page, anchor


def broken_links() -> Iterator[str]:
    manual = sorted(ROOT.glob("docs/*.md"))
    for page in [*ROOT.glob("*.md"), *manual, ROOT / "instances/README.md", ROOT / "tests/released/README.md"]:
        for line, file, anchor in links(page):
            if not file.exists():
                yield f"{page.relative_to(ROOT)}:{line}: there is no {os.path.relpath(file, ROOT)}"
            elif anchor and anchor not in anchors(file):
                yield f"{page.relative_to(ROOT)}:{line}: {file.name} has no heading #{anchor}"
    listed = {file for _, file, _ in links(INDEX)} | {INDEX}
    yield from (f"{INDEX.relative_to(ROOT)}: it does not list {page.name}" for page in manual if page not in listed)


def blocks(page: Path) -> list[Block]:
    text = page.read_text("utf-8")
    return [Block(text.count("\n", 0, found.start()) + 1, found[1], found[2]) for found in FENCE.finditer(text)]


def run(command: list[str], folder: Path) -> str:
    environment = os.environ | {"PATH": f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    try:
        ended = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=BLOCK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise Failure(f"it takes over {BLOCK_SECONDS} s") from None
    if ended.returncode != 0:
        raise Failure(f"it ends with {ended.returncode}:\n{ended.stdout}")
    return ended.stdout


def run_shell(commands: str, folder: Path) -> str:
    for build in BUILD_COMMAND.finditer(commands):
        if build[0] not in (ROOT / ".ci/run").read_text("utf-8"):
            raise Failure(f".ci/run does not run `{build[0]}`")
    script = BUILD_COMMAND.sub("", commands).replace(CARGO_RUN, "facetcut")
    return run(["bash", "-e", "-o", "pipefail", "-c", script], folder)


def run_console(transcript: str, folder: Path) -> None:
    before, *entries = re.split(r"^\$ ", transcript.replace("\\\n", ""), flags=re.MULTILINE)
    if before:
        raise Failure("it does not start with a command")
    for entry in entries:
        command, *shown = entry.splitlines()
        output = run_shell(command, folder)
        printed = (" ".join(line.split()) for line in output.splitlines())
        for line in filter(str.strip, shown):
            pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
            if pattern != ".*" and not any(re.fullmatch(pattern, each) for each in printed):
                raise Failure(f"`{command}` does not print `{line}`, but:\n{output}")


def failed_examples(name: str, program: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for shared in ("docs", "instances"):
            (folder / shared).symlink_to(ROOT / shared)
        (folder / "bin").mkdir()
        (folder / "bin/facetcut").symlink_to(program)
        script = ""
        for block in blocks(ROOT / name):
            try:
                if block.kind == "sh":
                    run_shell(block.text, folder)
                elif block.kind == "console":
                    run_console(block.text, folder)
                elif name in FIRST_PAGES and block.kind == "python":
                    script += block.text
                    run([sys.executable, "-W", "error", "-c", script], folder)
                elif name in FIRST_PAGES:
                    raise Failure(f"a block of the kind '{block.kind}' cannot be run")
            except Failure as failure:
                yield f"{name}:{block.line}: {failure}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["links", "examples"])
    parser.add_argument("pages", nargs="*", help="paths from the repository's root")
    args = parser.parse_args()
    if args.task == "links":
        faults = list(broken_links())
    else:
        wanted = os.environ.get("FACETCUT", str(ROOT / "target/debug/facetcut"))
        program = shutil.which(wanted) or sys.exit(f"there is no program {wanted}; build it, or set FACETCUT")
        faults = [fault for name in args.pages or PAGES for fault in failed_examples(name, Path(program).resolve())]
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()
