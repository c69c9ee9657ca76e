"""A spreadsheet's date is a number with a format. Hosts hand it over as a date, so that it is not read as a number."""

from datetime import datetime, timedelta

_EPOCH = datetime(1899, 12, 30)
_LAST_DAY = 2_958_465


def date_of(serial: float) -> datetime:
    return _EPOCH + timedelta(days=min(max(serial, 0), _LAST_DAY))
