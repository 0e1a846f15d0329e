"""The release, as the audit trail records it."""

__version__ = "0.1.0"
