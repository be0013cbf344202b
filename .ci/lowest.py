"""Prints pip constraints that hold each library to the lowest version that pyproject.toml declares."""

import re
import sys
import tomllib
from pathlib import Path

OUR_TOOLS = ("test", "lint")  # extras that no host installs

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
requirements = project["dependencies"]
for extra, more in project["optional-dependencies"].items():
    if extra not in OUR_TOOLS:
        requirements += more
for requirement in requirements:
    bound = re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", requirement)
    if bound is None:
        sys.exit(f"{requirement} has no lowest version. Write it as name>=version.")
    print(f"{bound[1]}=={bound[2]}")
