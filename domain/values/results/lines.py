"""The refusals that concern the format of a field."""

from ..words import Words

WORDING = {
    "WRONG_FIELD_COUNT": Words(
        "The line has {count} fields and needs {expected}. Check its tabs, keeping those of empty fields",
        "В строке полей: {count}, нужно {expected}. Проверьте табуляции, в том числе у пустых полей",
    ),
    "MISSING": Words(
        "A value is required. Fill it in",
        "Значение обязательно. Заполните поле",
    ),
    "MUST_BE_BLANK": Words(
        "This field is not used here. Leave it blank",
        "Это поле здесь не используется. Оставьте его пустым",
    ),
    "TOO_LONG": Words(
        "The value has {count} characters. Shorten it to {limit}",
        "В значении знаков: {count}. Сократите его до {limit}",
    ),
    "BAD_FORMAT": Words(
        "'{value}' is not valid. Use {expected}",
        "Значение '{value}' недопустимо. Ожидается: {expected}",
    ),
    "CYRILLIC_NOT_ALLOWED": Words(
        "Character {place}, '{character}', is Cyrillic. Retype the value in Latin letters",
        "Знак {place}, '{character}', набран кириллицей. Наберите значение латиницей",
    ),
    "FOREIGN_CHARACTER": Words(
        "Character {place}, {character}, is not allowed here. Replace it with a plain character",
        "Знак {place}, {character}, здесь недопустим. Замените его обычным знаком",
    ),
    "CONTROL_CHARACTER": Words(
        "Character {place} is the control character {character}. Remove it",
        "Знак {place} является управляющим символом {character}. Удалите его",
    ),
    "QUOTATION_MARKS": Words(
        "The name has quotation marks. Remove them",
        "В наименовании есть кавычки. Удалите их",
    ),
    "BAD_CHECK_DIGITS": Words(
        "{value} is not a valid {kind}: its check digits or length are wrong. Look for a typing error",
        "{value} не является верным {kind}: не сходятся контрольные цифры или длина. Проверьте набор",
    ),
    "DECIMAL_COMMA": Words(
        "'{value}' has a comma. Write the number with a decimal dot and no grouping, as 1234.50",
        "В '{value}' есть запятая. Пишите число с точкой и без разделителей разрядов: 1234.50",
    ),
    "DIGIT_GROUPING": Words(
        "'{value}' has digit grouping. Write the digits together, as 1234.50",
        "В '{value}' есть разделители разрядов. Пишите цифры слитно: 1234.50",
    ),
    "EXPONENT": Words(
        "'{value}' has an exponent, so a spreadsheet may have lost digits. Write all the digits",
        "'{value}' записано с экспонентой, таблица могла потерять цифры. Укажите все цифры",
    ),
    "TOO_MANY_DECIMALS": Words(
        "'{value}' has too many decimal places. Give at most {limit}",
        "В '{value}' слишком много знаков после точки. Допустимо не более {limit}",
    ),
    "NOT_POSITIVE": Words(
        "'{value}' is too small. Give a number above zero",
        "Значение '{value}' слишком мало. Укажите число больше нуля",
    ),
    "NEGATIVE": Words(
        "'{value}' is negative. Give zero or more",
        "Значение '{value}' отрицательно. Укажите ноль или больше",
    ),
    "COUNTRY_LOST_ZEROS": Words(
        "Country '{value}' has lost its leading zeros. Write three digits, as 036",
        "В коде страны '{value}' потеряны ведущие нули. Укажите три цифры, например 036",
    ),
    "COUNTRY_IN_LETTERS": Words(
        "Country '{value}' is in letters. Write its ISO 3166-1 numeric code, as 398",
        "Страна '{value}' указана буквами. Укажите цифровой код ISO 3166-1, например 398",
    ),
    "UNKNOWN_FIELD": Words(
        "There is no such field. Use one of: {expected}",
        "Такого поля нет. Допустимые поля: {expected}",
    ),
    "WRONG_MEMBER": Words(
        "'{value}' is not the member that sent the message. Write {expected}",
        "'{value}' не является отправителем сообщения. Укажите {expected}",
    ),
    "TYPOGRAPHIC_CHARACTER": Words(
        "Character {place}, {character}, is typographic, and this field takes plain Latin. Type {plain} instead",
        "Знак {place}, {character}, типографский, а поле принимает простую латиницу. Наберите вместо него {plain}",
    ),
    "LETTERS_LOST": Words(
        "Character {place}, '{character}', is what is left of a letter lost in saving. Use Russian or Latin letters",
        "Знак {place}, '{character}', остался от буквы, потерянной при сохранении. Пишите русскими или латинскими",
    ),
    "LOST_VALUE": Words(
        "'{value}' has what a spreadsheet or a script writes for a lost value. Give the real one",
        "В '{value}' стоит то, что таблица или скрипт пишет вместо потерянного значения. Укажите настоящее",
    ),
    "SAVED_AS_NUMBER": Words(
        "'{value}' has .0 after its digits, so it was saved as a number and may have lost some. Give it as text",
        "В '{value}' после цифр стоит .0: значение сохранено как число и могло потерять цифры. Укажите его текстом",
    ),
    "PENCE": Words(
        "GBp means pence, which are not kept. Give GBP, with the figures in pounds",
        "GBp означает пенсы, а они не учитываются. Укажите GBP и суммы в фунтах",
    ),
}
