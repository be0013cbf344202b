"""Writing a Word document. The same content always gives the same bytes."""

from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


class WordPage:
    """A4 with a title. It needs the `word` extra, and raises `ImportError` without it."""

    def __init__(self, title: str, *, landscape: bool = False) -> None:
        try:
            import docx
            from docx.enum.section import WD_ORIENT
            from docx.shared import Mm
        except ImportError as error:
            raise ImportError("Word forms need python-docx: install this package with its [word] extra.") from error
        self._mm = Mm
        self._document = document = docx.Document()
        document.core_properties.title = title
        document.core_properties.author = document.core_properties.comments = ""
        page = document.sections[0]
        page.orientation = WD_ORIENT.LANDSCAPE if landscape else WD_ORIENT.PORTRAIT
        page.page_width, page.page_height = (Mm(297), Mm(210)) if landscape else (Mm(210), Mm(297))
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
        document.add_heading(title)

    def heading(self, text: str) -> None:
        self._document.add_heading(text, level=2)

    def paragraph(self, text: str) -> None:
        self._document.add_paragraph(text).paragraph_format.space_before = self._mm(3)

    def table(self, widths_mm: Mapping[str, int], rows: Iterable[Sequence[str]]) -> None:
        """The keys of `widths_mm` are the captions."""
        table = self._document.add_table(0, 0, style="Table Grid")
        table.autofit = False
        for width in widths_mm.values():
            table.add_column(self._mm(width))
        for cell, caption in zip(table.add_row().cells, widths_mm, strict=True):
            cell.paragraphs[0].add_run(caption).bold = True
        for row in rows:
            for cell, text in zip(table.add_row().cells, row, strict=True):
                cell.text = text

    def saved(self) -> bytes:
        """Packed again, because python-docx stamps each part with the time."""
        self._document.save(stamped := BytesIO())
        with ZipFile(stamped) as source, ZipFile(plain := BytesIO(), "w") as target:
            for name in source.namelist():
                target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
        return plain.getvalue()
