"""The script that the simulator starts to run a policy file. It needs no installed nomasim.

`multiprocessing` imports it again in each worker that it does not fork.
"""

import importlib
import os
import sys

HERE = os.path.dirname(os.path.realpath(__file__))
#: Whatever comes before this on standard output is not a frame, but the words of a start-up script.
GREETING = b"\0nomasim\0"


def import_package() -> None:
    """Makes this folder the package `nomasim`, whatever is installed, so that a pickled cell loads anywhere."""
    home = os.path.dirname(HERE)
    # Our modules go off the path, so that a user may have a cell.py too.
    others = [entry for entry in sys.path if os.path.realpath(entry) != HERE]
    sys.path[:] = [home, *others]
    importlib.import_module("nomasim")
    # It stays last, for workers that take over the path and not this script, as joblib's do.
    sys.path[:] = [*others, home]


def main() -> None:
    # The pipes move to descriptors of their own, so that neither `print` nor C code can reach them.
    with os.fdopen(os.dup(0), "rb") as incoming, os.fdopen(os.dup(1), "wb") as outgoing:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        outgoing.write(GREETING)
        import_package()
        host = importlib.import_module("nomasim._host")
        # The names in the pickles of version 0.2.
        sys.modules.update({f"_{name}": sys.modules[name] for name in ("nomasim", "nomasim.cell")})
        host.serve(sys.argv.pop(), incoming, outgoing)


if __name__ == "__main__":
    main()
elif __name__ == "__mp_main__":
    import_package()
    sys.meta_path.append(importlib.import_module("nomasim._policy").RenamedPolicyFinder)
