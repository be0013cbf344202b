"""An export is the whole log. Its copy is the same register, and a cut or damaged one imports nothing."""

import datetime as dt
import io
import json
from contextlib import closing
from pathlib import Path

import pytest

from clearing_register.adapters import Gateway, export_log, import_log, open_register, to_xml
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError
from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99, stored_file, verify
from support.audit_story import claim, long_story, open_tca, person, short_story
from support.tampering import Table, edited, resealed


def exported(register):
    export_log(register, file := io.BytesIO())
    return file.getvalue()


def reports(register):
    days = [dt.date(2026, 3, day) for day in (2, 3, 4)]
    return [to_xml(clr(register, "ALFAK", day)) for clr in (clr20, clr21, clr22, clr76, clr82, clr99) for day in days]


@pytest.fixture(scope="module")
def export():
    with Scenario() as scenario:
        short_story(scenario)
        return exported(scenario.register)


@pytest.fixture
def lines(export):
    return export.splitlines(keepends=True)


@pytest.fixture
def refused(tmp_path):
    """Import some lines, assert that nothing is left of the attempt, and return the reason."""

    def attempt(lines):
        with pytest.raises(ValueError, match=r"^Line \d+ of the export: .* Nothing was imported") as error:
            import_log(io.BytesIO(b"".join(lines)), tmp_path / "copy.db")
        assert list(tmp_path.iterdir()) == []
        return str(error.value)

    return attempt


def with_fields(lines, index, **fields):
    return [*lines[:index], json.dumps(json.loads(lines[index]) | fields).encode() + b"\n", *lines[index + 1 :]]


def test_a_copy_in_either_database_has_the_same_heads_positions_and_reports(its, store, tmp_path):
    long_story(its, tmp_path)

    rows = export_log(its.register, tmp_path / "log.jsonl")
    result = import_log(tmp_path / "log.jsonl", store)

    with open_register(store, create=False) as copy:
        assert rows == its.state.position
        assert result == verify(copy) == verify(its.register)
        assert list(copy.events()) == list(its.register.events())
        assert reports(copy) == reports(its.register)
        assert exported(copy) == (tmp_path / "log.jsonl").read_bytes()


def test_a_copy_knows_the_files_already_answered_and_carries_on(export, store):
    before = import_log(io.BytesIO(export), store)

    with Scenario(store=store) as copy:
        first = stored_file(copy.register, "ALFAK", 7)
        assert Gateway(copy.register).receive(first.content).content == first.answer
        assert claim(copy, 500) == "ALFAK-8-1"
        assert verify(copy.register, before.heads).ok


def test_an_export_is_an_opening_line_the_rows_and_their_count(lines):
    opening, *rows, closing_line = map(json.loads, lines)

    assert opening == {"export": "clearing-register", "version": 1}
    assert [row["position"] for row in rows] == list(range(1, len(rows) + 1))
    assert list(rows[0]) == ["position", "stream", "version", "topic", "state"]
    assert json.loads(rows[0]["state"])["rulebook"] == "its"
    assert closing_line == {"rows": len(rows)}


def test_an_export_leaves_out_what_is_committed_while_it_is_written(its):
    class Busy(io.BytesIO):
        def write(self, line):
            open_tca(its, f"T{self.tell()}")
            return super().write(line)

    before = exported(its.register)
    export_log(its.register, file := Busy())

    assert file.getvalue() == before != exported(its.register)


