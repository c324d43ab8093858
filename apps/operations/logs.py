"""The log's format: one JSON object a line."""

import json
import logging
from datetime import UTC, datetime

# Whatever else a record holds came as `extra`. Django's `request` would print the query string.
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "request"}


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": record.getMessage(),
            **{name: value for name, value in vars(record).items() if name not in _STANDARD},
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line, ensure_ascii=False, default=str)
