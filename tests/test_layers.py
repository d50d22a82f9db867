import ast

import pytest

from helpers import ROOT

PACKAGE = ROOT / "python/jscd"
# From the bottom up. A folder imports only those before it, and the plain modules beside them.
LAYERS = """
    io channels fec source recovery
    schemes carriers link station web blocks flowgraphs experiments cli reference
"""
LAYERS = LAYERS.split()


def imports_of(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{name.name}".split(".") for name in node.names)
            elif isinstance(node, ast.Import):
                yield from (name.name.split(".") for name in node.names)


def test_every_folder_has_its_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("folder", LAYERS)
def test_imports_point_one_way_and_only_two_folders_know_gnu_radio(folder):
    imports, above = list(imports_of(folder)), LAYERS[LAYERS.index(folder) + 1 :]
    assert not [name for name in imports if name[0] == "jscd" and set(name[1:2]) & set(above)]
    knows_it = any(name[0] in ("gnuradio", "pmt") for name in imports)
    assert any(name[0] == "argparse" for name in imports) == (folder == "cli")
    assert knows_it == (folder in ("blocks", "flowgraphs"))
