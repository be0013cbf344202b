import runpy
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_reference_pages_are_what_the_declarations_give():
    pages = runpy.run_path(str(DOCS / "generate.py"))["pages"]()
    assert set(pages) == {"messages.md", "result-codes.md", "client-types.md", "reference.md"}
    for name, text in pages.items():
        assert (DOCS / name).read_text(encoding="utf-8") == text, f"docs/{name} is out of date: run `make docs`"
