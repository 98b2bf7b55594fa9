"""The starter studies and tables that `driveopt new` writes for the user."""
