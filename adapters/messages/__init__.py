"""Members' messages: files to commands, and results to answers."""
