"""`python -m closura`."""

from closura.cli import main

if __name__ == "__main__":
    main()
