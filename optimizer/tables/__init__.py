"""Reading users' tables: CSV files and workbooks, with their headers, units and words."""
