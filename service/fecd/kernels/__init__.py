"""The C extension and its typed face. Python builds every table; C only loops."""
