"""Opening a .docx within limits, whatever it claims about itself."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import docx
from docx.oxml.ns import qn
from lxml.etree import _Element

from ...domain import Rejected, ResultCode
from .text import MEBIBYTE
from .word_markup import xpath

UNPACKED_LIMIT = 16 * MEBIBYTE
_MOST_PARTS = 1000
_MOST_TAGS = 400_000
_STRAY_NODES = xpath("descendant::w:t[node()[not(self::text())]]")


def open_document(data: bytes) -> tuple[_Element, _Element]:
    """The document's body and its styles."""
    try:
        document = docx.Document(_unpacked(data))
        (body,) = document.element.iterchildren(qn("w:body"))
        if body.getroottree().docinfo.doctype or _STRAY_NODES(body):
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        return body, document.styles.element
    except Rejected:
        raise
    except Exception:  # damage surfaces as whatever the ZIP, XML or Word library happens to raise
        raise Rejected(ResultCode.DAMAGED_DOCUMENT) from None


def _unpacked(data: bytes) -> BytesIO:
    """A copy without compression. No part is inflated beyond the size that it declares, true or not."""
    copy, tags = BytesIO(), 0
    too_large = Rejected(ResultCode.DOCUMENT_TOO_LARGE, limit=UNPACKED_LIMIT // MEBIBYTE)
    with ZipFile(BytesIO(data)) as source, ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if "xl/workbook.xml" in parts or "xl/workbook.bin" in parts or "content.xml" in parts:
            raise Rejected(ResultCode.OTHER_OFFICE_FORMAT)
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts.values()) > UNPACKED_LIMIT:
            raise too_large
        if len(parts) != len(source.infolist()):  # of two parts with one name, Word may show the other
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        for name, part in parts.items():
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise Rejected(ResultCode.DAMAGED_DOCUMENT)
            with source.open(part) as packed:
                content = packed.read(part.file_size)
            if (tags := tags + content.count(b"<")) > _MOST_TAGS:
                raise too_large
            target.writestr(name, content)
    return copy
