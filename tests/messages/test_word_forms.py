import io
import random
import struct
import sys
import zipfile
from copy import deepcopy

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from clearing_register.adapters import Gateway, blank_form, check_format
from clearing_register.adapters.testing import Scenario
from support.messages import ACCOUNT, HOUSES, codes_of, file_of, header, prepare, receive, rows_of

KIND, LINE = "GUARANTEE_WITHDRAW", [ACCOUNT, "USD", "10.00", "APP-3"]
AMOUNT, VALUES = 3, 3  # the amount's row, and the column to fill in
COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
ENGLISH = ["No.", "Assignment", "Comments", "Data of the Clearing Member *"]


def opened(data):
    return docx.Document(io.BytesIO(data))


def saved(document):
    document.save(file := io.BytesIO())
    return file.getvalue()


def filled(kind, *lines, rulebook="its", count=None):
    """Our own form. What it has already filled in is left alone, and so is a table given no line."""
    document = opened(blank_form(kind, rulebook=rulebook, lines=len(lines)))
    top = ["02.03.26", "M1", "ALFAK", "", "", str(count or len(lines))]
    for table, values in zip(document.tables, [top, *lines], strict=True):
        for row, value in zip(table.rows[1:], values, strict=False):
            row.cells[VALUES].paragraphs[0].add_run(value)
    return document


def add_table(document, *rows):
    table = document.add_table(0, len(rows[0]))
    for values in rows:
        for cell, value in zip(table.add_row().cells, values, strict=True):
            cell.text = value


def add_fields(document, captions, values, first=1):
    extra = [""] * (len(captions or ENGLISH) - 4)
    rows = [[f"{number}.", "A field", "Its comment", value, *extra] for number, value in enumerate(values, first)]
    add_table(document, *([captions] if captions else []), *rows)


def xml(text):
    return list(parse_xml(f"<w:body {nsdecls('w', 'm')} xmlns:mc='{COMPATIBILITY}'>{text}</w:body>"))


def run(text, settings=""):
    return f'<w:r><w:rPr>{settings}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def mark(kind):
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def field(code, result=None, inner=""):
    shown = "" if result is None else mark("separate") + result
    return mark("begin") + f"<w:r><w:instrText>{code}</w:instrText></w:r>" + inner + shown + mark("end")


def control(content, settings=""):
    return f"<w:sdt><w:sdtPr>{settings}</w:sdtPr><w:sdtContent>{content}</w:sdtContent></w:sdt>"


def put(document, content, row=AMOUNT):
    """Replace what a cell holds with one paragraph of this XML."""
    cell = document.tables[1].cell(row, VALUES)._tc
    cell.clear_content()
    cell.extend(xml(f"<w:p>{content}</w:p>"))


def read(document):
    answer = check_format(saved(document))
    assert answer.accepted, answer.results
    return [row[:4] for row in rows_of(answer)[2:]]


def refusal(document):
    answer = check_format(saved(document))
    assert codes_of(answer) == [["NOT_A_FORM"]]
    return answer.results[0].description


@pytest.fixture(scope="module")
def sound():
    return saved(filled(KIND, LINE))


@pytest.fixture
def form(sound):
    return opened(sound)


@pytest.mark.parametrize("rulebook", HOUSES)
def test_a_filled_form_of_each_type_gets_the_answer_of_the_same_message_as_text(rulebook):
    with Scenario(rulebook=rulebook) as scenario:
        gateway = Gateway(scenario.register)
        for kind, line in prepare(scenario).items():
            if rulebook == "its" or kind in ("CLIENTS", "CLIENT_ONLINE"):
                answer = gateway.check(saved(filled(kind, line, rulebook=rulebook)), f"{kind}_1.docx")
                assert answer.accepted
                assert answer == gateway.check(file_of(kind, line, recipient=HOUSES[rulebook]), f"{kind}_1.txt")


def test_a_form_and_the_same_message_as_text_are_one_delivery(its, sound):
    prepare(its)
    answer, position = receive(its, sound), its.state.position
    assert its.state.order("ALFAK", answer.results[0].assigned).amount == 10
    assert (receive(its, file_of(KIND, LINE)), its.state.position) == (answer, position)


def test_a_blank_form_shows_each_fields_size_and_whether_it_is_mandatory():
    rows = [[cell.text for cell in row.cells] for row in opened(blank_form("ACC_WITHDRAW_TCA")).tables[1].rows]
    assert rows[0] == ["No.", "Assignment", "Comments", "Member's details", "MaxSize", "M/O"]
    assert rows[3] == ["3", "Operation: A to link, D to unlink", "A or D", "", "c1", "M"]


