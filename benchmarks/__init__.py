"""Validation against published results, and speed against peers."""
