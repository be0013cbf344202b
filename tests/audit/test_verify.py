"""`verify` finds any changed, removed or inserted row and says where, and checks the money."""

from contextlib import closing, contextmanager
from itertools import pairwise

import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.projections import Head, verify
from support.audit_story import fund, long_story, open_tca, short_story
from support.tampering import Table, edited, is_entry, renumbered, resealed


class Audited:
    """A store whose table a test rewrites at will."""

    def __init__(self, register, table):
        self.register, self.table, self.rows = register, table, table.original
        self.heads = verify(register).heads

    def verify(self, rows, heads=()):
        self.table.write(rows)
        return verify(self.register, heads)

    def findings(self, rows, heads=()):
        return [problem.text for problem in self.verify(rows, heads).problems]

    def with_row(self, row, **columns):
        return [each._replace(**columns) if each is row else each for each in self.rows]

    def assert_found_at(self, position, rows):
        """A problem is named at the position, or between it and the entry that seals it."""
        entry = next((row.position for row in rows if row.position >= position and is_entry(row)), rows[-1].position)
        problems = self.verify(rows).problems
        assert any(position <= problem.position <= entry for problem in problems), (position, problems)


@contextmanager
def audited(store, story):
    with Scenario(store=store) as scenario:
        story(scenario)
    with open_register(store) as register, closing(Table(store)) as table:
        yield Audited(register, table)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    with audited(str(tmp_path_factory.mktemp("verify") / "register.db"), short_story) as store:
        yield store


@pytest.fixture(scope="module")
def small_on_postgres(postgres):
    with audited(postgres.new_store(), short_story) as store:
        yield store


