"""The time to write the full formula sheet, and one derivation in each format."""

import tempfile

from harness import print_header, report


def main() -> None:
    print_header()
    with tempfile.TemporaryDirectory() as folder:
        report("`sheet -o sheet.tex`", ["sheet", "-o", f"{folder}/sheet.tex"], 6)
        report("`sheet -o sheet.html`", ["sheet", "-o", f"{folder}/sheet.html"], 6)
    for name in ("article", "beamer", "markdown", "html", "text"):
        report(f"`derive M/M/c --format {name}`", ["derive", "M/M/c", "--format", name], 3)


if __name__ == "__main__":
    main()
