"""Lists of orders and clients, page by page."""

import pytest

from clearing_register.domain import commands
from clearing_register.domain.register import internals
from support.lifecycles import USD_ACCOUNT, account, claim, client, deletion, failure, fund, in_memory, tca


def paged(read, key, limit):
    pages, after = [], None
    while page := [getattr(view, key) for view in read(after=after, limit=limit)]:
        pages.append(page)
        after = page[-1]
    return pages


def in_pages(items, limit):
    return [items[at : at + limit] for at in range(0, len(items), limit)]


def place(its, count, member="ALFAK"):
    answer = its.send("CLAIM_WITHDRAW", *[claim("1")] * count, sender=member)
    return [result.assigned for result in answer.results]


def test_orders_come_in_pages_in_the_order_in_which_they_were_placed(its):
    fund(its)
    placed = [number for count in (11, 1, 1, 1, 1, 1, 2) for number in place(its, count)]  # past entry 9 and count 9
    its.execute(failure(placed[3]))

    for limit in (1, 5, 18):
        pages = paged(lambda **page: its.state.orders("ALFAK", **page), "document_no", limit)
        assert pages == in_pages(placed, limit)


@in_memory
def test_pages_of_pending_orders_run_across_members_and_go_on_after_an_order_that_has_ended(its):
    fund(its)
    its.admit("A-1K")
    its.accept("TCA_REGISTER", tca("OWN1"), sender="A-1K")
    its.accept("ACC_WITHDRAW_USD", account(), sender="A-1K")
    its.deposit("OWN1", 9, member="A-1K")
    own, others = place(its, 4), place(its, 3, "A-1K")
    its.execute(failure(own[1]))

    assert paged(its.state.pending_orders, "document_no", 2) == in_pages([*others, own[0], *own[2:]], 2)
    assert [order.document_no for order in its.state.pending_orders("ALFAK", after=own[1])] == own[2:]


def test_short_codes_come_in_pages_in_code_order_without_released_bookings(its):
    its.accept("CLIENTS", *map(client, ["b", "A", "A1", "a_", "C"]))
    its.accept("CLIENT_BOOKING", short_code="A2")
    its.accept("CLIENTS", deletion("A2"))

    pages = paged(lambda **page: its.state.short_codes("ALFAK", **page), "short_code", 2)

    assert pages == [["A", "A1"], ["a_", "b"], ["C"]]


@in_memory
def test_ended_orders_and_earlier_pages_are_not_read(its, monkeypatch):
    fund(its)
    order = commands.WithdrawCollateral(member="ALFAK", tca="OWN1", account=USD_ACCOUNT, currency="USD", amount=1)
    placed = its.register.execute_all([order] * 100)
    its.register.execute_all(map(failure, placed[:-2]))
    recorder, read = internals(its.register).store.recorder, set()

    def watched(select):
        def watching(*arguments):
            rows = select(*arguments)
            read.update(
                row.stream_id.removeprefix("ALFAK/order/") for row in rows if row.stream_id.startswith("ALFAK/order/")
            )
            return rows

        return watching

    for name in ("select_streams", "select_range"):
        monkeypatch.setattr(recorder, name, watched(getattr(recorder, name)))

    assert len(its.state.pending_orders()) == len(its.state.orders("ALFAK", after=placed[-3], limit=50)) == 2
    assert read == set(placed[-2:])


@in_memory
@pytest.mark.parametrize("page", [{"limit": 0}, {"limit": "5"}, {"after": "no such"}, {"after": "BETAK-1-1"}], ids=str)
def test_a_bad_cursor_or_limit_is_an_error_at_once(its, page):
    for read in (its.state.orders, its.state.pending_orders, its.state.short_codes):
        with pytest.raises(ValueError, match="give"):
            read("ALFAK", **page)
