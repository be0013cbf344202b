"""The refusals that concern clients."""

from ..words import Words

WORDING = {
    "UNKNOWN_CLIENT": Words(
        "Client {short_code} is not registered. Check the short code, or register it first",
        "Клиент {short_code} не зарегистрирован. Проверьте краткий код или сначала зарегистрируйте его",
    ),
    "CLIENT_EXISTS": Words(
        "Short code {short_code} is already registered. Choose another, or change it with operation U of CLIENTS",
        "Краткий код {short_code} уже зарегистрирован. Выберите другой или измените его операцией U в CLIENTS",
    ),
    "SHORT_CODE_BOOKED": Words(
        "Short code {short_code} is booked. Activate it with CLIENT_ONLINE",
        "Краткий код {short_code} забронирован. Активируйте его сообщением CLIENT_ONLINE",
    ),
    "SHORT_CODE_NOT_BOOKED": Words(
        "Short code {short_code} is not booked. Book it with CLIENT_BOOKING, or register it with CLIENTS",
        "Краткий код {short_code} не забронирован. Пришлите CLIENT_BOOKING или зарегистрируйте его в CLIENTS",
    ),
    "SHORT_CODE_DELETED_TODAY": Words(
        "Short code {short_code} was deleted today. It is free again tomorrow",
        "Краткий код {short_code} удалён сегодня. Он освободится завтра",
    ),
    "OWN_SHORT_CODE": Words(
        "{short_code} is the member's own short code. Give a client's",
        "{short_code} является кратким кодом самого участника. Укажите код клиента",
    ),
    "BOOKING_CAP_REACHED": Words(
        "The limit of {limit} booked short codes is reached. Activate or delete some first",
        "Достигнут предел забронированных кодов: {limit}. Сначала активируйте или удалите часть из них",
    ),
    "DOCUMENTS_NOT_CONFIRMED": Words(
        "The documents of client {short_code} are not confirmed. Send them to the clearing house first",
        "Документы клиента {short_code} не подтверждены. Сначала направьте их в клиринговый центр",
    ),
    "CLIENT_NAMED_BY_TCA": Words(
        "TCA {tca} names client {short_code}, today or from tomorrow. Correct or delete that TCA first",
        "Клиент {short_code} указан в ТКС {tca} сегодня или с завтрашнего дня. Сначала измените или удалите ТКС",
    ),
    "CLIENT_SUSPENDED": Words(
        "Client {short_code} is already suspended",
        "Регистрация клиента {short_code} уже приостановлена",
    ),
    "CLIENT_NOT_SUSPENDED": Words(
        "Client {short_code} is not suspended, so there is nothing to resume",
        "Регистрация клиента {short_code} не приостановлена, возобновлять нечего",
    ),
    "UNKNOWN_CLIENT_TYPE": Words(
        "'{value}' is not a client type. Use one of {expected}",
        "Тип клиента '{value}' неизвестен. Допустимы: {expected}",
    ),
    "BAD_IDENTIFICATION": Words(
        "Type {type} takes {form}, for example {example}",
        "Для типа {type} нужно: {form}, например {example}",
    ),
    "BAD_COUNTRY": Words(
        "Type {type} takes {expected} as its country",
        "Для типа {type} в коде страны ожидается: {expected}",
    ),
    "UNKNOWN_COUNTRY": Words(
        "{value} is not a country. Use an ISO 3166-1 numeric code, as 398",
        "Страны с кодом {value} нет. Укажите цифровой код ISO 3166-1, например 398",
    ),
    "INTERMEDIARY_NOT_CONFIRMED": Words(
        "Broker or trustee {identifier} is not a registered, confirmed client of that country. Register it first",
        "Брокер или управляющий {identifier} не зарегистрирован с этой страной или не подтверждён. Начните с него",
    ),
    "INTERMEDIARY_IS_MEMBER": Words(
        "The broker or trustee is the member itself. Register the client under a first-tier type",
        "Брокер или управляющий совпадает с участником. Зарегистрируйте клиента с типом первого уровня",
    ),
    "TYPE_NOT_FOR_MEMBER": Words(
        "Type {type} is only for a member that is {expected}. Choose another type",
        "Тип {type} доступен, только если участник {expected}. Выберите другой тип",
    ),
    "INVESTMENT_ACCOUNT_NOT_ALLOWED": Words(
        "This mark is for a Russian member's Russian citizens and individual trustors. Leave it blank",
        "ИИС отмечает только российский участник для гражданина РФ или учредителя-физлица. Оставьте поле пустым",
    ),
    "CLIENT_BOUND": Words(
        "Client {short_code} has {binding}. Delete the client once that has ended",
        "У клиента {short_code} есть {binding}. Удалите клиента после завершения",
    ),
    "CLIENT_IDENTITY_FIXED": Words(
        "Client {short_code} has {binding}, so it cannot become another person. Use a new short code",
        "У клиента {short_code} есть {binding}, заменить его другим лицом нельзя. Заведите новый краткий код",
    ),
}
