"""Commands, events, views and results as the users of pydantic and FastAPI expect them."""

import dataclasses
import json
import typing
from decimal import Decimal
from pathlib import Path

import pytest
from fastapi import FastAPI
from fastapi.testclient import TestClient
from jsonschema import Draft202012Validator
from pydantic import BaseModel, TypeAdapter, ValidationError

from clearing_register import domain
from clearing_register.adapters import import_log, open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Recorded, Rejected, ResultCode, commands, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES
from clearing_register.domain.journal.mapper import encode

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1" / "register.jsonl"
COMMANDS = [kind for name in commands.__all__ if (kind := getattr(commands, name)).model_fields]
DEPOSIT = {"member": "ALFAK", "tca": "OWN1", "currency": "USD", "amount": "10.50", "reference": "R1"}
CLIENT = {"member": "ALFAK", "short_code": "C1", "type": "7A", "identification": "N 12Ж", "country": "398"}

REPO = {"member": "ALFAK", "trade_no": 1, "side": "B", "tca": "OWN1", "security": "EXMP", "currency": "USD"}
REPO |= {"price": "0.00000001", "quantity": "1000000000", "rate": "-0.5", "traded_at": "2026-03-03T09:00+05:00"}
REPO |= {"due": "2026-03-03", "second_due": "2026-03-10", "fine_debit": 0}


@pytest.fixture(scope="module")
def register(tmp_path_factory):
    """A store with every event that the first release wrote."""
    store = tmp_path_factory.mktemp("released") / "register.db"
    import_log(RELEASED, store)
    with open_register(store) as opened:
        yield opened


def survives(kind, values):
    """Each value goes to JSON that its schemas allow, and comes back the same, from text or already parsed."""
    codec = TypeAdapter(kind)
    schemas = [Draft202012Validator(codec.json_schema(mode=mode)) for mode in ("validation", "serialization")]
    assert values
    for value in values:
        text = codec.dump_json(value)
        parsed = json.loads(text, parse_float=pytest.fail)
        for schema in schemas:
            schema.validate(parsed)
        assert codec.validate_json(text) == codec.validate_python(parsed) == value
        assert codec.validate_python(codec.dump_python(value)) == value


def test_every_field_of_every_command_is_described():
    schemas = {kind.__name__: kind.model_json_schema() for kind in COMMANDS}
    undescribed = [
        f"{name}.{field}"
        for name, schema in schemas.items()
        for field, of in schema["properties"].items()
        if not of.get("description")
    ]
    assert undescribed == [], "give each of these a Field(description=...)"


def test_every_command_result_view_and_event_has_a_valid_schema_even_under_a_frozen_clock():
    results = {typing.get_type_hints(kind._handle)["return"] for kind in COMMANDS}
    views = [kind for name in domain.__all__ if dataclasses.is_dataclass(kind := getattr(domain, name))]
    with Scenario():
        codec = TypeAdapter(tuple[*COMMANDS, *results, *views, Recorded])
    for mode in ("validation", "serialization"):
        schema = codec.json_schema(mode=mode)
        assert {kind.__name__ for kind in EVENT_TYPES.values()} <= schema["$defs"].keys()
    Draft202012Validator.check_schema(schema)


def test_fixed_values_are_enums():
    assert {"KZT", "USD"} < set(commands.DepositFunds.model_json_schema()["properties"]["currency"]["enum"])


@pytest.mark.parametrize(
    "wrong", [{"currency": "XXX"}, {"amount": 10.5}, {"amount": "1,5"}, {"amount": "1.005"}, {"tca": "Ж"}, {"x": 1}]
)
def test_the_schema_refuses_what_the_command_does(wrong):
    assert not Draft202012Validator(commands.DepositFunds.model_json_schema()).is_valid(DEPOSIT | wrong)
    with pytest.raises(ValidationError) as refused:
        commands.DepositFunds.model_validate(DEPOSIT | wrong)
    assert [error["loc"] for error in refused.value.errors()] == [tuple(wrong)]


@pytest.mark.parametrize(
    "command",
    [
        commands.DepositFunds(**DEPOSIT | {"amount": Decimal("1E+3")}),
        commands.RegisterClient(**CLIENT),
        commands.SetRepoLimit(member="ALFAK", tca="OWN1", isin="US0378331005", quantity=0),
        commands.SetTradingDay(day="2026-03-23", open=False),
        commands.ConfirmClientDocuments(member="ALFAK", short_codes=["C1", "C2"]),
        commands.UpdateMember(member="ALFAK", name="Әлем\xa0Example", booking_cap=None),
        commands.AcceptRepo(**REPO),
    ],
    ids=lambda command: type(command).__name__,
)
def test_a_command_survives_json(command):
    survives(type(command), [command])


def test_an_update_does_not_come_back_from_json_clearing_what_it_left_out():
    update = commands.UpdateMember(member="ALFAK", language="RU", booking_cap=None)
    back = commands.UpdateMember.model_validate_json(update.model_dump_json())
    assert back.model_fields_set == {"member", "language", "booking_cap"}


