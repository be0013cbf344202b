"""The envelope, the two languages, escaping and streaming."""

import datetime as dt
import io
from dataclasses import replace

import pytest

from clearing_register.adapters import to_xml
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError, commands
from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99
from support.report_xml import REPORTS, attributes, fill, parsed, values, xml
from support.treasury import open_tca, post

MONDAY = dt.date(2026, 3, 2)
AWKWARD = "A&B <x> \"q\" 'a' ]]> &amp;"


def numbers(root):
    return root.find("DOC_REQUISITES").get("DOC_NO"), root.find("REPORT/DOC_INFO").get("ReportNumber")


def test_the_envelope_says_who_built_what_for_whom_and_when_in_astana(its):
    its.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFAEDM"))
    content = to_xml(clr20(its.at("2026-03-03 00:30:15.25").register, "ALFAK", MONDAY))
    root = parsed(content)
    document_no, report_number = numbers(root)
    assert content.startswith(b'<?xml version="1.0" encoding="UTF-8"?>\n<RTS_DOC>')
    assert [element.tag for element in root.iter()] == ["RTS_DOC", "DOC_REQUISITES", "REPORT", "DOC_INFO", "FIRM"]
    assert attributes(root, "DOC_REQUISITES") == [
        {
            "DOC_DATE": "2026-03-03",
            "DOC_TIME": "00:30:15",
            "DOC_NO": document_no,
            "DOC_TYPE_ID": "REPORT",
            "SENDER_ID": "ITSCP",
            "SENDER_NAME": "International Trading System Limited",
            "RECEIVER_ID": "ALFAEDM",
        }
    ]
    assert attributes(root, "DOC_INFO") == [
        {
            "ReportLang": "EN",
            "ReportCode": "CLR20",
            "ReportDate": "2026-03-02",
            "ReportDesc": "Trading and clearing accounts",
            "ReportVersion": "1",
            "Weekday": "Monday",
            "MainFirmId": "ALFAK",
            "MainFirmName": "Example Firm ALFAK",
            "Volume": "1",
            "VolumeTotal": "1",
            "ReportNumber": report_number,
        }
    ]
    assert attributes(root, "FIRM") == [{"FirmID": "ALFAK", "FirmName": "Example Firm ALFAK"}]


@pytest.mark.parametrize("report", REPORTS)
def test_with_no_rows_the_envelope_is_still_written(busy_in_memory, report):
    body = xml(report, busy_in_memory, dt.date(2026, 3, 1)).find("REPORT")
    assert [each.tag for each in body.iter()][1:] == ["DOC_INFO", *([] if report in (clr21, clr76) else ["FIRM"])]


def test_the_same_history_gives_the_same_bytes_in_any_store(busy):
    with Scenario() as twin:
        fill(twin)
        again = [to_xml(report(twin.register, "ALFAK")) for report in REPORTS]
    assert [to_xml(report(busy.register, "ALFAK")) for report in REPORTS] == again


def test_each_report_has_its_own_number_and_each_document_its_own_too(busy_in_memory):
    s = busy_in_memory
    s.admit("BETAK")
    first = [numbers(xml(report, s, member=member)) for report in REPORTS for member in ("ALFAK", "BETAK")]
    s.deposit("OWN1", "1")
    first += [numbers(xml(clr99, s)), numbers(xml(clr99, s.next_day()))]
    assert [len(set(column)) for column in zip(*first, strict=True)] == [14, 14]

    copies = [numbers(xml(clr99, s, MONDAY)), numbers(xml(clr99, s, MONDAY, language="RU"))]
    copies.append(numbers(xml(clr99, s.at("00:00:01"), MONDAY)))
    assert [len(set(column)) for column in zip(*copies, strict=True)] == [3, 1]


