"""The base of every command: checked fields, and a handler that runs against a member's books."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, ClassVar, Self, cast

from pydantic import (
    VERSION,
    BaseModel,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    SerializerFunctionWrapHandler,
    ValidationError,
    model_serializer,
    model_validator,
)
from pydantic_core import CoreSchema
from pydantic_core.core_schema import ModelSchema

from ..journal.books import Books, Transaction
from ..journal.cut import Cut, Kind
from ..journal.entries import HOUSE
from ..model.member import ALWAYS, UNTIL_TERMINATED, Member, MemberStatus
from ..rulebooks.rulebook import Rulebook
from ..values.errors import Fault, Rejected
from ..values.fields import MemberId
from ..values.formats import BAD_TEXT, Number, Text
from ..values.results import ResultCode
from ..values.words import Words

_BLANKS = ("", "-")
# In an earlier pydantic, two threads that are the first to use a class may both build it, and one may fail.
_BUILDS_UNDER_A_LOCK = tuple(map(int, VERSION.split(".")[:2])) >= (2, 14)


class Command(BaseModel):
    """A request to the register. Building one with a bad field raises `Rejected`, as a message line would be.

    When pydantic builds it, as from a request's body, a bad field is the usual `ValidationError`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    __slots__ = ("_built_with_checks",)  # a slot, so that pydantic's copies, which skip the checks, leave it out

    def __init_subclass__(cls, **options: Any) -> None:
        """Put off building the class until it is first used, which saves a fifth of the command line's start."""
        super().__init_subclass__(**options)
        cls.model_config["defer_build"] = _BUILDS_UNDER_A_LOCK

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """Left on, the setting would also put off FastAPI's adapter of the class, which warns at its first request."""
        super().__pydantic_init_subclass__(**options)
        del cls.model_config["defer_build"]

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise Rejected._of(self._explain(error)) from None
        object.__setattr__(self, "_built_with_checks", True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        """Keep pydantic from building a command through `__init__`, which would lump every field's error into one."""
        schema = handler(source)
        cast("ModelSchema", handler.resolve_ref_schema(schema))["custom_init"] = False
        return schema

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Self:
        """As `cls(**fields)`, for a message's line, which is decided at once and so need not say that it is checked."""
        try:
            return cls.__pydantic_validator__.validate_python(fields)
        except ValidationError as error:
            raise Rejected._of(cls._explain(error)) from None

    @model_validator(mode="before")
    @staticmethod
    def _blanks_are_absent(given: Any) -> Any:
        if not hasattr(given, "values"):
            return given  # for pydantic to refuse
        fields: Mapping[str, object] = given
        if "" not in fields.values() and "-" not in fields.values():
            return fields
        return {name: None if isinstance(value, str) and value in _BLANKS else value for name, value in fields.items()}

    @classmethod
    def _explain(cls, error: ValidationError) -> Iterable[Fault]:
        for problem in error.errors():
            field, value = str(problem["loc"][0]), problem["input"]
            cause = problem.get("ctx", {}).get("error")
            if problem["type"] == "extra_forbidden":
                known = ", ".join(cls.model_fields)
                yield Fault(ResultCode.UNKNOWN_FIELD, field, {"expected": Words(known, known)})
            elif problem["type"] == "missing" or value is None:
                yield Fault(ResultCode.MISSING, field, {})
            elif isinstance(cause, Rejected):
                yield cause.faults[0]._replace(field=field)
            elif problem["type"] == BAD_TEXT and isinstance(text := cls._format_of(field), Text):
                yield text.explain(value, field)
            else:
                expected = re.sub(r"^Input should be (?=(greater|less))", "a number ", problem["msg"])
                expected = expected.removeprefix("Input should be ")
                yield Fault(ResultCode.BAD_FORMAT, field, {"value": value, "expected": Words(expected, expected)})

    @classmethod
    def _format_of(cls, field: str) -> Text | Number | None:
        pending: list[Any] = [cls.model_fields[field].rebuild_annotation()]
        while pending:
            part = pending.pop(0)
            if isinstance(part, Text | Number):
                return part
            pending.extend(getattr(part, "__metadata__", ()))
            pending.extend(getattr(part, "__args__", ()))
        return None

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        """Faults of format that take two fields or the rulebook to see, also for a line that reaches no handler.

        `fields` has those that are sound so far, with None for a blank one.
        """
        return ()

    def _checked(self) -> Self:
        """Itself, or built again if it may have gone round the fields' checks, as by model_copy or model_construct."""
        if hasattr(self, "_built_with_checks"):
            return self
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set})

    def _meaning(self) -> dict[str, Any]:
        """Two commands of one class are the same request if this is equal."""
        return self.model_dump()

    def _journals(self) -> tuple[str, ...]:
        """The journals that the command locks and writes, its own first."""
        raise NotImplementedError

    def _journals_in(self, transaction: Transaction) -> tuple[str, ...]:
        """The same, with any that only the transaction knows of."""
        return self._journals()

    def _share_of(self, journal: str, result: Any) -> object:
        """What one of those journals keeps of the result."""
        return result

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        """Streams of its own that the handler will need, so that many commands can share one read."""
        return ()

    @classmethod
    def _read_shared(cls, transaction: Transaction, commands: Sequence[Any]) -> None:
        """Read ahead what many commands of this class will need, and keep it for the rest of the transaction."""

    def _shares_buffers(self) -> bool:
        """Whether it can be decided while the look-ups that the commands before it changed are still in buffers."""
        return False

    def _admit(self, books: Books) -> None:
        """Refuse a command whose member may not give it."""

    def _handle(self, books: Books) -> object:
        """Decide. A command that can be a message line checks every guard before its first event."""
        raise NotImplementedError


class MemberCommand(Command):
    """The platform's own command about one member."""

    member: MemberId = Field(description="The member's identifier, such as ALFAK.")

    _open_to: ClassVar[tuple[MemberStatus, ...]] = UNTIL_TERMINATED

    def _journals(self) -> tuple[str, ...]:
        return (self.member,)

    def _admit(self, books: Books) -> None:
        books.load(Member).require(self._open_to, books.now.day)


class MarketCommand(Command):
    """One commit across the house and every member. Its result is by member, and a member's journal keeps its own."""

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _journals_in(self, transaction: Transaction) -> tuple[str, ...]:
        return HOUSE, *(journal for journal in transaction.books if journal != HOUSE)

    def _is_idle(self, house: Cut) -> bool:
        """Whether it has been done already, and so needs no member's journal."""
        return False

    def _share_of(self, journal: str, result: Mapping[str, object]) -> object:
        return {member: own for member, own in result.items() if journal in (HOUSE, member)}


class OwnRecord(MemberCommand):
    """The library's own record of what it sent a member. No host gives one, and no hook sees one."""

    attempt: str | None = None  # names the draft that is to be delivered

    _open_to = ALWAYS


class Amendment(MemberCommand):
    """A command that changes only the fields given. One left out is not the same as None, so no dump has it."""

    @model_serializer(mode="wrap")
    def _as_given(self, dump: SerializerFunctionWrapHandler):  # a return type would replace the JSON Schema
        return {name: value for name, value in dump(self).items() if name in self.model_fields_set}


class MemberApplication(MemberCommand):
    """What a member asks for, in a message or on paper. The platform's veto hook sees each one."""

    _moves_money: ClassVar[bool] = False
