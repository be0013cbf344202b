"""Spans of state, and the auditor's page that draws them."""

import re

import pytest
from lxml import html

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.adapters.timeline import timeline_html
from clearing_register.domain import ASTANA, Rejected, commands
from clearing_register.projections.audit.timeline import timeline

ALFAK = {"member": "ALFAK"}
PERSON = {"type": "7A", "identification": "N0000001", "country": "398"}
BANK = {"bank_swift": "EXMPKZKA", "recipient_name": "Example", "currency": "USD", "recipient_address": "Astana"}


@pytest.fixture
def house():
    with Scenario() as scenario:
        yield scenario


def open_tca(house, code="OWN1"):
    house.accept("TCA_REGISTER", tca=code, type="p", pays_fees=False)


def lane(house, key):
    return next(lane for lane in timeline(house.register, "ALFAK").lanes if lane.key == key)


def states(house, key):
    return [(span.state, f"{span.start.astimezone(ASTANA):%a %H:%M}") for span in lane(house, key).spans]


def page(house, **thing):
    return html.fromstring(timeline_html(house.register, "ALFAK", **thing))


def texts(document, path):
    return [element.text_content() for element in document.xpath(path)]


def test_a_tca_turns_active_at_midnight_by_the_line_that_registered_it(its):
    open_tca(its)
    its.at("23:59:59.999999")
    assert states(its, "OWN1") == [("inactive", "Mon 10:00")]
    assert lane(its, "OWN1").upcoming.state == "active"

    its.next_day()
    inactive, active = lane(its, "OWN1").spans
    assert (inactive.end, active.start, active.end) == (its.now, its.now, None)
    assert (active.fell_due, active.cause.message_type, active.cause.line) == (True, "TCA_REGISTER", 2)
    assert lane(its, "OWN1").upcoming is None


def test_a_tca_deleted_on_its_first_day_is_never_active(house):
    open_tca(house, "OWN1")
    open_tca(house, "OWN2")
    house.at("12:00").accept("TCA_DELETE", tca="OWN1")
    house.next_day("09:00").accept("TCA_DELETE", tca="OWN2")

    assert states(house, "OWN1") == [("inactive", "Mon 10:00"), ("deleted", "Mon 12:00")]
    assert states(house, "OWN2") == [("inactive", "Mon 10:00"), ("active", "Tue 00:00"), ("deleted", "Tue 09:00")]


def test_an_account_is_default_then_plain_linked_deleted_and_registered_again(house):
    open_tca(house)
    account = house.accept("ACC_WITHDRAW_USD", **BANK, account_number="1", default=True)
    house.at("11:00").accept("ACC_WITHDRAW_USD", **BANK, account_number="2", default=True)
    house.at("12:00").accept("ACC_WITHDRAW_TCA", account=account, tca="OWN1", operation="A")
    house.at("13:00").accept("ACC_WITHDRAW_DELETE", account=account)
    house.at("14:00").accept("ACC_WITHDRAW_USD", **BANK, account_number="1")

    assert states(house, account) == [
        ("default", "Mon 10:00"),
        ("registered", "Mon 11:00"),
        ("linked", "Mon 12:00"),
        ("deleted", "Mon 13:00"),
        ("registered", "Mon 14:00"),
    ]


def test_a_short_code_booked_on_friday_and_activated_early_waits_for_monday(house):
    house.at("2026-03-06 10:00").accept("CLIENT_BOOKING", short_code="Cl1")
    house.at("11:00").accept("CLIENT_ONLINE", short_code="CL1", **PERSON)
    house.at("12:00").execute(commands.ConfirmClientDocuments(**ALFAK, short_codes=["CL1"]))
    house.next_trading_day("09:00").execute(commands.SuspendClient(**ALFAK, short_code="CL1"))
    house.at("10:00").accept("CLIENTS", short_code="CL1", operation="D")
    house.next_day("10:00").accept("CLIENT_BOOKING", short_code="Cl1")
    house.at("11:00").accept("CLIENTS", short_code="CL1", operation="D")

    assert states(house, "Cl1") == [
        ("booked", "Fri 10:00"),
        ("unconfirmed", "Fri 11:00"),
        ("waiting", "Fri 12:00"),
        ("registered", "Mon 00:00"),
        ("suspended", "Mon 09:00"),
        ("deleted", "Mon 10:00"),
        ("booked", "Tue 10:00"),
        ("released", "Tue 11:00"),
    ]


def test_orders_end_once_and_a_paid_fund_withdrawal_suspends_the_member_overnight(house):
    account = house.accept("ACC_WITHDRAW_USD", **BANK, account_number="1")
    house.execute(commands.DepositDefaultFund(**ALFAK, currency="USD", amount=3, reference="1"))
    paid, failed, cancelled = (
        house.accept("GUARANTEE_WITHDRAW", account=account, currency="USD", amount=1) for _ in range(3)
    )
    house.accept("CANCEL_WITHDRAW", document_no=cancelled)
    house.at("11:00").execute(commands.SettleWithdrawal(**ALFAK, document_no=paid))
    house.execute(commands.FailWithdrawal(**ALFAK, document_no=failed, reason="Closed"))
    house.next_day("08:00")

    assert states(house, paid) == [("pending", "Mon 10:00"), ("settled", "Mon 11:00")]
    assert states(house, failed) == [("pending", "Mon 10:00"), ("failed", "Mon 11:00")]
    assert states(house, cancelled) == [("pending", "Mon 10:00"), ("cancelled", "Mon 10:00")]
    assert states(house, "ALFAK") == [("active", "Mon 10:00"), ("suspended", "Tue 00:00")]
    assert lane(house, "ALFAK").spans[1].cause.command == "SettleWithdrawal"