@pytest.mark.parametrize(("kind", "lines"), [("CLIENTS", 0), ("CLIENTS", 101), ("CLIENT_ONLINE", 2)])
def test_a_blank_form_has_no_more_tables_than_can_be_sent(kind, lines):
    with pytest.raises(ValueError, match="at least 1 line and at most"):
        blank_form(kind, lines=lines)


def test_an_untouched_table_is_no_line_and_the_count_guards_against_a_forgotten_one():
    other = [ACCOUNT, "USD", "20.00", ""]
    assert read(filled(KIND, LINE, [], other, [], count=2)) == [LINE, other]
    assert codes_of(check_format(saved(filled(KIND, LINE, [])))) == [["WRONG_LINE_COUNT"]]


@pytest.mark.parametrize(
    "captions",
    [
        ENGLISH,
        ["No.", "Designation", "Comments", "Details of the Clearing Member*", "MaxSize", "M/O"],
        ["N o.", "Assignment", "Comments", "Member’s details"],
        ["№", "Назначение", "Комментарии", "Данные Участника клиринга*"],
        ["№ п/п", "Назначение", "Комментарии", "Данные участника*", "MaxSize", "М/О"],
    ],
)
def test_a_form_built_from_the_specification_is_read_on_a_letterhead(captions):
    document = docx.Document()
    add_table(document, ["No.", "15/2", "Example Firm"])
    add_fields(document, captions, header(KIND))
    add_fields(document, captions, LINE)
    add_table(document, ["Director", "A. Example"])
    assert read(document) == [LINE]


def test_the_header_may_be_typed_as_a_line_and_a_table_may_run_on_in_another():
    document = docx.Document()
    document.add_paragraph("\t".join(header(KIND)))
    add_fields(document, ENGLISH, LINE[:2])
    add_fields(document, None, LINE[2:], first=3)
    assert read(document) == [LINE]


def test_a_form_without_its_header_is_refused(form):
    form.element.body.remove(form.tables[0]._tbl)
    assert "header's six fields" in refusal(form)
    assert "header's six fields" in refusal(docx.Document())


@pytest.mark.parametrize("captions", [[*ENGLISH[:3], "MaxSize"], [*ENGLISH, ENGLISH[3]], [*ENGLISH, "Second line"]])
def test_a_table_needs_exactly_one_column_of_details(form, captions):
    add_fields(form, captions, LINE)
    assert "in table 3, row 1, the captions must be" in refusal(form)


@pytest.mark.parametrize(
    "content",
    [
        run("10", "<w:b/>") + '<w:proofErr w:type="spellStart"/>' + run(".00"),
        run("\u2002 10.00\xa0") + "<w:r><w:br/></w:r></w:p><w:p>",
        run("10.00", '<w:strike w:val="0"/>') + run(" ", "<w:vanish/>"),
        '<w:pPr><w:tabs><w:tab w:val="left" w:pos="9"/></w:tabs></w:pPr>' + run("10.00"),
        control(run("10.00")),
        control(run("Click to type"), "<w:showingPlcHdr/>") + run("10.00"),
        field("FORMTEXT", run("10.00")),
        field("IF", run("10.00"), inner=field("REF total", run("50")) + run("7")),
        field("IF", field("REF total", run("10")) + run(".00")),
        '<w:pPr><w:numPr><w:numId w:val="0"/></w:numPr></w:pPr>' + run("10.00"),
        '<w:pPr><w:pStyle w:val="ListNumber"/><w:numPr><w:numId w:val="0"/></w:numPr></w:pPr>' + run("10.00"),
        run("10", '<w:color w:val="FF0000"/><w:position w:val="0"/>') + run(".00", '<w:sz w:val="18"/>'),
        run("10", '<w:highlight w:val="yellow"/>') + run(".00", '<w:shd w:fill="000080"/><w:color w:val="FFFFFF"/>'),
        run("10.00", '<w:sz w:val="12"/><w:color w:val="808080"/>'),
        "<w:r><w:t>10</w:t><w:softHyphen/><w:t>.00</w:t></w:r>",
    ],
)
def test_a_value_is_read_as_the_page_shows_it(form, content):
    put(form, content)
    assert read(form) == [LINE]


