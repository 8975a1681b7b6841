"""Layouts and correlation matrices from other tools, and scenarios as files and links."""

from fasnb.files._source import FileNote
from fasnb.files.correlation import read_correlation
from fasnb.files.ports import read_ports
from fasnb.files.query import from_query, to_query
from fasnb.files.scenario import from_json, read_setting, save_setting, to_json

__all__ = [
    "FileNote",
    "from_json",
    "from_query",
    "read_correlation",
    "read_ports",
    "read_setting",
    "save_setting",
    "to_json",
    "to_query",
]
