"""Prints the queries of TPC-H or TPC-DS, as DuckDB's extension for it has them."""

import json
import sys
from pathlib import Path

import duckdb
import duckdb_ext

suite = sys.argv[1]
extension = next(path for folder in duckdb_ext.__path__ for path in Path(folder).rglob(f"{suite}.duckdb_extension"))
connection = duckdb.connect(config={"autoinstall_known_extensions": False})
connection.load_extension(str(extension))
print(json.dumps([query for (query,) in connection.sql(f"SELECT query FROM {suite}_queries() ORDER BY query_nr").fetchall()]))
