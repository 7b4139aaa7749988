"""Serves one Python function by fractour's method protocol. It needs numpy and nothing else."""

import base64
import faulthandler
import importlib
import importlib.util
import inspect
import json
import os
import sys
import traceback
from collections.abc import Callable
from typing import Any

MOST_POINTS = 1_000_000


def load(name: str) -> Callable[..., Any]:
    where, _, function = name.rpartition(":")
    if where.endswith(".py"):
        sys.path.insert(0, os.path.dirname(os.path.abspath(where)))
        # Under its own name, a child process can import it too.
        stem = os.path.basename(where).removesuffix(".py")
        specification = importlib.util.spec_from_file_location(f"own_{stem}" if stem in sys.modules else stem, where)
        assert specification is not None and specification.loader is not None
        module = importlib.util.module_from_spec(specification)
        sys.modules[specification.name] = module
        specification.loader.exec_module(module)
    else:
        module = importlib.import_module(where)
    found: Callable[..., Any] = getattr(module, function)
    return found


def keywords(function: Callable[..., Any]) -> "list[str] | None":
    """The settings that the function takes, or None if it takes any."""
    signature = inspect.signature(function)
    try:
        signature.bind_partial("points", "closed")
    except TypeError:
        raise TypeError("the function must take the points and whether they are closed: f(points, closed)") from None
    parameters = signature.parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    return [parameter.name for parameter in parameters][2:]


def last_lines() -> str:
    """The traceback, without this file's own frames."""
    kind, error, trace = sys.exc_info()
    while trace is not None and trace.tb_frame.f_globals is globals():
        trace = trace.tb_next
    return "".join(traceback.format_exception(kind, error, trace)).replace(os.getcwd() + os.sep, "")


def plain(value: Any) -> Any:
    """An array or a number of numpy's, for JSON. OpenCV's (n, 1, 2) becomes (n, 2)."""
    import numpy

    array = numpy.asarray(value)
    if array.dtype == object:
        raise TypeError(f"the answer holds a {type(value).__name__}, which is no array of numbers")
    if array.size > 2 * MOST_POINTS:
        raise OverflowError(f"the answer has more than {MOST_POINTS} points")
    return (array[:, 0] if array.shape[1:] == (1, 2) else array).tolist()


def answer_of(result: Any) -> "dict[str, Any]":
    if isinstance(result, dict):
        return result
    if isinstance(result, (list, tuple)) and result and isinstance(result[0], dict):
        return {"segments": result}
    return {"vertices": result}


def answer(function: Callable[..., Any], taken: "list[str] | None", request: "dict[str, Any]") -> str:
    import numpy

    points = numpy.frombuffer(base64.b64decode(request["points"]), "<f8").reshape(-1, 2).astype(float)
    settings = {key: value for key, value in request["settings"].items() if taken is None or key in taken}
    # Should the function hang, fractour shows where.
    faulthandler.dump_traceback_later(max(0.9 * request["seconds"], 0.001))
    try:
        result = function(points, request["closed"], **settings)
    except Exception:  # noqa: BLE001 (whatever the method raises is its result)
        return json.dumps({"id": request["id"], "error": last_lines()})
    finally:
        faulthandler.cancel_dump_traceback_later()
    try:
        return json.dumps({**answer_of(result), "id": request["id"]}, default=plain)
    except (TypeError, ValueError, OverflowError) as error:
        return json.dumps({"id": request["id"], "unusable": str(error)})


def main() -> None:
    # The protocol gets copies of the two streams, so that the function can print and cannot read.
    requests, answers = os.fdopen(os.dup(0), encoding="utf-8"), os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    faulthandler.enable()
    requests.readline()
    try:
        import numpy  # noqa: F401

        function = load(sys.argv[1])
        taken = keywords(function)
    except Exception:  # noqa: BLE001 (whatever the method raises is its result)
        print(json.dumps({"error": last_lines()}), file=answers, flush=True)
        return
    print(json.dumps({"version": 1, "settings": taken, "points": "base64"}), file=answers, flush=True)
    for line in requests:
        print(answer(function, taken, json.loads(line)), file=answers, flush=True)


main()
