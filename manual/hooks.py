"""What MkDocs needs to build docs/, which is written to be read in the repository too.

The navigation follows the files, and a file outside docs/ that a page links to becomes a page.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[1]
OUTSIDE = "repository/"
# Code comes first, so that what looks like a link in it is passed over.
CODE_OR_LINK = re.compile(r"^```.*?^```|`[^`\n]*`|(?<=\]\()(?P<path>[^)\s#:]+)(?=[)#])", re.M | re.S)


def target_of(link, source):
    """Both the source and the result are paths from the repository's root."""
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def targets(source):
    links = CODE_OR_LINK.findall((ROOT / source).read_text()) if source.endswith(".md") else []
    return [target_of(link, source) for link in links if link]


def place_of(path):
    """Where a file of the repository is in the site."""
    return path.removeprefix("docs/") if path.startswith("docs/") else f"{OUTSIDE}{path}.md"


def page_for(path):
    file = ROOT / path
    if file.is_dir():
        return f"# {path}\n\n" + "".join(f"- `{each.name}`\n" for each in sorted(file.iterdir()))
    if file.suffix == ".md":
        return file.read_text()
    return f"# {path}\n\n````{file.suffix[1:]}\n{file.read_text()}````\n"


def on_config(config):
    """A section for each folder. Pages stand in the order of index.md, and any that it lacks come last."""
    pages = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "docs").rglob("*.md"))
    nav, sections = [], {}
    for page in dict.fromkeys(["docs/index.md", *targets("docs/index.md"), *pages]):
        if page in pages:
            folder = posixpath.dirname(place_of(page))
            if folder and folder not in sections:
                nav.append({folder.capitalize(): sections.setdefault(folder, [])})
            sections.get(folder, nav).append(place_of(page))
    config.nav = nav


def on_files(files, config):
    """A target that does not exist is left out, for MkDocs to report."""
    sources = [f"docs/{file.src_uri}" for file in files.documentation_pages()]
    for source in sources:  # grows on the way
        for path in targets(source):
            if not path.startswith("docs/") and path not in sources and (ROOT / path).exists():
                sources.append(path)
                hidden = InclusionLevel.NOT_IN_NAV
                files.append(File.generated(config, place_of(path), content=page_for(path), inclusion=hidden))


def on_page_markdown(markdown, page, **_):
    place = page.file.src_uri
    source = place.removeprefix(OUTSIDE).removesuffix(".md") if place.startswith(OUTSIDE) else f"docs/{place}"

    def relinked(found):
        if not found["path"]:
            return found[0]
        return posixpath.relpath(place_of(target_of(found["path"], source)), posixpath.dirname(place) or ".")

    return CODE_OR_LINK.sub(relinked, markdown)
