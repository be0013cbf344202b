"""The refusals that concern the trade side."""

from ..words import Words

WORDING = {
    "UNKNOWN_SECURITY": Words(
        "There is no security {security}. Check the code, or register it first",
        "Ценной бумаги {security} нет. Проверьте код или сначала зарегистрируйте её",
    ),
    "SECURITY_IS_CURRENCY": Words(
        "{security} is the code of a currency. Give the security another code",
        "{security} является кодом валюты. Дайте ценной бумаге другой код",
    ),
    "SECURITY_HAS_BASE": Words(
        "{security} is only traded, and delivers {base}. Name that asset",
        "По {security} поставляется {base}. Укажите этот актив",
    ),
    "BASE_FIXED": Words(
        "{security} delivers {base} for good. Leave the base out, or register a new code",
        "По {security} всегда поставляется {base}. Не указывайте базовый актив или зарегистрируйте новый код",
    ),
    "BASE_AND_BOARD": Words(
        "Board CRCY_F, and no other, takes a currency as its base. Correct the board or the base",
        "Валюта бывает базовым активом в группе CRCY_F и только в ней. Исправьте группу или базовый актив",
    ),
    "FACE_VALUE_NEEDED": Words(
        "A PERC price or a face currency needs a face value. Give one",
        "Для цены PERC или валюты номинала нужен номинал. Укажите его",
    ),
    "INSUFFICIENT_SECURITIES": Words(
        "TCA {tca} holds only {held} of {security}. Lower the quantity",
        "На ТКС {tca} только {held} {security}. Уменьшите количество",
    ),
    "FINER_THAN_CURRENCY": Words(
        "{currency} has {limit} decimal places, and {value} has more. Round it",
        "У {currency} знаков после точки: {limit}, а в {value} их больше. Округлите число",
    ),
    "AGREEMENT_EXISTS": Words(
        "Trade {trade_no} was already accepted for side {side}. Check the number",
        "Сделка {trade_no} со стороной {side} уже принята. Проверьте номер",
    ),
    "UNKNOWN_AGREEMENT": Words(
        "There is no trade {trade_no} with side {side}. Check both, and for a repo give the first part's side",
        "Сделки {trade_no} со стороной {side} нет. Проверьте их, а для репо укажите сторону первой части",
    ),
    "AGREEMENT_CANCELLED": Words(
        "Trade {trade_no} is already cancelled",
        "Сделка {trade_no} уже отменена",
    ),
    "AGREEMENT_PERFORMED": Words(
        "Trade {trade_no} is performed, wholly or in part. Accept an opposite agreement instead",
        "Сделка {trade_no} исполнена полностью или частично. Примите вместо этого обратный договор",
    ),
    "AGREEMENT_ENTITLED": Words(
        "An entitlement on trade {trade_no} is performed. Accept an opposite agreement instead",
        "По сделке {trade_no} исполнено обязательство из корпоративного действия. Примите обратный договор",
    ),
    "TCA_NOT_ACTIVE": Words(
        "TCA {tca} is not active before {day}. Use another TCA, or wait",
        "ТКС {tca} не активен до {day}. Укажите другой ТКС или подождите",
    ),
    "TRADED_IN_FUTURE": Words(
        "The trade's time is in the future. Correct it, or leave it out",
        "Время сделки ещё не наступило. Исправьте его или не указывайте",
    ),
    "NOT_A_TRADING_DAY": Words(
        "{day} is not a trading day. Choose one that is, or open it in the calendar",
        "{day} не является торговым днём. Выберите торговый день или откройте его в календаре",
    ),
    "DUE_TOO_EARLY": Words(
        "{day} is before {earliest}. Give that day or a later one",
        "{day} раньше, чем {earliest}. Укажите этот или более поздний день",
    ),
    "PAID_IN_ITSELF": Words(
        "The trade would deliver {currency} against {currency}. Give another settlement currency",
        "В сделке {currency} поставляется против {currency}. Укажите другую валюту расчётов",
    ),
    "INTEREST_NEEDS_PERC": Words(
        "{security} is not priced in percent of face value, so it has no accrued interest. Leave it out",
        "Цена {security} не в процентах от номинала, поэтому купонного дохода нет. Не указывайте его",
    ),
    "AMOUNT_NEEDED": Words(
        "The price gives a sum in {priced_in}, and the trade settles in {currency}. Give the amount",
        "Цена даёт сумму в {priced_in}, а расчёты идут в {currency}. Укажите сумму",
    ),
    "SECOND_AMOUNT_NEEDED": Words(
        "A repo whose first amount is given needs its second too. Give it",
        "Если указана сумма первой части репо, нужна и сумма второй. Укажите её",
    ),
    "AMOUNT_OUT_OF_RANGE": Words(
        "The figures give {value}, which is below zero or has over 20 digits. Correct them",
        "Расчёт даёт {value}, это меньше нуля или длиннее 20 цифр. Исправьте данные",
    ),
    "CASH_SHORTAGE": Words(
        "{member}'s TCA {tca} is short of {shortage} {asset}. Cure it, or allow a debt",
        "На ТКС {tca} участника {member} не хватает {shortage} {asset}. Покройте нехватку или разрешите долг",
    ),
    "SECURITIES_SHORTAGE": Words(
        "{member}'s TCA {tca} is short of {shortage} {asset}. Cure it with a deposit or a repo",
        "На ТКС {tca} участника {member} не хватает {shortage} {asset}. Покройте нехватку зачислением или репо",
    ),
    "VAT_ABOVE_FEE": Words(
        "The VAT is more than the fee that includes it. Correct one of them",
        "НДС больше комиссии, в которую он входит. Исправьте одно из чисел",
    ),
    "PERIOD_REVERSED": Words(
        "The period ends before it begins. Correct its dates",
        "Период кончается раньше, чем начинается. Исправьте его даты",
    ),
    "USD_AT_PAR": Words(
        "USD is always worth 1, with no discount. Leave it out",
        "USD всегда стоит 1, без дисконта. Исключите его",
    ),
    "NO_CALL_ON_FUND": Words(
        "{tca} is the Default Fund's TCA, which takes no margin call. Set the fund's obligation instead",
        "{tca} является ТКС Гарантийного фонда, маржинальных требований по нему нет. Задайте размер взноса",
    ),
    "TCA_HAS_MARGIN_CALL": Words(
        "TCA {tca} has a margin call of {amount} USD. Meet it first",
        "По ТКС {tca} есть маржинальное требование на {amount} USD. Сначала исполните его",
    ),
    "RECORD_DATE_NOT_ENDED": Words(
        "The record date {day} is not a day that has ended. Correct it, or wait for its end",
        "Дата фиксации {day} ещё не прошла или неверна. Исправьте её или дождитесь конца этого дня",
    ),
    "NOT_FOR_THIS_ACTION": Words(
        "This field does not go with the others of a {type}. Leave it out",
        "Это поле не сочетается с остальными для {type}. Не указывайте его",
    ),
    "ACTION_GIVES_NOTHING": Words(
        "These figures give nothing, which only a correction may. Correct them",
        "Эти данные ничего не дают, а это допустимо только для корректировки. Исправьте их",
    ),
    "SPLIT_THE_OTHER_WAY": Words(
        "A STOCK_SPLIT has more new securities than old, and a REVERSE_SPLIT fewer. Swap them, or change the type",
        "При STOCK_SPLIT новых бумаг больше, чем старых, а при REVERSE_SPLIT меньше. Поменяйте числа или тип",
    ),
    "UNKNOWN_ACTION": Words(
        "The member has no corporate action with the reference '{value}'. Check it",
        "У участника нет корпоративного действия с идентификатором '{value}'. Проверьте его",
    ),
    "ACTION_DIFFERS": Words(
        "This differs from action '{value}'. A correction may change only the figures and the payment and due dates",
        "Это не совпадает с действием '{value}'. Менять можно только числа и даты выплаты и исполнения",
    ),
    "FALLBACK_TCA_NEEDED": Words(
        "The action concerns TCA {tca} of {member}, which is deleted. Apply it to that member with a fallback TCA",
        "Действие затрагивает удалённый ТКС {tca} участника {member}. Укажите для него другой ТКС",
    ),
    "BALANCE_BELOW_ZERO": Words(
        "This would take the balance of trade {trade_no} below zero. Check that it was not applied already",
        "Остаток по сделке {trade_no} стал бы отрицательным. Проверьте, не применено ли это действие раньше",
    ),
    "DUE_BY_IN_FUTURE": Words(
        "{day} has not come. Only a suspended or former member's own settlement may close out. Give an earlier day",
        "{day} ещё не наступил. Досрочный расчёт есть только у приостановленного или бывшего участника. Смените день",
    ),
    "MARKET_OUT_OF_BALANCE": Words(
        "The members' nets in {asset} add up to {net}, not {expected}. Match lone sides, or give expected_imbalance",
        "Сумма нетто в {asset} равна {net}, а не {expected}. Найдите встречные стороны или укажите expected_imbalance",
    ),
    "FIRST_PART_NOT_PERFORMED": Words(
        "The first part is due on {day}, so it is not performed yet. Accept the repo as a new one",
        "Первая часть исполняется {day} и ещё не исполнена. Примите репо как новое",
    ),
    "ACTION_REPEATED": Words(
        "{member} already has this action, as '{reference}'. To change it, send a correction of that one",
        "У {member} уже есть это действие: '{reference}'. Чтобы изменить его, пришлите корректировку",
    ),
    "SECOND_SPLIT": Words(
        "{member} already has the split '{reference}' with this record date. Correct that one, or check the date",
        "У {member} уже есть дробление '{reference}' с этой датой фиксации. Исправьте его или проверьте дату",
    ),
    "CORRECTION_SUPERSEDED": Words(
        "{member} has the later correction '{reference}'. To go back to these terms, give them a new reference",
        "У {member} есть более поздняя корректировка '{reference}'. Чтобы вернуть эти условия, смените идентификатор",
    ),
    "MARKET_ACTION_CLASHES": Words(
        "The market's action '{reference}' clashes with the member's '{own}'. First give the member the market's terms",
        "Действие рынка '{reference}' противоречит действию участника '{own}'. Сначала примените к нему условия рынка",
    ),
    "IMBALANCE_GIVEN_TWICE": Words(
        "allow_imbalance would let any sum through. Leave it out",
        "allow_imbalance пропустил бы любую сумму. Не указывайте его",
    ),
}
