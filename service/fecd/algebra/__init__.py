"""Finite fields, and polynomials and matrices over them."""