def test_bars_stand_on_the_time_axis_and_lead_to_their_messages(house):
    open_tca(house)
    house.next_day("12:00")
    document = page(house, tca="OWN1")

    def left(element):
        return float(re.match(r"left:([\d.]+)%", element.get("style"))[1])

    ticks = {tick.text: left(tick) for tick in document.xpath("//*[@class='row axis']//span")}
    inactive, active = document.xpath("//*[@class='row lane']//a")
    assert 0 < left(inactive) < left(active) == ticks["03 Mar 00:00"]
    assert "TCA OWN1 registered" in document.get_element_by_id(active.get("href")[1:]).text_content()
    assert texts(document, "//*[@class='legend']/li")[:2] == ["not yet active", "active"]


@pytest.mark.parametrize("now", ["2026-03-02 10:00", "2026-03-09 00:00", "2027-01-31 10:00", "2126-03-02 10:00"])
def test_the_axis_has_a_few_ticks_for_any_length_of_time(house, now):
    assert 1 <= len(page(house.at(now)).xpath("//*[@class='row axis']//span")) <= 9


def test_the_page_of_one_thing_has_its_bar_and_its_refusals_alone(house):
    open_tca(house, "OWN1")
    open_tca(house, "OWN2")
    account = house.accept("ACC_WITHDRAW_USD", **BANK, account_number="1")
    house.accept("ACC_WITHDRAW_TCA", account=account, tca="OWN1", operation="A")
    house.accept("CLIENT_BOOKING", short_code="C1")
    house.deposit("OWN1", 5)
    order = house.accept("CLAIM_WITHDRAW", tca="OWN1", account=account, currency="USD", amount=5)
    house.refuse("TCA_HAS_PENDING_ORDER", "TCA_DELETE", tca="OWN1")

    for subject, key in {"tca": "OWN1", "account": account, "order": order, "short_code": "C1"}.items():
        document = page(house, **{subject: key.lower()})
        assert texts(document, "//*[@class='row lane']//code") == [key]
        assert ("TCA_HAS_PENDING_ORDER" in document.text_content()) == (subject == "tca")


def test_a_name_that_was_never_registered_shows_its_refusals_or_says_that_there_is_nothing(house):
    house.refuse("UNKNOWN_TCA", "TCA_DELETE", tca="GHOST")

    assert "UNKNOWN_TCA" in page(house, tca="GHOST").text_content()
    assert "Nothing is recorded" in page(house, tca="OTHER").text_content()
    with pytest.raises(Rejected):
        timeline_html(house.register, "NOK")


def test_users_text_stays_text_and_the_page_loads_nothing(house):
    text = '"><img src=x>&amp'
    house.register.execute(commands.UpdateMember(**ALFAK, name=text), actor=text)
    Gateway(house.register).receive(house.message("TCA_DELETE", tca=text), filename=f"{text}\u202e.txt")
    document = page(house)

    assert texts(document, "//small") == ["by scenario", f"by {text}", f"{text}\\u202e.txt", "from ALFAK"]
    assert text in texts(document, "//*[@class='refusal']")[0]
    assert text in document.xpath("//a[@class='mark refused']/@title")[0]
    assert text in page(house, tca=text).findtext(".//h1")
    for each in (document, page(house, tca=text)):
        assert not each.xpath("//img | //script | //link | //@src | //@href[not(starts-with(., '#'))]")
    assert not re.search(r"url\(|@import", document.findtext(".//style"))


def test_very_many_short_codes_are_cut_to_the_newest_and_the_page_says_so(house):
    open_tca(house)
    house.accept("CLIENT_BOOKING", *({"short_code": f"C{number}"} for number in range(100)))
    assert "newest" not in page(house).text_content()

    house.send("CLIENT_BOOKING", *({"short_code": f"C{number}"} for number in [*range(100, 1100), 0]))
    house.accept("CLIENTS", short_code="C0", operation="D")
    document = page(house)

    assert texts(document, "//*[@class='row lane']//code") == ["ALFAK", "OWN1", *(f"C{n}" for n in range(1000, 1100))]
    assert "Only the newest 100 of 1,100 are drawn" in document.text_content()
    assert "Only 26 are listed (changes: 1,000, refusals: 1)" in document.text_content()
    assert len(document.xpath("//*[@class='refusal']")) == 1
    assert texts(page(house, short_code="C0"), "//*[@class='row lane']/div[3]") == ["released"]


def test_a_long_journal_is_cut_to_its_latest_entries_and_no_link_dangles(house):
    open_tca(house)
    for _ in range(499):
        house.deposit("OWN1", 1)
    document = page(house)

    assert "Only the latest 500 of 501 are listed" in document.text_content()
    assert {link[1:] for link in document.xpath("//@href")} == set(document.xpath("//@id"))


def test_a_batch_is_one_entry_whose_changes_name_their_own_commands(its):
    opening = commands.RegisterTca(member="ALFAK", tca="OWN1", type="p", pays_fees=True)
    its.register.execute_all([opening, commands.SuspendMember(member="ALFAK")])

    entry = timeline(its.register, "ALFAK").entries[-1]

    assert (entry.cause.command, entry.cause.line) == ("Batch", None)
    assert [change.cause.command for change in entry.changes] == ["RegisterTca", "SuspendMember"]
