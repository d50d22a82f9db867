import doctest
import importlib
import os
import pkgutil
import re
import sys

import pytest
import yaml

import jscd
from helpers import JSCD, ROOT, run
from jscd.cli import VERBS, build_parser
from optional import needs

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"```(console|python)\n(.*?)```", re.DOTALL)


def snippets(page):
    """Fenced ones, and the commands in tables that need no radio."""
    cells = re.findall(
        r"\| `(jscd [^`]*(?:photo|sound\.wav|bits\.bin)[^`]*)`", page.read_text("utf-8")
    )
    cells = [cell for cell in cells if not re.search("--device|--sound-card", cell)]
    return FENCE.findall(page.read_text("utf-8")) + [("console", cell) for cell in cells]


@pytest.mark.parametrize("page", list(filter(snippets, PAGES)), ids=lambda page: page.name)
@needs("gnuradio")
def test_commands_and_snippets_run(page, tmp_path, colour):
    (tmp_path / "photos").mkdir()
    for name in "photo.jpg", "photos/one.png":
        jscd.save_picture(tmp_path / name, colour[:128, :160])
    environment = os.environ | {"PATH": f"{JSCD.parent}:{os.environ['PATH']}"}
    for kind, text in snippets(page):
        program = (sys.executable, "-c") if kind == "python" else ("bash", "-ec")
        done = run(*program, re.sub(r"(?m)^ *\$ ", "", text), cwd=tmp_path, env=environment)
        assert not done.stderr


@needs("gnuradio")
def test_docstring_examples_run():
    names = {module.name for module in pkgutil.walk_packages(jscd.__path__, "jscd.")}
    modules = map(importlib.import_module, names - {"jscd.io.windows"})
    results = [doctest.testmod(module) for module in modules]
    assert sum(r.attempted for r in results) > 10 and not any(r.failed for r in results)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.is_file()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text("utf-8").lower()


def test_every_option_block_and_public_name_is_documented():
    command, blocks, python = (
        (ROOT / f"docs/{n}.md").read_text("utf-8") for n in ("command", "blocks", "python")
    )
    verbs = build_parser(list(VERBS))._subparsers._group_actions[0].choices
    options = set(
        re.findall(
            r"--[a-z-]+[a-z]", " ".join(" ".join(p._option_string_actions) for p in verbs.values())
        )
    )
    assert options == set(re.findall(r"--[a-z-]+[a-z]", command))
    for name in jscd.blocks.__all__:
        label = yaml.safe_load((ROOT / f"grc/jscd_{name}.block.yml").read_text("utf-8"))["label"]
        assert f"| {label} | `{name}` |" in blocks
    assert all(f"`{name}`" in python for name in jscd.__all__)


def test_the_manual_stays_short():
    manual = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    assert sum(len(page.read_text("utf-8").split()) for page in manual) <= 25_000
