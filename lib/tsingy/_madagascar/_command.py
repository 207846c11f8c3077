"""The ``tsingy`` command, which is also behind ``scons install`` and ``scons uninstall``."""

import argparse
import sys

from tsingy._errors import TsingyError


def main() -> None:
    """Install into Madagascar, or uninstall."""
    parser = argparse.ArgumentParser(
        "tsingy", description="Add Tsingy's programs to an installed Madagascar, or remove them."
    )
    parser.add_argument("action", choices=["install", "uninstall"])
    parser.add_argument("root", nargs="?", help="Madagascar's folder; the default is $RSFROOT")
    arguments = parser.parse_args()

    from tsingy._madagascar._install import install, uninstall
    from tsingy._madagascar._root import find_root

    try:
        for line in (install if arguments.action == "install" else uninstall)(
            find_root(arguments.root)
        ):
            print(line)
    except TsingyError as error:
        sys.exit(f"tsingy: {error}")
    except OSError as error:
        sys.exit(f"tsingy: {error.filename}: {error.strerror}; mend that and run this again")


if __name__ == "__main__":
    main()
