"""A workbook as the other scripts here describe it, whatever its format."""
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Span:
    """A part of a text in one font."""

    text: str
    is_raised: bool = False
    is_struck: bool = False


@dataclass
class Cell:
    value: float | str | list[Span]
    code: str = "General"
    shown: str | None = None  # What the code makes of the value, for HTML.
    is_struck: bool = False
    comment: str | None = None
    formula: str | None = None  # A sum of whole numbers, such as "2-2". The value is its result.
    down: int = 0  # The further rows and columns that it is merged over.
    across: int = 0

    @property
    def spans(self) -> list[Span]:
        return self.value if isinstance(self.value, list) else [Span(str(self.value), is_struck=self.is_struck)]

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float)


@dataclass
class Sheet:
    rows: list[list[Cell | float | str | None]]
    name: str = "Wear"
    is_hidden: bool = False
    hidden_rows: list[int] = field(default_factory=list)  # Counted from 0, as columns are.
    hidden_columns: list[int] = field(default_factory=list)
    struck_by_rule: str | None = None  # The cells that a conditional format strikes out where they exceed 9.

    def cells(self, row: int) -> list[tuple[int, Cell]]:
        filled = [(column, cell) for column, cell in enumerate(self.rows[row]) if cell is not None]
        return [(column, cell if isinstance(cell, Cell) else Cell(cell)) for column, cell in filled]

    def is_covered(self, row: int, column: int) -> bool:
        for top in range(row + 1):
            for left, cell in self.cells(top):
                if (top, left) != (row, column) and row <= top + cell.down and left <= column <= left + cell.across:
                    return True
        return False


@dataclass
class Book:
    sheets: list[Sheet]
    is_calculated_by_hand: bool = False
    counts_from_1904: bool = False
