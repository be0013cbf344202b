"""The refusals that concern funds and withdrawal orders."""

from ..words import Words

WORDING = {
    "INSUFFICIENT_FUNDS": Words(
        "Insufficient funds: TCA {tca} has {available} {currency} available. Lower the amount, or add funds",
        "Недостаточно средств: на ТКС {tca} доступно {available} {currency}. Уменьшите сумму или внесите средства",
    ),
    "DUPLICATE_APPLICATION": Words(
        "This application ID was already accepted as document {document_no}. A new application needs a new ID",
        "Заявление с этим идентификатором уже принято как документ {document_no}. Для нового нужен новый",
    ),
    "DUPLICATE_REFERENCE": Words(
        "This reference was already posted as document {document_no}. A new entry needs a new reference",
        "Операция с этой ссылкой уже проведена как документ {document_no}. Для новой нужна новая ссылка",
    ),
    "KBE_MISSING": Words(
        "The payment purpose has no KBE code. Include KBE and two digits, as KBE25",
        "В назначении платежа нет кода КБе. Укажите латиницей KBE и две цифры, например KBE25",
    ),
    "PURPOSE_NOT_LATIN": Words(
        "Cyrillic and other non-Latin characters are for rouble payments only. Write the purpose in Latin",
        "Кириллица и иные нелатинские знаки допустимы только для рублей. Укажите назначение латиницей",
    ),
    "UNKNOWN_DOCUMENT": Words(
        "There is no such application as {document_no}. Give the document number from its answer",
        "Заявление {document_no} не найдено. Укажите номер документа из ответа на него",
    ),
    "ORDER_SETTLED": Words(
        "Order {document_no} is already settled, and a payment that is made cannot be changed",
        "Поручение {document_no} уже исполнено, а исполненный платёж изменить нельзя",
    ),
    "ORDER_FAILED": Words(
        "Order {document_no} has already failed. Place a new order if it is still wanted",
        "В исполнении поручения {document_no} уже отказано. При необходимости подайте новое",
    ),
    "ORDER_CANCELLED": Words(
        "Order {document_no} is already cancelled. Place a new order if it is still wanted",
        "Поручение {document_no} уже отменено. При необходимости подайте новое",
    ),
    "CONTROL_MISMATCH": Words(
        "'{value}' does not match order {document_no}. Check the document number and this field",
        "'{value}' не совпадает с поручением {document_no}. Проверьте номер документа и это поле",
    ),
    "SAME_TCA": Words(
        "A transfer needs two different TCAs. Correct one of the codes",
        "Для перевода нужны два разных ТКС. Исправьте один из кодов",
    ),
    "DEBT_TYPE_MISSING": Words(
        "The entry would leave TCA {tca} in debt. Name the type of debt",
        "После операции на ТКС {tca} возникнет задолженность. Укажите её тип",
    ),
    "FEE_IS_INVOICED": Words(
        "The member has chosen to be invoiced for this fee (item {item}). Send an invoice instead",
        "Участник выбрал оплату этого сбора по счёту (пункт {item}). Выставьте счёт",
    ),
    "PAYMENT_STARTED": Words(
        "Order {document_no} is already being paid, and can no longer be cancelled",
        "Поручение {document_no} уже передано на оплату, отменить его нельзя",
    ),
    "ORDER_NOT_COVERED": Words(
        "TCA {tca} no longer covers order {document_no} and the payments already started. Fail it, or wait for funds",
        "Средств на ТКС {tca} уже не хватает на поручение {document_no} и начатые платежи. Откажите в нём или ждите",
    ),
    "ORDER_NOT_SETTLED": Words(
        "Order {document_no} is not settled, so nothing can come back. Settle it first, or fail it",
        "Поручение {document_no} не исполнено, возвращать нечего. Сначала исполните его или откажите в нём",
    ),
    "ORDER_RETURNED": Words(
        "Order {document_no} was paid and has already come back. Place a new order if it is still wanted",
        "Платёж по поручению {document_no} уже возвращён. При необходимости подайте новое",
    ),
    "NOT_REVERSIBLE": Words(
        "{document_no} is not this member's deposit, entry or withheld fee. Check the number, or post a new entry",
        "{document_no} не взнос, проводка или удержанный сбор участника. Проверьте номер или сделайте новую проводку",
    ),
    "ENTRY_REVERSED": Words(
        "Document {document_no} is already reversed by {other}. Nothing more is needed",
        "Документ {document_no} уже сторнирован документом {other}. Повторять не нужно",
    ),
    "AMOUNT_NOT_WHOLE": Words(
        "'{value}' has a fraction, and {currency} is paid in whole units. Give a whole amount",
        "В '{value}' есть дробная часть, а {currency} выплачивается в целых единицах. Укажите целую сумму",
    ),
    "FINAL_PAYEE_MISSING": Words(
        "The account is a correspondent account. Name the final payee in the purpose, with the KBE code",
        "Счёт является корреспондентским. Укажите в назначении платежа конечного получателя и код КБе",
    ),
    "BALANCE_ALREADY_OPENED": Words(
        "TCA {tca} already has a posting in {currency}. Give one opening balance, before any other posting",
        "По ТКС {tca} уже есть проводка в {currency}. Укажите один входящий остаток, до прочих проводок",
    ),
}
