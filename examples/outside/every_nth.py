from typing import Any


def every_nth(points: Any, closed: bool, n: int) -> Any:
    return points[::n]
