"""The JSON Schema of a model file, with which editors complete and check one."""

import ast
import inspect
from itertools import pairwise
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from fiberframe.models.base import Table
from fiberframe.models.model import Model
from fiberframe.models.references import MeshFile, RecordFile


def _descriptions(table: type[Table]) -> dict[str, str]:
    """The text under each key in the source. pydantic can collect it too, but on every import, which is slow."""
    found = {}
    for ancestor in reversed([ancestor for ancestor in table.__mro__ if issubclass(ancestor, Table)]):
        definition: Any = ast.parse(inspect.getsource(ancestor)).body[0]
        for statements in pairwise(definition.body):
            match statements:
                case ast.AnnAssign(target=ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    found[key] = inspect.cleandoc(text)
    return found


class _AsWritten(GenerateJsonSchema):
    """TOML has no null, a number may come with its unit, and a name may be a bare number."""

    def float_schema(self, schema: Any) -> dict[str, Any]:
        return super().float_schema(schema) | {"type": ["number", "string"], "pattern": r"^\s*[-+−]?\.?[0-9]"}

    def str_schema(self, schema: Any) -> dict[str, Any]:
        return {"type": ["string", "integer"]}

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        plain = isinstance(schema.get("default"), str | int | float)
        return super().default_schema(schema) if plain else self.generate_inner(schema["schema"])

    def model_schema(self, schema: Any) -> dict[str, Any]:
        table = super().model_schema(schema)
        for key, text in _descriptions(schema["cls"]).items():
            table["properties"][key]["description"] = text
        return table

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def model_schema() -> dict[str, Any]:
    schema = Model.model_json_schema(schema_generator=_AsWritten)
    tables, keys = schema["$defs"], schema["properties"]
    record, mesh = (table.model_json_schema(schema_generator=_AsWritten) for table in (RecordFile, MeshFile))
    tables["GroundMotion"] = {"anyOf": [record, tables["GroundMotion"]]}
    tables["MeshFile"] = {"description": mesh["description"], "anyOf": [{"type": "string"}, mesh]}
    keys["mesh"] = tables["FiberSection"]["properties"]["mesh"] = {"$ref": "#/$defs/MeshFile"}
    keys["$schema"] = {"type": "string"}
    # A member that is named after a mesh's group takes its nodes from there.
    tables["Member"]["required"].remove("nodes")
    return {"$schema": _AsWritten.schema_dialect, **schema, "required": ["format", *schema["required"]]}
