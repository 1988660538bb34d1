"""A relation while a clause works on it. The order of its rows is part of the meaning, since loops and logs show it."""

from collections.abc import Iterable, Mapping

from indenture.ir.values import Row


class Rows:
    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.in_order = list(rows)
        self.positions = {row: at for at, row in enumerate(self.in_order)}

    def put(self, row: Row, is_in: bool) -> None:
        if is_in and row not in self.positions:
            self.positions[row] = len(self.in_order)
            self.in_order.append(row)
        elif not is_in and row in self.positions:
            at, last = self.positions.pop(row), self.in_order.pop()
            if last != row:
                self.in_order[at], self.positions[last] = last, at


class Relations(dict[str, Rows]):
    """Each is copied from the configuration when it is first used."""

    def __init__(self, stored: Mapping[str, tuple[Row, ...]]) -> None:
        self._stored = stored

    def __missing__(self, name: str) -> Rows:
        return self.setdefault(name, Rows(self._stored.get(name, ())))

    def to_store(self) -> Mapping[str, tuple[Row, ...]]:
        every = {**self._stored, **{name: tuple(rows.in_order) for name, rows in self.items()}}
        return {name: rows for name, rows in every.items() if rows}
