"""Reading a report's XML, which is first validated against the shipped schema."""

from functools import cache
from importlib.resources import files

from lxml import etree

from clearing_register.adapters import to_xml
from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99
from support.treasury import confirmed_client, contribute, link, open_account, open_tca, post

REPORTS = (clr20, clr21, clr22, clr76, clr82, clr99)
SCHEMAS = files("clearing_register.adapters.reports") / "schemas"


def fill(scenario):
    """Give ALFAK something in every element of every report."""
    confirmed_client(scenario)
    open_tca(scenario, client="CL1", trading_account="D1")
    link(scenario, open_account(scenario), "OWN1")
    scenario.deposit("OWN1", "100")
    post(scenario, "debit", "5", currency="KZT", debt_type="TRADE")
    contribute(scenario, "50")
    return scenario


@cache
def schema(code):
    return etree.XMLSchema(etree.fromstring((SCHEMAS / f"{code}.xsd").read_bytes()))


def parsed(content):
    root = etree.fromstring(content)
    schema(root.find("REPORT/DOC_INFO").get("ReportCode")).assertValid(root)
    return root


def xml(projection, scenario, when=None, member="ALFAK", **options):
    return parsed(to_xml(projection(scenario.register, member, when, **options)))


def attributes(root, path):
    """The attributes of each element at a path, anywhere under the root."""
    return [dict(element.attrib) for element in root.iterfind(f".//{path}")]


def values(root, path, *names):
    """One attribute, or a tuple of several, of each element at a path."""
    found = [tuple(each.get(name) for name in names) for each in attributes(root, path)]
    return found if names[1:] else [value for (value,) in found]
