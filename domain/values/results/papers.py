"""The refusals that concern paper applications and other correspondence."""

from ..words import Words

WORDING = {
    "SAME_CURRENCY": Words(
        "A replacement needs two different currencies. Correct one of them",
        "Для замены нужны две разные валюты. Исправьте одну из них",
    ),
    "NOTHING_TO_CREDIT": Words(
        "At this rate the amount rounds to nothing. Raise the amount",
        "По этому курсу сумма округляется до нуля. Увеличьте её",
    ),
    "NO_INVOICE_IN_TENGE": Words(
        "Item {item} cannot be invoiced in KZT. Leave it out, or choose another currency",
        "По пункту {item} нельзя выставить счёт в KZT. Исключите его или выберите другую валюту",
    ),
    "SAME_MEMBER": Words(
        "This transfer is between two members. Within one, use TRANSFER_SETTLE",
        "Этот перевод делается между двумя участниками. Внутри одного используйте TRANSFER_SETTLE",
    ),
    "NO_MATCHING_APPLICATION": Words(
        "No application of the sender matches this counter-statement. Agree the TCAs, currency and amount",
        "Нет заявления отправителя, совпадающего с этим встречным. Согласуйте ТКС, валюту и сумму",
    ),
    "SENDER_CANNOT_PAY": Words(
        "The sender cannot make this transfer now. Ask the sender, then repeat the counter-statement",
        "Отправитель сейчас не может выполнить перевод. Свяжитесь с ним и повторите встречное заявление",
    ),
    "TRANSFER_ENDED": Words(
        "Transfer {document_no} is already executed or cancelled",
        "Перевод {document_no} уже исполнен или отменён",
    ),
    "UNKNOWN_CORRESPONDENCE": Words(
        "There is no correspondence {value}. Give the number on its receipt",
        "Корреспонденции {value} нет. Укажите номер из квитанции",
    ),
    "ANOTHER_MEMBERS_CORRESPONDENCE": Words(
        "Correspondence {value} is from another member. Name a paper of the member that the command is for",
        "Корреспонденция {value} пришла от другого участника. Укажите документ участника, к которому относится команда",
    ),
    "ROW_ALREADY_DECIDED": Words(
        "Row {row} of {source} was already decided, as number {number} of {day}. Check the row",
        "По строке {row} документа {source} уже есть решение, номер {number} от {day}. Проверьте строку",
    ),
}
