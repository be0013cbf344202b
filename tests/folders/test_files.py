"""Reading a message file and writing an answer file."""

import errno
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from clearing_register.adapters import Answer
from clearing_register.adapters.messages.files import read_message, write_answer

LIMIT = 16 * 2**20


def contents_of(folder):
    return [path for path in folder.iterdir() if path.name != ".lock"]


@pytest.fixture(params=["hard links", "no hard links"])
def folder(request, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    if request.param == "no hard links":
        monkeypatch.setattr(Path, "hardlink_to", unsupported)
    return tmp_path / "answers"


@pytest.mark.parametrize(("size", "read"), [(0, 0), (LIMIT, LIMIT), (LIMIT + 1, LIMIT + 1), (2**30, LIMIT + 1)])
def test_a_file_is_read_to_one_byte_past_the_size_limit(tmp_path, size, read):
    with (tmp_path / "1.txt").open("wb") as file:
        file.truncate(size)

    assert len(read_message(tmp_path / "1.txt")) == read


def test_a_different_answer_goes_beside_the_first_and_an_identical_one_is_not_repeated(folder):
    paths = [write_answer(folder, Answer("A.txt", content)) for content in (b"one", b"two", b"one", b"two")]

    assert [path.name for path in paths] == ["A.txt", "A~3fc4ccfe.txt"] * 2
    assert {path.name: path.read_bytes() for path in contents_of(folder)} == {"A.txt": b"one", "A~3fc4ccfe.txt": b"two"}


def test_an_answer_is_not_repeated_when_the_one_that_took_its_name_has_been_collected(folder):
    first, second = (write_answer(folder, Answer("A.txt", content)) for content in (b"one", b"two"))
    first.unlink()

    assert [write_answer(folder, Answer("A.txt", b"two"))] == contents_of(folder) == [second]


def test_racing_writers_of_one_name_lose_no_answer_and_repeat_none(folder):
    contents = [b"%d" % (number // 4) for number in range(32)]
    with ThreadPoolExecutor(16) as pool:
        paths = list(pool.map(lambda content: write_answer(folder, Answer("A.txt", content)), contents))

    assert [path.read_bytes() for path in paths] == contents
    assert len(contents_of(folder)) == 8


def test_an_answer_is_not_written_through_a_link_or_over_a_folder(folder, tmp_path):
    (folder / "A~3fc4ccfe.txt").mkdir(parents=True)
    (folder / "A.txt").symlink_to(tmp_path / "outside")

    assert write_answer(folder, Answer("A.txt", b"two")) == folder / "A~3fc4ccfe-2.txt"
    assert not (tmp_path / "outside").exists()


@pytest.mark.parametrize("name", ["../A.txt", "inner/A.txt", "..", ".", ""])
def test_an_answers_name_cannot_be_a_path(tmp_path, name):
    with pytest.raises(ValueError, match="plain file name"):
        write_answer(tmp_path / "answers", Answer(name, b"one"))