@pytest.mark.parametrize("part", ["_tbl", "_tr", "_tc"])
def test_a_content_control_may_hold_a_table_a_row_or_a_cell(form, part):
    table = form.tables[1]
    element = {"_tbl": table._tbl, "_tr": table.rows[AMOUNT]._tr, "_tc": table.cell(AMOUNT, VALUES)._tc}[part]
    (wrapper,) = xml(control(""))
    element.addprevious(wrapper)
    wrapper[1].append(element)
    assert read(form) == [LINE]


def test_the_prompt_of_a_control_around_a_cell_is_not_a_value(form):
    cell, (wrapper,) = form.tables[1].cell(4, VALUES)._tc, xml(control("", "<w:showingPlcHdr/>"))
    cell.addprevious(wrapper)
    wrapper[1].append(cell)
    assert read(form) == [[*LINE[:3], ""]]


@pytest.mark.parametrize(
    ("content", "value"),
    [(run("–"), "-"), (run("—"), "-"), (run("APP") + "<w:r><w:noBreakHyphen/></w:r>" + run("3"), "APP-3")],
)
def test_a_lone_dash_that_word_lengthened_is_still_a_dash(form, content, value):
    put(form, content, row=4)
    assert read(form) == [[*LINE[:3], value]]


def test_a_long_dash_within_a_code_is_not_guessed_to_be_a_hyphen(form):
    put(form, run("APP–3"), row=4)
    assert codes_of(check_format(saved(form))) == [["TYPOGRAPHIC_CHARACTER"]]


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (run("10") + f"<w:ins>{run('0')}</w:ins>", "tracked changes"),
        (run("10") + "<w:del><w:r><w:delText>0</w:delText></w:r></w:del>", "tracked changes"),
        (run("10") + "</w:p><w:p>" + run("20"), "table 2, row 4, the value has several lines"),
        (run("10") + "<w:r><w:br/></w:r>" + run("20"), "several lines"),
        (run("10") + "<w:r><w:tab/></w:r>" + run("20"), "several lines or a tab"),
        *(
            (run("10") + run("0", setting), "hidden, struck-out")
            for setting in (
                *(f"<w:{name}/>" for name in ("vanish", "strike", "dstrike")),
                '<w:vertAlign w:val="superscript"/>',
                *(f'<w:position w:val="{half_points}"/>' for half_points in (8, -8, "4pt")),
                *(f'<w:color w:val="{colour}"/>' for colour in ("FFFFFF", "f2f2f2")),
                '<w:color w:val="000000" w:themeColor="background1"/>',
                '<w:color w:val="FF0000"/><w:shd w:val="clear" w:fill="FF0000"/>',
                '<w:color w:val="000000"/><w:shd w:val="pct95" w:color="000000" w:fill="FFFFFF"/>',
                '<w:highlight w:val="black"/>',
                *(f'<w:sz w:val="{half_points}"/>' for half_points in (2, 16)),
                '<w:w w:val="1"/>',
                '<w:spacing w:val="-200"/>',
                '<w:rFonts w:ascii="Wingdings"/>',
            )
        ),
        (run("10", '<w:sz w:val="11"/>'), "tiny"),
        ('<w:pPr><w:shd w:fill="000000"/></w:pPr>' + run("10") + run("0", '<w:color w:val="000000"/>'), "faint"),
        ('<w:pPr><w:pStyle w:val="ListNumber"/></w:pPr>' + run("10"), "list or table"),
        (run("10") + field(r"EQ \s\up(50)"), "equation"),
        (
            f'<mc:AlternateContent><mc:Choice Requires="w">{run("100")}</mc:Choice>'
            f"<mc:Fallback>{run('50')}</mc:Fallback></mc:AlternateContent>",
            "picture, symbol",
        ),
        *((run("10") + f"<w:r><w:{name}/></w:r>", "picture, symbol") for name in ("drawing", "sym", "ddList")),
        (run("10") + "<m:oMath/>", "picture, symbol"),
        ("<w:pPr><w:numPr/></w:pPr>" + run("10"), "list or table"),
        (run("10") + "</w:p><w:tbl/><w:p>", "list or table"),
    ],
)
def test_a_value_that_could_be_read_in_two_ways_is_refused(form, content, problem):
    put(form, content)
    assert problem in refusal(form)


def test_a_forms_fault_is_described_in_russian_too(form):
    put(form, run("10", "<w:strike/>"))
    assert "в таблице 2, строке 4 в значении" in check_format(saved(form), language="RU").results[0].description


def test_text_hidden_by_an_inherited_style_is_refused(form):
    hidden, heir = (form.styles.add_style(name, WD_STYLE_TYPE.CHARACTER) for name in ("Unseen", "Heir"))
    hidden.font.hidden, heir.base_style = True, hidden
    put(form, run("10") + run("0", '<w:rStyle w:val="Heir"/>'))
    assert "hidden" in refusal(form)


