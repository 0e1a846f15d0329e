"""Where the files are, and how one is written safely."""
