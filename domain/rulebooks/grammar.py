"""Identification data is a row of segments between slashes. A grammar lists the rows that it allows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Literal

from iso3166 import countries_by_numeric
from stdnum import lei
from stdnum.ru import inn

from ..values.errors import Rejected
from ..values.formats import check_digits
from ..values.releases import OldRule
from ..values.results import ResultCode
from ..values.words import Words

Role = Literal["entity", "intermediary", "stateless", "bank", "person", "citizen"]
"""What a segment tells: the identifier of a legal entity or of a broker, or the kind of person identified."""

STATELESS_CODE = "000"
COUNTRIES = frozenset(countries_by_numeric) - {"983"}  # the package lists Kosovo under a code ISO has not given


@dataclass(frozen=True)
class Segment:
    pattern: re.Pattern[str]
    roles: tuple[Role, ...]
    check: Callable[[str], object] | None


@dataclass(frozen=True)
class Grammar:
    """`form` is how an error message spells it. `a / b` is one after the other, and `a | b` is either."""

    form: Words
    rows: tuple[tuple[Segment, ...], ...]

    def __truediv__(self, other: "Grammar") -> "Grammar":
        rows = tuple(left + right for left, right in product(self.rows, other.rows))
        spell = "{}[/{}]".format if () in other.rows else "{}/{}".format
        return Grammar(Words(*map(spell, self.form, other.form)), rows)

    def __or__(self, other: "Grammar") -> "Grammar":
        return Grammar(self.form, self.rows + other.rows)

    def called(self, en: str, ru: str) -> "Grammar":
        return Grammar(Words(en, ru), self.rows)

    def playing(self, *roles: Role) -> "Grammar":
        """The same grammar, with these roles on its segments in place of their own."""
        rows = (tuple(Segment(s.pattern, roles, s.check) for s in row) for row in self.rows)
        return Grammar(self.form, tuple(rows))

    def match(self, parts: Sequence[str], checked: bool = True) -> dict[Role, str] | None:
        """The segments by role, or None if no row fits. If `checked`, bad check digits and countries are refused."""
        for row in self._by_length.get(len(parts), ()):
            for index, segment in row:
                if not segment.pattern.fullmatch(parts[index]):
                    break
            else:
                found: dict[Role, str] = {}
                for index, segment in row:
                    if checked and segment.check:
                        segment.check(parts[index])
                    for role in segment.roles:
                        found[role] = parts[index]
                return found
        return None

    def resembles(self, parts: Sequence[str]) -> bool:
        """Whether a row has this shape, whatever its check digits and countries."""
        return self.match(parts, checked=False) is not None

    @property
    def takes_cyrillic(self) -> bool:
        return any(not segment.pattern.pattern.isascii() for row in self.rows for segment in row)

    @cached_property
    def _by_length(self) -> dict[int, list[list[tuple[int, Segment]]]]:
        return {n: [list(enumerate(row)) for row in self.rows if len(row) == n] for n in map(len, self.rows)}


def segment(en: str, ru: str, pattern: str, *roles: Role, check: Callable[[str], object] | None = None) -> Grammar:
    return Grammar(Words(en, ru), ((Segment(re.compile(pattern), roles, check),),))


def literal(text: str, *roles: Role) -> Grammar:
    return segment(text, text, text, *roles)


def optional(grammar: Grammar) -> Grammar:
    return Grammar(grammar.form, ((), *grammar.rows))


def country(*, besides: str = STATELESS_CODE, also: str | None = None) -> Grammar:
    def check(code: str) -> None:
        if code not in COUNTRIES and code != also:
            raise Rejected(ResultCode.UNKNOWN_COUNTRY, value=code)

    return segment("<country>", "<страна>", f"(?!{besides})[0-9]{{3}}", check=check)


_LATIN = "[ -.0-{}~]"  # all but the slash and the bar
_check_lei = check_digits("LEI", lambda code: code.isalnum() and len(code) == 20 and lei.is_valid(code))
_check_inn_digits = check_digits("INN", inn.is_valid)


def _check_inn(text: str) -> None:
    """Zeros pass the check digit, but are a placeholder that would make one person of all who are given it."""
    number = _check_inn_digits(text[:10])
    if not int(number) and not OldRule.SPOILT_VALUES.applies:
        raise Rejected(ResultCode.LOST_VALUE, value=number)


def free_text(en: str, ru: str, *roles: Role, size: int = 64) -> Grammar:
    return segment(en, ru, f"(?! ){_LATIN}{{1,{size}}}(?<! )", *roles)


def identifier(*prefixes: str) -> Grammar:
    """A legal entity's number behind a prefix that tells its kind."""
    listed = "|".join(prefixes)
    return segment(
        f"<{listed}><number>",
        f"<{listed}><номер>",
        f"(?:{listed})(?! ){_LATIN}+(?<! )",
        "entity",
        check=lambda text: text.startswith("LEI") and _check_lei(text[3:]),
    )


def russian_inn(suffix: str = "") -> Grammar:
    return segment("<INN>", "<ИНН>", f"[0-9]{{10}}{suffix}", "entity", check=_check_inn)


NOTHING = literal("")
STATELESS = literal(STATELESS_CODE, "stateless")
DOCUMENT = free_text("<document>", "<документ>", "person")
STATELESS_DOCUMENT = free_text("<document, up to 20>", "<документ, до 20>", "person", size=20)


def represented(person: Grammar, home: Grammar, representative: Grammar) -> Grammar:
    """A person with a country of their own. The rules leave open on which side of it a representative goes."""
    return person / home / optional(representative) | person / representative / home
