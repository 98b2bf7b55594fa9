"""From a study file to a folder of results. Nothing here knows any one kind of problem."""