@pytest.fixture(params=["small", "small_on_postgres"])
def either(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def targets(either, request):
    """Every row on SQLite, and every seventh on PostgreSQL."""
    return either.rows[:: 1 if request.node.callspec.params["either"] == "small" else 7]


def test_a_register_in_which_everything_has_happened_verifies(its, tmp_path):
    long_story(its, tmp_path)

    result = verify(its.register)

    assert (result.ok, result.problems, result.rows) == (True, (), its.state.position)
    assert [head.journal for head in result.heads] == ["ALFAK", "BETAK", "house"]


def test_the_documented_definition_gives_the_stored_hashes(either):
    assert resealed(either.rows) == either.rows
    assert either.verify(either.rows, either.heads).ok


CHANGES = {
    "stream": lambda row: {"stream": row.stream + "X"},
    "journal": lambda row: {"stream": "X" + row.stream},
    "version": lambda row: {"version": row.version + 100},
    "negative version": lambda row: {"version": -row.version},
    "unknown topic": lambda row: {"topic": row.topic + "x"},
    "another topic": lambda row: {"topic": "clearing.member.resumed"},
    "backdated state": lambda row: {"state": row.state.replace(b"2026-03-02", b"2026-03-01")},
    "state that means the same": lambda row: {"state": row.state + b" "},
    "empty state": lambda row: {"state": b""},
    "state that is not text": lambda row: {"state": b"\xff\x00" + row.state},
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_any_column_of_any_row_is_located(either, targets, change):
    for row in targets:
        either.assert_found_at(row.position, either.with_row(row, **CHANGES[change](row)))


def test_a_change_to_any_byte_of_a_journal_entry_is_located(small):
    entry = small.rows[-1]
    for index, byte in enumerate(entry.state):
        state = entry.state[:index] + bytes([byte ^ 1]) + entry.state[index + 1 :]
        small.assert_found_at(entry.position, small.with_row(entry, state=state))


OTHER_TYPES = {
    "stream as bytes": lambda row: {"stream": row.stream.encode()},
    "no stream": lambda row: {"stream": None},
    "version as text": lambda row: {"version": "one"},
    "version as a fraction": lambda row: {"version": row.version + 0.5},
    "version as bytes": lambda row: {"version": b"1"},
    "no version": lambda row: {"version": None},
    "topic as bytes": lambda row: {"topic": row.topic.encode()},
    "no topic": lambda row: {"topic": None},
    "state as a number": lambda row: {"state": 7},
    "no state": lambda row: {"state": None},
}


@pytest.mark.parametrize("change", OTHER_TYPES)
def test_a_value_of_another_type_which_sqlite_lets_in_is_located(small, change):
    for row in small.rows:
        small.assert_found_at(row.position, small.with_row(row, **OTHER_TYPES[change](row)))


def test_a_row_moved_to_another_position_is_located(either, targets):
    for row in targets:
        problems = either.verify(either.with_row(row, position=1000)).problems
        assert row.position in [problem.position for problem in problems]


def test_any_removed_row_is_located(either, targets):
    for row in (row for row in targets if row is not either.rows[-1]):
        first, *_ = either.verify([other for other in either.rows if other is not row]).problems
        assert str(first) == f"Row {row.position}: the 1 row(s) from position {row.position} were removed."


def test_a_removed_row_is_located_even_if_the_gap_is_closed(either, targets):
    for row in targets:
        rows = renumbered(other for other in either.rows if other is not row)
        either.assert_found_at(min(row.position, len(rows)), rows)


def test_a_transaction_removed_whole_from_the_middle_of_a_journal_is_located(either):
    start, end = (row.position for row in either.rows if is_entry(row) and row.version in (3, 4))

    findings = either.findings(renumbered(either.rows[:start] + either.rows[end:]))

    assert "entry 5 of ALFAK follows entry 3: entries were removed, inserted or moved." in findings


def test_a_row_inserted_anywhere_is_located(either, targets):
    planted = next(row for row in either.rows if row.topic == "clearing.tca.registered")._replace(stream="ALFAK/tca/X")
    for row in targets:
        before, after = either.rows[: row.position - 1], either.rows[row.position - 1 :]
        either.assert_found_at(row.position, renumbered([*before, planted, *after]))


@pytest.mark.parametrize("offset", [1, 2, 2**62])
def test_a_row_planted_after_the_end_is_located(either, offset):
    planted = either.rows[2]._replace(position=len(either.rows) + offset, version=2)

    either.assert_found_at(planted.position, [*either.rows, planted])


@pytest.mark.parametrize("position", [0, -1, -(2**62)])
def test_a_row_planted_before_the_start_is_located(either, position):
    planted = either.rows[2]._replace(position=position, version=2)

    first, *_ = either.verify([planted, *either.rows]).problems

    assert str(first) == f"Row {position}: it was inserted before the start of the log."


def test_a_well_sealed_journal_planted_before_the_start_is_located(either):
    copy = resealed([row._replace(stream=row.stream.replace("house", "BETAK")) for row in either.rows[:2]])
    planted = [row._replace(position=row.position - 2) for row in copy]

    assert [problem.position for problem in either.verify(planted + either.rows).problems] == [-1, 0]


def test_any_two_neighbours_swapped_are_located(either, targets):
    for first, second in (pair for pair in pairwise(either.rows) if pair[0] in targets):
        swapped = [*either.rows[: first.position - 1], second, first, *either.rows[second.position :]]
        either.assert_found_at(first.position, renumbered(swapped))


def test_a_problem_names_the_entry_and_its_rows(small):
    [problem] = small.verify(edited(small.rows, "clearing.tca.registered", b'"type":"p"', b'"type":"c"')).problems

    assert problem.text.startswith("entry 2 of ALFAK does not match its hash")
    assert "ALFAK/tca/OWN1 v1" in problem.text


class TestUnderARewrittenChain:
    def test_cash_that_does_not_add_up_is_found(self, either):
        rows = edited(either.rows, "clearing.cash.posted", b'"total":"700.00"', b'"total":"900.00"')

        assert either.findings(resealed(rows))[0] == (
            "cash of ALFAK OWN1 USD does not add up: it shows 900.00 with 0.00 reserved, "
            "but should show 700.00 with 0.00."
        )

    def test_a_reservation_that_differs_from_the_pending_orders_is_found(self, either):
        rows = edited(either.rows, "clearing.order.placed", b'"200.00"', b'"900.00"')

        assert either.findings(resealed(rows)) == ["ALFAK OWN1 USD reserves 200.00, but pending orders are 900.00."]

    def test_an_order_made_pending_again_is_found(self, small):
        rows = [row for row in small.rows if row.topic != "clearing.order.settled"]

        assert small.findings(resealed(rows)) == ["ALFAK OWN1 USD reserves 200.00, but pending orders are 500.00."]

    def test_an_order_that_ends_without_being_pending_is_found(self, small):
        rows = edited(small.rows, "clearing.order.settled", b"ALFAK-5-1", b"ALFAK-9-9")

        assert "order ALFAK-9-9 ends, but is not pending." in small.findings(resealed(rows))

    def test_an_order_that_pays_out_another_amount_than_it_named_is_found(self, small):
        rows = edited(small.rows, "clearing.order.placed", b'"300.00"', b'"999.00"')

        assert small.findings(resealed(rows)) == ["order ALFAK-5-1 is settled for 999.00, but 300.00 is debited."]

    def test_a_debt_beside_a_positive_balance_is_found(self, small):
        rows = edited(small.rows, "clearing.cash.posted", b'"debts":[]', b'"debts":[{"type":"BANK","amount":"5"}]')

        assert small.findings(resealed(rows)) == [
            "the debts of ALFAK OWN1 USD do not add up to its balance of 1000.00."
        ]

    def test_a_transfer_that_credits_more_than_it_debits_is_found(self, tmp_path):
        def story(scenario):
            fund(scenario)
            open_tca(scenario, "OWN2")
            scenario.accept("TRANSFER_SETTLE", from_tca="OWN1", to_tca="OWN2", currency="USD", amount=25)

        with audited(str(tmp_path / "register.db"), story) as store:
            rows = edited(store.rows, "clearing.cash.posted", b'"25.00"', b'"75.00"')

            assert store.findings(resealed(rows)) == ["transfers in USD credit 50.00 more than they debit."]

    def test_a_gap_in_a_stream_is_found(self, small):
        rows = [row._replace(version=5) if row.topic == "clearing.order.settled" else row for row in small.rows]

        assert small.findings(resealed(rows)) == ["ALFAK/order/ALFAK-5-1 goes on with version 5 where 2 is due."]

    def test_a_change_that_keeps_the_money_right_is_found_by_a_saved_head_alone(self, either):
        rows = resealed(edited(either.rows, "clearing.order.placed", b"Example Firm", b"Someone Else"))

        assert either.findings(rows) == []
        assert either.findings(rows, either.heads) == [
            "entry 7 of ALFAK differs from the saved head: the chain was rewritten."
        ]


def test_the_platform_may_post_one_side_of_a_transfer():
    with Scenario() as its:
        open_tca(its)
        fields = {"tca": "OWN1", "currency": "USD", "side": "credit", "amount": 5, "operation": 2, "reference": "E1"}
        its.execute(commands.PostEntry(member="ALFAK", **fields))

        assert verify(its.register).ok


def test_a_tail_cut_between_transactions_is_found_by_a_saved_head_alone(either):
    rows = either.rows[: [row.position for row in either.rows if is_entry(row)][-2]]

    assert either.findings(rows) == []
    assert either.findings(rows, either.heads) == ["the saved head, entry 7 of ALFAK, is gone: the tail was cut off."]


def test_a_tail_cut_inside_a_transaction_needs_no_saved_head(either):
    assert either.findings(either.rows[:-1])[0].startswith("no journal entry seals the last")


def test_half_of_a_transaction_in_two_journals_needs_no_saved_head(small):
    first_of_member = next(row for row in small.rows if is_entry(row) and row.stream.startswith("ALFAK"))

    assert small.findings(small.rows[: first_of_member.position]) == [
        "an entry of another journal was committed with entry 1 of ALFAK, but is gone."
    ]


def test_saved_heads_stay_good_as_the_register_grows(its):
    saved = [str(head) for head in verify(its.register).heads]
    short_story(its)

    later = verify(its.register, saved)

    assert later.ok
    assert str(later.heads[0]) not in saved
    assert Head.parse(f"{later.heads[0]}\n") == later.heads[0]


@pytest.mark.parametrize("text", ["", "ALFAK:1", f"ALFAK:0:{'a' * 64}", f"ALFAK:1:{'a' * 63}", f"ALFAK:x:{'a' * 64}"])
def test_a_mistyped_head_is_an_error_and_not_a_finding(small, text):
    with pytest.raises(ValueError, match="journal:entry:hash"):
        verify(small.register, [text])
