"""What `h264dv vectors` found, for the terminal and as plain data."""
