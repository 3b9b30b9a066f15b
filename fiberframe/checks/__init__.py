"""Judgements on results."""
