"""Opening a .docx within limits, whatever it claims about itself."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import docx
from docx.oxml.ns import qn
from lxml.etree import _Element

from ....domain import Rejected, ResultCode
from ....domain.values.words import Words
from ..text import MEBIBYTE
from .markup import xpath

UNPACKED_LIMIT = 16 * MEBIBYTE
_METHODS = (ZIP_STORED, ZIP_DEFLATED)  # the others cannot be inflated a piece at a time
_MOST_PARTS = 1000
_MOST_TAGS = 400_000
_STRAY_NODES = xpath("descendant::w:t[node()[not(self::text())]]")

_SAVE_AS_DOCX = Words("Save it as an ordinary Word document, .docx", "Сохраните его как обычный документ Word, .docx")
_SAVE_AS_TEXT = Words("Save the sheet as tab-separated text", "Сохраните лист как текст с табуляцией")
_SPREADSHEET = Words("a spreadsheet", "электронная таблица")
# A part of the package, what it holds if the file is of another format, that format, and the fix.
# fmt: off
_OTHER_FORMATS = (
    ("xl/workbook.xml", b"", _SPREADSHEET, _SAVE_AS_TEXT),
    ("xl/workbook.bin", b"", _SPREADSHEET, _SAVE_AS_TEXT),
    ("mimetype", b"opendocument.spreadsheet", _SPREADSHEET, _SAVE_AS_TEXT),
    ("content.xml", b"", Words("an OpenDocument file", "файл OpenDocument"), _SAVE_AS_DOCX),
    ("_rels/.rels", b"purl.oclc.org/ooxml/",
     Words("a Strict Open XML document", "документ в строгом формате Open XML"), _SAVE_AS_DOCX),
    ("[Content_Types].xml", b"ms-word.document.macroEnabled",
     Words("a Word document with macros, .docm", "документ Word с макросами, .docm"), _SAVE_AS_DOCX),
    ("[Content_Types].xml", b"ms-word.template.macroEnabled",
     Words("a Word template with macros, .dotm", "шаблон Word с макросами, .dotm"), _SAVE_AS_DOCX),
    ("[Content_Types].xml", b"wordprocessingml.template.main",
     Words("a Word template, .dotx", "шаблон Word, .dotx"), _SAVE_AS_DOCX),
)
# fmt: on


def open_document(data: bytes) -> tuple[_Element, _Element]:
    """The document's body and its styles."""
    try:
        _refuse_other_formats(data)
        document = docx.Document(_unpacked(data))
        (body,) = document.element.iterchildren(qn("w:body"))
        if body.getroottree().docinfo.doctype or _STRAY_NODES(body):
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        return body, document.styles.element
    except Rejected:
        raise
    except Exception:  # damage surfaces as whatever the ZIP, XML or Word library happens to raise
        raise Rejected(ResultCode.DAMAGED_DOCUMENT) from None


def _refuse_other_formats(data: bytes) -> None:
    with ZipFile(BytesIO(data)) as package:
        readable = {part.filename for part in package.infolist() if part.compress_type in _METHODS}
        for name, sign, format, fix in _OTHER_FORMATS:
            if name in readable:
                with package.open(name) as part:
                    if sign in part.read(MEBIBYTE):
                        raise Rejected(ResultCode.OTHER_OFFICE_FORMAT, format=format, fix=fix)


def _unpacked(data: bytes) -> BytesIO:
    """A copy without compression. No part is inflated beyond the size that it declares, true or not."""
    copy, tags = BytesIO(), 0
    too_large = Rejected(ResultCode.DOCUMENT_TOO_LARGE, limit=UNPACKED_LIMIT // MEBIBYTE)
    with ZipFile(BytesIO(data)) as source, ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts.values()) > UNPACKED_LIMIT:
            raise too_large
        if len(parts) != len(source.infolist()):  # of two parts with one name, Word may show the other
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        for name, part in parts.items():
            if part.compress_type not in _METHODS:
                raise Rejected(ResultCode.DAMAGED_DOCUMENT)
            with source.open(part) as packed:
                content = packed.read(part.file_size)
            if (tags := tags + content.count(b"<")) > _MOST_TAGS:
                raise too_large
            target.writestr(name, content)
    return copy
