"""A roster gives its present keys without reading its past."""

from hypothesis import given, settings
from hypothesis import strategies as st

from clearing_register.adapters import open_register
from clearing_register.domain.journal.entries import CommandExecuted
from clearing_register.domain.journal.roster import Roster, RosterNoted, note_listing
from clearing_register.domain.register import internals


@settings(max_examples=25)
@given(st.lists(st.lists(st.sampled_from("ABCDEF"), max_size=60), max_size=6))
def test_it_holds_what_a_plain_set_would_and_reads_a_bounded_part_of_its_past(transactions):
    expected = {}

    def toggle(books, keys):
        for key in keys:
            if not expected.pop(key, False):
                expected[key] = True
            note_listing(books, "test", key, key in expected)
        assert Roster(books, "test").listed() == list(expected)
        books.conclude(CommandExecuted, command="Toggle", arguments={})

    with open_register() as register:
        store = internals(register).store
        for keys in transactions:
            before, held = store.open(["house"]).afresh(), set(expected)
            store.transact(["house"], None, lambda books, keys=keys: toggle(books, keys))
            cut = store.open(["house"])
            roster, last = Roster(cut, "test"), cut.last(RosterNoted, "test")
            assert (roster.listed(), roster.size) == (list(expected), len(expected))
            assert roster.listed_since(before) == held | set(keys)
            assert last is None or last.originator_version - last.since <= 3 * len(expected) + 32
