"""Editing a store's table behind the register's back."""

import json
import sqlite3
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import psycopg

FIRST_TOPICS = (Path(__file__).parents[1] / "fixtures" / "format-1" / "topics.txt").read_text().split()


class Row(NamedTuple):
    position: int
    stream: str
    version: int
    topic: str
    state: bytes


class Table:
    """The `stored_events` table of a SQLite file or of a PostgreSQL store."""

    def __init__(self, store):
        if store.startswith("postgresql://"):
            url, schema = store.split("&schema=")
            self._connection = psycopg.connect(url, autocommit=True, options=f"-c search_path={schema}")
            position, self._mark = "notification_id", "%s"
        else:
            self._connection = sqlite3.connect(store, isolation_level=None)
            self._connection.execute("PRAGMA synchronous = OFF")
            position, self._mark = "rowid", "?"
        self._columns = f"{position}, originator_id, originator_version, topic, state"
        self.original = self.rows()

    def rows(self):
        return [Row(*row) for row in self._connection.execute(f"SELECT {self._columns} FROM stored_events ORDER BY 1")]

    def write(self, rows):
        """Replace the whole table."""
        cursor, marks = self._connection.cursor(), ", ".join([self._mark] * len(Row._fields))
        cursor.execute("BEGIN")
        cursor.execute("DELETE FROM stored_events")
        cursor.executemany(f"INSERT INTO stored_events ({self._columns}) VALUES ({marks})", rows)
        cursor.execute("COMMIT")

    def close(self):
        self._connection.close()


def is_entry(row):
    return row.topic == "clearing.journal.sealed"


def renumbered(rows):
    return [row._replace(position=position) for position, row in enumerate(rows, 1)]


def edited(rows, topic, old, new):
    """Replace some bytes in the first row of a topic that has them."""
    target = next(row for row in rows if row.topic == topic and old in row.state)
    return [row._replace(state=row.state.replace(old, new)) if row is target else row for row in rows]


def resealed(rows):
    """Every chain computed afresh. This follows the definition in docs/audit.md, and shares no code with verify."""

    def framed(row):
        return f"{row.stream} {row.version} {row.topic} {len(row.state)}\n".encode() + row.state

    done, unsealed, heads = [], [], {}
    for row in rows:
        if not is_entry(row):
            unsealed.append(row)
            continue
        journal, fields = row.stream.partition("/")[0], json.loads(row.state) | {"rows": len(unsealed)}
        del fields["hash"]
        entry = row._replace(state=json.dumps(fields, separators=(",", ":")).encode())
        digest = sha256(b"".join(map(framed, unsealed))).hexdigest()
        heads[journal] = sha256(f"{heads.get(journal, '')}\n{digest}\n".encode() + framed(entry)).hexdigest()
        done += [*unsealed, entry._replace(state=entry.state[:-1] + f',"hash":"{heads[journal]}"}}'.encode())]
        unsealed = []
    return renumbered(done)


def written_by(rows, library):
    """As if another release had written the entries. None is the first release, which kept fewer look-ups."""

    def relabelled(row):
        fields = json.loads(row.state)
        del fields["library"]
        fields.pop("house_entry", None)
        if library is None:
            del fields["class_version"]
        else:
            fields |= {"library": library, "class_version": 2}
        return row._replace(state=json.dumps(fields).encode())

    kept = [row for row in rows if library or row.topic in FIRST_TOPICS]
    return [relabelled(row) if is_entry(row) else row for row in kept]


def forge(store, change):
    """Change a store's rows, and make the hashes good."""
    table = Table(str(store))
    table.write(resealed(change(table.original)))
    table.close()
