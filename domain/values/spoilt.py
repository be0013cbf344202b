"""What a spreadsheet or a script leaves in place of an identifier or a name, such as `#REF!`, `NULL` or `100200300.0`.

Earlier releases stored such values. So these are no checks of a field's type: a command that holds one can still be
built, to repeat its request ID, and a verb asks only about the values that are new.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from .errors import Fault, Rejected
from .releases import OldRule
from .results import ResultCode

ERROR_VALUE = (
    r"#[A-ZА-Я]{3,}(?:/0)?[!?]|#N/A|#Н/Д|#GETTING_DATA|#ОЖИДАНИЕ_ДАННЫХ|#{3,}|(?:Err|Ошибка):[57][0-9]{2}(?![0-9])"
)
SPOILT_CODES = (ResultCode.LOST_VALUE, ResultCode.EXPONENT, ResultCode.SAVED_AS_NUMBER, ResultCode.LETTERS_LOST)

_NOTHING = "NULL|NONE|NAN|N/A"


def _signs(**patterns: str) -> re.Pattern[str]:
    """One search for them all. The group that matches is named after its result code."""
    return re.compile("|".join(f"(?P<{code}>{pattern})" for code, pattern in patterns.items()), re.IGNORECASE)


def _identifier(start: str, end: str) -> re.Pattern[str]:
    return _signs(
        LOST_VALUE=f"{ERROR_VALUE}|{start}(?:{_NOTHING}){end}",
        EXPONENT=rf"[0-9]E\+[0-9]|(?<![0-9])[0-9](?:[.,][0-9]+)?E-[0-9]{{1,3}}{end}",
        SAVED_AS_NUMBER=rf"[0-9]\.0{end}",
    )


_IDENTIFICATION = _identifier("(?<![^/|])(?:TIN|REG|KIO|000)?", "(?![^/|])")  # each of its segments is an identifier
_ACCOUNT_NUMBER = _identifier("^", "$")
_TEXT = _signs(LOST_VALUE=ERROR_VALUE)

_BY_FIELD = {
    "identification": _IDENTIFICATION,
    "name": _signs(LOST_VALUE=ERROR_VALUE, LETTERS_LOST="[?\N{REPLACEMENT CHARACTER}]"),
    "account_number": _ACCOUNT_NUMBER,
    "correspondent_account": _ACCOUNT_NUMBER,
    "trading_account": _ACCOUNT_NUMBER,
    "bank_name": _TEXT,
    "recipient_name": _TEXT,
    "recipient_address": _TEXT,
}


def spoilt_faults(fields: Mapping[str, object]) -> list[Fault]:
    """Among the fields of a member, a client, a TCA or an account. Codes and references may be anything."""
    faults: list[Fault] = []
    for field, value in fields.items():
        signs = _BY_FIELD.get(field)
        if signs and isinstance(value, str) and (found := signs.search(value)):
            values = {"value": value, "place": found.start() + 1, "character": found.group()}
            faults.append(Fault(ResultCode[found.lastgroup or ""], field, values))
    return [] if faults and OldRule.SPOILT_VALUES.applies else faults


def require_unspoilt(**fields: object) -> None:
    if faults := spoilt_faults(fields):
        raise Rejected._of(faults)


class Party(NamedTuple):
    """A member or a client, as a command describes it."""

    name: str | None
    identification: str
    country: str | None
    type: str | None = None


def judge_what_is_new(given: Party, held: Party | None) -> bool:
    """A held value is not judged again. Returns whether the identity is new, and so for the rulebook to read."""
    is_new = held is None or given._replace(name=held.name) != held or OldRule.SPOILT_VALUES.applies
    name = None if held and given.name == held.name else given.name
    require_unspoilt(identification=given.identification if is_new else None, name=name)
    return is_new
