"""The refusals that concern withdrawal accounts."""

from ..words import Words

WORDING = {
    "UNKNOWN_ACCOUNT": Words(
        "Account {account} is not registered. Give the code from the answer to its registration",
        "Счёт {account} не зарегистрирован. Укажите код из ответа на его регистрацию",
    ),
    "ACCOUNT_EXISTS": Words(
        "Account {account} is already registered in {currency}. To change it, delete it and register it again",
        "Счёт {account} уже зарегистрирован в {currency}. Для изменения удалите его и зарегистрируйте заново",
    ),
    "ACCOUNT_DETAILS_DIFFER": Words(
        "Account {account} is registered with other details. Repeat them exactly for a further currency",
        "Счёт {account} зарегистрирован с другими реквизитами. Для новой валюты повторите их точно",
    ),
    "RECIPIENT_MISSING": Words(
        "The recipient is not named. Give its name or its SWIFT code",
        "Получатель не указан. Укажите его наименование или код SWIFT",
    ),
    "CORRESPONDENT_ACCOUNT_MISSING": Words(
        "A correspondent bank is named. Give the account with it too",
        "Указан банк-корреспондент. Укажите и счёт в нём",
    ),
    "ADDRESS_MISSING": Words(
        "A member that is not a credit institution must give the recipient's address. Fill it in",
        "Некредитная организация обязана указать адрес получателя. Заполните поле",
    ),
    "DEFAULT_TAKES_NO_LINKS": Words(
        "Account {account} is a DEFAULT account and takes no links. Link another account",
        "Счёт {account} имеет признак DEFAULT, привязка к нему запрещена. Привяжите другой счёт",
    ),
    "LINKED_CANNOT_BE_DEFAULT": Words(
        "Account {account} is linked to a TCA and cannot be DEFAULT. Remove its links first",
        "Счёт {account} привязан к ТКС и не может иметь признак DEFAULT. Сначала удалите привязки",
    ),
    "LINK_EXISTS": Words(
        "Account {account} is already linked to TCA {tca}. Nothing more is needed",
        "Счёт {account} уже привязан к ТКС {tca}. Повторять не нужно",
    ),
    "UNKNOWN_LINK": Words(
        "Account {account} is not linked to TCA {tca}. Check both codes",
        "Счёт {account} не привязан к ТКС {tca}. Проверьте оба кода",
    ),
    "ACCOUNT_HAS_PENDING_ORDER": Words(
        "Account {account} has a pending withdrawal order. Wait for it or cancel it",
        "На счёт {account} есть неисполненное поручение на вывод. Дождитесь исполнения или отмените его",
    ),
    "WRONG_ACCOUNT_CURRENCY": Words(
        "Account {account} is not registered in {currency}. Give an account in that currency",
        "Счёт {account} не зарегистрирован в {currency}. Укажите счёт в этой валюте",
    ),
    "ACCOUNT_LINKED_ELSEWHERE": Words(
        "Account {account} is linked to other TCAs only. Link it to TCA {tca}, or give another account",
        "Счёт {account} привязан только к другим ТКС. Привяжите его к ТКС {tca} или укажите другой счёт",
    ),
    "TCA_LINKED_ELSEWHERE": Words(
        "TCA {tca} is linked to another account in {currency}. Give that account, or link this one",
        "ТКС {tca} привязан к другому счёту в {currency}. Укажите тот счёт или привяжите этот",
    ),
    "UNKNOWN_SWIFT_COUNTRY": Words(
        "SWIFT code {value} has {country} in places 5 and 6, which is no country. Look for a typing error",
        "В коде SWIFT {value} на 5-м и 6-м местах стоит {country}, а такой страны нет. Проверьте набор",
    ),
    "BAD_ACCOUNT_KEY": Words(
        "The key of account {value} does not fit BIK {bik}. Look for a typing error in both",
        "Контрольный ключ счёта {value} не соответствует БИК {bik}. Проверьте набор обоих",
    ),
    "ACCOUNTS_SWAPPED": Words(
        "{value} is a correspondent account. Give the recipient's account here, and this one in the next field",
        "{value} является корреспондентским счётом. Укажите здесь счёт получателя, а этот в следующем поле",
    ),
}
