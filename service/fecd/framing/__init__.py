"""From payloads to blocks and back: forms, lengths, erasures and channels."""
