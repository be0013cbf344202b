"""Whatever a new report still lacks is said here."""

import pkgutil
import re
from importlib import import_module
from pathlib import Path

from clearing_register import projections
from clearing_register.adapters.reports.layouts import LAYOUTS
from clearing_register.adapters.reports.xsd import build_schema
from clearing_register.projections import reports
from clearing_register.projections.reports.catalogue import REPORTS
from support.report_xml import SCHEMAS

PAGE = Path(__file__).parents[2] / "docs" / "reports.md"
OTHER_NAMES = {"MFB82": "clr82"}


def written():
    """The code of each report that has a function."""
    for module in pkgutil.walk_packages(reports.__path__, f"{reports.__name__}."):
        yield from (name.upper() for name in vars(import_module(module.name)) if re.fullmatch(r"[a-z]{3}\d\d\w?", name))


def lacking(code):
    function, schema = OTHER_NAMES.get(code, code.lower()), SCHEMAS / f"{code}.xsd"
    if code not in REPORTS:
        yield "add it to REPORTS in projections/reports/catalogue.py"
    for name in [function, REPORTS[code].row.__name__] if code in REPORTS else [function]:
        if name not in projections.__all__ or not hasattr(projections, name):
            yield f"import {name} in projections/__init__.py, and add it to __all__"
    if code not in LAYOUTS:
        yield "declare its XML, and add it to LAYOUTS in adapters/reports/layouts.py"
    elif not schema.is_file() or schema.read_text().encode() != build_schema(code):
        yield "run `make docs` to write its XSD"
    if not re.search(rf"(?m)^\|[^|]*`{function}`", PAGE.read_text(encoding="utf-8")):
        yield f"give `{function}` a row in the first table of docs/reports.md"


def test_every_report_is_listed_exported_declared_and_documented():
    codes = {*written(), *REPORTS, *LAYOUTS, *(file.name.removesuffix(".xsd") for file in SCHEMAS.iterdir())}
    to_do = [f"{code}: {step}" for code in sorted(codes) for step in lacking(code)]
    assert not to_do, "\n".join(to_do)
