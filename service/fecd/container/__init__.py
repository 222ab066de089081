"""Self-describing, checksummed containers and shards. docs/container.md is the format."""
