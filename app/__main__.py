"""`python -m app` is the `kinecog` command."""

from app.cli import main

main()
