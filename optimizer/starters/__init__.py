"""The studies and tables that `driveopt new` hands out."""
