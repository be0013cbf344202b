"""How text looks on the page, once a document's defaults, its styles and the text's own settings are put together."""

import re
from collections.abc import Iterator
from functools import cache

from docx.oxml.ns import nsmap, qn
from lxml.etree import _Element

from ....domain import Rejected, ResultCode
from .markup import TBL, TC, TR, VAL, P, is_on, property_of, xpath

_Settings = dict[str, _Element]  # by the setting's name, without its namespace
_Colour = tuple[int, ...]

_WHITE, _BLACK = (255, 255, 255), (0, 0, 0)
_SWITCHES = ("vanish", "specVanish", "strike", "dstrike")  # a style can turn these on, but never off
_RESHAPING = ("vertAlign", "fitText", "eastAsianLayout", "rtl", "textFill")
_MEASURES = ("position", "w", "spacing", "sz", "rFonts", "color", "highlight", "shd")
_HEEDED = {*_SWITCHES, *_RESHAPING, *_MEASURES, "numPr", "framePr", "hidden"}
_STYLED = {
    TBL: ("table", "w:tblPr/w:tblStyle"),
    P: ("paragraph", "w:pPr/w:pStyle"),
    qn("w:r"): ("character", "w:rPr/w:rStyle"),
}
_DEEPEST_STYLE = 50  # far more than Word allows, so only styles that are based on each other in a ring reach it
_SYMBOL_FONTS = re.compile(r"(?i)symbol$|wingdings|webdings|dingbats|marlett|mt extra")
_DEFAULT_SIZE, _LEAST_SIZE = 20, 12  # half-points
_LEAST_SIZE_RATIO = 0.75  # digits much smaller than their neighbours read as cents or as a footnote
_LEAST_WIDTH = 50  # percent
_LEAST_SPACING = -30  # twentieths of a point, below which letters run into each other
_COVERED_BY_STRIPES = 50  # per cent of the ground, under any pattern of lines
_LEAST_CONTRAST = 48  # in brightness, of 255
# fmt: off
_HIGHLIGHTS = {
    "black": "000000", "blue": "0000FF", "cyan": "00FFFF", "green": "00FF00", "magenta": "FF00FF", "red": "FF0000",
    "yellow": "FFFF00", "white": "FFFFFF", "darkBlue": "000080", "darkCyan": "008080", "darkGreen": "008000",
    "darkMagenta": "800080", "darkRed": "800000", "darkYellow": "808000", "darkGray": "808080", "lightGray": "C0C0C0",
}
# fmt: on
_RUNS_WITH_TEXT = xpath("descendant::w:r[w:t[normalize-space()] or w:noBreakHyphen]")


class Looks:
    """Judges the text of one document by its styles."""

    def __init__(self, styles: _Element) -> None:
        self._styles = {style.get(qn("w:styleId")): style for style in styles.iterchildren(qn("w:style"))}
        self._default_of = {
            style.get(qn("w:type")): name
            for name, style in self._styles.items()
            if style.get(qn("w:default")) in ("1", "true", "on")
        }
        self._defaults = _settings(styles, "w:docDefaults/w:rPrDefault/w:rPr")
        # A paragraph may have thousands of runs, and a table thousands of rows.
        self._of_style, self._style_of, self._own = cache(self._resolve), cache(self._find_style), cache(_settings)

    def has_list(self, element: _Element) -> bool:
        """Whether the page puts a number or a bullet before any of its paragraphs. List 0 means none."""
        for paragraph in element.iter(P):
            numbering = self._of_paragraph(paragraph).get("numPr")
            if numbering is not None and property_of(numbering, "w:numId") != "0":
                return True
        return False

    def is_disguised(self, element: _Element) -> bool:
        """Whether a reader of the page could miss any of its characters, or take them for something else."""
        sizes: list[float] = []
        for run in _RUNS_WITH_TEXT(element):
            settings = self._settings_of(run)
            if _is_distorted(settings) or _is_faint(settings, self._background_of(run)) or self._is_out_of_place(run):
                return True
            sizes.append(_number(settings, "sz", _DEFAULT_SIZE))
        return bool(sizes) and min(sizes) < max(_LEAST_SIZE, _LEAST_SIZE_RATIO * max(sizes))

    def _of_paragraph(self, paragraph: _Element | None) -> _Settings:
        return self._of_style(self._style_of(paragraph), "w:pPr") | self._own(paragraph, "w:pPr")

    def _settings_of(self, run: _Element) -> _Settings:
        paragraph, table = (next(run.iterancestors(tag), None) for tag in (P, TBL))
        settings = dict(self._defaults)
        for styled in (table, paragraph, run):
            for name, setting in self._of_style(self._style_of(styled), "w:rPr").items():
                if name not in _SWITCHES or is_on(setting):
                    settings[name] = setting
        return settings | _settings(run, "w:rPr")

    def _is_out_of_place(self, run: _Element) -> bool:
        """In a frame, which may stand anywhere on the page, or in a hidden row."""
        marks = [self._of_paragraph(paragraph).get("framePr") for paragraph in run.iterancestors(P)]
        marks += [self._own(row, "w:trPr").get("hidden") for row in run.iterancestors(TR)]
        return any(mark is not None and is_on(mark) for mark in marks)

    def _background_of(self, run: _Element) -> _Colour:
        """The innermost shading around a run, or else the white of the paper."""
        return next(filter(None, map(_fill, self._shadings_around(run))), _WHITE)

    def _shadings_around(self, run: _Element) -> Iterator[_Element | None]:
        for outer in run.iterancestors(P, TC, TBL):
            if outer.tag == P:
                yield self._of_paragraph(outer).get("shd")
            elif outer.tag == TC:
                yield self._own(outer, "w:tcPr").get("shd")
            else:
                yield self._own(outer, "w:tblPr").get("shd")
                yield self._of_style(self._style_of(outer), "w:tcPr").get("shd")

    def _find_style(self, element: _Element | None) -> str | None:
        if element is None:
            return None
        kind, path = _STYLED[str(element.tag)]
        named = property_of(element, path)
        return named if named is not None and named in self._styles else self._default_of.get(kind)

    def _resolve(self, name: str | None, part: str) -> _Settings:
        """A style's own settings, over those of the styles that it is based on."""
        settings = _Settings()
        for _ in range(_DEEPEST_STYLE):
            if name is None or name not in self._styles:
                return settings
            settings = self._own(self._styles[name], part) | settings
            name = property_of(self._styles[name], "w:basedOn")
        raise Rejected(ResultCode.DAMAGED_DOCUMENT)


