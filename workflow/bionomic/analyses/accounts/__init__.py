"""Effort, catch, revenue, cost and rent by fleet, today and under each regime."""
