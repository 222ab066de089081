"""Thin routes: each validates nothing by hand and makes a call or two to the core."""
