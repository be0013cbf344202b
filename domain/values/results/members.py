"""The refusals that concern members and the platform's own commands."""

from ..words import Words

WORDING = {
    "UNKNOWN_MEMBER": Words(
        "Member {member} is not registered. Check the identifier, or register it first",
        "Участник {member} не зарегистрирован. Проверьте идентификатор или зарегистрируйте его",
    ),
    "MEMBER_EXISTS": Words(
        "Member {member} is already registered. Update it, or choose another identifier",
        "Участник {member} уже зарегистрирован. Измените его данные или выберите другой идентификатор",
    ),
    "EDMS_CODE_TAKEN": Words(
        "EDMS code {code} is already in use. Choose another",
        "Код СЭД {code} уже занят. Выберите другой",
    ),
    "MEMBER_IS_SEPARATE_CLIENT": Words(
        "These are the data of the separate client of TCA {tca}. Check them, or delete that TCA first",
        "Это данные обособленного клиента ТКС {tca}. Проверьте их или сначала удалите этот ТКС",
    ),
    "MEMBER_SUSPENDED": Words(
        "Member {member} is suspended. Ask the clearing house to resume it first",
        "Допуск участника {member} приостановлен. Сначала обратитесь за его возобновлением",
    ),
    "MEMBER_NOT_SUSPENDED": Words(
        "Member {member} is not suspended, so there is nothing to resume",
        "Допуск участника {member} не приостановлен, возобновлять нечего",
    ),
    "MEMBER_TERMINATED": Words(
        "The membership of {member} is terminated. Only accounts, links and withdrawals remain open to it",
        "Допуск участника {member} прекращён. Ему доступны только счета, привязки и вывод средств",
    ),
    "VETOED": Words(
        "The clearing house declines this: {reason}",
        "Клиринговый центр отказал: {reason}",
    ),
    "REQUEST_ID_REUSED": Words(
        "Request ID '{value}' was used for a different command. Give this one a new ID",
        "Идентификатор запроса '{value}' уже использован для другой команды. Укажите новый",
    ),
    "CLOCK_NOT_AHEAD": Words(
        "No entry of the journal of {journal} is ahead of the clock, so there is nothing to correct",
        "В журнале {journal} нет записей, опережающих часы, исправлять нечего",
    ),
    "NOT_MOVING_IN": Words(
        "Member {member} is already here. Things are moved in only in the batch that starts with its MoveInMember",
        "Участник {member} уже в реестре. Перенос возможен только в пакете, который начинается с его MoveInMember",
    ),
    "BAD_ORIGINAL_DAY": Words(
        "{day} cannot be the day of a past registration. Give a day from the year {year} up to today",
        "{day} не может быть днём прежней регистрации. Укажите день с {year} года по сегодняшний",
    ),
    "DAY_NOT_ENDED": Words(
        "{day} is not a day that has ended. Close a day after its midnight in Astana",
        "{day} не является завершённым днём. Закрывайте день после полуночи по Астане",
    ),
    "DAY_IS_CLOSED": Words(
        "Days are closed through {day}, and this clock is in one of them. Set it right. Only if a clock that was "
        "ahead closed them, reopen every journal that is ahead in one batch, which voids those days' statements",
        "Дни закрыты по {day}, а эти часы показывают один из них. Исправьте часы. Только если дни закрыты по "
        "спешившим часам, откройте одним пакетом все опережающие журналы. Выписки этих дней утратят силу",
    ),
    "PAST_DAY": Words(
        "{day} is over, and its calendar is fixed. Give today or a later day",
        "День {day} прошёл, его календарь не меняется. Укажите сегодняшний или будущий день",
    ),
}
