"""The calculation report: one self-contained HTML file."""
