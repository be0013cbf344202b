"""The names that reports spell out."""

from ...domain.values.words import Words

WEEKDAYS = (
    Words("Monday", "Понедельник"),
    Words("Tuesday", "Вторник"),
    Words("Wednesday", "Среда"),
    Words("Thursday", "Четверг"),
    Words("Friday", "Пятница"),
    Words("Saturday", "Суббота"),
    Words("Sunday", "Воскресенье"),
)
CURRENCY_NAMES = {
    "AUD": Words("Australian dollar", "Австралийский доллар"),
    "CAD": Words("Canadian dollar", "Канадский доллар"),
    "CHF": Words("Swiss franc", "Швейцарский франк"),
    "EUR": Words("Euro", "Евро"),
    "GBP": Words("Pound sterling", "Фунт стерлингов"),
    "JPY": Words("Japanese yen", "Японская иена"),
    "KZT": Words("Kazakhstani tenge", "Казахстанский тенге"),
    "RUB": Words("Russian rouble", "Российский рубль"),
    "TRY": Words("Turkish lira", "Турецкая лира"),
    "USD": Words("US dollar", "Доллар США"),
}
BOARD_NAMES = {
    "CRCY_F": Words("Foreign currency", "Иностранная валюта"),
    "EBOND": Words("Eurobonds", "Еврооблигации"),
    "EQCIS": Words("Securities of CIS issuers", "Ценные бумаги эмитентов СНГ"),
    "EQF": Words("Foreign securities", "Иностранные ценные бумаги"),
    "OTC": Words("OTC investments", "Внебиржевые инструменты"),
    "OTCBOND": Words("OTC bonds", "Внебиржевые облигации"),
}
