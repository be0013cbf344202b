"""The register's edges: storage, message files and XML. No business rule lives here."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Answer",
    "Closing",
    "Discrepancy",
    "Gateway",
    "Package",
    "RegisterApplication",
    "Result",
    "WordAnswer",
    "blank_form",
    "check_format",
    "close_day",
    "compose",
    "export_journal",
    "export_log",
    "import_log",
    "issue_packages",
    "open_register",
    "replacement_answer",
    "replay",
    "to_xml",
    "verify_statements",
]

if TYPE_CHECKING:
    from .closing.checking import verify_statements
    from .closing.extracts import export_journal
    from .closing.job import Closing, close_day
    from .messages.answers import Answer, Result
    from .messages.composing import compose
    from .messages.gateway import Gateway, check_format
    from .messages.word.forms import blank_form
    from .messages.word.replacement_answer import WordAnswer, replacement_answer
    from .replaying.auditing import Discrepancy, replay
    from .reports.package import Package, issue_packages
    from .reports.xml import to_xml
    from .storage.application import RegisterApplication
    from .storage.export import export_log, import_log
    from .storage.opening import open_register
else:
    _NAMES_BY_MODULE = {
        ".closing.checking": ["verify_statements"],
        ".closing.extracts": ["export_journal"],
        ".closing.job": ["Closing", "close_day"],
        ".messages.answers": ["Answer", "Result"],
        ".messages.composing": ["compose"],
        ".messages.word.forms": ["blank_form"],
        ".messages.gateway": ["Gateway", "check_format"],
        ".messages.word.replacement_answer": ["WordAnswer", "replacement_answer"],
        ".replaying.auditing": ["Discrepancy", "replay"],
        ".reports.package": ["Package", "issue_packages"],
        ".reports.xml": ["to_xml"],
        ".storage.application": ["RegisterApplication"],
        ".storage.export": ["export_log", "import_log"],
        ".storage.opening": ["open_register"],
    }

    def __getattr__(name: str) -> object:
        """The first name asked for imports them all. The command line asks for none, and so starts sooner."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for module, names in _NAMES_BY_MODULE.items():
            globals().update({each: getattr(import_module(module, __name__), each) for each in names})
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