def test_a_blank_or_a_dash_is_absent_however_the_command_is_built():
    fields = CLIENT | {"country": "", "name": "-"}
    for command in (commands.RegisterClient(**fields), commands.RegisterClient.model_validate_json(json.dumps(fields))):
        assert (command.country, command.name) == (None, None)


def test_every_kind_of_event_survives_json_with_its_position(register):
    survives(Recorded, list({recorded.event.topic: recorded for recorded in register.events()}.values()))


def test_an_event_names_its_topic_and_member_and_holds_a_file_as_plain_base64(register):
    answered = next(event for _, event in register.events() if isinstance(event, events.FileAnswered))
    answered = dataclasses.replace(answered, content=b"abc")
    for kind in (events.FileAnswered, events.Event, events.AnyEvent):
        dumped = TypeAdapter(kind).dump_python(answered, mode="json")
        assert (dumped["topic"], dumped["originator_id"]) == (answered.topic, "ALFAK/source/")
        assert dumped["content"] == "YWJj"


def test_an_event_of_one_topic_is_not_read_as_another():
    with pytest.raises(ValidationError, match="topic"):
        TypeAdapter(events.MemberResumed).validate_python({"topic": events.ClientResumed.topic})


def test_events_are_stored_in_the_bytes_that_the_release_stored(register):
    rows = register._store.recorder.select_log(0, 10**6, 10**6)
    for (_, event), row in zip(register.events(), rows, strict=True):
        if event.class_version == 1 and not isinstance(event, events.FileAnswered):  # builds of zlib differ
            assert encode(event) == row.without_position()


@pytest.mark.parametrize("name", ["tcas", "limits", "balances", "accounts", "orders", "transfers", "short_codes"])
def test_views_survive_json(register, name):
    state = register.as_of()
    survives(domain.MemberView, state.members())
    views = [view for member in state.members() for view in getattr(state, name)(member.member)]
    survives(type(views[0]), views)


def test_the_trade_sides_events_views_and_results_survive_json(its):
    its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    its.next_day("10:00").deposit("OWN1", 100)
    start = its.state.position
    its.execute(commands.RegisterSecurity(security="EXMP", name="Example Share"))
    its.execute(commands.SetCollateralPrice(asset="EXMP", price="0.00000001", discount=0))
    its.register.execute_all([commands.AcceptRepo(**REPO)])
    nets, state = its.execute(commands.SettleObligations(member="ALFAK")), its.state
    for views in (
        nets,
        state.prices(),
        state.holdings("ALFAK"),
        [*state.agreements("ALFAK")],
        state.obligations("ALFAK"),
    ):
        survives(type(views[0]), views)
    survives(Recorded, list(its.register.events(start)))


@pytest.fixture
def web():
    app, scenario = FastAPI(), Scenario()

    class Envelope(BaseModel):
        deposits: list[commands.DepositFunds]

    @app.post("/deposit")
    def deposit(command: commands.DepositFunds) -> str:
        return scenario.execute(command)

    @app.post("/deposits")
    def deposits(envelope: Envelope) -> list[commands.DepositFunds]:
        return envelope.deposits

    @app.get("/feed")
    def feed() -> list[Recorded]:
        return list(scenario.register.events())

    with scenario:
        scenario.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
        yield TestClient(app)


def test_fastapi_documents_and_serves_commands_and_events(web):
    schemas = web.get("/openapi.json").json()["components"]["schemas"]
    assert schemas["CashPosted"]["properties"]["topic"]["const"] == events.CashPosted.topic
    assert web.post("/deposit", json=DEPOSIT).json() == "ALFAK-3-1"
    assert web.post("/deposits", json={"deposits": [DEPOSIT]}).json() == [DEPOSIT]
    (posted,) = (event for _, event in web.get("/feed").json() if event["topic"] == events.CashPosted.topic)
    assert (posted["originator_id"], posted["amount"]) == ("ALFAK/cash/OWN1/USD", "10.50")


def test_a_bad_body_gets_errors_by_field_and_a_bad_command_is_still_rejected(web):
    bad = DEPOSIT | {"currency": "XXX", "amount": "1,5", "reference": "-"}
    response = web.post("/deposits", json={"deposits": [DEPOSIT, bad, "text"]})
    errors = {tuple(error["loc"][2:]): error["msg"] for error in response.json()["detail"]}
    assert (response.status_code, list(errors)) == (422, [(1, "reference"), (1, "currency"), (1, "amount"), (2,)])
    assert "one of AUD, CAD" in errors[1, "currency"]
    with pytest.raises(Rejected) as refused:
        commands.DepositFunds(**bad)
    codes = [fault.code for fault in refused.value.faults]
    assert codes == [ResultCode.MISSING, ResultCode.BAD_FORMAT, ResultCode.DECIMAL_COMMA]


def test_pydantic_still_gives_a_dataclass_the_schema_that_with_topic_edits():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Sample:
        timestamp: int = 0

    schema = TypeAdapter(Sample).core_schema
    [field] = schema["schema"]["fields"]
    shape = schema["fields"], field["name"], field["schema"]["type"], field["schema"]["schema"]["type"]
    assert shape == (["timestamp"], "timestamp", "default", "int"), "adapt with_topic in domain/journal/schemas.py"
