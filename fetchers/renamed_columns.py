"""The setting `columns`, which lets an operator follow a column that a publisher has renamed."""

from collections.abc import Iterable, Mapping, Sequence

from fetchers.errors import BadValue
from fetchers.tables.columns import ColumnMissing, find_column
from fetchers.tables.text import Cell, fold


def names_in_file(names: Iterable[str], renamed: Mapping[str, str]) -> dict[str, str]:
    """Map each column name that a reader knows to the name that the file uses for it."""
    known = {fold(name): name for name in names}
    if unknown := [old for old in renamed if fold(old) not in known]:
        raise BadValue(
            f'the setting columns names "{unknown[0]}", but this source reads only {", ".join(known.values())}'
        )
    in_file = {name: name for name in known.values()} | {known[fold(old)]: new for old, new in renamed.items()}
    if len(set(map(fold, in_file.values()))) < len(in_file):
        raise BadValue("the setting columns makes two columns read from the same one")
    return in_file


def find_columns(header: Sequence[Cell], in_file: Mapping[str, str], optional: Iterable[str]) -> dict[str, int]:
    """Return each column's index in the header. An optional column may be absent, unless the operator renamed it."""
    present = set(map(fold, header))
    absent = {name for name in optional if in_file[name] == name and fold(name) not in present}
    indexes = {}
    for name in (name for name in in_file if name not in absent):
        try:
            indexes[name] = find_column(header, in_file[name])
        except ColumnMissing as error:
            end = "" if error.meant else "."  # a suggestion ends with its own question mark
            raise BadValue(f"{error}{end} {how_to_follow(name)}") from None
    return indexes


def how_to_follow(name: str) -> str:
    """Return the hint that ends an error about a missing column."""
    return f'If the publisher has renamed it, give this source the setting columns = {{ "{name}" = "NEW NAME" }}'
