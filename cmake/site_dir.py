"""Print the folder, relative to an install prefix, where this interpreter looks for packages."""

import os
import site
import sys
import sysconfig
from pathlib import Path

prefix = Path(sys.argv[1])
searched = [Path(folder) for folder in (*site.getsitepackages(), site.getusersitepackages())]
inside = [folder for folder in searched if folder.is_relative_to(prefix / "lib")]
scheme = "nt" if os.name == "nt" else "posix_prefix"
usual = Path(sysconfig.get_path("purelib", scheme, {"base": str(prefix)}))
print([*inside, usual][0].relative_to(prefix).as_posix())
