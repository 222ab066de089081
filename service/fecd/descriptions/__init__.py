"""From what a user writes about a code to a cached codec."""
