"""Blank Word forms for the paper applications, which a member signs and the house's staff key in."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ....domain.model.correspondence import CorrespondenceKind as Kind
from ..correspondence import APPLICATION_PREFIXES
from .writing import WordPage

_BLANK = "_" * 28
_BOX = "[    ]"
_FEWEST_ROWS = 4
_FEE_ITEMS = (
    "Fee for returning collateral",
    "Fee for keeping the member's clearing registers",
    "Fee for keeping the registers of a separate client's TCA",
    "Fee for closing positions by force",
    "Fee for replacing the currency of collateral",
    "Other tariffs, except item 7",
    "Paying a foreign transaction tax",
    "The house's expenses, except items 9 and 10",
    "The settlement depository's charges for trading accounts. These cannot be invoiced in KZT",
    "The charge for registering a master repo agreement with Hong Kong's tax authority",
)


class PaperForm(NamedTuple):
    """`write` puts down what is asked for, with room for a number of rows."""

    kind: Kind
    title: str
    write: Callable[[WordPage, int], None]


def paper_form(form: PaperForm, house: str, lines: int) -> bytes:
    page = WordPage(form.title)
    page.paragraph(
        "Put this on your letterhead and sign it. The house's staff act on it, not the gateway. "
        f'Start the name of the file that you send with "{APPLICATION_PREFIXES[form.kind].en}".'
    )
    page.paragraph(f"To: {house}")
    page.paragraph(f"From (the member's full name and identifier): {_BLANK * 2}")
    page.paragraph(f"Date: {_BLANK}")
    form.write(page, max(lines, _FEWEST_ROWS))
    page.heading("Signed by the director or another authorised person")
    for line in ("Position", "Full name", "Signature and seal"):
        page.paragraph(f"{line}: {_BLANK * 2}")
    return page.saved()


def _numbered(rows: int, columns: int) -> Iterator[list[str]]:
    return ([str(number), *[""] * (columns - 1)] for number in range(1, rows + 1))


def _currency_replacement(page: WordPage, rows: int) -> None:
    page.paragraph("Please replace these funds, held as collateral, at the house's rate at the time of the operation.")
    columns = {
        "No.": 14,
        "TCA code": 32,
        "Currency to debit": 26,
        "Amount to debit": 38,
        "Currency to credit": 26,
        "TCA that pays the commission": 34,
    }
    page.table(columns, [[""] * len(columns)] * rows)
    page.paragraph(
        "Number the rows through all your applications of the day: each answer quotes its row's number. "
        "Give amounts to two decimal places. The commission is charged on the amount credited."
    )


def _fee_timing(page: WordPage, _rows: int) -> None:
    page.paragraph(
        "Please collect the fees for our contracts and internal OTC contracts (Clearing Rules, clause 10.1) on the "
        "day that each contract settles, as part of that day's settlement pool (clause 24.5)."
    )


def _invoiced_fees(page: WordPage, _rows: int) -> None:
    page.paragraph("Please invoice us for the items marked. Withhold all others from our TCA that pays fees.")
    items = ((str(number), item, _BOX) for number, item in enumerate(_FEE_ITEMS, 1))
    page.table({"No.": 14, "Item": 134, "Invoice": 22}, items)
    page.paragraph(f"Currency of the invoices: {_BLANK}")


def _member_transfer(page: WordPage, rows: int) -> None:
    page.paragraph("The sender and the recipient each send this form, with the same rows. Mark which you are:")
    page.paragraph(f"{_BOX} We are the sender, and ask you to make these transfers.")
    page.paragraph(f"{_BOX} We are the recipient. As our counter-statement, we agree to be credited with them.")
    page.paragraph(f"The other member (full name and identifier): {_BLANK * 2}")
    columns = {"No.": 14, "Currency": 26, "Amount": 42, "Sender's TCA, to debit": 44, "Recipient's TCA, to credit": 44}
    page.table(columns, _numbered(rows, len(columns)))
    page.paragraph("Nothing is debited until the house has the recipient's counter-statement.")


def _member_code(page: WordPage, rows: int) -> None:
    page.paragraph("Our identification data has changed as below. Please update our registration code to match.")
    columns = {"No.": 14, "Present identification data": 78, "New identification data": 78}
    page.table(columns, _numbered(rows, len(columns)))
    page.paragraph("We enclose the documents that prove the change, and confirm that they are complete and true.")
    page.paragraph(f"For the house: reference {'_' * 14} received on {'_' * 14} by {'_' * 14}")


PAPER_FORMS = {
    form.kind.name: form
    for form in (
        PaperForm(Kind.CURRENCY_REPLACEMENT, "Application to replace a currency of collateral", _currency_replacement),
        PaperForm(Kind.FEE_TIMING, "Application to pay contract fees on the settlement date", _fee_timing),
        PaperForm(Kind.INVOICED_FEES, "Application to be invoiced for clearing fees", _invoiced_fees),
        PaperForm(Kind.MEMBER_TRANSFER, "Application for a transfer between two members", _member_transfer),
        PaperForm(Kind.MEMBER_CODE, "Application to update a member's registration code", _member_code),
    )
}
