"""Reads either database behind the product's back, and gives the same values for both."""

import json
import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from rig.postgres import program
from rig.trial import PATIENCE, output_of

Row = tuple[Any, ...]
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)")


@dataclass
class Sqlite:
    path: Path
    label = "SQLite"

    @property
    def options(self) -> list[str]:
        return []

    def rows(self, query: str) -> list[Row]:
        with closing(sqlite3.connect(f"{self.path.as_uri()}?mode=ro", PATIENCE, uri=True)) as db:
            return [tuple(map(plain, row)) for row in db.execute(query)]

    def columns(self) -> list[Row]:
        return self.rows(
            """SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c
               WHERE t.type = 'table' AND t.name NOT LIKE 'sqlite%'"""
        )


@dataclass
class Postgres:
    ports: list[int]
    name: str = "postgres"
    label = "PostgreSQL"

    @property
    def url(self) -> str:
        return f"postgres://postgres@{','.join(f'127.0.0.1:{port}' for port in self.ports)}/{self.name}"

    @property
    def options(self) -> list[str]:
        return ["--database-url", self.url]

    def rows(self, query: str) -> list[Row]:
        lines = self.run(f"SELECT row_to_json(found) FROM ({query}) found").split("\n")
        # As pairs, since two columns may have one name.
        rows = (json.loads(line, object_pairs_hook=list) for line in lines if line)
        return [tuple(plain(value) for _, value in row) for row in rows]

    def run(self, statement: str) -> str:
        url = f"{self.url}?target_session_attrs=read-write"
        return output_of(
            [program("psql"), "--no-psqlrc", "--no-align", "--tuples-only", "-c", statement, url]
        )

    def columns(self) -> list[Row]:
        return self.rows(
            "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = 'public'"
        )


Database = Sqlite | Postgres


def plain(value: object) -> object:
    """Bytes and ids become hex digits, and truths and times become numbers."""
    match value:
        case bytes():
            return value.hex()
        case bool():
            return int(value)
        case str() if value.startswith("\\x"):
            return value[2:]
        case str() if UUID.fullmatch(value):
            return value.replace("-", "")
        case str() if TIME.fullmatch(value):
            return datetime.fromisoformat(value).timestamp()
    return value


def count(database: Database, rows: str) -> int:
    return int(database.rows(f"SELECT COUNT(*) FROM {rows}")[0][0])
