"""The `report` and `package` commands."""

from dataclasses import replace
from enum import StrEnum
from typing import Annotated

import typer

from ....projections.reports.basis import Basis
from ....projections.reports.catalogue import REPORTS
from ...reports.package import issue_packages
from ...reports.xml import to_xml
from .. import moments
from ..options import Actor, AnyMember, At, ByAddress, Json, Language, Member, Outbox, Output, chosen_format, store_of
from ..output.records import grid, json_array, named, spelled, to_json
from ..output.tables import write_csv, write_table
from ..output.terminal import counted, destination, note, progress, say, with_progress, write_lines


class Format(StrEnum):
    TABLE = "table"
    XML = "xml"
    JSON = "json"
    CSV = "csv"


_SUBJECTS = ", ".join(f"{code} ({listed.subject})" for code, listed in sorted(REPORTS.items()))


def report(
    context: typer.Context,
    code: Annotated[str, typer.Argument(metavar="REPORT", help=f"One of: {_SUBJECTS}.")],
    member: Member,
    at: At = None,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else a table.")] = None,
    json: Json = False,
    output: Output = None,
    language: Language = None,
) -> None:
    """Build one of a member's reports, for a day or a moment. Nothing is recorded.

    clearing-register report CLR20 --member ALFAK
    clearing-register report CLR82 --member ALFAK --at 2026-03-02 --output clients.xml
    clearing-register report CLR99 --member ALFAK --at "2026-03-02 15:00" --format csv
    """
    listed = REPORTS.get(code.upper())
    if listed is None:
        raise ValueError(f"There is no report {code!r}. Use one of: {', '.join(sorted(REPORTS))}.")
    chosen = chosen_format(Format, format, json, output)
    with store_of(context).open() as register:
        built = listed.build(Basis(register, member, None if at is None else moments.day_or_moment(at), language))
        rows = with_progress(built.code, built.rows, output)
        if chosen == "xml":
            with destination(output) as file:
                to_xml(replace(built, rows=rows), file)
        elif chosen == "json":
            envelope = to_json(named(built, "rows")).removesuffix("}")
            write_lines(json_array(rows, f'{envelope}, "rows": ', "}"), output)
        elif chosen == "csv":
            write_csv(grid(listed.row, rows), output)
        else:
            shown = spelled(built.moment.replace(microsecond=0))
            note(f"{built.code} {built.description}: {built.member_name}, at {shown}")
            write_table(grid(listed.row, rows), output)


def package(
    context: typer.Context,
    outbox: Outbox,
    member: AnyMember = None,
    day: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Today by default.")] = None,
    language: Language = None,
    rows_per_volume: Annotated[int, typer.Option(min=1, help="A longer report is split into volumes.")] = 100_000,
    archive: Annotated[int, typer.Option(min=0, max=2, help="2 is the evening's, 1 has CLR14, and 0 CLR98A.")] = 2,
    reissue: Annotated[
        bool, typer.Option(help="With --no-reissue, pass over each member that has had this archive for the day.")
    ] = True,
    by_address: ByAddress = False,
    actor: Actor = None,
    json: Json = False,
) -> None:
    """Issue the evening package of reports, or another of the day's archives, and record that in the journal.

    A second issue of an archive for the same day is a correction. To run a job again after a crash, give
    `--no-reissue` and the same `--day` and `--outbox`.

    clearing-register package --outbox reports
    clearing-register package --outbox reports --member ALFAK --day 2026-03-02
    clearing-register package --outbox reports --archive 1
    clearing-register package --outbox reports --day 2026-03-02 --no-reissue
    """
    asked = None if day is None else moments.day(day)
    with store_of(context).open_to_decide() as register, progress("Packing reports"):
        packages = issue_packages(
            register,
            outbox,
            asked,
            member,
            language=language,
            rows_per_volume=rows_per_volume,
            actor=actor,
            archive=archive,
            reissue=reissue,
            by_address=by_address,
        )
    if json:
        write_lines(json_array(packages))
        return
    for issued in packages:
        say(str(issued.path))
    note(f"Issued {counted(len(packages), 'package')}.")
