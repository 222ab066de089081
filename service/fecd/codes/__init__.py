"""Codes: immutable objects that encode batches of messages, one a row."""
