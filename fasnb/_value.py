"""The base of the package's immutable values."""

from html import escape


class Value:
    """Shows as a small table in a notebook. Subclasses are frozen dataclasses."""

    def _summary(self) -> dict[str, object]:
        """Return the table's rows, by their labels."""
        raise NotImplementedError

    def _set(self, **fields: object) -> None:
        """Store validated fields while the value is being made."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(str(value))}</td></tr>"
            for label, value in self._summary().items()
        )
        return f"<table><caption>{type(self).__name__}</caption>{rows}</table>"
