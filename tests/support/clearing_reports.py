"""What today's reports must say by the reckoning, and how to read the same figures out of the product's XML.

A row is a dict of the attributes of an element and of those around it. An attribute that is None must be absent.
"""

from collections import Counter, defaultdict
from fractions import Fraction

from support.clearing_actions import CURRENCIES, INCOMES, rounded
from support.clearing_reckoning import summed

CORPORATE_EVENTS = {
    "STOCK_SPLIT": "S",
    "REVERSE_SPLIT": "RS",
    "DIVIDEND_PAYMENT": "D",
    "COUPON_PAYMENT": "N",
    "SPIN_OFF": "SO",
}
FEE_TYPES = {
    1: {10: 2, 13: 14, 35: 18, 47: 20},
    2: {11: 2, 17: 5, 25: 7, 29: 12, 30: 13, 31: 16, 33: 3, 34: 17, 37: 19, 40: 23, 41: 24, 42: 25}
    | dict.fromkeys((24, 32, 36, 38, 39), 20)
    | dict.fromkeys((43, 46, 50, 51, 52, 53), 26),
    3: {12: 2, 14: 20, 16: 20},
}
FEES = {operation: (to, kind) for to, kinds in FEE_TYPES.items() for operation, kind in kinds.items()}


def _asset(asset):
    cash = asset in CURRENCIES
    return {
        "PosType": "C" if cash else "S",
        "CurrencyId": asset if cash else None,
        "SecurityId": None if cash else asset,
    }


def _net(amount, debit="Debit", credit="Credit"):
    return {debit: max(-amount, 0), credit: max(amount, 0)}


def _gross(amounts, debit, credit):
    return {debit: -sum(each for each in amounts if each < 0), credit: sum(each for each in amounts if each > 0)}


def _ended(obligation):
    return obligation.performed.date() if obligation.performed else obligation.cancelled or obligation.lapsed


def _is_current(obligation, today):
    return _ended(obligation) in (None, today)


def agreements(books, only_clients=False):
    for part in books.parts():
        deal, performed = part.agreement, part.payment.performed
        if not _is_current(part.payment, books.today) or (only_clients and not deal.client):
            continue
        fees = deal.fees if deal.accepted == books.today and part.number == 1 else {}
        repo = len(deal.parts) == 2
        converted = only_clients and deal.terms.currency != deal.currency
        yield {
            "TradeNo": deal.trade_no,
            "BuySell": part.side,
            "ClrAccCode": deal.tca,
            "ClientCode": deal.client,
            "ClientDetails": deal.details,
            "CurrencyId": deal.currency,
            "InfType": 3 if not performed else 2 if deal.traded_at.date() == books.today else 1,
            "ClearingType": deal.pool,
            "ClearingTime": performed and f"{performed:%H:%M:%S}",
            "SettleDate": books.today if performed else part.payment.due,
            "DueDate": part.payment.due,
            "TradeDate": deal.traded_at.date(),
            "SecurityId": deal.security,
            "BaseSecurityCode": deal.terms.asset if deal.terms.asset != deal.security else None,
            "Price": part.price,
            "Quantity": deal.quantity,
            "Value": abs(part.payment.amount) - (part.interest or 0) if converted else part.value,
            "Amount": abs(part.payment.amount),
            "AccInt": part.interest,
            "Balance": part.balance(),
            "CorpEvent": CORPORATE_EVENTS.get(part.event),
            "ExchComm": fees.get("exchange_fee"),
            "ClrComm": fees.get("clearing_fee"),
            "LicComm": fees.get("licence_fee"),
            "Type": deal.type,
            "TradeModeId": 3 if repo else 1,
            "TradeInstrumentType": 4 if repo else 3,
            "RepoPart": part.number if repo else None,
            "RepoRate": deal.rate,
            "RepoPeriod": (deal.parts[1].payment.due - deal.parts[0].payment.due).days if repo else None,
            "Price2": deal.parts[1].price if repo else None,
        }


def nets(books):
    for session in books.sessions:
        for (tca, asset), (net, shortage) in session.nets.items():
            if session.at.date() == books.today:
                yield _asset(asset) | _net(net) | {
                    "ClearingType": session.pool,
                    "ClearingTime": f"{session.at:%Y-%m-%d %H:%M:%S}",
                    "FinalObligations": "Y" if session.final else "N",
                    "ClrAccCode": tca,
                    "Shortage": shortage or None,
                }  # fmt: skip


def _valued(books, asset, quantity):
    price, discount = books.house.prices.get(asset, (0, 100))
    return rounded(quantity * price, 2), rounded(quantity * price * (1 - Fraction(discount) / 100), 2), discount


def assets(books):
    for (tca, asset), quantity in books.held.items():
        if quantity > 0 and tca != books.fund:
            figures = ("AssetCollateralTotal", "AssetCollateralDiscounted", "AssetDiscountRate")
            where = {"ClrAccCode": tca, "AssetCode": asset, "AssetType": _asset(asset)["PosType"]}
            yield where | dict(zip(figures, _valued(books, asset, quantity), strict=True))


