"""Quotas and taxes."""
