"""The refusals that concern a whole file, its addresses and its header."""

from ..words import Words

WORDING = {
    "FILE_TOO_LARGE": Words(
        "The file is larger than {limit} MiB. Split it into smaller messages",
        "Файл больше {limit} МиБ. Разделите его на несколько сообщений",
    ),
    "FILE_EMPTY": Words(
        "The file is empty. Send a header and at least one line",
        "Файл пуст. Нужны заголовок и хотя бы одна строка",
    ),
    "UNREADABLE_ENCODING": Words(
        "{problem}. Save the file as text in Windows-1251 or UTF-8",
        "{problem}. Сохраните файл как текст в Windows-1251 или UTF-8",
    ),
    "WRONG_SEPARATOR": Words(
        "The header's separator is {separator}. Separate fields with tabs",
        "Разделитель в заголовке: {separator}. Разделяйте поля табуляцией",
    ),
    "TITLE_ABOVE_HEADER": Words(
        "The header is on line {line}. Remove the title above it",
        "Заголовок стоит в строке {line}. Удалите название над ним",
    ),
    "NO_HEADER": Words(
        "Line 1 must be a header of 6 tab-separated fields, not {count}: date, number, from, to, type, count",
        "В строке 1 полей: {count}. В заголовке их 6: дата, номер, отправитель, получатель, тип, число строк",
    ),
    "UNKNOWN_DOCUMENT_TYPE": Words(
        "Header field 5: '{value}' is not a known document type. Use one such as TCA_REGISTER or CLIENTS",
        "Поле 5 заголовка: тип документа '{value}' неизвестен. Укажите, например, TCA_REGISTER или CLIENTS",
    ),
    "OLD_WORD_FORMAT": Words(
        "This is {format}. Save it as .docx or as text, without a password",
        "Это {format}. Сохраните его как .docx или текст без пароля",
    ),
    "DAMAGED_DOCUMENT": Words(
        "The file is damaged or is not a Word document. Save it again as .docx or as text",
        "Файл повреждён или не является документом Word. Сохраните его заново как .docx или текст",
    ),
    "DOCUMENT_TOO_LARGE": Words(
        "The Word document has over {limit} MiB unpacked, or too many elements. Remove pictures, or send text",
        "В документе Word больше {limit} МиБ без сжатия или слишком много элементов. Пришлите его текстом",
    ),
    "NOT_A_FORM": Words(
        "The Word form cannot be read: {problem}. Correct it, or fill in a blank form",
        "Форму Word нельзя прочитать: {problem}. Исправьте её или заполните чистую форму",
    ),
    "WORD_NOT_ACCEPTED": Words(
        "This register does not read Word documents. Send the message as text",
        "Этот реестр не читает документы Word. Пришлите сообщение текстом",
    ),
    "OTHER_OFFICE_FORMAT": Words(
        "This is {format}. {fix}",
        "Это {format}. {fix}",
    ),
    "ANSWER_SENT_BACK": Words(
        "This is an answer from the clearing house, not a message. Send the message itself",
        "Это ответ клирингового центра, а не сообщение. Пришлите само сообщение",
    ),
    "WRONG_SENDER_ADDRESS": Words(
        "The file came from '{value}'. Send this message from {expected}",
        "Файл пришёл с адреса '{value}'. Отправьте это сообщение с адреса {expected}",
    ),
    "WRONG_RECIPIENT_ADDRESS": Words(
        "The file was sent to '{value}'. Send this message to {expected}",
        "Файл направлен на адрес '{value}'. Отправьте это сообщение на адрес {expected}",
    ),
    "WRONG_FILE_PREFIX": Words(
        "The file name starts with {prefix}, but the header says {type}. Correct one of them",
        "Имя файла начинается с {prefix}, а в заголовке указано {type}. Исправьте одно из двух",
    ),
    "BAD_DATE": Words(
        "'{value}' is not a date. Write it as DD.MM.YY",
        "'{value}' не является датой. Укажите её как ДД.ММ.ГГ",
    ),
    "FUTURE_DATE": Words(
        "The date is in the future. In Astana it is {today}",
        "Дата ещё не наступила. В Астане сейчас {today}",
    ),
    "STALE_DATE": Words(
        "The date is over {days} days old, too old to move money. Send a new message with today's date",
        "Дата старше {days} дней, для движения средств это недопустимо. Пришлите сообщение с текущей датой",
    ),
    "BAD_MESSAGE_NUMBER": Words(
        "'{value}' is not a message number. Use up to 12 Latin capitals or digits",
        "'{value}' не является номером сообщения. Допустимо до 12 заглавных латинских букв или цифр",
    ),
    "UNKNOWN_SENDER": Words(
        "Unknown sender '{value}'. Give the member's EDMS code",
        "Отправитель '{value}' неизвестен. Укажите код участника в СЭД",
    ),
    "WRONG_RECIPIENT": Words(
        "The recipient is '{value}'. Write {expected}",
        "Указан получатель '{value}'. Укажите {expected}",
    ),
    "WRONG_LINE_COUNT": Words(
        "The line count is '{value}', but the lines after the header number {count}. Correct it",
        "Указано число строк '{value}', а после заголовка их {count}. Исправьте его",
    ),
    "NO_LINES": Words(
        "The message has no lines. Add at least one after the header",
        "В сообщении нет строк. Добавьте хотя бы одну после заголовка",
    ),
    "EMPTY_LINE": Words(
        "Line {line} is an empty line between lines. Remove it",
        "Строка {line} пуста, но за ней есть другие. Удалите её",
    ),
    "LINE_BREAK_IN_CELL": Words(
        "Line {line}, field {number} has a line break in it. Retype the value on one line",
        "В строке {line}, поле {number} есть перенос строки. Наберите значение в одну строку",
    ),
    "TOO_MANY_LINES": Words(
        "Too many lines: the limit for {type} is {limit}. Split the message",
        "Слишком много строк: для {type} допустимо {limit}. Разделите сообщение",
    ),
    "NUMBER_REUSED": Words(
        "Number {value} was already used {use}",
        "Номер {value} уже использован {use}",
    ),
}
