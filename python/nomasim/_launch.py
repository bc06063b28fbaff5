"""The script that the simulator starts to run a policy file. It needs no installed nomasim."""

import os
import sys

HERE = os.path.dirname(os.path.realpath(__file__))
#: Whatever comes before this on standard output is not a frame, but the words of a start-up script.
GREETING = b"\0nomasim\0"


def main() -> None:
    # Our modules go under a private name and off the path, so that a user may have a cell.py too.
    sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != HERE]
    import importlib
    import types

    package = sys.modules["_nomasim"] = types.ModuleType("_nomasim")
    package.__path__ = [HERE]

    # The pipes move to descriptors of their own, so that neither `print` nor C code can reach them.
    with os.fdopen(os.dup(0), "rb") as incoming, os.fdopen(os.dup(1), "wb") as outgoing:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        outgoing.write(GREETING)
        importlib.import_module("_nomasim._host").serve(sys.argv.pop(), incoming, outgoing)


if __name__ == "__main__":
    main()
