"""Say which fields of a row or a view matter, by name: `assert rows == [Having(TradeNo=1, Price="10.50")]`."""


class Having:
    """Equal to a dict or an object with these fields, whatever others it has.

    Values are compared as they are written, so 10.50 is not 10.5. None means that the field is left out.
    """

    def __init__(self, **fields):
        self.fields = fields

    def __eq__(self, other):
        read = other.get if isinstance(other, dict) else lambda name: getattr(other, name)
        return all(_written(read(name)) == _written(value) for name, value in self.fields.items())

    def __repr__(self):
        return f"Having({', '.join(f'{name}={_written(value)!r}' for name, value in self.fields.items())})"


def _written(value):
    return None if value is None else str(value)
