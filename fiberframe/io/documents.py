"""Finding keys in a model's document before it is validated: in any letter case, and whatever the values are."""

from typing import Any

from fiberframe.models.errors import folded

Document = dict[str, Any]


def key_of(table: Document, key: str) -> str:
    """The key as the table spells it, if it has it."""
    return key if key in table else next((written for written in table if folded(str(written)) == folded(key)), key)


def entry(table: Document, key: str) -> Any:
    return table.get(key_of(table, key))


def entries(table: Document, key: str) -> Document:
    """The table under a key; empty if there is none."""
    return value if isinstance(value := entry(table, key), dict) else {}


def tables_in(holder: Any) -> list[Document]:
    """The tables among a list's or a table's values."""
    values = holder.values() if isinstance(holder, dict) else holder if isinstance(holder, list) else ()
    return [value for value in values if isinstance(value, dict)]
