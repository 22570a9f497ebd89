import click
import pytest

import fpgafeed as ff
from fpgafeed.cli.config_file import read_config

COMMAND = click.Command("run", params=[click.Option(["--note"], multiple=True)])
COSTLY = {
    "dotted key": ("a." * 40_000 + "a = 1", "dots and brackets"),
    "quoted parts": ('"a" . ' * 40_000 + "a = 1", "dots and brackets"),
    "table": ("[" + "a." * 40_000 + "a]", "dots and brackets"),
    "after a text": ('note = """a"""" # \'\n' + "a." * 40_000 + "a = 1", "dots and brackets"),
    "nesting": ("note = " + "[" * 40_000, "dots and brackets"),
    "number": ("note = 0x" + "f" * 900_000, "far too large"),
    "list": ("note = [" + "1," * 400_000 + "]", "100,000 values"),
    "text": (f"note = '{'mdl://' * 30_000}'", "characters long"),
}


@pytest.mark.parametrize("name", COSTLY)
def test_what_would_be_costly_to_parse_is_refused(tmp_path, name):
    text, message = COSTLY[name]
    (path := tmp_path / "a.toml").write_text(text)
    with pytest.raises(ff.FeedError, match=message):
        read_config(str(path), COMMAND)


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_text_and_comments_do_not_count(tmp_path, quote):
    dots = "a.[" * 5_000
    (path := tmp_path / "a.toml").write_text(f"# it's {dots}\nnote = {quote}{dots}{quote}")
    assert read_config(str(path), COMMAND)["note"] == ("note", (dots,))


def test_other_spaces_are_spaces_except_in_quotes(tmp_path):
    (path := tmp_path / "a.toml").write_text('note\u3000=\xa0"a\xa0b"', "utf-8")
    assert read_config(str(path), COMMAND)["note"] == ("note", ("a\xa0b",))