def collateral(books):
    for tca in books.live_tcas().keys() - {books.fund}:
        blocked = (_valued(books, each, books.blocked.get((tca, each), 0))[0] for each in CURRENCIES)
        discounted = (row["AssetCollateralDiscounted"] for row in assets(books) if row["ClrAccCode"] == tca)
        yield {"ClrAccCode": tca, "CollateralSum": sum(discounted), "CollateralBlocked": sum(blocked)}


def calls(books):
    for tca in books.live_tcas().keys() - {books.fund}:
        yield {"ClrAccCode": tca, "ObligationSum": books.calls.get(tca, (0, False))[0]}


def total_call(books):
    total = sum(amount for amount, _ in books.calls.values())
    outstanding = any(amount and late for amount, late in books.calls.values())
    return [{"TotalSum": total, "ObligTypeId": "UMC" if outstanding else "MC" if total else "N"}]


def fees(books):
    """Each fee by itself. They are compared as totals, since the rules do not say which share a row."""

    def row(tca, operation, currency, amount, withheld, vat=0, kind=None):
        to, usual = FEES[operation]
        where = {"ClrAccCode": tca, "ComType": to, "CurrencyId": currency, "Executed": "Y" if withheld else "N"}
        return where | {"FeeType": kind or usual, "TotComm": amount, "TotVAT": vat}

    for each in books.obligations:
        if each.type == "FEE" and not each.cancelled and _is_current(each, books.today):
            kind = 6 if each.on_performance else 2
            yield row(each.tca, each.operation, each.asset, -each.amount, each.performed, kind=kind)
    for each in books.charges:
        if each.day == books.today and each.operation in FEES:
            is_credit = each.undoes.amount > 0 if each.undoes else each.amount < 0
            if is_credit and each.operation in (10, 11, 12):
                yield row(each.tca, each.operation, each.currency, -each.amount, each.withheld, kind=4)
            else:
                yield row(each.tca, each.operation, each.currency, each.amount, each.withheld, each.vat)


def obligations(books, holder="tca", attribute="ClrAccCode"):
    today, groups = books.today, defaultdict(list)
    for each in books.obligations:
        if getattr(each, holder) and _is_current(each, today):
            groups[getattr(each, holder), each.due, each.asset, each.type].append(each)
    for (code, due, asset, kind), group in groups.items():
        new = [each for each in group if each.made == today]
        intraday = [each.amount for each in new if not each.corporate]
        intraday += [-each.amount for each in group if each.cancelled]
        figures = (
            _net(sum(each.amount for each in group if each.made < today), "DebitBeg", "CreditBeg")
            | _gross(intraday, "DebitIntraday", "CreditIntraday")
            | _gross([each.amount for each in new if each.corporate], "DebitCorpEvCorrection", "CreditCorpEvCorrection")
            | _net(sum(each.amount for each in group if each.performed), "PosExecDebit", "PosExecCredit")
            | _net(sum(each.amount for each in group if each.open))
        )
        if any(figures.values()):
            yield {attribute: code, "SettleDate": due, "DataType": kind} | _asset(asset) | figures


def entitlements(books, only_new_income=False):
    for row in books.entitlements:
        owed, deal, action = row.obligation, row.part.agreement, row.terms
        is_new_income = action.type in INCOMES and owed.made == books.today
        if not deal.cancelled and (is_new_income if only_new_income else _is_current(owed, books.today)):
            in_balance = owed.type == "TRADE"
            netted = "N" if owed.posted and not in_balance else "Y"
            yield {
                "ClrAccCode": owed.tca,
                "TradeNo": deal.trade_no,
                "ClientCode": deal.client,
                "SecurityId": deal.security,
                "Type": action.type,
                "RecordDate": action.record_date,
                "PaymentDate": action.payment_date,
                "ObligationDate": action.due if in_balance else owed.due,
                "TradeSpecialType": "CORRECTION" if row.correction else None,
                "Quantity": row.quantity,
                "CurrencyId": _asset(owed.asset)["CurrencyId"],
                "NewSecurityId": action.new_security,
                "DebitCredit": "C" if owed.amount > 0 else "D",
                "Sum": abs(owed.amount),
                "FullNetto": netted if owed.performed and not only_new_income else None,
            }


def _todays_postings(books, tca, asset):
    return [each for each in books.postings if (each.day, each.tca, each.asset) == (books.today, tca, asset)]


def positions(books):
    for (tca, asset), closing in books.held.items():
        moves = [each.amount for each in _todays_postings(books, tca, asset)]
        opening = closing - sum(moves)
        if closing or moves:
            yield _asset(asset) | _gross(moves, "DebitSum", "CreditSum") | {
                "ClrAccCode": tca,
                "GuarDepUnitId": None if asset in CURRENCIES else books.tcas[tca].trading_account,
                "OpeningBalance": opening,
                "ClosingBalance": closing,
                "OpeningDebtsSum": max(-opening, 0) if asset in CURRENCIES else None,
                "DebtsSum": max(-closing, 0) if asset in CURRENCIES else None,
            }  # fmt: skip


