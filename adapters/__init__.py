"""The register's edges: storage, message files and XML. No business rule lives here."""

from .messages.answers import Answer, Result
from .messages.composing import compose
from .messages.forms import blank_form
from .messages.gateway import Gateway, check_format
from .messages.replacement_answer import WordAnswer, replacement_answer
from .replaying.auditing import Discrepancy, replay
from .reports.package import Package, issue_packages
from .reports.xml import to_xml
from .storage.application import RegisterApplication
from .storage.export import export_log, import_log
from .storage.opening import open_register

__all__ = [
    "Answer",
    "Discrepancy",
    "Gateway",
    "Package",
    "RegisterApplication",
    "Result",
    "WordAnswer",
    "blank_form",
    "check_format",
    "compose",
    "export_log",
    "import_log",
    "issue_packages",
    "open_register",
    "replacement_answer",
    "replay",
    "to_xml",
]
