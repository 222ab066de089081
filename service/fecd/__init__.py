"""Error-correcting codes over HTTP."""

__version__ = "0.1.0"
