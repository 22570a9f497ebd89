"""What the Markdown pages hold: examples, links and headings."""

import re
import shlex
from dataclasses import dataclass

from support.shared import ROOT

PAGES = sorted(
    str(path.relative_to(ROOT))
    for pattern in ("README.md", "*/README.md", "docs/**/*.md")
    for path in ROOT.glob(pattern)
    if not path.parent.name.startswith(".")
)
GUIDE = [
    f"docs/guide/{name}.md"
    for name in (
        "first-records",
        "strategy",
        "order-books",
        "native-speed",
        "production",
        "gap-alarm",
        "your-data",
    )
]
_FILE_NAME = re.compile(r"(?:#|//) (\w+\.(?:py|c))\n")
_BLOCK = re.compile(r"^((?:<!--[^\n]*-->\n+)*)```(\w*)\n(.*?)^```$", re.M | re.S)
_NOTE = re.compile(r"<!-- (.*?): (.*?) -->")


@dataclass(frozen=True)
class Example:
    """One shell command, a stop, or a whole block: Python, TOML, a file to save, or an example's output."""

    place: str
    language: str
    text: str
    runs: bool
    name: str = ""  # of the file, or of the command whose output this is

    @property
    def words(self):
        return shlex.split(self.text, comments=True)


def examples(page):
    text = (ROOT / page).read_text()
    for block in _BLOCK.finditer(text):
        place = f"{page}:{text.count(chr(10), 0, block.start(2)) + 1}"
        notes, language, code = _NOTE.findall(block[1]), block[2], block[3]
        assert {name for name, _ in notes} <= {"needs", "parse only", "output of", "stop"}, (
            f"{place}: unknown note"
        )
        runs = "parse only" not in dict(notes)
        yield from (Example(place, "sh", command, runs) for name, command in notes if name == "needs")
        yield from (Example(place, "interrupt", command, runs) for name, command in notes if name == "stop")
        if "output of" in dict(notes):
            yield Example(place, "output", code, runs, dict(notes)["output of"])
        elif named := _FILE_NAME.match(code):
            yield Example(place, "file", code, runs, named[1])
        elif language in ("python", "toml"):
            yield Example(place, language, code, runs)
        elif language in ("sh", "bash", "shell", "console", ""):
            for line in code.replace("\\\n", " ").splitlines():
                # A block with no language may be output, in which only our own command is one.
                if line.partition("#")[0].strip() and (language or line.startswith("fpgafeed ")):
                    yield Example(place, "sh", line.removeprefix("$ "), runs)


def prose(page):
    return _BLOCK.sub("", (ROOT / page).read_text())


def code_spans(page):
    return re.findall(r"`([^`]+)`", prose(page))


def links(page):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]+`", "", prose(page)))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
