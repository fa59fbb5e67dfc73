"""Writes the Parquet files beside it, as pyarrow and pandas do. Their contents are made up."""

import datetime
from pathlib import Path

import pandas
import pyarrow
import pyarrow.parquet

FOLDER: Path = Path(__file__).parent


def trades() -> None:
    """Times in seconds, and ids beyond the whole numbers of a float."""
    day: datetime.date = datetime.date(2025, 1, 2)
    times: list[datetime.time] = [datetime.time(10), datetime.time(15)]
    table: pyarrow.Table = pyarrow.table(
        {
            "account": ["A", "A"],
            "instrument": ["S", "S"],
            "quantity": [100, 300],
            "trade_id": [2**60, 2**60 + 1],
            "trade_date": [day, day],
            "trade_time": pyarrow.array(times, pyarrow.time32("s")),
        }
    )
    pyarrow.parquet.write_table(table, FOLDER / "seconds.parquet")


def instants() -> None:
    """23:00 in UTC, stored as Spark does."""
    start: pandas.Timestamp = pandas.Timestamp("2025-01-14 23:00", tz="UTC")
    frame: pandas.DataFrame = pandas.DataFrame({"time": [start, start + pandas.Timedelta(hours=1)], "price_eur_mwh": [61.5, 58.0]})
    frame.to_parquet(FOLDER / "int96.parquet", use_deprecated_int96_timestamps=True)


def one_row() -> None:
    """One trade, half an hour before midnight in UTC."""
    stamp: pandas.Timestamp = pandas.Timestamp("2025-01-01 23:30", tz="UTC")
    frame: pandas.DataFrame = pandas.DataFrame({"account": ["A"], "instrument": ["S"], "quantity": [5], "timestamp": [stamp]})
    frame.to_parquet(FOLDER / "one-row.parquet")


def levels() -> None:
    """Dates in the index, at midnight in Tokyo, and two levels of titles."""
    days: pandas.DatetimeIndex = pandas.DatetimeIndex(["2025-03-13", "2025-03-14"], tz="Asia/Tokyo", name="Date")
    titles: pandas.MultiIndex = pandas.MultiIndex.from_product([["Close", "Open"], ["X.T", "Y.T"]])
    pandas.DataFrame([[1.5, 2.5, 8, 9], [1.6, 2.6, 8, 9]], index=days, columns=titles).to_parquet(FOLDER / "levels.parquet")


def periods() -> None:
    """A day as a period, which is stored as a plain number."""
    days: pandas.PeriodIndex = pandas.PeriodIndex(["2025-06-11"], freq="D", name="date")
    pandas.DataFrame({"OMV": [44.5]}, index=days).to_parquet(FOLDER / "periods.parquet")


if __name__ == "__main__":
    trades()
    instants()
    one_row()
    levels()
    periods()
