"""The XSD of each report, built from its declaration. The shipped copies are in `schemas/`."""

from lxml import etree
from lxml.builder import ElementMaker

from .declarations import Attribute, Element
from .envelope import FIRM, REQUISITES, doc_info
from .layouts import LAYOUTS

_NAMESPACE = "http://www.w3.org/2001/XMLSchema"
_xs = ElementMaker(namespace=_NAMESPACE, nsmap={"xs": _NAMESPACE})

# XML Schema's own types allow more than the specification does: time zones, fractions of a second, any precision.
_PATTERNS = {
    "date": "[0-9]{4}-[0-9]{2}-[0-9]{2}",
    "time": "[0-9]{2}:[0-9]{2}:[0-9]{2}",
    "datetime": "[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}",
    "decimal": r"-?[0-9]+(\.[0-9]{1,8})?",
    "integer": "[0-9]+",
}


def build_schema(code: str) -> bytes:
    layout = LAYOUTS[code]
    rows = _element(layout.rows, repeats=True)
    body = _holder(FIRM.tag, [rows], FIRM.attributes) if layout.firm else rows
    closing = [_element(layout.closing)] if layout.closing else []
    report = _holder("REPORT", [_element(doc_info(layout, (code,))), body, *closing])
    schema = _xs("schema", _holder("RTS_DOC", [_element(REQUISITES), report]))
    return etree.tostring(schema, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _element(element: Element, repeats: bool = False, least: int = 0) -> etree._Element:
    children = [_element(child, element.group or bool(child.each), int(element.group)) for child in element.children]
    built = _holder(element.tag, children, element.attributes)
    if repeats or element.when:
        built.attrib.update({"minOccurs": str(least), "maxOccurs": "unbounded" if repeats else "1"})
    return built


def _holder(tag: str, children: list[etree._Element], attributes: tuple[Attribute, ...] = ()) -> etree._Element:
    content = [_xs("sequence", *children)] if children else []
    return _xs("element", _xs("complexType", *content, *map(_attribute, attributes)), name=tag)


def _attribute(attribute: Attribute) -> etree._Element:
    built = _xs("attribute", name=attribute.name, use="required" if attribute.required else "optional")
    kind = ("Y", "N") if attribute.type == "flag" else attribute.type
    if isinstance(kind, int):
        base, facets = "string", [_xs("minLength", value="1"), _xs("maxLength", value=str(kind))]
    elif isinstance(kind, tuple):
        base, facets = "string", [_xs("enumeration", value=value) for value in kind]
    else:
        base = "string" if kind == "datetime" else kind  # it has a space where XML Schema's has a T
        facets = [_xs("pattern", value=_PATTERNS[kind])]
    built.append(_xs("simpleType", _xs("restriction", *facets, base=f"xs:{base}")))
    return built
