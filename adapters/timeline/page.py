"""A timeline as one HTML page, which needs no script and no network."""

import datetime as dt
import html
from collections.abc import Iterator
from importlib.resources import files

from ...domain import ASTANA, Register
from ...projections import Change
from ...projections.audit.causes import who
from ...projections.audit.timeline import Entry, Lane, Span, Timeline, timeline
from .axis import Axis, axis_over

_HEADINGS = {
    "member": "Member",
    "tca": "TCAs",
    "account": "Withdrawal accounts",
    "short_code": "Short codes",
    "order": "Withdrawal orders",
}
_LABELS = {"inactive": "not yet active", "default": "DEFAULT", "waiting": "before first trading day"}
_LOOKS = {  # a class of the style sheet, and the states that are drawn in it
    "early": ("inactive", "booked", "waiting"),
    "open": ("unconfirmed", "pending"),
    "live": ("active", "registered"),
    "linked": ("linked",),
    "default": ("default",),
    "stopped": ("suspended",),
    "ended paid": ("settled",),
    "ended failed": ("failed", "returned"),
    "ended": ("cancelled", "deleted", "released", "terminated"),
}
_REST = "The history as text has them all."
_LOOK = {state: look for look, states in _LOOKS.items() for state in states}


def timeline_html(
    register: Register,
    member: str,
    *,
    tca: str | None = None,
    account: str | None = None,
    order: str | None = None,
    short_code: str | None = None,
) -> str:
    """An auditor's page for a member, or for one thing of its. Save it as UTF-8.

    A long history is cut to its newest things and latest entries, and the page says what it leaves out.
    """
    shown = timeline(register, member, tca=tca, account=account, order=order, short_code=short_code)
    asked = {"TCA": tca, "account": account, "order": order, "short code": short_code}
    title = _text(", ".join([member, *(f"{noun} {key}" for noun, key in asked.items() if key is not None)]))
    known = register.as_of().member(member)
    facts = (
        known and _text(known.name),
        f"as of {_time(shown.moment)}",
        "all times are Astana's",
        "<b>a sandbox store, whose clock can be set</b>" if register.sandbox else None,
    )
    style = (files("clearing_register.adapters.timeline") / "page.css").read_text("utf-8")
    body = [*_chart(shown), *_journal(shown)] if shown.entries else ["<p>Nothing is recorded under this name.</p>"]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>History of {title}</title>",
            f"<style>\n{style}</style>\n</head>\n<body>",
            f'<h1>History of {title}</h1>\n<p class="quiet">{" · ".join(filter(None, facts))}</p>',
            *body,
            "</body>\n</html>\n",
        ]
    )


def _chart(shown: Timeline) -> Iterator[str]:
    first = min([shown.entries[0].recorded_at, *(lane.spans[0].start for lane in shown.lanes)])
    over = all(_LOOK[lane.spans[-1].state].startswith("ended") for lane in shown.lanes)
    axis = axis_over(first, shown.entries[-1].recorded_at if over else shown.moment)
    listed = {entry.cause.entry for entry in shown.entries}

    yield from _legend(shown)
    yield '<div class="chart">\n<div class="grid">'
    yield from (f'<i style="left:{axis.percent(moment):.3f}%"></i>' for moment, _ in axis.ticks)
    if axis.percent(shown.moment) < 100:
        yield f'<i class="now" style="left:{axis.percent(shown.moment):.3f}%"><span>now</span></i>'
    labels = (f'<span style="left:{axis.percent(moment):.3f}%">{label}</span>' for moment, label in axis.ticks[:-1])
    yield "</div>\n" + _row("axis", "", "".join(labels), "State now")
    yield _row("marks", "Messages and commands", "".join(_mark(entry, axis) for entry in shown.entries), "")
    for subject, count in shown.lane_counts.items():
        lanes = [lane for lane in shown.lanes if lane.subject == subject]
        yield f"<h3>{_HEADINGS[subject]}</h3>"
        if len(lanes) < count:
            yield _cut(f"Only the newest {len(lanes):,} of {count:,} are drawn. Ask for any other by its code.")
        for lane in lanes:
            bars = "".join(_bar(span, axis, shown.moment, span.cause.entry in listed) for span in lane.spans)
            yield _row("lane", f"<code>{_text(lane.key)}</code>", bars, _present(lane))
    yield "</div>"


