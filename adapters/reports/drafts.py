"""An archive's way into a member's folder: it is written under a hidden name, recorded, and then renamed.

So nobody sees an archive that the journal does not know. A recorded archive that still has a hidden name was never
delivered, and one that has none was, even if it has since been collected from the folder.
"""

import hashlib
import secrets
from contextlib import suppress
from pathlib import Path

from ..files import publish


def new_draft(path: Path, issue: int) -> Path:
    """A hidden name of its own for one attempt at an issue."""
    return path.with_name(_name(path, issue, secrets.token_hex(8)))


def digest_of(draft: Path) -> str:
    with draft.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def deliver(path: Path, issue: int, digest: str) -> bool:
    """Give a recorded issue its name, unless that was done before, and remove what other attempts at it left.

    Two attempts in one second give the same bytes. They are merged under one name first, so that only one goes out.
    """
    recorded = path.with_name(_name(path, issue, "recorded"))
    for draft in list(path.parent.glob(_name(path, issue, "*"))):
        with suppress(FileNotFoundError):  # another job got there first
            if digest_of(draft) == digest:
                draft.replace(recorded)
            else:
                with suppress(PermissionError):  # Windows keeps a file that another job is still writing
                    draft.unlink()
    try:
        publish(recorded, path)
    except FileNotFoundError:
        return False
    return True


def _name(path: Path, issue: int, attempt: str) -> str:
    return f".{path.stem}.{issue}.{attempt}.part"
