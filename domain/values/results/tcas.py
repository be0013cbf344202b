"""The refusals that concern TCAs."""

from ..words import Words

WORDING = {
    "UNKNOWN_TCA": Words(
        "TCA {tca} is not registered. Check the code, or register it first",
        "ТКС {tca} не зарегистрирован. Проверьте код или сначала зарегистрируйте его",
    ),
    "TCA_EXISTS": Words(
        "TCA {tca} is already registered. Choose another code",
        "ТКС {tca} уже зарегистрирован. Выберите другой код",
    ),
    "TCA_DELETED": Words(
        "TCA {tca} is deleted, and its code is never used again. Give another code",
        "ТКС {tca} удалён, его код больше не используется. Укажите другой код",
    ),
    "PLATFORM_TCA": Words(
        "TCA {tca} is run by the clearing house. Name one of your own, or use GUARANTEE_WITHDRAW for the fund",
        "ТКС {tca} ведёт клиринговый центр. Укажите свой ТКС, а для фонда используйте GUARANTEE_WITHDRAW",
    ),
    "SEPARATE_CLIENT_MISSING": Words(
        "A separate client's TCA needs its client. Give the client's short code",
        "Для ТКС обособленного клиента нужен клиент. Укажите его краткий код",
    ),
    "SEPARATE_CLIENT_FIXED": Words(
        "TCA {tca} is kept for the separate client {client}. Give that short code",
        "ТКС {tca} ведётся для обособленного клиента {client}. Укажите этот краткий код",
    ),
    "SALES_NEED_TRUST_TCA": Words(
        "Only a TCA of type m may settle by sales instead of repos. Leave the field blank",
        "Купля-продажа вместо репо допустима только для ТКС типа m. Оставьте поле пустым",
    ),
    "TCA_HAS_OBLIGATIONS": Words(
        "TCA {tca} has open positions or obligations. Close them first",
        "На ТКС {tca} есть открытые позиции или обязательства. Сначала закройте их",
    ),
    "TCA_HAS_FUNDS": Words(
        "TCA {tca} holds {currency}. Withdraw or transfer the funds first",
        "На ТКС {tca} есть средства в {currency}. Сначала выведите или переведите их",
    ),
    "TCA_HAS_DEBT": Words(
        "TCA {tca} has a debt in {currency}. Repay it first",
        "На ТКС {tca} есть задолженность в {currency}. Сначала погасите её",
    ),
    "TCA_HAS_PENDING_ORDER": Words(
        "TCA {tca} has a pending withdrawal in {currency}. Wait for it or cancel it",
        "По ТКС {tca} есть неисполненный вывод в {currency}. Дождитесь исполнения или отмените его",
    ),
    "TCA_PAYS_COMMISSION": Words(
        "TCA {tca} pays the commission of TCA {other}, today or from tomorrow. Correct that TCA first",
        "С ТКС {tca} сегодня или с завтрашнего дня платится комиссия ТКС {other}. Сначала измените тот ТКС",
    ),
    "ONLY_FEE_TCA": Words(
        "TCA {tca} is the only one that pays fees, today or from tomorrow. Mark another for fees first",
        "ТКС {tca} сегодня или с завтрашнего дня единственный для уплаты сборов. Сначала назначьте другой",
    ),
    "HOUSE_TCA_HAS_NO_TERMS": Words(
        "TCA {tca} is run by the clearing house. Give it no fee sign, client or commission TCA",
        "ТКС {tca} ведёт клиринговый центр. Не указывайте для него признак сборов, клиента и ТКС для комиссии",
    ),
    "SEPARATE_TCA_PAYS_FOR_NONE": Words(
        "TCA {tca} is a separate client's, and pays for no other. Name another TCA",
        "ТКС {tca} обособлен для клиента и не платит за другие. Укажите другой ТКС",
    ),
}
