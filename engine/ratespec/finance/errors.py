"""Arithmetic that has no answer."""


class FinanceError(ValueError):
    """`index` is the first element at fault, or None when no single element is to blame."""

    def __init__(self, message: str, index: int | None = None) -> None:
        super().__init__(message)
        self.index = index
