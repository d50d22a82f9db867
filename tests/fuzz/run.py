"""TARGET CORPUS [libFuzzer's options]; scripts/fuzz runs it."""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jscd", "targets"]):
    import targets

name, corpus = sys.argv[1], Path(sys.argv[2])
corpus.mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(targets.SEEDS.get(name, tuple)()):
    (corpus / f"seed-{number}").write_bytes(seed)
atheris.Setup([sys.argv[0], *sys.argv[2:]], targets.TARGETS[name])
atheris.Fuzz()
