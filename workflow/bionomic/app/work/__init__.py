"""What the pages do, with nothing of HTTP but an uploaded file."""