@pytest.mark.parametrize(
    ("report", "description", "currency"),
    [
        (clr20, "Торгово-клиринговые счета", "BANK_ACC"),
        (clr21, "Счета для вывода денежных средств", "CURRENCY"),
        (clr22, "Задолженность по денежным регистрам", "GROUP"),
        (clr76, "Взносы в Гарантийный фонд", "ASSET"),
        (clr82, "Коды и краткие коды клиентов", None),
        (clr99, "Денежные средства обеспечения", "RECORDS"),
    ],
)
def test_russian_changes_the_words_and_nothing_else(busy_in_memory, report, description, currency):
    english, russian = xml(report, busy_in_memory), xml(report, busy_in_memory, language="ru")
    assert values(russian, "DOC_INFO", "ReportLang", "ReportDesc", "Weekday") == [("RU", description, "Понедельник")]
    if currency:
        assert values(russian, currency, "CurrencyName")[-1] in ("Доллар США", "Казахстанский тенге")
    pairs = zip(english.iter(), russian.iter(), strict=True)
    different = {name for one, other in pairs for name in one.attrib if one.get(name) != other.get(name)}
    assert different <= {"DOC_NO", "ReportLang", "ReportDesc", "Weekday", "CurrencyName", "GuaranteeCurrencyName"}


def test_every_weekday_and_currency_has_a_name_in_both_languages(busy_in_memory):
    s, currencies = busy_in_memory, ("AUD", "CAD", "CHF", "EUR", "GBP", "JPY", "KZT", "RUB", "TRY", "USD")
    for currency in currencies:
        s.deposit("OWN1", "1", currency)
    for language, latin in (("EN", True), ("RU", False)):
        names = set(values(xml(clr99, s, language=language), "RECORDS", "CurrencyName"))
        assert [name.isascii() for name in names] == [latin] * 10
    week = [s.next_day().today for _ in range(7)]
    assert [clr22(s.register, "ALFAK", day).weekday for day in week] == [f"{day:%A}" for day in week]
    russian = " ".join(clr22(s.register, "ALFAK", day, language="RU").weekday for day in week)
    assert russian == "Вторник Среда Четверг Пятница Суббота Воскресенье Понедельник"


def test_a_report_is_in_the_members_language_unless_another_is_asked_for(busy_in_memory):
    register = busy_in_memory.register
    register.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    assert (clr20(register, "ALFAK").language, clr20(register, "ALFAK", language="EN").language) == ("RU", "EN")
    with pytest.raises(ValueError, match="Use EN or RU"):
        clr20(register, "ALFAK", language="KZ")


def test_users_text_stays_text(its):
    name = f"{AWKWARD} Қазақ 𝔸"
    its.execute(commands.UpdateMember(member="ALFAK", name=name))
    its.accept("CLIENTS", short_code="CL1", operation="A", type="7A", identification=AWKWARD, country="398")
    open_tca(its, trading_account=AWKWARD)
    post(its, "credit", "1", reference=AWKWARD, purpose=name)
    assert values(xml(clr82, its), "RECORDS", "Details")[1] == AWKWARD.upper()
    assert values(xml(clr20, its), "DEPO_ACC", "DepoAccountNumber") == [AWKWARD]
    assert values(xml(clr99, its), "ENTRY", "CustomerNo", "Purpose") == [(AWKWARD, name)]
    assert values(xml(clr99, its), "FIRM", "FirmName") == [name]
    assert b"A&amp;B &lt;x&gt; &quot;q&quot; &apos;a&apos; ]]&gt; &amp;amp;" in to_xml(clr20(its.register, "ALFAK"))


def test_a_path_or_an_open_file_gets_the_same_bytes(busy_in_memory, tmp_path):
    report, file, path = clr99(busy_in_memory.register, "ALFAK"), io.BytesIO(), tmp_path / "report.xml"
    path.write_text("an older report")
    to_xml(report, file)
    to_xml(report, str(path))
    assert file.getvalue() == path.read_bytes() == to_xml(report)
    assert list(tmp_path.iterdir()) == [path]


def test_a_long_report_is_written_while_its_rows_are_still_being_read(busy_in_memory):
    report, file, sizes = clr82(busy_in_memory.register, "ALFAK"), io.BytesIO(), []
    row = next(iter(report.rows))

    def rows():
        for _ in range(3000):
            sizes.append(file.tell())
            yield row

    to_xml(replace(report, rows=rows()), file)
    assert sizes[-1] > file.tell() * 0.6
    assert len(attributes(parsed(file.getvalue()), "RECORDS")) == 3000


def test_a_report_that_fails_midway_leaves_the_older_file_alone(busy_in_memory, tmp_path):
    report, path = clr82(busy_in_memory.register, "ALFAK"), tmp_path / "report.xml"
    path.write_text("an older report")

    def rows():
        yield from list(report.rows) * 1000
        raise StorageError("The store went away")

    with pytest.raises(StorageError):
        to_xml(replace(report, rows=rows()), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["an older report"]
