#!/usr/bin/env python
"""The same tool as `predel`."""

from predel.__main__ import main

if __name__ == "__main__":
    main()
