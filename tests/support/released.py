"""Writing what the first release could write, and today's commands cannot."""

from clearing_register.domain.journal.entries import CommandExecuted
from clearing_register.domain.register import internals


def as_released(scenario, record, member="ALFAK"):
    """Commit the events that `record(books)` makes, past every handler and its look-ups."""

    def decide(books):
        result = record(books)
        books.conclude(CommandExecuted, command="Released", arguments={})
        return result

    return internals(scenario.register).store.transact([member], None, decide)
