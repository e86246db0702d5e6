"""`python -m symqueue` is the `symqueue` command."""

from symqueue.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
