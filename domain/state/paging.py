"""What the lists that come in pages share."""


def checked_limit(limit: int | None) -> int | None:
    if limit is not None and (type(limit) is not int or not 0 < limit < 2**31):
        raise ValueError(f"{limit!r} is not the size of a page: give a whole number from 1, or None for all.")
    return limit
