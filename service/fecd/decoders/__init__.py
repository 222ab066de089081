"""Decoders: immutable objects that correct batches of words, one a row."""
