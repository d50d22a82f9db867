"""Options that more than one scheme takes."""

from jscd.schemes.base import Option
from jscd.source.model import as_model

MODEL = Option("model", as_model, None, "FILE", "a source model from `jscd train model`")