@pytest.mark.parametrize("style", ["Normal", "Table Grid"])
def test_a_style_that_no_paragraph_names_still_strikes_text_out_unless_the_text_turns_that_off(form, style):
    form.styles[style].font.strike = True
    assert "struck-out" in refusal(form)
    for element in form.element.body.iter(qn("w:r")):
        element.get_or_add_rPr().extend(xml('<w:strike w:val="0"/>'))
    assert read(form) == [LINE]


def test_styles_that_are_based_on_each_other_are_damage(form):
    first, second = (form.styles.add_style(name, WD_STYLE_TYPE.CHARACTER) for name in ("First", "Second"))
    first.base_style, second.base_style = second, first
    put(form, run("10.00", '<w:rStyle w:val="First"/>'))
    assert codes_of(check_format(saved(form))) == [["DAMAGED_DOCUMENT"]]


@pytest.mark.parametrize("content", [mark("begin") + run("10"), run("10") + mark("end")])
def test_a_field_that_does_not_end_or_begin_is_damage(form, content):
    put(form, content)
    assert codes_of(check_format(saved(form))) == [["DAMAGED_DOCUMENT"]]


@pytest.mark.parametrize("captions", [ENGLISH[:3], ["№", "Назначение", "Комментарии", "MaxSize", "M/O"]])
def test_the_specifications_header_table_has_its_values_in_the_comments(captions):
    def add_comments(document, values):
        rows = ([str(number), "A field", value, "c8", "M"] for number, value in enumerate(values, 1))
        add_table(document, captions, *(row[: len(captions)] for row in rows))

    document = docx.Document()
    add_comments(document, header(KIND, sender="Our address:\nALFAK", recipient="The recipient's code: ITSCP"))
    add_fields(document, ENGLISH, LINE)
    assert read(document) == [LINE]
    add_comments(document, LINE)
    assert "in table 3, row 1, the captions must be" in refusal(document)


@pytest.mark.parametrize("other", [(AMOUNT, VALUES - 1), (AMOUNT, VALUES + 1), (AMOUNT + 1, VALUES)])
def test_a_value_merged_with_a_neighbour_is_refused(form, other):
    form.tables[1].cell(AMOUNT, VALUES).merge(form.tables[1].cell(*other))
    assert "row 4, cells are merged" in refusal(form)


def test_merged_comments_do_not_move_the_values(form):
    table = form.tables[1]
    table.cell(1, 1).merge(table.cell(1, 2))
    table.cell(2, 2).merge(table.cell(3, 2))
    assert read(form) == [LINE]


def test_a_deleted_cell_does_not_shift_the_next_into_its_place(form):
    row = form.tables[1].rows[4]
    row._tr.remove(row.cells[2]._tc)
    assert "row 5, cells are merged, split or missing" in refusal(form)


@pytest.mark.parametrize(
    "edit",
    [
        lambda rows: rows[2].getparent().remove(rows[2]),
        lambda rows: rows[1].getparent().remove(rows[1]),
        lambda rows: rows[2].addprevious(rows[3]),
        lambda rows: rows[3].addnext(deepcopy(rows[3])),
        lambda rows: rows[3].tc_lst[0].clear_content(),
    ],
    ids=["missing", "first missing", "swapped", "repeated", "unnumbered"],
)
def test_rows_that_are_not_numbered_in_order_are_refused(form, edit):
    edit(form.tables[1]._tbl.tr_lst)
    assert "run 1, 2, 3 with no gap" in refusal(form)


def test_a_missing_last_row_is_a_wrong_count_of_fields(form):
    form.tables[1]._tbl.remove(form.tables[1].rows[4]._tr)
    assert codes_of(check_format(saved(form))) == [["WRONG_FIELD_COUNT"]]


def archive(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method, compresslevel=1) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def with_text(data, old, new):
    parts = parts_of(data)
    assert old in parts["word/document.xml"]
    return archive(parts | {"word/document.xml": parts["word/document.xml"].replace(old, new, 1)})


def understated(data):
    """A bomb whose directory declares one byte for its last part."""
    packed = bytearray(archive(parts_of(data) | {"bomb": bytes(2**25)}))
    struct.pack_into("<I", packed, packed.rindex(b"PK\x01\x02") + 24, 1)
    return bytes(packed)


