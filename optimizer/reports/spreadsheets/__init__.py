"""Exporting results as Excel workbooks and CSV files."""
