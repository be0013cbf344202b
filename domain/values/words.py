"""The register's two languages."""

from typing import Literal, NamedTuple

Language = Literal["EN", "RU"]


class Words(NamedTuple):
    """A text in both languages of the register."""

    en: str
    ru: str

    def of(self, language: Language) -> str:
        return self.ru if language == "RU" else self.en


def language_named(name: str) -> Language:
    match name.upper():
        case "EN":
            return "EN"
        case "RU":
            return "RU"
        case _:
            raise ValueError(f"There is no language {name!r}. Use EN or RU.")