UNREADABLE = {
    "cut short": ("DAMAGED_DOCUMENT", lambda data: data[:-100]),
    "another archive": ("DAMAGED_DOCUMENT", lambda data: archive({"a.txt": "text"})),
    "broken XML": ("DAMAGED_DOCUMENT", lambda data: with_text(data, b"</w:body>", b"")),
    "a DTD": ("DAMAGED_DOCUMENT", lambda data: with_text(data, b"?>", b'?><!DOCTYPE d [<!ENTITY e "0">]>')),
    "a comment in a value": ("DAMAGED_DOCUMENT", lambda data: with_text(data, b">10.00", b">1<!---->0.00")),
    "another compression": ("DAMAGED_DOCUMENT", lambda data: archive({"a": "b"}, zipfile.ZIP_BZIP2)),
    "an understated bomb": ("DAMAGED_DOCUMENT", understated),
    "a bomb of elements": ("DOCUMENT_TOO_LARGE", lambda data: with_text(data, b"<w:p>", b"<w:p/>" * 10**6 + b"<w:p>")),
    "a bomb of parts": ("DOCUMENT_TOO_LARGE", lambda data: archive(dict.fromkeys(map(str, range(1001)), ""))),
    "an old .doc": ("OLD_WORD_FORMAT", lambda data: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504)),
    "RTF saved as .doc": ("OLD_WORD_FORMAT", lambda data: rb"{\rtf1\ansi Example}"),
    "a workbook": ("OTHER_OFFICE_FORMAT", lambda data: archive({"xl/workbook.xml": "<workbook/>"})),
    "OpenDocument": ("OTHER_OFFICE_FORMAT", lambda data: archive({"content.xml": "<content/>"})),
}


@pytest.mark.parametrize(("cause", "spoil"), UNREADABLE.values(), ids=UNREADABLE)
def test_an_unreadable_document_gets_a_generic_error_with_the_cause(sound, cause, spoil):
    answer = check_format(spoil(sound), "form.docx")
    assert (answer.filename, codes_of(answer)) == ("GENERIC_ERROR_form.txt", [[cause]])


def retyped(data, part, old, new):
    parts = parts_of(data)
    return archive(parts | {part: parts[part].replace(old, new)})


OTHER_FORMATS = {
    "a PDF": lambda data: b"%PDF-1.7",
    "an RTF document": lambda data: rb"{\rtf1\ansi Example}",
    "a Strict Open XML document": lambda data: retyped(
        data, "_rels/.rels", b"schemas.openxmlformats.org/officeDocument/2006", b"purl.oclc.org/ooxml/officeDocument"
    ),
    "a Word document with macros, .docm": lambda data: retyped(
        data,
        "[Content_Types].xml",
        b"openxmlformats-officedocument.wordprocessingml.document.main",
        b"ms-word.document.macroEnabled.main",
    ),
}


@pytest.mark.parametrize("name", OTHER_FORMATS)
def test_another_format_is_named_for_what_it_is(sound, name):
    assert check_format(OTHER_FORMATS[name](sound)).results[0].description.startswith(f"This is {name}. ")


def test_a_document_may_unpack_to_16_mib_and_no_more(sound):
    parts = parts_of(sound)
    room = 16 * 2**20 - sum(map(len, parts.values()))
    assert check_format(archive(parts | {"picture": bytes(room)})).accepted
    assert codes_of(check_format(archive(parts | {"picture": bytes(room + 1)}))) == [["DOCUMENT_TOO_LARGE"]]


def test_a_form_with_elements_moved_or_lost_never_yields_another_amount(sound):
    chance = random.Random(1)
    for _ in range(15):
        document = opened(sound)
        for _ in range(3):
            moved, target = chance.sample(list(document.element.body.iterdescendants()), 2)
            moved.getparent().remove(moved)
            if chance.random() < 0.5 and moved not in (target, *target.iterancestors()):
                target.append(moved)
        answer = check_format(saved(document))
        assert not answer.accepted or rows_of(answer)[2][:3] == LINE[:3]


def test_without_the_word_extra_a_form_is_refused_and_a_blank_one_names_the_extra(monkeypatch, sound):
    monkeypatch.setitem(sys.modules, "docx", None)
    for name in [name for name in sys.modules if name.startswith("clearing_register.adapters.messages.word")]:
        monkeypatch.delitem(sys.modules, name)
    assert codes_of(check_format(sound)) == [["WORD_NOT_ACCEPTED"]]
    with pytest.raises(ImportError, match=r"its \[word\] extra"):
        blank_form(KIND)
