"""TARGET CORPUS [libFuzzer's options], or nothing to list the targets. scripts/fuzz runs it."""

import logging
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jscd"]):
    from fuzz.inputs import Input
    from fuzz.targets import SEEDS, TARGETS

if not sys.argv[1:]:
    print(*TARGETS)
    sys.exit()

logging.disable(logging.WARNING)
name, corpus = sys.argv[1], Path(sys.argv[2])
corpus.mkdir(parents=True, exist_ok=True)
for number, seed in enumerate(SEEDS.get(name, tuple)()):
    (corpus / f"seed-{number}").write_bytes(seed)
atheris.Setup([sys.argv[0], *sys.argv[2:]], lambda data: TARGETS[name](Input(data)))
atheris.Fuzz()
