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
_BLOCK = re.compile(r"^((?:<!--[^\n]*-->\n+)*)```(\w*)\n(.*?)^```$", re.M | re.S)
_NOTE = re.compile(r"<!-- (.*?): (.*?) -->")


@dataclass(frozen=True)
class Example:
    """One shell command, or a whole block of Python or TOML."""

    place: str
    language: str
    text: str
    runs: bool

    @property
    def words(self):
        return shlex.split(self.text, comments=True)


def examples(page):
    text = (ROOT / page).read_text()
    for block in _BLOCK.finditer(text):
        place = f"{page}:{text.count(chr(10), 0, block.start(2)) + 1}"
        notes, language, code = _NOTE.findall(block[1]), block[2], block[3]
        assert {name for name, _ in notes} <= {"needs", "parse only"}, f"{place}: unknown note"
        runs = "parse only" not in dict(notes)
        yield from (Example(place, "sh", command, runs) for name, command in notes if name == "needs")
        if language in ("python", "toml"):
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
