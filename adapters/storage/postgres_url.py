"""Reading a PostgreSQL URL without ever repeating it, since it may hold a password."""

import re
from typing import Any, NamedTuple
from urllib.parse import unquote

from psycopg import ProgrammingError
from psycopg.conninfo import conninfo_to_dict

from ...domain import StorageError

DEFAULT_SCHEMA = "clearing_register"
_LONGEST_NAME = 63


class Address(NamedTuple):
    settings: dict[str, Any]
    schema: str


def read_url(url: str) -> Address:
    """Everything but our own `schema` parameter goes to libpq: `sslmode`, a socket's `host`, and the rest."""
    scheme, _, rest = url.partition("://")
    location, _, query = rest.partition("?")
    # A bare @, / or ? in a password would be read as part of a host or port, and then be quoted in an error.
    if rest.count("@") <= 1 and rest.count("@") == location.partition("/")[0].count("@"):
        parameters = [parameter for parameter in query.split("&") if parameter]
        schemas = [unquote(p.removeprefix("schema=")) for p in parameters if p.startswith("schema=")]
        others = "&".join(p for p in parameters if not p.startswith("schema="))
        schema = schemas[-1] if schemas else DEFAULT_SCHEMA
        if not _is_name(schema):
            raise StorageError(f"A schema's name has 1 to {_LONGEST_NAME} bytes, no % and no space at either end.")
        try:
            settings = conninfo_to_dict(f"{scheme.lower()}://{location}?{others}")
        except (ProgrammingError, UnicodeError):
            pass  # its text quotes the URL
        else:
            if "\0" not in url and not _misplaces_password({**settings, "schema": schema}):
                return Address(settings, schema)
    raise StorageError(
        "The PostgreSQL URL cannot be read. Write postgresql://user:password@host:port/database?schema=name, "
        "and percent-encode any @, /, ?, % or space within a part."
    )


def _is_name(schema: str) -> bool:
    plain = schema.isprintable() and schema == schema.strip() and "%" not in schema
    return plain and 0 < len(schema.encode()) <= _LONGEST_NAME


def _misplaces_password(settings: dict[str, Any]) -> bool:
    """Without its `@host` a password is read as the port, and after a wrong separator as part of another value."""
    quotable = " ".join(str(value) for name, value in settings.items() if not name.endswith("password"))
    return "password=" in quotable.lower() or not re.fullmatch("[0-9,]*", settings.get("port", ""))
