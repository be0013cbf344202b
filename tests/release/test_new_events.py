"""Whatever is forgotten of a new event fails here, with what to add."""

from dataclasses import replace

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES, Event, LookUp
from clearing_register.domain.journal.entries import EntrySealed, Source
from clearing_register.domain.values.told import Thing
from clearing_register.projections import history
from support.audit_story import long_story
from support.later_story import later_story

ASKED_AS = {name: name for name in ("tca", "account", "order", "short_code", "trade_no", "security")}
ASKED_AS["transfer"] = "order"


def undeclared(kind):
    if kind.__name__ not in events.__all__:
        yield "export it from domain/events/__init__.py"
    is_bookkeeping = issubclass(kind, Source | EntrySealed) or issubclass(kind, LookUp | events.LinkNoted)
    has_words = kind._told is not Event._told
    if not is_bookkeeping and not has_words:
        yield "give it a method _told with its subject and its words, or derive it from LookUp if it is one"
    if is_bookkeeping and has_words:
        yield "remove its _told, since history tells no look-up"


def untold(register, event):
    told = event._told()
    if told is None:
        return
    if "None" in told.text or "tranche" in told.text.lower() or " " not in told.text:
        yield f"put {told.text!r} in words for an operator"
    for thing in (Thing(told.subject, told.key), *told.also):
        if name := ASKED_AS.get(thing.kind):
            found = history(register, event.journal, **{name: thing.key})
            if undated(event) not in [undated(change.event) for change in found if change.event]:
                yield f"have projections/audit/subjects.py read its stream, or history({name}=...) leaves it out"


def undated(event):
    """History dates an event anew after a correction of the clock."""
    return replace(event, timestamp=None)


def test_nothing_is_forgotten_of_any_event(tmp_path):
    to_do = []
    with Scenario() as its:
        long_story(its, tmp_path)
        later_story(its, tmp_path)
        examples = {type(event): event for _, event in its.register.events()}
        for kind in EVENT_TYPES.values():
            steps = list(undeclared(kind))
            if kind in examples:
                steps += untold(its.register, examples[kind])
            elif kind not in (events.AgreementsNoted, events.ObligedNoted):  # only release 1.1.0 wrote these
                steps.append("make it happen in tests/support/later_story.py, which history and replay are tested on")
            to_do += [f"{kind.__name__}: {step}" for step in steps]

    assert not to_do, "\n".join(to_do)


def test_every_command_is_exported():
    defined, ours = [commands.Command], []
    while defined:
        kind = defined.pop()
        defined += kind.__subclasses__()
        if kind.__module__.startswith(commands.__name__) and "_handle" in vars(kind):
            ours.append(kind.__name__)
    internal = {"RecordIssue", "RecordStatement"}
    assert sorted(set(ours) - {*commands.__all__, *internal}) == [], "export these in domain/commands/__init__.py"
