"""Letters, attachments and paper applications, which are kept for the house's staff and never executed."""

from ..journal.aggregate import Event, LookUp
from ..values.told import Told


class CorrespondenceReceived(Event):
    """A letter, an attachment or a paper application came in. The `FileAnswered` of the same entry has the file."""

    topic = "clearing.correspondence.received"
    number: str
    kind: str
    filename: str
    sender: str | None = None

    def _told(self) -> Told:
        return Told("file", self.number, f"Correspondence {self.number} received: {self.kind.replace('_', ' ')}")


class CorrespondenceHandled(Event):
    """The staff dealt with a piece of correspondence, or keyed in a command from it. That may happen again."""

    topic = "clearing.correspondence.handled"
    number: str
    remark: str | None = None

    def _told(self) -> Told:
        remark = f": {self.remark}" if self.remark else ""
        return Told("file", self.number, f"Correspondence {self.number} handled{remark}")


class CorrespondenceNoted(LookUp):
    """Look-up: the entry that first received a piece of correspondence."""

    topic = "clearing.correspondence.noted"
    stream = "received"
