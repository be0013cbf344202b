"""The README and the manual work as they are written."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = {str(page.relative_to(ROOT)): page.read_text("utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
PROGRAMS = {name: "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", text)) for name, text in sorted(PAGES.items())}


@pytest.mark.parametrize("page", [name for name, program in PROGRAMS.items() if program])
def test_a_pages_python_blocks_run_in_order_in_an_empty_folder(page, tmp_path):
    (tmp_path / "test_page.py").write_text(PROGRAMS[page], "utf-8")
    runner = ["-m", "pytest", "-q"] if "\ndef test_" in PROGRAMS[page] else []
    done = subprocess.run([sys.executable, *runner, "test_page.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for name, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text):
            path = (ROOT / name).parent / target if target else ROOT / name
            if not path.exists() or (anchor and anchor not in _anchors(path)):
                broken.append(f"{name}: {target}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if name != "README.md" and f"({name})" not in PAGES["README.md"]] == []


def _anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
