"""Tables, printed as Markdown row by row and kept for the JSON file."""

from dataclasses import dataclass, field

type Cell = str | float | None


@dataclass
class Table:
    title: str
    columns: list[str]
    rows: list[dict[str, Cell]] = field(default_factory=list)


@dataclass
class Report:
    tables: list[Table] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    def table(self, title: str, *columns: str) -> None:
        """Start a table. Its first column names the rows."""
        self.tables.append(Table(title, list(columns)))
        print(f"\n### {title}\n")
        self._print(columns)
        self._print(["-" * 32, *("-" * (self._width(column) - 1) + ":" for column in columns[1:])])

    def row(self, *cells: Cell) -> None:
        table = self.tables[-1]
        table.rows.append(dict(zip(table.columns, cells, strict=True)))
        self._print([_shown(cell) for cell in cells])

    def fail(self, message: str) -> None:
        self.failures.append(message)
        print(f"FAILED {message}", flush=True)

    def _print(self, texts: list[str] | tuple[str, ...]) -> None:
        widths = map(self._width, self.tables[-1].columns[1:])
        print("| " + " | ".join([texts[0].ljust(32), *map(str.rjust, texts[1:], widths)]) + " |", flush=True)

    @staticmethod
    def _width(column: str) -> int:
        return max(len(column), 8)


def _shown(cell: Cell) -> str:
    if cell is None:
        return "-"
    if isinstance(cell, str | int):
        return str(cell)
    return f"{cell:.3f}" if abs(cell) < 1 else f"{cell:.2f}" if abs(cell) < 100 else f"{cell:.0f}"
