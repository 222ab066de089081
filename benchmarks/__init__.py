"""fecd and its peers, timed side by side. Run `make bench`."""