def test_an_export_cut_after_or_inside_any_line_imports_nothing(lines, refused):
    for index, line in enumerate(lines):
        for kept in (0, len(line) // 2, len(line) - 1):
            assert "cut short" in refused([*lines[:index], line[:kept]])


def test_an_export_with_any_line_lost_or_repeated_imports_nothing(lines, refused):
    for index in range(len(lines)):
        refused(lines[:index] + lines[index + 1 :])
        refused(lines[: index + 1] + lines[index:])


def test_an_export_with_a_flipped_bit_imports_nothing(export, refused):
    for index in range(0, len(export), 151):
        refused([export[:index], bytes([export[index] ^ 1]), export[index + 1 :]])


@pytest.mark.parametrize(
    "fields",
    [
        {"position": "3"},
        {"position": 4},
        {"version": True},
        {"version": 2**63},
        {"stream": "ALFAK/\0"},
        {"stream": "ALFAK/\ud800"},
        {"topic": "clearing.register.opened"},
        {"state": {}},
        {"state": "\ud800"},
        {"note": "added"},
    ],
    ids=ascii,
)
def test_an_impossible_row_is_refused_by_its_line_number(lines, refused, fields):
    assert refused(with_fields(lines, 3, **fields)).startswith("Line 4 ")


@pytest.mark.parametrize("content", [b"", b"\n", b"[]\n", b"\xff\xfe\n", b"[" * 100_000 + b"\n"], ids=len)
def test_a_file_that_is_no_export_is_refused_at_its_first_line(refused, content):
    assert refused([content]).startswith("Line 1 ")


def test_an_export_from_a_later_release_asks_for_an_upgrade(export, refused):
    assert "Upgrade" in refused([export.replace(rb"\"format\":1", rb"\"format\":2")])


def test_a_row_damaged_into_the_version_of_another_imports_nothing(lines, store):
    index = next(index for index, line in enumerate(lines) if b"clearing.order.settled" in line)

    with pytest.raises(ValueError, match="Nothing was imported"):
        import_log(io.BytesIO(b"".join(with_fields(lines, index, version=1))), store)

    assert not Path(store).exists()


def test_a_refused_import_leaves_no_register_and_can_be_tried_again(export, store):
    with pytest.raises(ValueError, match="cut short"):
        import_log(io.BytesIO(export[:-20]), store)
    with pytest.raises(StorageError):
        open_register(store, create=False)

    assert import_log(io.BytesIO(export), store).ok


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda rows: resealed(edited(rows, "clearing.order.placed", b'"200.00"', b'"900.00"')), "pending orders"),
        (lambda rows: [*rows[:-1], rows[-1]._replace(topic=b"bytes")], "cannot be read"),
    ],
)
def test_a_damaged_store_can_be_exported_but_not_imported(export, refused, tmp_path_factory, damage, reason):
    import_log(io.BytesIO(export), store := str(tmp_path_factory.mktemp("damaged") / "register.db"))
    with closing(Table(store)) as table:
        table.write(damage(table.original))

    with open_register(store) as register:
        assert reason in refused([exported(register)])


def test_a_store_that_holds_a_register_is_refused_and_left_as_it_was(export, store):
    with Scenario(store=store) as scenario:
        before = exported(scenario.register)

        with pytest.raises(StorageError, match="already holds a register"):
            import_log(io.BytesIO(export), store)

        assert exported(scenario.register) == before


def test_an_import_into_memory_is_refused(export):
    with pytest.raises(ValueError, match="Give a path or a URL"):
        import_log(io.BytesIO(export), ":memory:")


def test_an_export_replaces_an_earlier_one_but_never_a_store(tmp_path):
    with Scenario(store=tmp_path / "register.db") as scenario:
        export_log(scenario.register, tmp_path / "log.jsonl")
        open_tca(scenario)
        export_log(scenario.register, tmp_path / "log.jsonl")
        with pytest.raises(ValueError, match="is a database"):
            export_log(scenario.register, tmp_path / "register.db")

    with open_register(tmp_path / "register.db") as register:
        assert exported(register) == (tmp_path / "log.jsonl").read_bytes()


def test_a_log_of_many_pages_is_verified_and_copied_with_progress(tmp_path):
    calls, file = [], io.BytesIO()

    def progress(done, total):
        calls.append((done, total))

    with Scenario() as scenario:
        for start in (0, 1700, 3400):
            scenario.accept("CLIENTS", *(person(f"C{n}", f"N{n:07}") for n in range(start, start + 1700)))
        original, rows = verify(scenario.register, progress=progress), export_log(scenario.register, file, progress)
    export = file.getvalue()

    assert import_log(io.BytesIO(export), tmp_path / "copy.db", progress) == original
    read = sum(map(len, export.splitlines(keepends=True)[:10_000]))
    assert calls == [(10_000, rows), (10_000, rows), (read, len(export))]


def test_a_key_file_is_never_overwritten(its, tmp_path):
    key, file = "A" * 43 + "=\n", tmp_path / "register.key"
    file.write_text(key)
    with pytest.raises(ValueError, match="holds a key"):
        export_log(its.register, file)
    assert file.read_text() == key
