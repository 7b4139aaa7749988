"""Serves one Python function by fractour's method protocol. It needs numpy and nothing else."""

import base64
import contextlib
import faulthandler
import hashlib
import importlib
import importlib.util
import inspect
import json
import os
import sys
import sysconfig
import traceback
from collections.abc import Callable
from typing import Any

MOST_POINTS = 1_000_000


class OwnModules:
    """Hashes each file of code that is loaded, but for Python's own and those of installed packages."""

    def __init__(self) -> None:
        self.folder = os.getcwd()
        self.standard = tuple(os.path.join(sysconfig.get_path(name), "") for name in ("stdlib", "platstdlib"))
        self.seen: set[str] = set()
        self.hashes: dict[str, str] = {}
        self.told = self.module_count = 0
        sys.addaudithook(self.on_event)

    def on_event(self, event: str, arguments: "tuple[Any, ...]") -> None:
        # This sees a file at the moment that it runs, and also one that never enters sys.modules.
        if event == "exec":
            self.add(getattr(arguments[0], "co_filename", None))

    def add(self, file: object) -> None:
        if not isinstance(file, str) or file in self.seen:
            return
        self.seen.add(file)
        path = os.path.abspath(file)
        if path.startswith(self.standard) or {"site-packages", "dist-packages"} & set(path.split(os.sep)):
            return
        # Code can come from no file, or from one on another drive.
        with contextlib.suppress(OSError, ValueError), open(path, "rb") as code:
            with contextlib.suppress(ValueError):
                path = os.path.relpath(path, self.folder)
            self.hashes.setdefault(path.replace(os.sep, "/"), hashlib.sha256(code.read()).hexdigest())

    def news(self) -> "dict[str, str]":
        """Those that fractour has not been told of."""
        if len(sys.modules) != self.module_count:
            self.module_count = len(sys.modules)
            # Compiled extensions run no Python code. A plain look-up would wake a lazy module.
            for module in list(sys.modules.values()):
                self.add(inspect.getattr_static(module, "__file__", None))
        new = list(self.hashes.items())[self.told :]
        self.told += len(new)
        return dict(new)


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


def answer(function: Callable[..., Any], taken: "list[str] | None", request: "dict[str, Any]", own: OwnModules) -> str:
    import numpy

    points = numpy.frombuffer(base64.b64decode(request["points"]), "<f8").reshape(-1, 2).astype(float)
    settings = {key: value for key, value in request["settings"].items() if taken is None or key in taken}
    # Should the function hang, fractour shows where.
    faulthandler.dump_traceback_later(max(0.9 * request["seconds"], 0.001))
    try:
        result = function(points, request["closed"], **settings)
    except Exception:  # noqa: BLE001 (whatever the method raises is its result)
        result = {"error": last_lines()}
    finally:
        faulthandler.cancel_dump_traceback_later()
    envelope = {"id": request["id"], "modules": own.news()}
    try:
        return json.dumps({**answer_of(result), **envelope}, default=plain)
    except (TypeError, ValueError, OverflowError) as error:
        return json.dumps({"unusable": str(error), **envelope})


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

        own = OwnModules()
        function = load(sys.argv[1])
        taken = keywords(function)
    except Exception:  # noqa: BLE001 (whatever the method raises is its result)
        print(json.dumps({"error": last_lines()}), file=answers, flush=True)
        return
    greeting = {"version": 1, "settings": taken, "points": "base64", "modules": own.news()}
    print(json.dumps(greeting), file=answers, flush=True)
    for line in requests:
        print(answer(function, taken, json.loads(line), own), file=answers, flush=True)


main()