def _settings(element: _Element | None, path: str) -> _Settings:
    found = () if element is None else element.iterfind(f"{path}/*", nsmap)
    named = ((str(setting.tag).rpartition("}")[2], setting) for setting in found)
    return {name: setting for name, setting in named if name in _HEEDED}


def _is_distorted(settings: _Settings) -> bool:
    fonts = settings["rFonts"].values() if "rFonts" in settings else ()
    return (
        any(is_on(settings[name]) for name in (*_SWITCHES, *_RESHAPING) if name in settings)
        or _number(settings, "position", 0) != 0
        or _number(settings, "w", 100) < _LEAST_WIDTH
        or _number(settings, "spacing", 0) < _LEAST_SPACING
        or any(map(_SYMBOL_FONTS.match, fonts))
    )


def _is_faint(settings: _Settings, around: _Colour) -> bool:
    """Text with no colour of its own is white on dark shading and black on any other, whatever its highlight."""
    shading = _fill(settings.get("shd")) or around
    highlight = _colour(_HIGHLIGHTS.get(settings["highlight"].get(VAL, ""))) if "highlight" in settings else None
    ink = _ink(settings.get("color")) or (_WHITE if _brightness(shading) < _LEAST_CONTRAST else _BLACK)
    return abs(_brightness(ink) - _brightness(highlight or shading)) < _LEAST_CONTRAST


def _ink(colour: _Element | None) -> _Colour | None:
    if colour is None:
        return None
    is_papers = colour.get(qn("w:themeColor")) in ("background1", "light1") and not colour.get(qn("w:themeShade"))
    return _WHITE if is_papers else _colour(colour.get(VAL))


def _fill(shading: _Element | None) -> _Colour | None:
    if shading is None:
        return None
    pattern, ground = shading.get(VAL, "clear"), _colour(shading.get(qn("w:fill")))
    if pattern in ("nil", "clear"):
        return ground if pattern == "clear" else None
    dots = re.fullmatch("pct([0-9]{1,2})", pattern)
    percent = 100 if pattern == "solid" else int(dots[1]) if dots else _COVERED_BY_STRIPES
    ink = _colour(shading.get(qn("w:color"))) or _BLACK
    return tuple((a * percent + b * (100 - percent)) // 100 for a, b in zip(ink, ground or _WHITE, strict=True))


def _colour(text: str | None) -> _Colour | None:
    return tuple(bytes.fromhex(text)) if text and re.fullmatch("[0-9A-Fa-f]{6}", text) else None


def _brightness(colour: _Colour) -> float:
    red, green, blue = colour
    return 0.299 * red + 0.587 * green + 0.114 * blue


def _number(settings: _Settings, name: str, default: float) -> float:
    """One that cannot be read, as with a unit that Word never writes, counts as the worst."""
    if name not in settings:
        return default
    text = settings[name].get(VAL, "").removesuffix("%")
    return float(text) if re.fullmatch(r"-?[0-9]{1,9}(\.[0-9]{1,9})?", text) else float("-inf")
