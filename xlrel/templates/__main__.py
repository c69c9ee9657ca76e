"""Rebuild the committed workbooks from their code."""

import argparse
from pathlib import Path

from xlrel.templates import TEMPLATES, write_template


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m xlrel.templates", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="the templates to rebuild; all of them by default")
    parser.add_argument("--folder", type=Path, default=Path("workbooks"), help="where to write them")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in TEMPLATES]:
        parser.error(f"no template {', '.join(unknown)}; choose from {', '.join(TEMPLATES)}")
    options.folder.mkdir(parents=True, exist_ok=True)
    for name in options.names or TEMPLATES:
        path = options.folder / f"{name}.xlsx"
        write_template(name, path)
        print(path)


if __name__ == "__main__":
    main()
