"""Reading a PostgreSQL URL without ever repeating it, since it may hold a password."""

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
        if not 0 < len(schema.encode()) <= _LONGEST_NAME or schema != schema.strip() or "%" in schema:
            raise StorageError(f"A schema's name has 1 to {_LONGEST_NAME} bytes, no % and no space at either end.")
        try:
            return Address(conninfo_to_dict(f"{scheme.lower()}://{location}?{others}"), schema)
        except (ProgrammingError, UnicodeError):
            pass  # its text quotes the URL
    raise StorageError(
        "The PostgreSQL URL cannot be read. Write postgresql://user:password@host:port/database?schema=name, "
        "and percent-encode any @, /, ?, % or space within a part."
    )
