"""Putting the demo's files in their folder without replacing anybody else's."""

import json
from hashlib import sha256
from pathlib import Path

from ....domain import StorageError
from ....domain.journal.entries import EntrySealed
from ...files import atomic_file
from ...storage.opening import open_register

STORE, MANIFEST = "register.db", ".clearing-register-demo.json"


def install(scratch: Path, folder: Path) -> None:
    """Move the new files in. The manifest tells what an earlier run wrote from what is somebody else's."""
    new = {path.relative_to(scratch).as_posix(): _fingerprint(path) for path in scratch.rglob("*") if path.is_file()}
    try:
        old = dict[str, str](json.loads((folder / MANIFEST).read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        old = {}
    for name in sorted(new):
        path = folder / name
        if path.is_symlink() or (path.exists() and not (name in old and _fingerprint(path) == old[name])):
            raise ValueError(f"{path} is not as the demo left it. Move it away, or give the demo another folder.")
        if blocking := next((parent for parent in path.parents if parent.is_file()), None):
            raise ValueError(f"{blocking} is a file. Move it away, or give the demo another folder.")
    for name in new:
        (folder / name).unlink(missing_ok=True)
    with atomic_file(folder / MANIFEST) as file:
        file.write(json.dumps(new, indent=1, sort_keys=True).encode())
    for name in new:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / name).replace(folder / name)


def _fingerprint(path: Path) -> str | None:
    """A store is known by its first entry, which is random, so it stays the demo's however it is played with."""
    try:
        if path.name != STORE:
            return sha256(path.read_bytes()).hexdigest()
        with open_register(path, create=False) as register:
            return next(event.hash for _, event in register.events() if isinstance(event, EntrySealed))
    except (OSError, StorageError):
        return None