def _legend(shown: Timeline) -> Iterator[str]:
    drawn = {span.state for lane in shown.lanes for span in lane.spans}
    yield '<ul class="legend">'
    for look, states in _LOOKS.items():
        if labels := [_label(state) for state in states if state in drawn]:
            yield f'<li><i class="bar {look}"></i>{", ".join(labels)}</li>'
    yield '<li><i class="mark"></i>accepted</li><li><i class="mark refused"></i>with a refusal</li>'
    yield "</ul>"


def _row(kind: str, name: str, track: str, present: str) -> str:
    return f'<div class="row {kind}"><div>{name}</div><div class="track">{track}</div><div>{present}</div></div>'


def _bar(span: Span, axis: Axis, now: dt.datetime, listed: bool) -> str:
    left, label = axis.percent(span.start), _label(span.state)
    width = axis.percent(span.end or now) - left
    until = f" to {_time(span.end)}" if span.end else ""
    cause = f"{'Fell due after' if span.fell_due else 'Caused by'} {_text(str(span.cause))}"
    link = f' href="#entry-{span.cause.entry}"' if listed else ""
    return (
        f'<a class="bar {_LOOK[span.state]}"{link} style="left:{left:.3f}%;width:{width:.3f}%"'
        f' title="{label} from {_time(span.start)}{until}&#10;{cause}">'
        f"{f'<span>{label}</span>' if width > len(label) + 2 else ''}</a>"  # a letter is about 1% of the track
    )


def _mark(entry: Entry, axis: Axis) -> str:
    return (
        f'<a class="mark{" refused" if entry.refusal_count else ""}" href="#entry-{entry.cause.entry}"'
        f' style="left:{axis.percent(entry.recorded_at):.3f}%"'
        f' title="{_time(entry.recorded_at)}&#10;{_text(str(entry.cause))}"></a>'
    )


def _present(lane: Lane) -> str:
    coming = lane.upcoming
    note = f"<small>{_label(coming.state)} from {coming.start.astimezone(ASTANA):%d %b}</small>" if coming else ""
    return _label(lane.spans[-1].state) + note


def _journal(shown: Timeline) -> Iterator[str]:
    yield "<h2>Messages and commands</h2>"
    if len(shown.entries) < shown.entry_count:
        yield _cut(f"Only the latest {len(shown.entries):,} of {shown.entry_count:,} are listed and marked. {_REST}")
    yield "<table>\n<thead><tr><th>Entry</th><th>Recorded</th><th>Cause</th><th>What happened</th></tr></thead>"
    for entry in shown.entries:
        cause = entry.cause
        name = cause.command or " ".join(filter(None, (cause.message_type or "File", cause.message_number)))
        details = (cause.filename, who(cause))
        yield (
            f'<tr id="entry-{cause.entry}"><td>{cause.entry}</td><td>{_time(entry.recorded_at)}</td>'
            f"<td><b>{_text(name)}</b>{''.join(f'<small>{_text(detail)}</small>' for detail in details if detail)}</td>"
            f"<td>{''.join(map(_change, entry.changes))}"
        )
        if len(entry.changes) < entry.change_count + entry.refusal_count:
            counts = f"changes: {entry.change_count:,}, refusals: {entry.refusal_count:,}"
            yield _cut(f"Only {len(entry.changes)} are listed ({counts}). {_REST}")
        yield "</td></tr>"
    yield "</table>"


def _change(change: Change) -> str:
    line = f'<span class="quiet">line {change.cause.line}</span> ' if change.cause.line else ""
    if change.refused:
        codes = ", ".join(f"{code.value} {code.name}" for code in change.refused)
        text = change.text.removeprefix("Line ")
        return f'<p class="refusal">{line}{_text(text)} <code>{codes}</code></p>'
    effective = change.effective_at
    later = f" <em>(from {_time(effective)})</em>" if effective and effective != change.recorded_at else ""
    return f"<p>{line}{_text(change.text)}{later}</p>"


def _cut(note: str) -> str:
    return f'<p class="cut">{note}</p>'


def _label(state: str) -> str:
    return _LABELS.get(state, state)


def _time(moment: dt.datetime) -> str:
    return f"{moment.astimezone(ASTANA):%Y-%m-%d %H:%M:%S}"


def _text(text: str) -> str:
    """Users' text. What a browser would hide or obey, such as a right-to-left override, is spelled out."""
    return html.escape("".join(c if c.isprintable() else ascii(c)[1:-1] for c in text))
