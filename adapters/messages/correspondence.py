"""Telling correspondence from a message. Its file name alone decides, whatever the file holds."""

import re

from ...domain.model.correspondence import CorrespondenceKind as Kind
from ...domain.values.words import Words
from .addressing import base_name
from .decoding import normalised

_LETTERS = {"LETTER_": Kind.LETTER, "ANSWER_LETTER_": Kind.LETTER, "ATTACHMENT_": Kind.ATTACHMENT}

# The houses publish no Russian prefix for a transfer and none for a member code, so those follow the forms' titles.
APPLICATION_PREFIXES = {
    Kind.CURRENCY_REPLACEMENT: Words(
        "Application for replacement of the currency of funds", "Заявление на замену валюты денежных средств"
    ),
    Kind.FEE_TIMING: Words(
        "Application for change of the procedure aimed at withholding of charges for execution of Contracts",
        "Заявление на изменение порядка удержания сборов за заключение Договоров",
    ),
    Kind.INVOICED_FEES: Words(
        "Application for change of the procedure aimed at withholding of charges during clearing",
        "Заявление на изменение порядка удержания сборов при проведении клиринга",
    ),
    Kind.MEMBER_TRANSFER: Words(
        "Application for the transfer of funds between TCA of Clearing Members",
        "Заявление на перевод денежных средств между ТКС Участников клиринга",
    ),
    Kind.MEMBER_CODE: Words(
        "Application for updating the Registration Code of the Clearing Member",
        "Заявление на обновление Регистрационного кода Участника клиринга",
    ),
}
_APPLICATIONS = {prefix.upper(): kind for kind, prefixes in APPLICATION_PREFIXES.items() for prefix in prefixes}


def correspondence_kind(filename: str | None) -> Kind | None:
    """An application's prefix may have underscores for its spaces."""
    name = normalised(base_name(filename)).lstrip().upper()
    for prefixes, spelling in ((_LETTERS, name), (_APPLICATIONS, re.sub("[ _]+", " ", name))):
        for prefix, kind in prefixes.items():
            if spelling.startswith(prefix):
                return kind
    return None


def services_for(kind: Kind) -> tuple[str, ...]:
    return ("REGISTER",) if kind in APPLICATION_PREFIXES else ("REGISTER", "CLIENT")
