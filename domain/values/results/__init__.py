"""The one catalogue of result codes. A number, once given, keeps its meaning for good."""

from enum import IntEnum, unique
from typing import Literal, NamedTuple, Self

Language = Literal["EN", "RU"]


class Words(NamedTuple):
    """A text in both languages of the register."""

    en: str
    ru: str

    def of(self, language: Language) -> str:
        return self.ru if language == "RU" else self.en


@unique
class ResultCode(IntEnum):
    """Why a file, a line or a command was refused. `OK` is zero."""

    wording: Words

    def __new__(cls, number: int, en: str = "", ru: str = "") -> Self:
        code = int.__new__(cls, number)
        code._value_ = number
        code.wording = Words(en, ru)
        return code

    # fmt: off
    OK = 0, "OK", "OK"

    # The file
    FILE_TOO_LARGE = (101,
        "The file is larger than {limit} MiB. Split it into smaller messages",
        "Файл больше {limit} МиБ. Разделите его на несколько сообщений")
    FILE_EMPTY = (102,
        "The file is empty. Send a header and at least one line",
        "Файл пуст. Нужны заголовок и хотя бы одна строка")
    UNREADABLE_ENCODING = (103,
        "The file's encoding is unknown or mixed. Save it as text in Windows-1251 or UTF-8",
        "Кодировка файла неизвестна или смешана. Сохраните его как текст в Windows-1251 или UTF-8")
    WRONG_SEPARATOR = (104,
        "The header's separator is {separator}. Separate fields with tabs",
        "Разделитель в заголовке: {separator}. Разделяйте поля табуляцией")
    TITLE_ABOVE_HEADER = (105,
        "The header is on line {line}. Remove the title or empty lines above it",
        "Заголовок стоит в строке {line}. Удалите название или пустые строки над ним")
    NO_HEADER = (106,
        "Line 1 must be a header of 6 tab-separated fields, not {count}: date, number, from, to, type, count",
        "В строке 1 полей: {count}. В заголовке их 6: дата, номер, отправитель, получатель, тип, число строк")
    UNKNOWN_DOCUMENT_TYPE = (107,
        "Header field 5: '{value}' is not a known document type. Use one such as TCA_REGISTER or CLIENTS",
        "Поле 5 заголовка: тип документа '{value}' неизвестен. Укажите, например, TCA_REGISTER или CLIENTS")
    OLD_WORD_FORMAT = (108,
        "This is an old .doc or .xls, or a file with a password. Save it as .docx or as text, without a password",
        "Это файл старого формата .doc или .xls либо файл с паролем. Сохраните его как .docx или текст без пароля")
    DAMAGED_DOCUMENT = (109,
        "The file is damaged or is not a Word document. Save it again as .docx or as text",
        "Файл повреждён или не является документом Word. Сохраните его заново как .docx или текст")
    DOCUMENT_TOO_LARGE = (110,
        "The Word document has over {limit} MiB unpacked, or too many elements. Remove pictures, or send text",
        "В документе Word больше {limit} МиБ без сжатия или слишком много элементов. Пришлите его текстом")
    NOT_A_FORM = (111,
        "The Word form cannot be read: {problem}. Correct it, or fill in a blank form",
        "Форму Word нельзя прочитать: {problem}. Исправьте её или заполните чистую форму")
    WORD_NOT_ACCEPTED = (112,
        "This register does not read Word documents. Send the message as text",
        "Этот реестр не читает документы Word. Пришлите сообщение текстом")
    OTHER_OFFICE_FORMAT = (113,
        "This is a spreadsheet or an OpenDocument file. Save a sheet as tab-separated text, or a form as .docx",
        "Это электронная таблица или файл OpenDocument. Сохраните лист как текст с табуляцией, а форму как .docx")

    # The addresses and the file name
    WRONG_SENDER_ADDRESS = (121,
        "The file came from '{value}'. Send this message from {expected}",
        "Файл пришёл с адреса '{value}'. Отправьте это сообщение с адреса {expected}")
    WRONG_RECIPIENT_ADDRESS = (122,
        "The file was sent to '{value}'. Send this message to {expected}",
        "Файл направлен на адрес '{value}'. Отправьте это сообщение на адрес {expected}")
    WRONG_FILE_PREFIX = (123,
        "The file name starts with {prefix}, but the header says {type}. Correct one of them",
        "Имя файла начинается с {prefix}, а в заголовке указано {type}. Исправьте одно из двух")

    # The header
    BAD_DATE = (141,
        "'{value}' is not a date. Write it as DD.MM.YY",
        "'{value}' не является датой. Укажите её как ДД.ММ.ГГ")
    FUTURE_DATE = (142,
        "The date is in the future. In Astana it is {today}",
        "Дата ещё не наступила. В Астане сейчас {today}")
    STALE_DATE = (143,
        "The date is over {days} days old, too old to move money. Send a new message with today's date",
        "Дата старше {days} дней, для движения средств это недопустимо. Пришлите сообщение с текущей датой")
    BAD_MESSAGE_NUMBER = (144,
        "'{value}' is not a message number. Use up to 12 Latin capitals or digits",
        "'{value}' не является номером сообщения. Допустимо до 12 заглавных латинских букв или цифр")
    UNKNOWN_SENDER = (145,
        "Unknown sender '{value}'. Give the member's EDMS code",
        "Отправитель '{value}' неизвестен. Укажите код участника в СЭД")
    WRONG_RECIPIENT = (146,
        "The recipient is '{value}'. Write {expected}",
        "Указан получатель '{value}'. Укажите {expected}")
    WRONG_LINE_COUNT = (147,
        "The line count is '{value}', but the lines after the header number {count}. Correct it",
        "Указано число строк '{value}', а после заголовка их {count}. Исправьте его")
    NO_LINES = (148,
        "The message has no lines. Add at least one after the header",
        "В сообщении нет строк. Добавьте хотя бы одну после заголовка")
    EMPTY_LINE = (149,
        "Line {line} is an empty line between lines. Remove it",
        "Строка {line} пуста, но за ней есть другие. Удалите её")
    TOO_MANY_LINES = (150,
        "Too many lines: the limit for {type} is {limit}. Split the message",
        "Слишком много строк: для {type} допустимо {limit}. Разделите сообщение")
    NUMBER_REUSED = (151,
        "Number {value} was already used for this type and date, with other lines. Choose a new number",
        "Номер {value} уже использован для этого типа и даты с другими строками. Выберите новый номер")

    # A line's format
    WRONG_FIELD_COUNT = (201,
        "The line has {count} fields and needs {expected}. Check its tabs, keeping those of empty fields",
        "В строке полей: {count}, нужно {expected}. Проверьте табуляции, в том числе у пустых полей")
    MISSING = (202,
        "A value is required. Fill it in",
        "Значение обязательно. Заполните поле")
    MUST_BE_BLANK = (203,
        "This field is not used here. Leave it blank",
        "Это поле здесь не используется. Оставьте его пустым")
    TOO_LONG = (204,
        "The value has {count} characters. Shorten it to {limit}",
        "В значении знаков: {count}. Сократите его до {limit}")
    BAD_FORMAT = (205,
        "'{value}' is not valid. Use {expected}",
        "Значение '{value}' недопустимо. Ожидается: {expected}")
    CYRILLIC_NOT_ALLOWED = (206,
        "Character {place}, '{character}', is Cyrillic. Retype the value in Latin letters",
        "Знак {place}, '{character}', набран кириллицей. Наберите значение латиницей")
    FOREIGN_CHARACTER = (207,
        "Character {place}, {character}, is not allowed here. Replace it with a plain character of Windows-1251",
        "Знак {place}, {character}, здесь недопустим. Замените его обычным знаком Windows-1251")
    CONTROL_CHARACTER = (208,
        "Character {place} is the control character {character}. Remove it",
        "Знак {place} является управляющим символом {character}. Удалите его")
    QUOTATION_MARKS = (209,
        "The name has quotation marks. Remove them",
        "В наименовании есть кавычки. Удалите их")
    BAD_CHECK_DIGITS = (210,
        "{value} is not a valid {kind}: its check digits or length are wrong. Look for a typing error",
        "{value} не является верным {kind}: не сходятся контрольные цифры или длина. Проверьте набор")
    DECIMAL_COMMA = (211,
        "'{value}' has a comma. Write the number with a decimal dot and no grouping, as 1234.50",
        "В '{value}' есть запятая. Пишите число с точкой и без разделителей разрядов: 1234.50")
    DIGIT_GROUPING = (212,
        "'{value}' has digit grouping. Write the digits together, as 1234.50",
        "В '{value}' есть разделители разрядов. Пишите цифры слитно: 1234.50")
    EXPONENT = (213,
        "'{value}' has an exponent, so a spreadsheet may have lost digits. Write all the digits",
        "'{value}' записано с экспонентой, таблица могла потерять цифры. Укажите все цифры")
    TOO_MANY_DECIMALS = (214,
        "'{value}' has too many decimal places. Give at most {limit}",
        "В '{value}' слишком много знаков после точки. Допустимо не более {limit}")
    NOT_POSITIVE = (215,
        "'{value}' is too small. Give a number above zero",
        "Значение '{value}' слишком мало. Укажите число больше нуля")
    NEGATIVE = (216,
        "'{value}' is negative. Give zero or more",
        "Значение '{value}' отрицательно. Укажите ноль или больше")
    COUNTRY_LOST_ZEROS = (217,
        "Country '{value}' has lost its leading zeros. Write three digits, as 036",
        "В коде страны '{value}' потеряны ведущие нули. Укажите три цифры, например 036")
    COUNTRY_IN_LETTERS = (218,
        "Country '{value}' is in letters. Write its ISO 3166-1 numeric code, as 398",
        "Страна '{value}' указана буквами. Укажите цифровой код ISO 3166-1, например 398")
    UNKNOWN_FIELD = (219,
        "There is no such field. Use one of: {expected}",
        "Такого поля нет. Допустимые поля: {expected}")
    WRONG_MEMBER = (220,
        "'{value}' is not the member that sent the message. Write {expected}",
        "'{value}' не является отправителем сообщения. Укажите {expected}")

    # Members and the platform
    UNKNOWN_MEMBER = (301,
        "Member {member} is not registered. Check the identifier, or register it first",
        "Участник {member} не зарегистрирован. Проверьте идентификатор или зарегистрируйте его")
    MEMBER_EXISTS = (302,
        "Member {member} is already registered. Update it, or choose another identifier",
        "Участник {member} уже зарегистрирован. Измените его данные или выберите другой идентификатор")
    EDMS_CODE_TAKEN = (303,
        "EDMS code {code} is already in use. Choose another",
        "Код СЭД {code} уже занят. Выберите другой")
    MEMBER_SUSPENDED = (304,
        "Member {member} is suspended. Ask the clearing house to resume it first",
        "Допуск участника {member} приостановлен. Сначала обратитесь за его возобновлением")
    MEMBER_NOT_SUSPENDED = (305,
        "Member {member} is not suspended, so there is nothing to resume",
        "Допуск участника {member} не приостановлен, возобновлять нечего")
    MEMBER_TERMINATED = (306,
        "The membership of {member} is terminated. Only accounts, links and withdrawals remain open to it",
        "Допуск участника {member} прекращён. Ему доступны только счета, привязки и вывод средств")
    VETOED = (307,
        "The clearing house declines this: {reason}",
        "Клиринговый центр отказал: {reason}")
    REQUEST_ID_REUSED = (308,
        "Request ID '{value}' was used for a different command. Give this one a new ID",
        "Идентификатор запроса '{value}' уже использован для другой команды. Укажите новый")
    PAST_DAY = (309,
        "{day} is over, and its calendar is fixed. Give today or a later day",
        "День {day} прошёл, его календарь не меняется. Укажите сегодняшний или будущий день")

    # TCAs
    UNKNOWN_TCA = (401,
        "TCA {tca} is not registered. Check the code, or register it first",
        "ТКС {tca} не зарегистрирован. Проверьте код или сначала зарегистрируйте его")
    TCA_EXISTS = (402,
        "TCA {tca} is already registered. Choose another code",
        "ТКС {tca} уже зарегистрирован. Выберите другой код")
    TCA_DELETED = (403,
        "TCA {tca} is deleted, and its code is never used again. Give another code",
        "ТКС {tca} удалён, его код больше не используется. Укажите другой код")
    PLATFORM_TCA = (404,
        "TCA {tca} is run by the clearing house. Name one of your own, or use GUARANTEE_WITHDRAW for the fund",
        "ТКС {tca} ведёт клиринговый центр. Укажите свой ТКС, а для фонда используйте GUARANTEE_WITHDRAW")
    SEPARATE_CLIENT_MISSING = (405,
        "A separate client's TCA needs its client. Give the client's short code",
        "Для ТКС обособленного клиента нужен клиент. Укажите его краткий код")
    SEPARATE_CLIENT_FIXED = (406,
        "TCA {tca} is kept for the separate client {client}. Give that short code",
        "ТКС {tca} ведётся для обособленного клиента {client}. Укажите этот краткий код")
    SALES_NEED_TRUST_TCA = (407,
        "Only a TCA of type m may settle by sales instead of repos. Leave the field blank",
        "Купля-продажа вместо репо допустима только для ТКС типа m. Оставьте поле пустым")
    TCA_HAS_OBLIGATIONS = (408,
        "TCA {tca} has open positions or obligations. Close them first",
        "На ТКС {tca} есть открытые позиции или обязательства. Сначала закройте их")
    TCA_HAS_FUNDS = (409,
        "TCA {tca} holds {currency}. Withdraw or transfer the funds first",
        "На ТКС {tca} есть средства в {currency}. Сначала выведите или переведите их")
    TCA_HAS_DEBT = (410,
        "TCA {tca} has a debt in {currency}. Repay it first",
        "На ТКС {tca} есть задолженность в {currency}. Сначала погасите её")
    TCA_HAS_PENDING_ORDER = (411,
        "TCA {tca} has a pending withdrawal in {currency}. Wait for it or cancel it",
        "По ТКС {tca} есть неисполненный вывод в {currency}. Дождитесь исполнения или отмените его")
    TCA_PAYS_COMMISSION = (412,
        "TCA {tca} pays the commission of TCA {other}, today or from tomorrow. Correct that TCA first",
        "С ТКС {tca} сегодня или с завтрашнего дня платится комиссия ТКС {other}. Сначала измените тот ТКС")
    ONLY_FEE_TCA = (413,
        "TCA {tca} is the only one that pays fees, today or from tomorrow. Mark another for fees first",
        "ТКС {tca} сегодня или с завтрашнего дня единственный для уплаты сборов. Сначала назначьте другой")

    # Withdrawal accounts
    UNKNOWN_ACCOUNT = (501,
        "Account {account} is not registered. Give the code from the answer to its registration",
        "Счёт {account} не зарегистрирован. Укажите код из ответа на его регистрацию")
    ACCOUNT_EXISTS = (502,
        "Account {account} is already registered in {currency}. To change it, delete it and register it again",
        "Счёт {account} уже зарегистрирован в {currency}. Для изменения удалите его и зарегистрируйте заново")
    ACCOUNT_DETAILS_DIFFER = (503,
        "Account {account} is registered with other details. Repeat them exactly for a further currency",
        "Счёт {account} зарегистрирован с другими реквизитами. Для новой валюты повторите их точно")
    RECIPIENT_MISSING = (504,
        "The recipient is not named. Give its name or its SWIFT code",
        "Получатель не указан. Укажите его наименование или код SWIFT")
    CORRESPONDENT_ACCOUNT_MISSING = (505,
        "A correspondent bank is named. Give the account with it too",
        "Указан банк-корреспондент. Укажите и счёт в нём")
    ADDRESS_MISSING = (506,
        "A member that is not a credit institution must give the recipient's address. Fill it in",
        "Некредитная организация обязана указать адрес получателя. Заполните поле")
    DEFAULT_TAKES_NO_LINKS = (507,
        "Account {account} is a DEFAULT account and takes no links. Link another account",
        "Счёт {account} имеет признак DEFAULT, привязка к нему запрещена. Привяжите другой счёт")
    LINKED_CANNOT_BE_DEFAULT = (508,
        "Account {account} is linked to a TCA and cannot be DEFAULT. Remove its links first",
        "Счёт {account} привязан к ТКС и не может иметь признак DEFAULT. Сначала удалите привязки")
    LINK_EXISTS = (509,
        "Account {account} is already linked to TCA {tca}. Nothing more is needed",
        "Счёт {account} уже привязан к ТКС {tca}. Повторять не нужно")
    UNKNOWN_LINK = (510,
        "Account {account} is not linked to TCA {tca}. Check both codes",
        "Счёт {account} не привязан к ТКС {tca}. Проверьте оба кода")
    ACCOUNT_HAS_PENDING_ORDER = (511,
        "Account {account} has a pending withdrawal order. Wait for it or cancel it",
        "На счёт {account} есть неисполненное поручение на вывод. Дождитесь исполнения или отмените его")
    WRONG_ACCOUNT_CURRENCY = (512,
        "Account {account} is not registered in {currency}. Give an account in that currency",
        "Счёт {account} не зарегистрирован в {currency}. Укажите счёт в этой валюте")
    ACCOUNT_LINKED_ELSEWHERE = (513,
        "Account {account} is linked to other TCAs only. Link it to TCA {tca}, or give another account",
        "Счёт {account} привязан только к другим ТКС. Привяжите его к ТКС {tca} или укажите другой счёт")
    TCA_LINKED_ELSEWHERE = (514,
        "TCA {tca} is linked to another account in {currency}. Give that account, or link this one",
        "ТКС {tca} привязан к другому счёту в {currency}. Укажите тот счёт или привяжите этот")

    # Funds and orders
    INSUFFICIENT_FUNDS = (601,
        "Insufficient funds: TCA {tca} has {available} {currency} available. Lower the amount, or add funds",
        "Недостаточно средств: на ТКС {tca} доступно {available} {currency}. Уменьшите сумму или внесите средства")
    DUPLICATE_APPLICATION = (602,
        "This application ID was already accepted as document {document_no}. A new application needs a new ID",
        "Заявление с этим идентификатором уже принято как документ {document_no}. Для нового нужен новый")
    DUPLICATE_REFERENCE = (603,
        "This reference was already posted as document {document_no}. A new entry needs a new reference",
        "Операция с этой ссылкой уже проведена как документ {document_no}. Для новой нужна новая ссылка")
    KBE_MISSING = (604,
        "The payment purpose has no KBE code. Include KBE and two digits, as KBE25",
        "В назначении платежа нет кода КБе. Укажите латиницей KBE и две цифры, например KBE25")
    PURPOSE_NOT_LATIN = (605,
        "Cyrillic and other non-Latin characters are for rouble payments only. Write the purpose in Latin",
        "Кириллица и иные нелатинские знаки допустимы только для рублей. Укажите назначение латиницей")
    UNKNOWN_DOCUMENT = (606,
        "There is no such application as {document_no}. Give the document number from its answer",
        "Заявление {document_no} не найдено. Укажите номер документа из ответа на него")
    ORDER_SETTLED = (607,
        "Order {document_no} is already settled, and a payment that is made cannot be changed",
        "Поручение {document_no} уже исполнено, а исполненный платёж изменить нельзя")
    ORDER_FAILED = (608,
        "Order {document_no} has already failed. Place a new order if it is still wanted",
        "В исполнении поручения {document_no} уже отказано. При необходимости подайте новое")
    ORDER_CANCELLED = (609,
        "Order {document_no} is already cancelled. Place a new order if it is still wanted",
        "Поручение {document_no} уже отменено. При необходимости подайте новое")
    CONTROL_MISMATCH = (610,
        "'{value}' does not match order {document_no}. Check the document number and this field",
        "'{value}' не совпадает с поручением {document_no}. Проверьте номер документа и это поле")
    SAME_TCA = (611,
        "A transfer needs two different TCAs. Correct one of the codes",
        "Для перевода нужны два разных ТКС. Исправьте один из кодов")
    DEBT_TYPE_MISSING = (612,
        "The entry would leave TCA {tca} in debt. Name the type of debt",
        "После операции на ТКС {tca} возникнет задолженность. Укажите её тип")
    FEE_IS_INVOICED = (613,
        "The member has chosen to be invoiced for this fee (item {item}). Send an invoice instead",
        "Участник выбрал оплату этого сбора по счёту (пункт {item}). Выставьте счёт")
    PAYMENT_STARTED = (614,
        "Order {document_no} is already being paid, and can no longer be cancelled",
        "Поручение {document_no} уже передано на оплату, отменить его нельзя")

    # Clients
    UNKNOWN_CLIENT = (701,
        "Client {short_code} is not registered. Check the short code, or register it first",
        "Клиент {short_code} не зарегистрирован. Проверьте краткий код или сначала зарегистрируйте его")
    CLIENT_EXISTS = (702,
        "Short code {short_code} is already registered. Choose another, or change it with operation U of CLIENTS",
        "Краткий код {short_code} уже зарегистрирован. Выберите другой или измените его операцией U в CLIENTS")
    SHORT_CODE_BOOKED = (703,
        "Short code {short_code} is booked. Activate it with CLIENT_ONLINE",
        "Краткий код {short_code} забронирован. Активируйте его сообщением CLIENT_ONLINE")
    SHORT_CODE_NOT_BOOKED = (704,
        "Short code {short_code} is not booked. Book it with CLIENT_BOOKING, or register it with CLIENTS",
        "Краткий код {short_code} не забронирован. Пришлите CLIENT_BOOKING или зарегистрируйте его в CLIENTS")
    SHORT_CODE_DELETED_TODAY = (705,
        "Short code {short_code} was deleted today. It is free again tomorrow",
        "Краткий код {short_code} удалён сегодня. Он освободится завтра")
    OWN_SHORT_CODE = (706,
        "{short_code} is the member's own short code. Give a client's",
        "{short_code} является кратким кодом самого участника. Укажите код клиента")
    BOOKING_CAP_REACHED = (707,
        "The limit of {limit} booked short codes is reached. Activate or delete some first",
        "Достигнут предел забронированных кодов: {limit}. Сначала активируйте или удалите часть из них")
    DOCUMENTS_NOT_CONFIRMED = (708,
        "The documents of client {short_code} are not confirmed. Send them to the clearing house first",
        "Документы клиента {short_code} не подтверждены. Сначала направьте их в клиринговый центр")
    CLIENT_NAMED_BY_TCA = (709,
        "TCA {tca} names client {short_code}, today or from tomorrow. Correct or delete that TCA first",
        "Клиент {short_code} указан в ТКС {tca} сегодня или с завтрашнего дня. Сначала измените или удалите ТКС")
    CLIENT_SUSPENDED = (710,
        "Client {short_code} is already suspended",
        "Регистрация клиента {short_code} уже приостановлена")
    CLIENT_NOT_SUSPENDED = (711,
        "Client {short_code} is not suspended, so there is nothing to resume",
        "Регистрация клиента {short_code} не приостановлена, возобновлять нечего")
    UNKNOWN_CLIENT_TYPE = (712,
        "'{value}' is not a client type. Use one of {expected}",
        "Тип клиента '{value}' неизвестен. Допустимы: {expected}")
    BAD_IDENTIFICATION = (713,
        "Type {type} takes {form}, for example {example}",
        "Для типа {type} нужно: {form}, например {example}")
    BAD_COUNTRY = (714,
        "Type {type} takes {expected} as its country",
        "Для типа {type} в коде страны ожидается: {expected}")
    UNKNOWN_COUNTRY = (715,
        "{value} is not a country. Use an ISO 3166-1 numeric code, as 398",
        "Страны с кодом {value} нет. Укажите цифровой код ISO 3166-1, например 398")
    INTERMEDIARY_NOT_CONFIRMED = (716,
        "Broker or trustee {identifier} is not a registered, confirmed client of that country. Register it first",
        "Брокер или управляющий {identifier} не зарегистрирован с этой страной или не подтверждён. Начните с него")
    INTERMEDIARY_IS_MEMBER = (717,
        "The broker or trustee is the member itself. Register the client under a first-tier type",
        "Брокер или управляющий совпадает с участником. Зарегистрируйте клиента с типом первого уровня")
    TYPE_NOT_FOR_MEMBER = (718,
        "Type {type} is only for a member that is {expected}. Choose another type",
        "Тип {type} доступен, только если участник {expected}. Выберите другой тип")
    INVESTMENT_ACCOUNT_NOT_ALLOWED = (719,
        "This mark is for a Russian member's Russian citizens and individual trustors. Leave it blank",
        "ИИС отмечает только российский участник для гражданина РФ или учредителя-физлица. Оставьте поле пустым")

    # Paper applications
    SAME_CURRENCY = (801,
        "A replacement needs two different currencies. Correct one of them",
        "Для замены нужны две разные валюты. Исправьте одну из них")
    NOTHING_TO_CREDIT = (802,
        "At this rate the amount rounds to nothing. Raise the amount",
        "По этому курсу сумма округляется до нуля. Увеличьте её")
    NO_INVOICE_IN_TENGE = (803,
        "Item {item} cannot be invoiced in KZT. Leave it out, or choose another currency",
        "По пункту {item} нельзя выставить счёт в KZT. Исключите его или выберите другую валюту")
    SAME_MEMBER = (804,
        "This transfer is between two members. Within one, use TRANSFER_SETTLE",
        "Этот перевод делается между двумя участниками. Внутри одного используйте TRANSFER_SETTLE")
    NO_MATCHING_APPLICATION = (805,
        "No application of the sender matches this counter-statement. Agree the TCAs, currency and amount",
        "Нет заявления отправителя, совпадающего с этим встречным. Согласуйте ТКС, валюту и сумму")
    SENDER_CANNOT_PAY = (806,
        "The sender cannot make this transfer now. Ask the sender, then repeat the counter-statement",
        "Отправитель сейчас не может выполнить перевод. Свяжитесь с ним и повторите встречное заявление")
    TRANSFER_ENDED = (807,
        "Transfer {document_no} is already executed or cancelled",
        "Перевод {document_no} уже исполнен или отменён")
    # fmt: on


def language_named(name: str) -> Language:
    match name.upper():
        case "EN":
            return "EN"
        case "RU":
            return "RU"
        case _:
            raise ValueError(f"There is no language {name!r}. Use EN or RU.")