def entries(books):
    for tca, asset in books.held:
        for place, each in enumerate(_todays_postings(books, tca, asset)):
            yield (
                {"ClrAccCode": tca, "place": place, "OperationCode": each.operation} | _asset(asset) | _net(each.amount)
            )


def house_book(house):
    """Today's figures that are not zero, by asset and field."""

    def figures(books):
        for (tca, asset), amount in books.held.items():
            holder = (
                {"p": "own", "e": "own", "c": "clients", "g": "default_fund"}[books.tcas[tca].type] if amount else None
            )
            yield from (((asset, name), amount) for name in ("opening", "closing"))
            yield (asset, holder if amount > 0 else "debts"), abs(amount)
        for each in books.postings:
            if each.day == books.today:
                yield (each.asset, "opening"), -each.amount
                if each.operation in (1, 18):
                    came_in = (each.amount > 0) != each.reverses
                    yield (each.asset, "paid_in" if came_in else "paid_out"), each.amount * (1 if came_in else -1)
                elif each.operation in FEES:
                    yield (each.asset, "fees"), -each.amount
                else:
                    yield (each.asset, "settled" if each.traded else "other"), each.amount
        yield from (((each.asset, "open"), each.amount) for each in books.open_obligations() if each.type != "FEE")

    return summed(each for books in house.books.values() for each in figures(books))


def unmatched(house):
    """The member and trade number of each current agreement that has no opposite."""

    def terms(deal):
        parts = [(part.payment.due, abs(part.payment.amount)) for part in deal.parts]
        return deal.trade_no, deal.traded_at.date(), deal.security, deal.quantity, deal.currency, deal.pool, parts

    firsts = [(member, part) for member, books in house.books.items() for part in books.parts() if part.number == 1]
    sides = [(part.sign, terms(part.agreement)) for _, part in firsts]
    for member, first in firsts:
        deal = first.agreement
        is_current = any(_is_current(part.payment, house.now.date()) for part in deal.parts)
        if is_current and (-first.sign, terms(deal)) not in sides:
            yield member, deal.trade_no


EXPECTED = {
    "clr06": {"RECORDS": agreements},
    "clr06c": {"RECORDS": lambda books: agreements(books, only_clients=True)},
    "clr13": {"RECORDS": nets},
    "clr14": {"ASSET": assets, "COLLATERAL": collateral, "OBLIGATION": calls, "OBLIGATION_TYPE": total_call},
    "clr15": {"FEE": fees},
    "clr23": {"RECORDS": obligations},
    "clr23c": {"RECORDS": lambda books: obligations(books, "client", "ClientCode")},
    "clr98": {"RECORDS": entitlements},
    "clr98a": {"RECORDS": lambda books: entitlements(books, only_new_income=True)},
    "clr99": {"RECORDS": positions, "ENTRY": entries},
}


def rows_of(root, tag):
    """The XML's rows. `place` is an element's place among its siblings."""
    rows = []
    for element in root.iter(tag):
        row = {"place": str(element.getparent().index(element))}
        for each in (*element.iterancestors(), element):
            row |= each.attrib
        rows.append(row)
    return rows


def differences(report, root, books):
    """The rows that only the reckoning has, and those that only the product has."""
    for tag, reckon in EXPECTED[report].items():
        expected, found = list(reckon(books)), rows_of(root, tag)
        if (report, tag) == ("clr99", "RECORDS"):  # a register stays listed when it is empty and idle
            found = [
                row for row in found if any(Fraction(row[name]) for name in ("ClosingBalance", "DebitSum", "CreditSum"))
            ]
        if found and not expected:
            yield from (("product", tag, row) for row in found)
            continue
        names = list(expected[0]) if expected else []
        numeric = {name for row in expected for name in names if isinstance(row[name], int | Fraction)}
        wanted, given = (_counted(rows, names, numeric) for rows in (expected, found))
        yield from (("reckoning", tag, dict(row)) for row in wanted - given)
        yield from (("product", tag, dict(row)) for row in given - wanted)


def _counted(rows, names, numeric):
    def plain(row, name):
        value = row.get(name)
        return value if value is None else str(Fraction(value) if name in numeric else value)

    if "TotComm" in names:
        rows = _totals(rows, [name for name in names if not name.startswith("Tot")])
    return Counter(tuple((name, plain(row, name)) for name in names) for row in rows)


def _totals(rows, keys):
    totals = {}
    for row in rows:
        total = totals.setdefault(tuple(row.get(key) for key in keys), row | {"TotComm": 0, "TotVAT": 0})
        for name in ("TotComm", "TotVAT"):
            total[name] += Fraction(row.get(name, 0))
    return [row for row in totals.values() if row["TotComm"] or row["TotVAT"]]
